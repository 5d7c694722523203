/* Windowed periodograms, and their median. */
#include "tl-welch.h"

#include "tl-fft.h"

#include <math.h>

struct TlWelch {
    TlFft *fft;
    double *window;
    double window_energy;
};

TlWelch *tl_welch_new(size_t window_samples)
{
    g_assert(window_samples >= 2);
    TlWelch *welch = g_new0(TlWelch, 1);
    welch->fft = tl_fft_new(window_samples);
    welch->window = g_new(double, window_samples);
    for (size_t t = 0; t < window_samples; t++) {
        welch->window[t] = pow(sin(G_PI * (double)t / (double)window_samples), 2);
        welch->window_energy += welch->window[t] * welch->window[t];
    }
    return welch;
}

void tl_welch_free(TlWelch *welch)
{
    if (welch == NULL)
        return;
    tl_fft_free(welch->fft);
    g_free(welch->window);
    g_free(welch);
}

static void write_periodogram(TlWelch *welch, const float *samples, double *powers, size_t stride)
{
    TlFft *fft = welch->fft;
    double sum = 0;
    for (size_t t = 0; t < fft->length; t++)
        sum += samples[t];
    double mean = sum / (double)fft->length;
    for (size_t t = 0; t < fft->length; t++)
        fft->samples[t] = (float)((samples[t] - mean) * welch->window[t]);
    tl_fft_forward(fft);
    for (size_t k = 0; k < fft->n_bins; k++) {
        double real = fft->bins[2 * k], imaginary = fft->bins[2 * k + 1];
        powers[k * stride] = real * real + imaginary * imaginary;
    }
}

static double count_sides(const TlFft *fft, size_t bin)
{
    return bin == 0 || 2 * bin == fft->length ? 1 : 2;
}

static int compare_powers(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The expected median of `count` exponential variables of mean 1: 1 - 1/2 + 1/3 - ... */
static double median_bias(size_t count)
{
    double bias = 1;
    for (size_t n = 2; n < count; n += 2)
        bias += 1 / (double)(n + 1) - 1 / (double)n;
    return bias;
}

void tl_welch_median(TlWelch *welch, const float *signal, size_t n_samples, double rate_hz,
                     double *density)
{
    size_t length = welch->fft->length, n_bins = welch->fft->n_bins;
    g_assert(n_samples >= length);
    size_t hop = length - length / 2;
    size_t count = (n_samples - length) / hop + 1;
    g_autofree double *powers = g_new(double, n_bins *count);
    for (size_t i = 0; i < count; i++)
        write_periodogram(welch, signal + i * hop, powers + i, count);

    double gain = 1 / (rate_hz * welch->window_energy * median_bias(count));
    for (size_t k = 0; k < n_bins; k++) {
        double *row = powers + k * count;
        qsort(row, count, sizeof *row, compare_powers);
        density[k] =
            count_sides(welch->fft, k) * gain * (row[(count - 1) / 2] + row[count / 2]) / 2;
    }
}

void tl_welch_add(TlWelch *welch, const float *window, double rate_hz, double *sums)
{
    const TlFft *fft = welch->fft;
    g_autofree double *powers = g_new(double, fft->n_bins);
    write_periodogram(welch, window, powers, 1);
    for (size_t k = 0; k < fft->n_bins; k++)
        sums[k] += count_sides(fft, k) * powers[k] / (rate_hz * welch->window_energy);
}
