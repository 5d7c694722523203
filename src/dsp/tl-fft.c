/* Real FFTs on FFTW, planned under a lock and without timing. */
#include "tl-fft.h"

#include <fftw3.h>

/* Of FFTW's functions only fftwf_execute() is thread-safe. */
G_LOCK_DEFINE_STATIC(planner);

/* A measured plan would round differently from run to run, and a seed would not fix a model. */
#define PLANNING FFTW_ESTIMATE

size_t tl_fft_fast_length(size_t minimum)
{
    static const size_t odd_factors[] = {1, 3, 5, 7, 21};
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < G_N_ELEMENTS(odd_factors); i++) {
        size_t length = 2 * odd_factors[i];
        while (length < minimum)
            length *= 2;
        best = MIN(best, length);
    }
    return best;
}

size_t tl_fft_fastest_length(size_t minimum)
{
    return (size_t)1 << g_bit_storage(minimum - 1);
}

TlFft *tl_fft_new(size_t length)
{
    g_assert(length > 0 && length <= INT_MAX);
    TlFft *fft = g_new0(TlFft, 1);
    fft->length = length;
    fft->n_bins = length / 2 + 1;
    fft->samples = tl_floats_new(length);
    fft->bins = tl_floats_new(2 * fft->n_bins);
    return fft;
}

void tl_fft_free(TlFft *fft)
{
    if (fft == NULL)
        return;
    G_LOCK(planner);
    g_clear_pointer(&fft->forward, fftwf_destroy_plan);
    g_clear_pointer(&fft->inverse, fftwf_destroy_plan);
    G_UNLOCK(planner);
    tl_floats_free(fft->samples);
    tl_floats_free(fft->bins);
    g_free(fft);
}

/* Each direction is planned at its first use: estimating leaves the buffers untouched. */
void tl_fft_forward(TlFft *fft)
{
    if (fft->forward == NULL) {
        G_LOCK(planner);
        fft->forward = fftwf_plan_dft_r2c_1d((int)fft->length, fft->samples,
                                             (fftwf_complex *)fft->bins, PLANNING);
        G_UNLOCK(planner);
    }
    fftwf_execute(fft->forward);
}

void tl_fft_inverse(TlFft *fft)
{
    if (fft->inverse == NULL) {
        G_LOCK(planner);
        fft->inverse = fftwf_plan_dft_c2r_1d((int)fft->length, (fftwf_complex *)fft->bins,
                                             fft->samples, PLANNING);
        G_UNLOCK(planner);
    }
    fftwf_execute(fft->inverse);
}

void tl_fft_inverse_product(TlFft *fft, const float *a, const float *b)
{
    float *restrict product = fft->bins;
    for (size_t i = 0; i < 2 * fft->n_bins; i += 2) {
        product[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
        product[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    }
    tl_fft_inverse(fft);
}
