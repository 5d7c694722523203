/* Builds the gaus6 filters from a table of the wavelet's running integral. */
#include "tl-wavelet.h"

#include <math.h>

/* PyWavelets tabulates the wavelet at 2^10 points from -5 to 5. */
#define TABLE_POINTS 1024
#define HALF_SUPPORT 5.0

static double table_position(size_t point)
{
    return (double)point * (2 * HALF_SUPPORT / (TABLE_POINTS - 1)) - HALF_SUPPORT;
}

/* -H6(x) exp(-x^2), with the Hermite polynomial H6, scaled to unit energy. */
static double gaus6(double x)
{
    double square = x * x;
    double hermite = ((64 * square - 480) * square + 720) * square - 120;
    return -hermite * exp(-square) / sqrt(10395 * sqrt(G_PI / 2));
}

/* The table entry at or before a sample. Exact ties fall as they do in PyWavelets only if the
 * step carries the same rounding, so it is a difference of positions there and here. */
static size_t table_point(size_t sample, double scale)
{
    return (size_t)((double)sample / (scale * (table_position(1) - table_position(0))));
}

static size_t count_samples(double scale)
{
    size_t count = (size_t)ceil(scale * 2 * HALF_SUPPORT + 1);
    while (table_point(count - 1, scale) >= TABLE_POINTS)
        count--;
    return count;
}

/* Convolving with the reversed integral and then differencing is one filter: the difference of
 * the reversed integral. It is a tap longer, and cropping centres it on tap count / 2. */
static void fill_taps(const double *integral, double scale, double *centre)
{
    size_t count = count_samples(scale);
    double *taps = centre - count / 2;
    for (size_t m = 0; m < count; m++) {
        double value = sqrt(scale) * integral[table_point(count - 1 - m, scale)];
        taps[m] -= value;
        taps[m + 1] += value;
    }
}

TlWavelets *tl_wavelets_new(const double *scales, size_t n_scales)
{
    double integral[TABLE_POINTS];
    double sum = 0;
    for (size_t i = 0; i < TABLE_POINTS; i++) {
        sum += gaus6(table_position(i));
        integral[i] = sum * (table_position(1) - table_position(0));
    }

    TlWavelets *wavelets = g_new0(TlWavelets, 1);
    wavelets->n_scales = n_scales;
    for (size_t s = 0; s < n_scales; s++) {
        g_assert(scales[s] > 0 && isfinite(scales[s]));
        wavelets->reach = MAX(wavelets->reach, (count_samples(scales[s]) + 1) / 2);
    }
    wavelets->n_taps = 2 * wavelets->reach + 1;
    wavelets->taps = g_new0(double, n_scales * wavelets->n_taps);
    for (size_t s = 0; s < n_scales; s++)
        fill_taps(integral, scales[s], wavelets->taps + s * wavelets->n_taps + wavelets->reach);
    return wavelets;
}

void tl_wavelets_free(TlWavelets *wavelets)
{
    if (wavelets == NULL)
        return;
    g_free(wavelets->taps);
    g_free(wavelets);
}
