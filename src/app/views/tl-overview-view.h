/* The strip of the whole recording. */
#pragma once

#include "tl-plot-view.h"

#define TL_TYPE_OVERVIEW_VIEW (tl_overview_view_get_type())
G_DECLARE_FINAL_TYPE(TlOverviewView, tl_overview_view, TL, OVERVIEW_VIEW, TlPlotView)
