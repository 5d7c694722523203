/* The recipe and the settings of a run. Its buttons activate cohort.evaluate and cohort.train.
 * Signal:
 *
 *   recipe-changed ()
 */
#pragma once

#include "tl-cohort-work.h"
#include "tl-recipe-picker.h"

#include <adwaita.h>

#define TL_TYPE_COHORT_FORM (tl_cohort_form_get_type())
G_DECLARE_FINAL_TYPE(TlCohortForm, tl_cohort_form, TL, COHORT_FORM, AdwBin)

TlRecipePicker *tl_cohort_form_get_picker(TlCohortForm *self);
/* Fits the choices to a dataset made with its recipe. May be NULL. */
void tl_cohort_form_set_dataset(TlCohortForm *self, TlDataset *dataset);
/* The run that the form asks for, on its dataset. */
TlCohortRun *tl_cohort_form_new_run(TlCohortForm *self, bool train);
