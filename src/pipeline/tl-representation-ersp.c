/* Single-trial power by frequency and time, in decibels against the recording's baseline. */
#include "tl-morlet.h"
#include "tl-recipe-parts.h"
#include "tl-representation-kind.h"

#include <math.h>

/* A wavelet's output can pass through zero, where decibels have no bound. */
#define LEAST_RATIO 1e-6

static void configure(TlRecipe *recipe, JsonObject *settings, GError **error)
{
    const double rate_hz = recipe->rate_hz;
    const double low_hz = tl_json_get_number(settings, "low_hz", 3, 0.01, 1e5, error);
    const double high_hz = tl_json_get_number(settings, "high_hz", 20, 0.01, 1e5, error);
    const double low_cycles = tl_json_get_number(settings, "low_cycles", 1, 1, 50, error);
    const double high_cycles = tl_json_get_number(settings, "high_cycles", 10, 1, 50, error);
    TlAxes *axes = &recipe->axes;
    axes->n_frequencies = tl_json_get_integer(settings, "frequencies", 22, 2, 512, error);
    axes->n_times = tl_json_get_integer(settings, "times", 20, 2, 4096, error);
    if (low_hz >= high_hz || high_hz >= rate_hz / 2)
        complain(error, _("“low_hz” and “high_hz” must rise, and stay below %g Hz"), rate_hz / 2);

    axes->frequencies_hz = g_new(double, axes->n_frequencies);
    recipe->cycles = g_new(double, axes->n_frequencies);
    for (size_t row = 0; row < axes->n_frequencies; row++) {
        axes->frequencies_hz[row] = tl_geometric_step(high_hz, low_hz, row, axes->n_frequencies);
        recipe->cycles[row] = tl_geometric_step(high_cycles, low_cycles, row, axes->n_frequencies);
        const size_t reach =
            tl_morlet_reach(axes->frequencies_hz[row], recipe->cycles[row], rate_hz);
        recipe->trail_samples = MAX(recipe->trail_samples, reach);
    }
    recipe->lead_samples = recipe->baseline_samples + recipe->trail_samples;
    recipe->n_levels = recipe->baseline_samples > 0 ? axes->n_frequencies : 0;
    axes->rows = TL_AXIS_CHANNEL_FREQUENCY;
    axes->columns = TL_AXIS_TIME;
    axes->quantity = N_("Power (dB)");
    axes->is_signed = recipe->n_levels > 0;
}

static void *create(const TlRecipe *recipe)
{
    return tl_morlet_new(recipe->axes.frequencies_hz, recipe->cycles, recipe->axes.n_frequencies,
                         recipe->rate_hz);
}

static void add_levels(void *state, const TlRecipe *recipe, const float *signals, double *sums)
{
    /* As closely spaced as the picture's own times. */
    const size_t length = recipe->baseline_samples;
    const size_t n_times = CLAMP(length * recipe->axes.n_times / recipe->own_samples, 1, length);
    for (size_t channel = 0; channel < recipe->n_channels; channel++) {
        const float *first = signals + channel * recipe->n_samples + recipe->lead_samples - length;
        for (size_t row = 0; row < recipe->n_levels; row++)
            for (size_t i = 0; i < n_times; i++) {
                const float *centre = first + (2 * i + 1) * length / (2 * n_times);
                sums[channel * recipe->n_levels + row] +=
                    tl_coefficient_power(tl_morlet_at(state, row, centre)) / (double)n_times;
            }
    }
}

static void run(void *state, const TlRecipe *recipe, const float *signals, float *picture)
{
    const size_t n_times = recipe->axes.n_times;
    for (size_t channel = 0; channel < recipe->n_channels; channel++) {
        const float *first = signals + channel * recipe->n_samples + recipe->lead_samples;
        const float *levels = first + recipe->own_samples + recipe->trail_samples;
        for (size_t row = 0; row < recipe->axes.n_frequencies; row++) {
            const double level = recipe->n_levels > 0 ? levels[row] : 1;
            for (size_t i = 0; i < n_times; i++) {
                const float *centre = first + (2 * i + 1) * recipe->own_samples / (2 * n_times);
                const double power = tl_coefficient_power(tl_morlet_at(state, row, centre));
                *picture++ =
                    level > 0 ? 10 * log10f((float)CLAMP(power / level, LEAST_RATIO, 1e30)) : 0;
            }
        }
    }
}

const TlRepresentationKind tl_kind_ersp = {
    .name = "ersp",
    .title = N_("Event-related spectral power"),
    .keys = KEYS("kind", "standardise", "low_hz", "high_hz", "frequencies", "low_cycles",
                 "high_cycles", "times"),
    .configure = configure,
    .create = create,
    .destroy = (GDestroyNotify)tl_morlet_free,
    .run = run,
    .add_levels = add_levels,
};
