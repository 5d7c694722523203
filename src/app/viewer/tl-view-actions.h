/* The "view" actions and their keys, which change how the traces are shown. */
#pragma once

#include "tl-document.h"
#include "tl-preferences.h"

#include <gtk/gtk.h>

/* A saved montage's target in "view.montage" is this and its name; a built-in one's is its kind. */
#define TL_SAVED_TARGET "saved:"

/* Also gives the document the usual display, and keeps its scale that of the widget's screen.
 * `document` must live as long as `widget`. */
void tl_view_actions_attach(GtkWidget *widget, TlDocument *document, TlPreferences *preferences);
