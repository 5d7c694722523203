/* Figures for channels and pairs, on the scalp. */
#pragma once

#include "tl-chart.h"

/* `values` has one for each of the NULL-terminated `channels`; `pairs`, which may be NULL, a row
 * for each. Colours run from -`limit` to `limit`, so that several charts can share a scale. */
TlChart *tl_scalp_chart_new(const char *const *channels, const double *values, const double *pairs,
                            double limit, const char *bar_title);
/* For amounts that have no sign. Colours run from the least to the greatest. */
TlChart *tl_scalp_chart_new_amounts(const char *const *channels, const double *values,
                                    const char *bar_title);
