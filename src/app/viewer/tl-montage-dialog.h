/* Writes, changes or deletes a saved montage. Saving also puts it on show. */
#pragma once

#include "tl-document.h"
#include "tl-preferences.h"

#include <adwaita.h>

#define TL_TYPE_MONTAGE_DIALOG (tl_montage_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlMontageDialog, tl_montage_dialog, TL, MONTAGE_DIALOG, AdwWindow)

/* A `start` with an empty name is a new montage. */
GtkWindow *tl_montage_dialog_new(GtkWindow *parent, TlDocument *document,
                                 TlPreferences *preferences, const TlSavedMontage *start);
