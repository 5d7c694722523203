/* One model's card in "Run all models". Signal:
 *
 *   chosen ()
 */
#pragma once

#include "tl-analysis.h"

#include <adwaita.h>

#define TL_TYPE_MODEL_COLUMN (tl_model_column_get_type())
G_DECLARE_FINAL_TYPE(TlModelColumn, tl_model_column, TL, MODEL_COLUMN, AdwBin)

/* The title joins `titles`, so that the results under them line up. */
TlModelColumn *tl_model_column_new(const TlModelEntry *entry, GtkSizeGroup *titles);
const char *tl_model_column_get_location(TlModelColumn *self);
/* NULL until there is a result. */
TlAnalysis *tl_model_column_get_analysis(TlModelColumn *self);
/* Whether it has a result or has failed. */
bool tl_model_column_is_settled(TlModelColumn *self);

/* Returns the bar to show the run's progress in. */
GtkProgressBar *tl_model_column_show_running(TlModelColumn *self);
void tl_model_column_show_waiting(TlModelColumn *self, const char *status);
void tl_model_column_show_failure(TlModelColumn *self, const char *message);
void tl_model_column_show_result(TlModelColumn *self, TlAnalysis *analysis);
