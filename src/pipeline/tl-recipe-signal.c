/* Reads the parts of a recipe that say how its signals are filtered and cut. */
#include "tl-recipe-parts.h"

#include <math.h>

#define MAX_NOTCHES 3
#define MAX_FIR_REACH (1 << 17)

/* A Blackman window of N taps goes from stopping to passing within 5.5 / N cycles a sample. */
static TlFir design_fir(JsonObject *settings, double low_hz, double high_hz, double rate_hz,
                        GError **error)
{
    const double length_s = tl_json_get_number(settings, "length_s", 5.5, 0.001, 600, error);
    const double reach = MAX(round(length_s * rate_hz / 2), 1);
    if (low_hz == 0 && high_hz == 0)
        return (TlFir){0};
    if (reach > MAX_FIR_REACH)
        complain(error, _("the filter's “length_s” gives more than %d taps"), 2 * MAX_FIR_REACH);
    return (TlFir){(size_t)reach, low_hz / rate_hz, high_hz > 0 ? high_hz / rate_hz : 0.5};
}

static size_t read_samples(JsonObject *settings, const char *key, double rate_hz, GError **error)
{
    return (size_t)llround(tl_json_get_number(settings, key, 0, 0, 3600, error) * rate_hz);
}

void tl_recipe_read_filter(TlRecipe *recipe, GError **error)
{
    JsonObject *settings =
        tl_recipe_section(recipe, "filter",
                          KEYS("design", "order", "high_pass_hz", "low_pass_hz", "notch_hz",
                               "notch_quality", "ripple_db", "stop_db", "length_s"),
                          error);
    const double rate_hz = recipe->rate_hz;
    const double least_hz = rate_hz * 1e-4;
    const double most_hz = rate_hz * 0.499;
    const char *design = tl_json_get_string(settings, "design", "butterworth", error);
    const bool elliptic = strcmp(design, "elliptic") == 0;
    const int32_t order = (int32_t)tl_json_get_integer(settings, "order", 4, 1, 8, error);
    const double ripple_db = tl_json_get_number(settings, "ripple_db", 0.1, 0.01, 3, error);
    const double stop_db = tl_json_get_number(settings, "stop_db", 40, 20, 120, error);
    const double quality = tl_json_get_number(settings, "notch_quality", 30, 2, 200, error);
    const double low_hz = tl_json_get_number(settings, "high_pass_hz", 0, least_hz, most_hz, error);
    const double high_hz = tl_json_get_number(settings, "low_pass_hz", 0,
                                              MAX(low_hz * 1.001, least_hz), most_hz, error);
    size_t n_notches = 0;
    g_autofree double *notches_hz = tl_json_dup_numbers(settings, "notch_hz", &n_notches, error);
    if (!g_strv_contains(KEYS("butterworth", "elliptic", "blackman"), design))
        complain(error, _("“design” must be butterworth, elliptic or blackman"));
    if (elliptic && high_hz > 0)
        complain(error, _("the elliptic design has no low-pass filter"));
    if (n_notches > MAX_NOTCHES)
        complain(error, _("“notch_hz” takes at most %d frequencies"), MAX_NOTCHES);
    if (*error != NULL)
        return;

    TlFilter *filter = &recipe->filter;
    if (strcmp(design, "blackman") == 0)
        filter->fir = design_fir(settings, low_hz, high_hz, rate_hz, error);
    else if (low_hz > 0 && elliptic)
        tl_filter_add_elliptic_high_pass(filter, order, ripple_db, stop_db, low_hz, rate_hz);
    else if (low_hz > 0 && high_hz > 0)
        tl_filter_add_band_pass(filter, order, low_hz, high_hz, rate_hz);
    else if (low_hz > 0)
        tl_filter_add_high_pass(filter, order, low_hz, rate_hz);
    else if (high_hz > 0)
        tl_filter_add_low_pass(filter, order, high_hz, rate_hz);

    recipe->top_hz = high_hz > 0 ? high_hz : rate_hz / 2;
    recipe->mains_hz = n_notches > 0 ? notches_hz[0] : 50;
    for (size_t i = 0; i < n_notches; i++) {
        const double half_width_hz = notches_hz[i] / quality / 2;
        if (notches_hz[i] < rate_hz * 1e-3 || notches_hz[i] + half_width_hz > most_hz)
            complain(error, _("a notch at %g Hz does not fit a rate of %g Hz"), notches_hz[i],
                     rate_hz);
        else if (elliptic)
            tl_filter_add_elliptic_band_stop(filter, order, ripple_db, stop_db,
                                             notches_hz[i] - half_width_hz,
                                             notches_hz[i] + half_width_hz, rate_hz);
        else
            tl_filter_add_notch(filter, notches_hz[i], quality, rate_hz);
    }
}

void tl_recipe_read_segments(TlRecipe *recipe, GError **error)
{
    JsonObject *settings = tl_recipe_section(
        recipe, "segments",
        KEYS("length_s", "subtract_mean", "divide_by_sd", "vote", "step_s", "baseline_s", "events"),
        error);
    recipe->own_samples = read_samples(settings, "length_s", recipe->rate_hz, error);
    recipe->baseline_samples = read_samples(settings, "baseline_s", recipe->rate_hz, error);
    recipe->step_samples = read_samples(settings, "step_s", recipe->rate_hz, error);
    const size_t whole = recipe->baseline_samples + recipe->own_samples;
    if (recipe->step_samples == 0)
        recipe->step_samples = whole;
    recipe->events = tl_json_dup_strings(settings, "events", error);
    if (recipe->events != NULL && recipe->events[0] == NULL)
        g_clear_pointer(&recipe->events, g_strfreev);
    recipe->segment_s = (double)recipe->own_samples / recipe->rate_hz;
    recipe->subtract_mean = tl_json_get_boolean(settings, "subtract_mean", false, error);
    recipe->divide_by_sd = tl_json_get_boolean(settings, "divide_by_sd", false, error);
    recipe->vote_segments = tl_json_get_integer(settings, "vote", 0, 0, 100000, error);
    if (recipe->own_samples < 8 || whole * recipe->n_sources > TL_RECIPE_MAX_VALUES)
        complain(error,
                 _("“length_s” must give a segment of at least 8 samples, and at most %d "
                   "over all channels"),
                 TL_RECIPE_MAX_VALUES);

    settings = tl_recipe_section(recipe, "ica", KEYS("remove_eyes"), error);
    recipe->removes_eyes = tl_json_get_boolean(settings, "remove_eyes", false, error);

    settings =
        tl_recipe_section(recipe, "reject", KEYS("flat_s", "clipped_s", "artefact_ratio"), error);
    recipe->rejection = (TlRejection){
        tl_json_get_number(settings, "flat_s", 0, 0, 3600, error),
        tl_json_get_number(settings, "clipped_s", 0, 0, 3600, error),
        tl_json_get_number(settings, "artefact_ratio", 0, 0, 1e6, error),
    };
}
