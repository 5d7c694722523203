/* The wavelet transform by overlap-save convolution, so that a plan's size and the work for each
 * sample do not grow with the signal. */
#include "tl-cwt.h"

#include "tl-fft.h"
#include "tl-wavelet.h"

/* Blocks at least this many filters long lose little to their overlap and stay in cache. */
#define FILTERS_PER_BLOCK 4
#define CENTRE_FREQUENCY 0.6

struct TlCwt {
    size_t n_scales, n_samples, reach;
    TlFft *fft;
    float *responses; /* each scale's spectrum, divided by the FFT's length */
    float *spectrum;  /* of the current block */
};

TlCwt *tl_cwt_new(const double *scales, size_t n_scales, size_t n_samples)
{
    g_autoptr(TlWavelets) wavelets = tl_wavelets_new(scales, n_scales);
    size_t n_taps = wavelets->n_taps;
    TlFft *fft = tl_fft_new(
        tl_fft_fastest_length(MIN(n_samples, (FILTERS_PER_BLOCK - 1) * n_taps) + n_taps));
    size_t n_floats = 2 * fft->n_bins;

    TlCwt *cwt = g_new(TlCwt, 1);
    *cwt = (TlCwt){
        .n_scales = n_scales,
        .n_samples = n_samples,
        .reach = wavelets->reach,
        .fft = fft,
        .responses = tl_floats_new(n_scales * n_floats),
        .spectrum = tl_floats_new(n_floats),
    };
    for (size_t s = 0; s < n_scales; s++) {
        for (size_t m = 0; m < n_taps; m++)
            fft->samples[m] = (float)(wavelets->taps[s * n_taps + m] / (double)fft->length);
        tl_fft_forward(fft);
        memcpy(cwt->responses + s * n_floats, fft->bins, n_floats * sizeof(float));
    }
    return cwt;
}

void tl_cwt_free(TlCwt *cwt)
{
    if (cwt == NULL)
        return;
    tl_fft_free(cwt->fft);
    tl_floats_free(cwt->responses);
    tl_floats_free(cwt->spectrum);
    g_free(cwt);
}

/* Takes the spectrum of the block that begins `reach` samples before `start`. The filters ignore
 * a constant, so the block is first moved to zero: an offset would only add rounding error. */
static void load_block(TlCwt *cwt, const float *signal, size_t start)
{
    TlFft *fft = cwt->fft;
    float level = signal[start];
    for (size_t i = 0; i < fft->length; i++) {
        bool inside = start + i >= cwt->reach && start + i - cwt->reach < cwt->n_samples;
        fft->samples[i] = (inside ? signal[start + i - cwt->reach] : 0) - level;
    }
    tl_fft_forward(fft);
    memcpy(cwt->spectrum, fft->bins, 2 * fft->n_bins * sizeof(float));
}

void tl_cwt_run(TlCwt *cwt, const float *signal, float *rows)
{
    TlFft *fft = cwt->fft;
    size_t overlap = 2 * cwt->reach;
    size_t hop = fft->length - overlap;
    for (size_t start = 0; start < cwt->n_samples; start += hop) {
        load_block(cwt, signal, start);
        for (size_t s = 0; s < cwt->n_scales; s++) {
            tl_fft_inverse_product(fft, cwt->spectrum, cwt->responses + s * 2 * fft->n_bins);
            memcpy(rows + s * cwt->n_samples + start, fft->samples + overlap,
                   MIN(hop, cwt->n_samples - start) * sizeof(float));
        }
    }
}

double tl_cwt_frequency_hz(double scale, double rate_hz)
{
    return CENTRE_FREQUENCY * rate_hz / scale;
}
