/* The gaus6 wavelet at a set of scales, as the FIR filters that PyWavelets 1.1.1 applies. */
#pragma once

#include "tl-base.h"

/* Row s of the transform is the sum over m of taps[s][m] x[t + reach - m], with x zero past its
 * ends. Every scale is padded to the same 2 x reach + 1 taps, and its taps sum to zero. */
typedef struct {
    size_t n_scales;
    size_t reach;
    size_t n_taps;
    double *taps;
} TlWavelets;

TlWavelets *tl_wavelets_new(const double *scales, size_t n_scales);
void tl_wavelets_free(TlWavelets *wavelets);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlWavelets, tl_wavelets_free)
