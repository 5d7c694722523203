/* What the pointer does in a plot: hover reads out, a click selects, drag and wheel move time. */
#pragma once

#include "tl-plot-view.h"

void tl_plot_gestures_attach(TlPlotView *view);
