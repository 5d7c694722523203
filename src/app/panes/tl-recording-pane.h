/* What the file says about its recording, and its events. Shown while there is no analysis. */
#pragma once

#include "tl-document.h"

#include <adwaita.h>

#define TL_TYPE_RECORDING_PANE (tl_recording_pane_get_type())
G_DECLARE_FINAL_TYPE(TlRecordingPane, tl_recording_pane, TL, RECORDING_PANE, GtkBox)

void tl_recording_pane_bind(TlRecordingPane *self, TlDocument *document);
