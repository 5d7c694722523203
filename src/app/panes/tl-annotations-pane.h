/* The side pane's page of annotations: search, go to, edit and delete. It needs the "marks"
 * actions above it. */
#pragma once

#include "tl-document.h"

#include <gtk/gtk.h>

#define TL_TYPE_ANNOTATIONS_PANE (tl_annotations_pane_get_type())
G_DECLARE_FINAL_TYPE(TlAnnotationsPane, tl_annotations_pane, TL, ANNOTATIONS_PANE, GtkBox)

void tl_annotations_pane_bind(TlAnnotationsPane *self, TlDocument *document);
void tl_annotations_pane_focus_search(TlAnnotationsPane *self);
