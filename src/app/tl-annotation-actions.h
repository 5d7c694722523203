/* The "marks" actions and their keys: what a reviewer does to annotations and findings. */
#pragma once

#include "tl-document.h"

#include <gtk/gtk.h>

/* add, artefact, undo, redo, import, export, agree and disagree. The document must outlive
 * `widget`, which also needs the action page.show-side. */
void tl_annotation_actions_attach(GtkWidget *widget, TlDocument *document);
