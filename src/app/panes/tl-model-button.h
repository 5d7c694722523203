/* The menu that chooses a model, or adds one from a file. */
#pragma once

#include "tl-analyzer.h"

#include <adwaita.h>

#define TL_TYPE_MODEL_BUTTON (tl_model_button_get_type())
G_DECLARE_FINAL_TYPE(TlModelButton, tl_model_button, TL, MODEL_BUTTON, AdwBin)

void tl_model_button_bind(TlModelButton *self, TlAnalyzer *analyzer);
