/* The spectrum of the marked range, or else of the page: curves, band powers and scalp maps. */
#pragma once

#include "tl-document.h"

#include <adwaita.h>

#define TL_TYPE_SPECTRUM_DIALOG (tl_spectrum_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlSpectrumDialog, tl_spectrum_dialog, TL, SPECTRUM_DIALOG, AdwWindow)

GtkWindow *tl_spectrum_dialog_new(GtkWindow *parent, TlDocument *document);
