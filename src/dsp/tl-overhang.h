/* What a periodic wavelet transform holds beyond the cropped one: the products of the
 * coefficients that hang over a segment's ends into the gap, and of the rows' means. */
#pragma once

#include "tl-dsp-kernels.h"
#include "tl-wavelet.h"

typedef struct {
    size_t n_channels, n_scales, n_samples, reach, gap;
    const TlDspKernels *kernels;
    size_t *reaches; /* of each scale */
    float *tails;    /* for each end and scale: the taps beyond the centre, then zeros */
    float *inward;   /* `reach` samples from one end inward, channel beside channel */
    /* In both of these, (scale, channel) is at scale x n_channels + channel. */
    size_t stride;
    float *coefficients; /* a row for each sample of the gap, and one for the means */
    float *products;     /* filled wherever the column's scale is not before the row's */
} TlOverhang;

/* `gap` and `n_samples` are at least the wavelets' reach. */
TlOverhang *tl_overhang_new(const TlWavelets *wavelets, size_t n_channels, size_t n_samples,
                            size_t gap, const TlDspKernels *kernels);
void tl_overhang_free(TlOverhang *overhang);
void tl_overhang_run(TlOverhang *overhang, const float *signals);
