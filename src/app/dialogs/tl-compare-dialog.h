/* "Run all models": every model that applies, side by side. Starts at once, and stops if it is
 * closed. Signals, whose TlAnalysis needs a reference taken to keep it:
 *
 *   analysed (TlAnalysis *analysis)                       a model has finished: keep and save it
 *   chosen (TlAnalysis *analysis, const char *location)   show this one; the dialog closes
 */
#pragma once

#include "tl-exclusions.h"

#include <adwaita.h>

#define TL_TYPE_COMPARE_DIALOG (tl_compare_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlCompareDialog, tl_compare_dialog, TL, COMPARE_DIALOG, AdwWindow)

/* `known`, which may be NULL, holds this recording's TlAnalysis; those that are complete and keep
 * to the `exclusions`, which may be NULL too, are shown and not computed again. */
GtkWindow *tl_compare_dialog_new(GtkWindow *parent, TlRecording *recording, GArray *exclusions,
                                 const GPtrArray *known);
