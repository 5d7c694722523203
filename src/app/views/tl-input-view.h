/* The model's input for the selected segment. */
#pragma once

#include "tl-plot-view.h"

#define TL_TYPE_INPUT_VIEW (tl_input_view_get_type())
G_DECLARE_FINAL_TYPE(TlInputView, tl_input_view, TL, INPUT_VIEW, TlPlotView)
