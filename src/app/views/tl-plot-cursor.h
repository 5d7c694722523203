/* The keyboard's pointer within a plot: Shift and an arrow move it, Enter clicks, and Space starts
 * and ends a drag. */
#pragma once

#include "tl-plot-view.h"

void tl_plot_cursor_attach(TlPlotView *view);
/* Draws it, if it is in use. */
void tl_plot_cursor_snapshot(TlPlotView *view, GtkSnapshot *snapshot);
/* Takes the plot's accessible description, which gives way to the readout while it is in use. */
void tl_plot_cursor_describe(TlPlotView *view, char *words);
