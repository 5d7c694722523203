/* Six features of each channel in each frequency band. */
#include "tl-features.h"
#include "tl-recipe-parts.h"
#include "tl-representation-kind.h"

#include <math.h>

#define BAND_ORDER 4
#define LEAST_DEVIATION 1e-12F

typedef struct {
    TlFilter *filters;
    double *rows;
    TlSpectrum *spectrum;
    float *scratch;
} Meter;

#define SD "sd", N_("SD"), N_("The standard deviation of the signal in the band."), NULL, true
#define LOG_SD                                                                                     \
    "log_sd", N_("log SD"), N_("The natural logarithm of the standard deviation in the band."),    \
        "ln", true
#define SKEWNESS                                                                                   \
    "skewness", N_("skewness"), N_("Skewness is 0 for a signal that is symmetric about its mean.")
#define KURTOSIS                                                                                   \
    "kurtosis", N_("kurtosis"),                                                                    \
        N_("Excess kurtosis is 0 for Gaussian noise, and higher with spikes.")
#define MOBILITY                                                                                   \
    "mobility", N_("mobility"), N_("Hjorth’s mobility rises with the mean frequency."),            \
        N_("per sample")
#define COMPLEXITY                                                                                 \
    "complexity", N_("complexity"),                                                                \
        N_("Hjorth’s complexity is 1 for a pure sine, and higher for a mixture.")
#define ENTROPY                                                                                    \
    "entropy", N_("entropy"),                                                                      \
        N_("Spectral entropy runs from 0 for one frequency to 1 for a flat spectrum.")

static const TlFeatureName NAMES[2][TL_N_FEATURES] = {
    {{SD}, {SKEWNESS}, {KURTOSIS}, {MOBILITY}, {COMPLEXITY}, {ENTROPY}},
    {{LOG_SD}, {SKEWNESS}, {KURTOSIS}, {MOBILITY}, {COMPLEXITY}, {ENTROPY}},
};

static void configure(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    static const double usual_hz[] = {0.5, 4, 8, 13, 30};
    tl_recipe_read_bands(recipe, settings, usual_hz, G_N_ELEMENTS(usual_hz), error);
    recipe->logarithm = tl_json_get_boolean(settings, "log", true, error);
    const double context_s = tl_json_get_number(settings, "context_s", 1, 0, 60, error);
    recipe->lead_samples = recipe->trail_samples = (size_t)llround(context_s * recipe->rate_hz);

    TlAxes *axes = &recipe->axes;
    axes->rows = TL_AXIS_CHANNEL_FREQUENCY;
    axes->columns = TL_AXIS_FEATURE;
    axes->n_features = TL_N_FEATURES;
    axes->features = NAMES[recipe->logarithm];
    axes->quantity = N_("Feature value");
}

static void *create(const TlRecipe *recipe)
{
    Meter *meter = g_new(Meter, 1);
    *meter = (Meter){
        g_new0(TlFilter, recipe->axes.n_frequencies),
        g_new(double, recipe->n_channels * recipe->n_samples),
        tl_spectrum_new(recipe->own_samples),
        g_new(float, 2 * recipe->own_samples),
    };
    for (size_t i = 0; i < recipe->axes.n_frequencies; i++)
        tl_filter_add_band_pass(&meter->filters[i], BAND_ORDER, recipe->band_edges_hz[i],
                                recipe->band_edges_hz[i + 1], recipe->rate_hz);
    return meter;
}

static void destroy(void *state)
{
    Meter *meter = state;
    g_free(meter->filters);
    g_free(meter->rows);
    tl_spectrum_free(meter->spectrum);
    g_free(meter->scratch);
    g_free(meter);
}

static void run(void *state, const TlRecipe *recipe, const float *signals, float *picture)
{
    Meter *meter = state;
    const size_t n_bands = recipe->axes.n_frequencies;
    for (size_t band = 0; band < n_bands; band++) {
        for (size_t i = 0; i < recipe->n_channels * recipe->n_samples; i++)
            meter->rows[i] = signals[i];
        tl_filter_run(&meter->filters[band], meter->rows, recipe->n_channels, recipe->n_samples);
        for (size_t channel = 0; channel < recipe->n_channels; channel++) {
            float *features = picture + (channel * n_bands + band) * TL_N_FEATURES;
            tl_features_measure(meter->rows + channel * recipe->n_samples + recipe->lead_samples,
                                recipe->own_samples, meter->spectrum, meter->scratch, features);
            if (recipe->logarithm)
                features[TL_FEATURE_DEVIATION] =
                    logf(MAX(features[TL_FEATURE_DEVIATION], LEAST_DEVIATION));
        }
    }
}

const TlRepresentationKind tl_kind_features = {
    .name = "features",
    .title = N_("Hjorth and spectral features"),
    .keys = KEYS("kind", "standardise", "band_edges_hz", "log", "context_s"),
    .keeps_amplitude = true,
    .configure = configure,
    .create = create,
    .destroy = destroy,
    .run = run,
};
