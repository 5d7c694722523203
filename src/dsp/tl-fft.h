/* Real FFTs with their own buffers: the one place that talks to FFTW. */
#pragma once

#include "tl-base.h"

/* Use it on one thread at a time. Any thread may create one. */
typedef struct {
    size_t length;
    size_t n_bins;  /* length / 2 + 1 */
    float *samples; /* length */
    float *bins;    /* n_bins pairs of real and imaginary parts */
    struct fftwf_plan_s *forward, *inverse;
} TlFft;

/* An even length, at least `minimum`, that FFTW transforms quickly. */
size_t tl_fft_fast_length(size_t minimum);
/* The power of two from `minimum` up, which costs least for each sample. */
size_t tl_fft_fastest_length(size_t minimum);

TlFft *tl_fft_new(size_t length);
void tl_fft_free(TlFft *fft);

/* From `samples`, which are kept, to `bins`. */
void tl_fft_forward(TlFft *fft);
/* From `bins`, which are destroyed, to `samples`. The round trip multiplies by `length`. */
void tl_fft_inverse(TlFft *fft);
/* The same from the product of two spectra, neither of which is `bins`. */
void tl_fft_inverse_product(TlFft *fft, const float *a, const float *b);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlFft, tl_fft_free)
