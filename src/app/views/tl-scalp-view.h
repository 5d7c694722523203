/* The scalp map. */
#pragma once

#include "tl-plot-view.h"

#define TL_TYPE_SCALP_VIEW (tl_scalp_view_get_type())
G_DECLARE_FINAL_TYPE(TlScalpView, tl_scalp_view, TL, SCALP_VIEW, TlPlotView)
