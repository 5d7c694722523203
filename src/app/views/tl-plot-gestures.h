/* What the pointer does in a plot: hover reads out, a click selects, a drag uses the tool, and
 * wheel and pinch move and stretch time. */
#pragma once

#include "tl-plot-view.h"

void tl_plot_gestures_attach(TlPlotView *view);
