/* Representations from the gaus6 wavelet transform: scalograms, and their correlation matrix. */
#include "tl-representation-kind.h"

#include "tl-correlation.h"
#include "tl-cwt.h"

#define MAX_SCALE 1024

static const char *const keys[] = {"kind",       "standardise", "first_scale",
                                   "scale_step", "scales",      NULL};

/* Each part is made when first needed. */
typedef struct {
    TlCorrelation *correlation;
    TlCwt *cwt;
    float *rows;
} Wavelets;

static void configure_scales(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    TlAxes *axes = &recipe->axes;
    const double first = tl_json_get_number(settings, "first_scale", 1, 0.5, MAX_SCALE, error);
    const double step = tl_json_get_number(settings, "scale_step", 1, 0.01, MAX_SCALE, error);
    const int64_t most = MIN((int64_t)((MAX_SCALE - first) / step) + 1, 256);
    axes->n_frequencies = tl_json_get_integer(settings, "scales", MIN(30, most), 1, most, error);
    recipe->scales = g_new(double, axes->n_frequencies);
    axes->frequencies_hz = g_new(double, axes->n_frequencies);
    for (size_t i = 0; i < axes->n_frequencies; i++) {
        recipe->scales[i] = first + step * (double)i;
        axes->frequencies_hz[i] = tl_cwt_frequency_hz(recipe->scales[i], recipe->rate_hz);
    }
    axes->rows = TL_AXIS_CHANNEL_FREQUENCY;
    axes->is_signed = true;
}

static void configure_scalogram(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    configure_scales(recipe, settings, error);
    recipe->axes.columns = TL_AXIS_TIME;
    recipe->axes.quantity = N_("Wavelet coefficient");
}

static void configure_correlation(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    configure_scales(recipe, settings, error);
    recipe->axes.columns = TL_AXIS_CHANNEL_FREQUENCY;
    recipe->axes.quantity = N_("Correlation r");
    recipe->axes.is_correlation = true;
}

static void *create(const TlRecipe *recipe)
{
    return g_new0(Wavelets, 1);
}

static void destroy(void *state)
{
    Wavelets *wavelets = state;
    g_clear_pointer(&wavelets->correlation, tl_correlation_free);
    g_clear_pointer(&wavelets->cwt, tl_cwt_free);
    tl_floats_free(wavelets->rows);
    g_free(wavelets);
}

static void run_scalogram(void *state, const TlRecipe *recipe, const float *signals, float *picture)
{
    Wavelets *wavelets = state;
    const size_t n_scales = recipe->axes.n_frequencies;
    if (wavelets->cwt == NULL)
        wavelets->cwt = tl_cwt_new(recipe->scales, n_scales, recipe->n_samples);
    for (size_t channel = 0; channel < recipe->n_channels; channel++)
        tl_cwt_run(wavelets->cwt, signals + channel * recipe->n_samples,
                   picture + channel * n_scales * recipe->n_samples);
}

static void run_correlation(void *state, const TlRecipe *recipe, const float *signals,
                            float *picture)
{
    Wavelets *wavelets = state;
    if (wavelets->correlation == NULL)
        wavelets->correlation = tl_correlation_new(recipe->n_channels, recipe->scales,
                                                   recipe->axes.n_frequencies, recipe->n_samples);
    tl_correlation_run(wavelets->correlation, signals, picture);
}

static const float *standardised_rows(void *state, const TlRecipe *recipe, const float *signals)
{
    Wavelets *wavelets = state;
    const size_t n_rows = recipe->n_channels * recipe->axes.n_frequencies;
    if (wavelets->rows == NULL)
        wavelets->rows = tl_floats_new(n_rows * recipe->n_samples);
    run_scalogram(state, recipe, signals, wavelets->rows);
    tl_standardise_rows(wavelets->rows, n_rows, recipe->n_samples);
    return wavelets->rows;
}

const TlRepresentationKind tl_kind_cwt_correlation = {
    .name = "cwt-correlation",
    .title = N_("Wavelet correlation matrix"),
    .keys = keys,
    .configure = configure_correlation,
    .create = create,
    .destroy = destroy,
    .run = run_correlation,
    .rows = standardised_rows,
};

const TlRepresentationKind tl_kind_scalogram = {
    .name = "scalogram",
    .title = N_("Scalograms"),
    .keys = keys,
    .keeps_amplitude = true,
    .configure = configure_scalogram,
    .create = create,
    .destroy = destroy,
    .run = run_scalogram,
};
