/* Words for what a model's input measures, from its recipe and the recording's own unit. */
#include "tl-input-units.h"

const char *tl_input_unit(const TlRecipe *recipe, const TlChannel *channel)
{
    const bool in_volts =
        (channel == NULL || channel->microvolts_per_unit > 0) && !recipe->divide_by_sd;
    const char *unit = tl_json_get_string(recipe->json, "unit", "uV", NULL);
    return !in_volts ? _("a.u.") : g_str_equal(unit, "uV") ? "µV" : unit;
}

/* Samples have a unit; what is computed from them names its own. */
char *tl_input_quantity(const TlRecipe *recipe, const TlChannel *channel)
{
    const char *quantity = _(recipe->axes.quantity);
    if (recipe->axes.rows != TL_AXIS_CHANNEL || recipe->axes.columns != TL_AXIS_TIME)
        return g_strdup(quantity);
    return g_strdup_printf("%s (%s)", quantity, tl_input_unit(recipe, channel));
}

const TlChannel *tl_input_first_channel(const TlAnalysis *analysis, const TlRecording *recording)
{
    const size_t first = analysis->plan->channels[0];
    return first < recording->n_channels ? &recording->channels[first] : NULL;
}

char *tl_input_feature_unit(const TlAnalysis *analysis, const TlRecording *recording,
                            size_t feature)
{
    const TlRecipe *recipe = analysis->model->recipe;
    const TlFeatureName *name = &recipe->axes.features[feature];
    const char *amplitude = name->of_amplitude
                                ? tl_input_unit(recipe, tl_input_first_channel(analysis, recording))
                                : NULL;
    char *unit = g_strjoin(" ", name->unit != NULL ? _(name->unit) : "", amplitude, NULL);
    return g_strchug(unit);
}

char *tl_input_describe_feature(const TlAnalysis *analysis, const TlRecording *recording,
                                size_t feature)
{
    const char *meaning = _(analysis->model->recipe->axes.features[feature].meaning);
    g_autofree char *unit = tl_input_feature_unit(analysis, recording, feature);
    return *unit != '\0' ? g_strdup_printf(_("%s Unit: %s"), meaning, unit) : g_strdup(meaning);
}
