/* The magnitude spectrum of each channel. */
#include "tl-representation-kind.h"

#include "tl-spectrum.h"

#include <math.h>

/* The floor of the logarithm, as a share of the mean magnitude. A notch or the removed mean would
 * otherwise leave bins whose logarithm is rounding noise. */
#define FLOOR 1e-3

static void configure(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    TlAxes *axes = &recipe->axes;
    recipe->logarithm = tl_json_get_boolean(settings, "log", true, error);
    axes->rows = TL_AXIS_CHANNEL;
    axes->columns = TL_AXIS_FREQUENCY;
    axes->quantity = recipe->logarithm ? N_("Log magnitude") : N_("Magnitude");
    axes->n_frequencies = recipe->n_samples / 2;
    axes->frequencies_hz = g_new(double, axes->n_frequencies);
    for (size_t i = 0; i < axes->n_frequencies; i++)
        axes->frequencies_hz[i] = (double)i * recipe->rate_hz / (double)recipe->n_samples;
}

static void *create(const TlRecipe *recipe)
{
    return tl_spectrum_new(recipe->n_samples);
}

static void run(void *state, const TlRecipe *recipe, const float *signals, float *picture)
{
    const size_t n_bins = recipe->axes.n_frequencies;
    for (size_t channel = 0; channel < recipe->n_channels; channel++) {
        float *row = picture + channel * n_bins;
        tl_spectrum_run(state, signals + channel * recipe->n_samples, row);
        if (!recipe->logarithm)
            continue;
        double sum = 0;
        for (size_t i = 0; i < n_bins; i++)
            sum += row[i];
        const float least = (float)MAX(FLOOR * sum / (double)n_bins, 1e-30);
        for (size_t i = 0; i < n_bins; i++)
            row[i] = logf(MAX(row[i], least));
    }
}

const TlRepresentationKind tl_kind_spectrum = {
    .name = "spectrum",
    .title = N_("Spectra"),
    .keys = (const char *const[]){"kind", "standardise", "log", NULL},
    .keeps_amplitude = true,
    .configure = configure,
    .create = create,
    .destroy = (GDestroyNotify)tl_spectrum_free,
    .run = run,
};
