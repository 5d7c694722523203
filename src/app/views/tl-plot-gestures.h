/* What the pointer does in a plot: hover reads out, a click selects, a drag uses the tool, and
 * wheel and pinch move and stretch time. */
#pragma once

#include "tl-plot-view.h"
#include "tl-polyline.h"

void tl_plot_gestures_attach(TlPlotView *view);
GtkGesture *tl_plot_gestures_get_drag(TlPlotView *view);

/* The same without a pointer. `at` is NULL when nothing is pointed at. */
void tl_plot_gestures_point(TlPlotView *view, const TlPoint *at);
void tl_plot_gestures_click(TlPlotView *view, TlPoint at);
/* Starts a drag that measures if that is the tool, and else marks: all rows, or those crossed. */
void tl_plot_gestures_start_marking(TlPlotView *view, TlPoint at, bool rows);
void tl_plot_gestures_drag_to(TlPlotView *view, TlPoint at);
