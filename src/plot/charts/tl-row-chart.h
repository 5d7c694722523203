/* Named rows against one axis: bars from zero, or estimates with their intervals. */
#pragma once

#include "tl-chart.h"

/* NaN for what is not known. */
typedef struct {
    double value;
    double low;
    double high;
} TlEstimate;

/* A bar in each row for each of the NULL-terminated `classes`. `whole` is for counts. */
TlChart *tl_row_chart_new_bars(const char *axis_title, const char *const *classes, bool whole);
/* `values` has one for each class. */
void tl_row_chart_add_bars(TlChart *chart, const char *name, const double *values);

/* From 0 to 1, with a line at `chance`. */
TlChart *tl_row_chart_new_estimates(const char *axis_title, double chance);
/* A row that is `leading` is the one the others are compared with. */
void tl_row_chart_add_estimate(TlChart *chart, const char *name, TlEstimate estimate, bool leading);
