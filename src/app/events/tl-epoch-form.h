/* The settings of epochs, but for the events' names. Each change takes effect at once. */
#pragma once

#include "tl-trials.h"

#define TL_TYPE_EPOCH_FORM (tl_epoch_form_get_type())
G_DECLARE_FINAL_TYPE(TlEpochForm, tl_epoch_form, TL, EPOCH_FORM, GtkGrid)

/* `trials` must live as long as the form can be used. */
void tl_epoch_form_bind(TlEpochForm *self, TlTrials *trials);
