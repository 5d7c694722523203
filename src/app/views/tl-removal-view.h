/* The selected component's time course, and the selected channel before and after its removal. */
#pragma once

#include "tl-plot-view.h"

#define TL_TYPE_REMOVAL_VIEW (tl_removal_view_get_type())
G_DECLARE_FINAL_TYPE(TlRemovalView, tl_removal_view, TL, REMOVAL_VIEW, TlPlotView)
