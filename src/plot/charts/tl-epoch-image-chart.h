/* Pictures over the time of an epoch: by frequency, or by trial. */
#pragma once

#include "tl-chart.h"
#include "tl-ersp.h"

/* `row` is the epochs', and among those of `ersp`. */
TlChart *tl_ersp_chart_new(const TlEpochs *epochs, const TlErsp *ersp, size_t row);
TlChart *tl_coherence_chart_new(const TlEpochs *epochs, const TlErsp *ersp, size_t row);
/* `image` is tl_epochs_read_image()'s. The first trial lies at the bottom, and an arrow points to
 * `marked` unless that is -1. */
TlChart *tl_trials_chart_new(const TlEpochs *epochs, size_t row, const float *image,
                             size_t n_columns, int64_t marked);
/* The trial at height `y` of that chart, if it is drawn `height` high from 0; else -1. */
int64_t tl_trials_chart_find(const TlEpochs *epochs, double height, double y);
