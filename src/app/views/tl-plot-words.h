/* What a plot shows, in sentences for a screen reader. */
#pragma once

#include "tl-plot-view.h"

char *tl_plot_words(TlPlotView *view, const TlScene *scene);
