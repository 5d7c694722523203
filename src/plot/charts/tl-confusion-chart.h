/* A confusion matrix: counts, shaded by their share of the true class. */
#pragma once

#include "tl-chart.h"

/* `counts` has a row for each of the NULL-terminated true `classes`. */
TlChart *tl_confusion_chart_new(const char *const *classes, const double *counts);
