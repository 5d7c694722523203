/* The selected channel's scalogram. */
#pragma once

#include "tl-plot-view.h"

#define TL_TYPE_SCALOGRAM_VIEW (tl_scalogram_view_get_type())
G_DECLARE_FINAL_TYPE(TlScalogramView, tl_scalogram_view, TL, SCALOGRAM_VIEW, TlPlotView)
