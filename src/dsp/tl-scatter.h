/* The scatter matrix (sums of centred products) of a segment's scalogram rows, computed without
 * the scalograms. */
#pragma once

#include "tl-dsp-kernels.h"
#include "tl-wavelet.h"

typedef struct TlScatter TlScatter;

/* False where the scalograms are the cheaper or the more accurate way. */
bool tl_scatter_suits(const TlWavelets *wavelets, size_t n_channels, size_t n_samples);

/* `n_samples` is at least the wavelets' length. */
TlScatter *tl_scatter_new(const TlWavelets *wavelets, size_t n_channels, size_t n_samples,
                          const TlDspKernels *kernels);
void tl_scatter_free(TlScatter *scatter);

/* Rows and columns go channel by channel. The matrix is exactly symmetric. */
void tl_scatter_run(TlScatter *scatter, const float *signals, float *matrix);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlScatter, tl_scatter_free)
