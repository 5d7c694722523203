/* The traces, with a scroll bar for channels that do not fit. */
#pragma once

#include "tl-plot-view.h"

#define TL_TYPE_TRACE_VIEW (tl_trace_view_get_type())
G_DECLARE_FINAL_TYPE(TlTraceView, tl_trace_view, TL, TRACE_VIEW, TlPlotView)
