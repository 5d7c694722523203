/* Correlates the signal with each frequency's windowed cosine and sine, through one FFT. */
#include "tl-filter-bank.h"

#include "tl-fft.h"

#include <math.h>

#define CUT_DEVIATIONS 3.5

struct TlFilterBank {
    size_t n_rows;
    size_t n_samples;
    TlFft *fft;
    float *responses; /* two spectra for each row, scaled so that squares add up to a density */
    float *spectrum;
};

static double deviation_samples(TlBankWindow window, double frequency_hz, double rate_hz)
{
    return window.cycles * rate_hz / (2 * G_PI * frequency_hz);
}

size_t tl_bank_window_reach(TlBankWindow window, double frequency_hz, double rate_hz)
{
    if (window.hann_samples > 0)
        return window.hann_samples / 2;
    return (size_t)(CUT_DEVIATIONS * deviation_samples(window, frequency_hz, rate_hz));
}

static void write_response(TlFft *fft, TlBankWindow window, double frequency_hz, double rate_hz,
                           double phase, float *response)
{
    const size_t reach = tl_bank_window_reach(window, frequency_hz, rate_hz);
    const size_t n_taps = window.hann_samples > 0 ? window.hann_samples : 2 * reach + 1;
    const double deviation = deviation_samples(window, frequency_hz, rate_hz);
    g_assert(n_taps <= fft->length);
    g_autofree double *taps = g_new(double, n_taps);
    double sum = 0;
    double energy = 0;
    for (size_t i = 0; i < n_taps; i++) {
        const double t = (double)i - (double)reach;
        const double weight = window.hann_samples > 0
                                  ? pow(sin(G_PI * (double)i / (double)n_taps), 2)
                                  : exp(-t * t / (2 * deviation * deviation));
        taps[i] = weight * cos(2 * G_PI * frequency_hz * t / rate_hz + phase);
        sum += taps[i];
        energy += weight * weight;
    }
    const double gain = sqrt(2 / (rate_hz * energy)) / (double)fft->length;
    memset(fft->samples, 0, fft->length * sizeof(float));
    for (size_t i = 0; i < n_taps; i++)
        fft->samples[(fft->length + reach - i) % fft->length] =
            (float)(gain * (taps[i] - sum / (double)n_taps));
    tl_fft_forward(fft);
    memcpy(response, fft->bins, 2 * fft->n_bins * sizeof(float));
}

TlFilterBank *tl_filter_bank_new(TlBankWindow window, const double *frequencies_hz, size_t n_rows,
                                 double rate_hz, size_t n_samples)
{
    TlFft *fft = tl_fft_new(tl_fft_fast_length(n_samples));
    const size_t n_floats = 2 * fft->n_bins;
    TlFilterBank *bank = g_new(TlFilterBank, 1);
    *bank = (TlFilterBank){n_rows, n_samples, fft, tl_floats_new(2 * n_rows * n_floats),
                           tl_floats_new(n_floats)};
    for (size_t i = 0; i < 2 * n_rows; i++)
        write_response(fft, window, frequencies_hz[i / 2], rate_hz, i % 2 == 0 ? 0 : G_PI_2,
                       bank->responses + i * n_floats);
    return bank;
}

void tl_filter_bank_free(TlFilterBank *bank)
{
    tl_fft_free(bank->fft);
    tl_floats_free(bank->responses);
    tl_floats_free(bank->spectrum);
    g_free(bank);
}

void tl_filter_bank_run(TlFilterBank *bank, const float *signal, float *rows)
{
    TlFft *fft = bank->fft;
    const size_t n_floats = 2 * fft->n_bins;
    memset(fft->samples, 0, fft->length * sizeof(float));
    memcpy(fft->samples, signal, bank->n_samples * sizeof(float));
    tl_fft_forward(fft);
    memcpy(bank->spectrum, fft->bins, n_floats * sizeof(float));
    memset(rows, 0, bank->n_rows * bank->n_samples * sizeof(float));
    for (size_t i = 0; i < 2 * bank->n_rows; i++) {
        tl_fft_inverse_product(fft, bank->spectrum, bank->responses + i * n_floats);
        float *row = rows + i / 2 * bank->n_samples;
        for (size_t t = 0; t < bank->n_samples; t++)
            row[t] += fft->samples[t] * fft->samples[t];
    }
}
