/* Compares a profile with the training recordings' means and deviations. Each limit is a high
 * quantile of how far one training recording lies from all the others. */
#include "tl-familiarity.h"

#include "tl-correlation.h"
#include "tl-matmul.h"
#include "tl-representation-kind.h"
#include "tl-spectrum.h"
#include "tl-stats.h"

#include <math.h>

#define MAX_SEGMENTS 16
#define MIN_PROFILES 12
#define SPECTRAL_QUANTILE 0.97
#define SPATIAL_QUANTILE 0.99
/* In log magnitude or in r: a feature that barely varies must not dominate. */
#define LEAST_DEVIATION 0.02

/* Band edges as shares of the Nyquist frequency. They stop short of a resampler's own roll-off. */
static const double edges[] = {0.004, 0.012, 0.023, 0.047, 0.094, 0.19,
                               0.31,  0.44,  0.56,  0.7,   0.84};

/* The overall level, then the step from each band to the next. */
#define N_SPECTRAL (G_N_ELEMENTS(edges) - 1)

typedef struct {
    double spectral;
    double spatial;
} Distance;

size_t tl_profile_size(const TlRecipe *recipe)
{
    return N_SPECTRAL + recipe->n_channels * (recipe->n_channels - 1) / 2;
}

static void measure_spectrum(TlSpectrum *spectrum, const TlRecipe *recipe, const float *signals,
                             const float *taper, double *features)
{
    const size_t n = recipe->own_samples;
    const size_t n_bins = n / 2;
    g_autofree float *tapered = g_new(float, n);
    g_autofree float *magnitudes = g_new(float, n_bins);
    g_autofree double *levels = g_new0(double, n_bins);
    for (size_t channel = 0; channel < recipe->n_channels; channel++) {
        double mean = 0;
        for (size_t i = 0; i < n; i++)
            mean += signals[channel * n + i];
        for (size_t i = 0; i < n; i++)
            tapered[i] = (signals[channel * n + i] - (float)(mean / (double)n)) * taper[i];
        tl_spectrum_run(spectrum, tapered, magnitudes);
        for (size_t bin = 0; bin < n_bins; bin++)
            levels[bin] += logf(magnitudes[bin] + 1e-20F) / (double)recipe->n_channels;
    }
    /* A band's median is blind to a mains line or a notch in it. */
    double previous = 0;
    features[0] = 0;
    for (size_t band = 0; band < N_SPECTRAL; band++) {
        const size_t first = (size_t)llround(edges[band] * (double)n_bins);
        const size_t end = MAX((size_t)llround(edges[band + 1] * (double)n_bins), first + 1);
        const double level = tl_quantile(levels + first, MIN(end, n_bins) - first, 0.5);
        if (recipe->kind->keeps_amplitude && !recipe->divide_by_sd)
            features[0] += level / N_SPECTRAL;
        if (band > 0)
            features[band] = level - previous;
        previous = level;
    }
}

