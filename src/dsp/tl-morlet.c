/* Taking a window's mean from the signal equals taking the taps' mean from the taps. */
#include "tl-morlet.h"

#include <math.h>

#define CUT_DEVIATIONS 3.5
#define LANES 8

typedef struct {
    size_t reach;
    float *cosines;
    float *sines;
} Wavelet;

struct TlMorlet {
    size_t n_rows;
    Wavelet rows[];
};

double tl_geometric_step(double first, double last, size_t index, size_t count)
{
    return count > 1 ? first * pow(last / first, (double)index / (double)(count - 1)) : first;
}

static double deviation_samples(double frequency_hz, double cycles, double rate_hz)
{
    return cycles * rate_hz / (2 * G_PI * frequency_hz);
}

size_t tl_morlet_reach(double frequency_hz, double cycles, double rate_hz)
{
    return (size_t)(CUT_DEVIATIONS * deviation_samples(frequency_hz, cycles, rate_hz));
}

static Wavelet new_wavelet(double frequency_hz, double cycles, double rate_hz)
{
    const double deviation = deviation_samples(frequency_hz, cycles, rate_hz);
    const size_t reach = tl_morlet_reach(frequency_hz, cycles, rate_hz);
    const size_t n_taps = 2 * reach + 1;
    const Wavelet wavelet = {reach, g_new(float, n_taps), g_new(float, n_taps)};
    double sum = 0;
    for (size_t i = 0; i < n_taps; i++) {
        const double t = (double)i - (double)reach;
        const double weight =
            exp(-t * t / (2 * deviation * deviation)) / sqrt(deviation * sqrt(G_PI));
        const double phase = 2 * G_PI * frequency_hz * t / rate_hz;
        wavelet.cosines[i] = (float)(weight * cos(phase));
        wavelet.sines[i] = (float)(-weight * sin(phase));
        sum += wavelet.cosines[i];
    }
    for (size_t i = 0; i < n_taps; i++)
        wavelet.cosines[i] -= (float)(sum / (double)n_taps);
    return wavelet;
}

TlMorlet *tl_morlet_new(const double *frequencies_hz, const double *cycles, size_t n_rows,
                        double rate_hz)
{
    TlMorlet *morlet = g_malloc(sizeof(TlMorlet) + n_rows * sizeof(Wavelet));
    morlet->n_rows = n_rows;
    for (size_t row = 0; row < n_rows; row++)
        morlet->rows[row] = new_wavelet(frequencies_hz[row], cycles[row], rate_hz);
    return morlet;
}

void tl_morlet_free(TlMorlet *morlet)
{
    for (size_t row = 0; row < morlet->n_rows; row++) {
        g_free(morlet->rows[row].cosines);
        g_free(morlet->rows[row].sines);
    }
    g_free(morlet);
}

/* The taps add up to 0, so `level` changes nothing but the rounding under a large offset. */
static float correlate(const float *taps, const float *samples, size_t count, float level)
{
    float lanes[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += taps[i + lane] * (samples[i + lane] - level);
    float sum = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    for (; i < count; i++)
        sum += taps[i] * (samples[i] - level);
    return sum;
}

TlCoefficient tl_morlet_at(const TlMorlet *morlet, size_t row, const float *centre)
{
    const Wavelet *wavelet = &morlet->rows[row];
    const size_t n_taps = 2 * wavelet->reach + 1;
    return (TlCoefficient){correlate(wavelet->cosines, centre - wavelet->reach, n_taps, *centre),
                           correlate(wavelet->sines, centre - wavelet->reach, n_taps, *centre)};
}
