/* Designs the taps, and convolves by one FFT for each row. */
#include "tl-fir.h"

#include "tl-fft.h"

#include <math.h>

/* The middle tap and those after it, scaled to a gain of 1 in the middle of the pass band. */
static double *design(const TlFir *fir)
{
    const double middle = fir->low == 0 ? 0 : fir->high == 0.5 ? 0.5 : (fir->low + fir->high) / 2;
    double *taps = g_new(double, fir->reach + 1);
    double gain = taps[0] = 2 * (fir->high - fir->low);
    for (size_t i = 1; i <= fir->reach; i++) {
        const double turns = 2 * G_PI * (double)i;
        const double edge = cos(G_PI * (double)i / (double)fir->reach);
        const double window = 0.34 + edge * (0.5 + 0.16 * edge);
        taps[i] = window * 2 * (sin(turns * fir->high) - sin(turns * fir->low)) / turns;
        gain += 2 * taps[i] * cos(turns * middle);
    }
    for (size_t i = 0; i <= fir->reach; i++)
        taps[i] /= gain;
    return taps;
}

static double extended(const double *row, int64_t count, int64_t at)
{
    const int64_t last = count - 1;
    if (at < 0)
        return 2 * row[0] - row[MIN(-at, last)];
    return at > last ? 2 * row[last] - row[MAX(2 * last - at, 0)] : row[at];
}

void tl_fir_run(const TlFir *fir, double *rows, size_t n_rows, size_t n_samples)
{
    if (fir->reach == 0 || n_samples == 0)
        return;
    const size_t padded = n_samples + 2 * fir->reach;
    g_autoptr(TlFft) fft = tl_fft_new(tl_fft_fast_length(padded));
    g_autofree double *taps = design(fir);
    double constant_gain = -taps[0];
    for (size_t i = 0; i <= fir->reach; i++) {
        fft->samples[i] = fft->samples[(fft->length - i) % fft->length] =
            (float)(taps[i] / (double)fft->length);
        constant_gain += 2 * taps[i];
    }
    tl_fft_forward(fft);
    const size_t spectrum_bytes = 2 * fft->n_bins * sizeof(float);
    g_autofree float *response = g_memdup2(fft->bins, spectrum_bytes);
    g_autofree float *spectrum = g_malloc(spectrum_bytes);

    for (double *row = rows; row < rows + n_rows * n_samples; row += n_samples) {
        /* The transform is in single precision, which a large offset would use up. */
        const double level = row[0];
        memset(fft->samples, 0, fft->length * sizeof(float));
        for (size_t i = 0; i < padded; i++)
            fft->samples[i] =
                (float)(extended(row, (int64_t)n_samples, (int64_t)i - (int64_t)fir->reach) -
                        level);
        tl_fft_forward(fft);
        memcpy(spectrum, fft->bins, spectrum_bytes);
        tl_fft_inverse_product(fft, spectrum, response);
        for (size_t i = 0; i < n_samples; i++)
            row[i] = fft->samples[fir->reach + i] + level * constant_gain;
    }
}
