/* Pearson's r between all the scalogram rows of a segment, stacked channel by channel. */
#pragma once

#include "tl-base.h"

/* A plan with its scratch memory: use it on one thread at a time. Any thread may create one. */
typedef struct TlCorrelation TlCorrelation;

TlCorrelation *tl_correlation_new(size_t n_channels, const double *scales, size_t n_scales,
                                  size_t n_samples);
void tl_correlation_free(TlCorrelation *correlation);

/* `signals` is n_channels x n_samples; `matrix` is square, of side n_channels x n_scales. The rows
 * of a channel that is constant, or not finite, give 0 everywhere, on the diagonal too. */
void tl_correlation_run(TlCorrelation *correlation, const float *signals, float *matrix);

/* Gives each row mean 0 and variance 1 (dividing by n_samples), in place. A flat row becomes 0. */
void tl_standardise_rows(float *rows, size_t n_rows, size_t n_samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlCorrelation, tl_correlation_free)
