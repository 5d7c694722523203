/* Finds a recording's independent components, shows them and removes those that are ticked. */
#pragma once

#include "tl-document.h"

#include <gtk/gtk.h>

#define TL_TYPE_COMPONENTS_PANE (tl_components_pane_get_type())
G_DECLARE_FINAL_TYPE(TlComponentsPane, tl_components_pane, TL, COMPONENTS_PANE, GtkBox)

/* `document` must live as long as the pane can be used. */
void tl_components_pane_bind(TlComponentsPane *self, TlDocument *document);
