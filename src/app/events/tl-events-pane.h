/* Chooses events by name, and steps through the trials around them. */
#pragma once

#include "tl-document.h"

#include <gtk/gtk.h>

#define TL_TYPE_EVENTS_PANE (tl_events_pane_get_type())
G_DECLARE_FINAL_TYPE(TlEventsPane, tl_events_pane, TL, EVENTS_PANE, GtkBox)

/* `below` gets the charts that lie under the traces. */
void tl_events_pane_bind(TlEventsPane *self, TlDocument *document, GtkBox *below);
void tl_events_pane_step(TlEventsPane *self, bool forward);
