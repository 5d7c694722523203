/* Moments, Hjorth's parameters and spectral entropy. */
#include "tl-features.h"

#include <math.h>

/* Of the first differences and of the second. */
static void measure_differences(const double *x, size_t count, double *first, double *second)
{
    const double n = (double)count;
    const double first_mean = (x[count - 1] - x[0]) / (n - 1);
    const double second_mean = (x[count - 1] - x[count - 2] - x[1] + x[0]) / (n - 2);
    double first_squares = (x[1] - x[0] - first_mean) * (x[1] - x[0] - first_mean);
    double second_squares = 0;
    for (size_t i = 2; i < count; i++) {
        const double slope = x[i] - x[i - 1] - first_mean;
        const double bend = x[i] - 2 * x[i - 1] + x[i - 2] - second_mean;
        first_squares += slope * slope;
        second_squares += bend * bend;
    }
    *first = first_squares / (n - 1);
    *second = second_squares / (n - 2);
}

static double entropy(const float *magnitudes, size_t n_bins)
{
    double total = 0;
    double weighted = 0;
    for (size_t bin = 0; bin < n_bins; bin++) {
        const float power = magnitudes[bin] * magnitudes[bin];
        total += power;
        weighted += power > 0 ? power * logf(power) : 0;
    }
    return total > 0 ? (log(total) - weighted / total) / log((double)n_bins) : 0;
}

void tl_features_measure(const double *samples, size_t count, TlSpectrum *spectrum, float *scratch,
                         float features[TL_N_FEATURES])
{
    const double n = (double)count;
    double mean = 0;
    for (size_t i = 0; i < count; i++)
        mean += samples[i];
    mean /= n;
    double squares = 0;
    double cubes = 0;
    double fourths = 0;
    for (size_t i = 0; i < count; i++) {
        const double x = samples[i] - mean;
        squares += x * x;
        cubes += x * x * x;
        fourths += x * x * (x * x);
    }
    const double variance = squares / n;
    const double deviation = sqrt(variance);
    memset(features, 0, TL_N_FEATURES * sizeof(float));
    if (deviation <= 1e-11 * fabs(mean) || deviation < 1e-30)
        return;

    double first;
    double second;
    measure_differences(samples, count, &first, &second);
    for (size_t i = 0; i < count; i++)
        scratch[i] = (float)((samples[i] - mean) / deviation);
    tl_spectrum_run(spectrum, scratch, scratch + count);
    features[TL_FEATURE_DEVIATION] = (float)deviation;
    features[TL_FEATURE_SKEWNESS] = (float)(cubes / n / (variance * deviation));
    features[TL_FEATURE_KURTOSIS] = (float)(fourths / n / (variance * variance) - 3);
    features[TL_FEATURE_MOBILITY] = (float)sqrt(first / variance);
    features[TL_FEATURE_COMPLEXITY] = first > 0 ? (float)(sqrt(second * variance) / first) : 0;
    features[TL_FEATURE_ENTROPY] = (float)entropy(scratch + count, count / 2);
}
