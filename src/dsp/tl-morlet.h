/* Complex Morlet wavelets as EEGLAB's newtimef builds them, applied at chosen samples. */
#pragma once

#include "tl-base.h"

/* Immutable: any number of threads may share it. */
typedef struct TlMorlet TlMorlet;

/* Step `index` of `count` from `first` to `last` in even ratios: a row's frequency or cycles. */
double tl_geometric_step(double first, double last, size_t index, size_t count);
/* How many samples to either side of its centre a wavelet takes. */
size_t tl_morlet_reach(double frequency_hz, double cycles, double rate_hz);

/* Each row is a Gaussian of deviation s = cycles x rate / (2 pi f) samples, cut at 3.5 s and scaled
 * by (s sqrt(pi))^-1/2. */
TlMorlet *tl_morlet_new(const double *frequencies_hz, const double *cycles, size_t n_rows,
                        double rate_hz);
void tl_morlet_free(TlMorlet *morlet);

typedef struct {
    float real;
    float imaginary;
} TlCoefficient;

/* For the window around `centre`, less the window's own mean. The row's reach must be readable to
 * either side. The phase is that of a cosine at `centre`. */
TlCoefficient tl_morlet_at(const TlMorlet *morlet, size_t row, const float *centre);

static inline double tl_coefficient_power(TlCoefficient coefficient)
{
    return (double)coefficient.real * coefficient.real +
           (double)coefficient.imaginary * coefficient.imaginary;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMorlet, tl_morlet_free)
