/* Attaches a recipe to a bare ONNX network and installs the model: for a file that
 * tl_model_open() refuses with TL_ERROR_INCOMPLETE. Signal:
 *
 *   installed (const char *location)   for tl_model_open(); tl_model_list() now has it
 */
#pragma once

#include "tl-recording.h"

#include <adwaita.h>

#define TL_TYPE_ATTACH_DIALOG (tl_attach_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlAttachDialog, tl_attach_dialog, TL, ATTACH_DIALOG, AdwWindow)

/* `recording`, which may be NULL, suggests the channels and the rate. */
GtkWindow *tl_attach_dialog_new(GtkWindow *parent, const char *onnx_path, TlRecording *recording);
