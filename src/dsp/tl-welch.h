/* Power spectral density by Welch's method. */
#pragma once

#include "tl-base.h"

/* A plan with its scratch memory: use it on one thread at a time. Any thread may create one. */
typedef struct TlWelch TlWelch;

/* A window has at least 2 samples. */
TlWelch *tl_welch_new(size_t window_samples);
void tl_welch_free(TlWelch *welch);

/* SciPy's welch with a Hann window, half overlap and average='median'. The signal is at least a
 * window long. Writes window_samples / 2 + 1 densities, in the signal's unit squared per hertz. */
void tl_welch_median(TlWelch *welch, const float *signal, size_t n_samples, double rate_hz,
                     double *density);
/* Adds the densities of one window to `sums`. Their mean is SciPy's welch with average='mean'. */
void tl_welch_add(TlWelch *welch, const float *window, double rate_hz, double *sums);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlWelch, tl_welch_free)
