/* Dialogs that compute a few plates, and show or save one at a time. */
#pragma once

#include "tl-subject.h"

#include <adwaita.h>

#define TL_TYPE_PLATES_DIALOG (tl_plates_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlPlatesDialog, tl_plates_dialog, TL, PLATES_DIALOG, AdwWindow)

/* The explanation averaged over the recording. */
GtkWindow *tl_plates_dialog_new_for_average(GtkWindow *parent, const TlSubject *subject);
/* The DeepDream images of the bundled or installed model that `info` describes. */
GtkWindow *tl_plates_dialog_new_for_dreams(GtkWindow *parent, TlModelInfo *info);
