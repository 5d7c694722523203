/* Representations by frequency band: log covariance matrices, and relative power. */
#include "tl-recipe-parts.h"
#include "tl-representation-kind.h"

#include "tl-covariance.h"
#include "tl-welch.h"

#include <math.h>

#define MAX_BANDS 64
#define BAND_ORDER 4
#define RIDGE 1e-4
#define WELCH_WINDOW_S 2

typedef struct {
    TlFilter *filters;
    double *rows;
} Covariances;

void tl_recipe_read_bands(TlRecipe *recipe, JsonObject *settings, const double *usual_hz,
                          size_t n_usual, GError **error)
{
    size_t n_edges = 0;
    double *edges = tl_json_dup_numbers(settings, "band_edges_hz", &n_edges, error);
    if (edges == NULL) {
        edges = g_memdup2(usual_hz, n_usual * sizeof(double));
        n_edges = n_usual;
    }
    recipe->band_edges_hz = edges;
    bool sound = n_edges >= 2 && n_edges <= MAX_BANDS + 1 && edges[0] >= recipe->rate_hz * 1e-4 &&
                 edges[n_edges - 1] < recipe->rate_hz / 2;
    TlAxes *axes = &recipe->axes;
    axes->n_frequencies = MAX(n_edges - 1, 1);
    axes->frequencies_hz = g_new0(double, axes->n_frequencies);
    for (size_t i = 0; i + 1 < n_edges; i++) {
        sound = sound && edges[i] < edges[i + 1];
        axes->frequencies_hz[i] = (edges[i] + edges[i + 1]) / 2;
    }
    if (!sound && *error == NULL)
        tl_set_error(error, TL_ERROR_DAMAGED,
                     _("“band_edges_hz” must be 2 to %d rising frequencies between 0 and %g Hz"),
                     MAX_BANDS + 1, recipe->rate_hz / 2);
}

static void configure_bands(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    static const double usual_hz[] = {1, 4, 8, 13, 20, 30, 40};
    tl_recipe_read_bands(recipe, settings, usual_hz, G_N_ELEMENTS(usual_hz), error);
}

static void configure_covariance(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    configure_bands(recipe, settings, error);
    recipe->axes.rows = TL_AXIS_FREQUENCY_CHANNEL;
    recipe->axes.columns = TL_AXIS_CHANNEL;
    recipe->axes.quantity = N_("Log covariance");
    recipe->axes.is_signed = true;
}

static void *create_covariance(const TlRecipe *recipe)
{
    Covariances *covariances = g_new(Covariances, 1);
    covariances->filters = g_new0(TlFilter, recipe->axes.n_frequencies);
    covariances->rows = g_new(double, recipe->n_channels * recipe->n_samples);
    for (size_t i = 0; i < recipe->axes.n_frequencies; i++)
        tl_filter_add_band_pass(&covariances->filters[i], BAND_ORDER, recipe->band_edges_hz[i],
                                recipe->band_edges_hz[i + 1], recipe->rate_hz);
    return covariances;
}

static void destroy_covariance(void *state)
{
    Covariances *covariances = state;
    g_free(covariances->filters);
    g_free(covariances->rows);
    g_free(covariances);
}

static void run_covariance(void *state, const TlRecipe *recipe, const float *signals,
                           float *picture)
{
    Covariances *covariances = state;
    const size_t n = recipe->n_channels;
    for (size_t band = 0; band < recipe->axes.n_frequencies; band++) {
        for (size_t i = 0; i < n * recipe->n_samples; i++)
            covariances->rows[i] = signals[i];
        tl_filter_run(&covariances->filters[band], covariances->rows, n, recipe->n_samples);
        tl_log_covariance(covariances->rows, n, recipe->n_samples, RIDGE, picture + band * n * n);
    }
}

static void configure_power(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    configure_bands(recipe, settings, error);
    const bool average = tl_json_get_boolean(settings, "average_channels", true, error);
    recipe->axes.rows = average ? TL_AXIS_NONE : TL_AXIS_CHANNEL;
    recipe->axes.columns = TL_AXIS_FREQUENCY;
    recipe->axes.quantity = N_("Log relative power");
}

static size_t welch_window(const TlRecipe *recipe)
{
    return CLAMP((size_t)(WELCH_WINDOW_S * recipe->rate_hz), 2, recipe->n_samples);
}

static void *create_power(const TlRecipe *recipe)
{
    return tl_welch_new(welch_window(recipe));
}

static void run_power(void *state, const TlRecipe *recipe, const float *signals, float *picture)
{
    const size_t window = welch_window(recipe);
    const size_t n_bands = recipe->axes.n_frequencies;
    const bool average = recipe->axes.rows == TL_AXIS_NONE;
    g_autofree double *density = g_new(double, window / 2 + 1);
    memset(picture, 0, tl_recipe_input_size(recipe) * sizeof(float));
    for (size_t channel = 0; channel < recipe->n_channels; channel++) {
        tl_welch_median(state, signals + channel * recipe->n_samples, recipe->n_samples,
                        recipe->rate_hz, density);
        double power[MAX_BANDS] = {0};
        double total = 0;
        for (size_t bin = 0; bin <= window / 2; bin++) {
            const double frequency_hz = (double)bin * recipe->rate_hz / (double)window;
            for (size_t band = 0; band < n_bands; band++)
                if (frequency_hz >= recipe->band_edges_hz[band] &&
                    frequency_hz < recipe->band_edges_hz[band + 1]) {
                    power[band] += density[bin];
                    total += density[bin];
                }
        }
        for (size_t band = 0; band < n_bands; band++) {
            const double level = log(total > 0 ? MAX(power[band] / total, 1e-12) : 1e-12);
            if (average)
                picture[band] += (float)(level / (double)recipe->n_channels);
            else
                picture[channel * n_bands + band] = (float)level;
        }
    }
}

const TlRepresentationKind tl_kind_band_covariance = {
    .name = "band-covariance",
    .title = N_("Band covariance matrices"),
    .keys = (const char *const[]){"kind", "standardise", "band_edges_hz", NULL},
    .configure = configure_covariance,
    .create = create_covariance,
    .destroy = destroy_covariance,
    .run = run_covariance,
};

const TlRepresentationKind tl_kind_band_power = {
    .name = "band-power",
    .title = N_("Relative band power"),
    .keys = (const char *const[]){"kind", "standardise", "band_edges_hz", "average_channels", NULL},
    .configure = configure_power,
    .create = create_power,
    .destroy = (GDestroyNotify)tl_welch_free,
    .run = run_power,
};
