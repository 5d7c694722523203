/* Curves over two axes: losses, ROC and calibration. */
#pragma once

#include "tl-chart.h"

/* Both axes run from 0 to 1, with a diagonal that the legend calls `diagonal`. */
TlChart *tl_line_chart_new_unit(const char *x_title, const char *y_title, const char *diagonal);
/* x counts from 1 to at least `n_steps`; y runs from 0 to fit the curves. */
TlChart *tl_line_chart_new_steps(const char *x_title, const char *y_title, size_t n_steps);

/* Later curves lie on top. `x` may be NULL for 1, 2, …, and `name` to stay out of the legend.
 * Points that are not finite are passed over, and a curve with no others is not added. */
void tl_line_chart_add(TlChart *chart, const char *name, TlLook look, const double *x,
                       const double *y, size_t n_points);
