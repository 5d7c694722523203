/* The model just trained: its evidence, and the means to keep it. Signal:
 *
 *   installed (const char *location)   the user wants it at once
 */
#pragma once

#include "tl-cohort.h"
#include "tl-model.h"

#include <adwaita.h>

#define TL_TYPE_MODEL_TAB (tl_model_tab_get_type())
G_DECLARE_FINAL_TYPE(TlModelTab, tl_model_tab, TL, MODEL_TAB, AdwBin)

/* `cohort` is the one it was trained on, whose files are never written over. */
void tl_model_tab_set_model(TlModelTab *self, TlModel *model, TlCohort *cohort);
/* Whether it holds a model that has been neither saved nor installed. */
bool tl_model_tab_is_unsaved(TlModelTab *self);
