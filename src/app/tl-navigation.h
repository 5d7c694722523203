/* The "go" actions and their keys, which move a document's selection. */
#pragma once

#include "tl-document.h"

#include <gtk/gtk.h>

/* `document` must live as long as `widget`. A focused control has the plain arrows first. */
void tl_navigation_attach(GtkWidget *widget, TlDocument *document);