static void measure_correlations(const TlRecipe *recipe, float *signals, double *features)
{
    const size_t n = recipe->n_channels;
    g_autofree float *products = g_new(float, n *n);
    tl_standardise_rows(signals, n, recipe->own_samples);
    tl_matmul(false, true, n, n, recipe->own_samples, signals, recipe->own_samples, signals,
              recipe->own_samples, 0, products, n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            *features++ = products[i * n + j] / (double)recipe->own_samples;
}

bool tl_profile_measure(const TlRecipe *recipe, size_t n_available, TlSegmentReader read,
                        const void *user_data, double *profile, GError **error)
{
    const size_t size = tl_profile_size(recipe);
    const size_t n_segments = MIN(n_available, MAX_SEGMENTS);
    g_autofree double *features = g_new(double, n_segments *size);
    g_autofree float *signals = g_new(float, recipe->n_channels * recipe->n_samples);
    g_autofree float *hann = g_new(float, recipe->own_samples);
    for (size_t i = 0; i < recipe->own_samples; i++)
        hann[i] = (float)(0.5 - 0.5 * cos(2 * G_PI * (double)i / (double)recipe->own_samples));
    g_autoptr(TlSpectrum) spectrum = tl_spectrum_new(recipe->own_samples);
    for (size_t i = 0; i < n_segments; i++) {
        if (!read(i * n_available / n_segments, signals, user_data, error))
            return false;
        for (size_t channel = 0; channel < recipe->n_channels; channel++)
            memmove(signals + channel * recipe->own_samples,
                    signals + channel * recipe->n_samples + recipe->lead_samples,
                    recipe->own_samples * sizeof(float));
        measure_spectrum(spectrum, recipe, signals, hann, features + i * size);
        measure_correlations(recipe, signals, features + i * size + N_SPECTRAL);
    }
    for (size_t k = 0; k < size; k++) {
        double values[MAX_SEGMENTS];
        for (size_t i = 0; i < n_segments; i++)
            values[i] = features[i * size + k];
        profile[k] = tl_quantile(values, n_segments, 0.5);
    }
    return true;
}

static Distance distance_between(const double *profile, const double *mean, const double *deviation,
                                 size_t size)
{
    Distance distance = {0, 0};
    for (size_t k = 0; k < size; k++) {
        const double z = (profile[k] - mean[k]) / MAX(deviation[k], LEAST_DEVIATION);
        /* One band is enough to betray a filter; a reference moves every correlation. */
        if (k < N_SPECTRAL)
            distance.spectral = MAX(distance.spectral, fabs(z));
        else
            distance.spatial += z * z / (double)(size - N_SPECTRAL);
    }
    distance.spatial = sqrt(distance.spatial);
    return distance;
}

/* Moments from sums over `count` profiles, less the one `without` if given. */
static void find_moments(const double *sums, const double *squares, size_t size, size_t count,
                         const double *without, double *mean, double *deviation)
{
    const double n = (double)count - (without != NULL);
    for (size_t k = 0; k < size; k++) {
        const double own = without != NULL ? without[k] : 0;
        mean[k] = (sums[k] - own) / n;
        deviation[k] = sqrt(MAX(squares[k] - own * own - n * mean[k] * mean[k], 0) / (n - 1));
    }
}

JsonObject *tl_familiarity_fit(const TlRecipe *recipe, const double *profiles, size_t n_profiles)
{
    if (n_profiles < MIN_PROFILES)
        return NULL;
    const size_t size = tl_profile_size(recipe);
    g_autofree double *sums = g_new0(double, size);
    g_autofree double *squares = g_new0(double, size);
    for (size_t i = 0; i < n_profiles * size; i++) {
        sums[i % size] += profiles[i];
        squares[i % size] += profiles[i] * profiles[i];
    }
    g_autofree double *mean = g_new(double, size);
    g_autofree double *deviation = g_new(double, size);
    g_autofree double *spectral = g_new(double, n_profiles);
    g_autofree double *spatial = g_new(double, n_profiles);
    for (size_t i = 0; i < n_profiles; i++) {
        find_moments(sums, squares, size, n_profiles, profiles + i * size, mean, deviation);
        const Distance distance = distance_between(profiles + i * size, mean, deviation, size);
        spectral[i] = distance.spectral;
        spatial[i] = distance.spatial;
    }
    find_moments(sums, squares, size, n_profiles, NULL, mean, deviation);

    JsonObject *familiarity = json_object_new();
    tl_json_set_numbers(familiarity, "mean", mean, size);
    tl_json_set_numbers(familiarity, "deviation", deviation, size);
    tl_json_set_number(familiarity, "spectral_limit",
                       tl_quantile(spectral, n_profiles, SPECTRAL_QUANTILE));
    tl_json_set_number(familiarity, "spatial_limit",
                       tl_quantile(spatial, n_profiles, SPATIAL_QUANTILE));
    return familiarity;
}

bool tl_familiarity_is_sound(JsonObject *familiarity, const TlRecipe *recipe)
{
    size_t n_means = 0;
    size_t n_deviations = 0;
    g_free(tl_json_dup_numbers(familiarity, "mean", &n_means, NULL));
    g_free(tl_json_dup_numbers(familiarity, "deviation", &n_deviations, NULL));
    return n_means == tl_profile_size(recipe) && n_deviations == n_means;
}

bool tl_familiarity_accepts(JsonObject *familiarity, const double *profile)
{
    size_t size = 0;
    g_autofree double *mean = tl_json_dup_numbers(familiarity, "mean", &size, NULL);
    g_autofree double *deviation = tl_json_dup_numbers(familiarity, "deviation", &size, NULL);
    const Distance distance = distance_between(profile, mean, deviation, size);
    return distance.spectral <=
               tl_json_get_number(familiarity, "spectral_limit", 0, 0, 1e9, NULL) &&
           distance.spatial <= tl_json_get_number(familiarity, "spatial_limit", 0, 0, 1e9, NULL);
}
