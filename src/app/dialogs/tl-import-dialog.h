/* Asks for what a file does not say about itself, with a preview. Signal:
 *
 *   accepted (TlRecording *recording)   opened with the answers; take a reference to keep it
 *
 * The answers are remembered once tl_review_open_async() has been given that recording.
 */
#pragma once

#include "tl-recording.h"

#include <adwaita.h>

#define TL_TYPE_IMPORT_DIALOG (tl_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlImportDialog, tl_import_dialog, TL, IMPORT_DIALOG, AdwWindow)

/* Whether the recording lacks something that must be asked for before it is shown. */
bool tl_import_dialog_is_needed(const TlRecording *recording);

/* For a recording that was opened with answers, it offers to correct them. */
GtkWindow *tl_import_dialog_new(GtkWindow *parent, TlRecording *recording);
