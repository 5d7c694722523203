/* The same figure reads the same on every tab. */
#include "tl-result-text.h"

#include <math.h>

/* An interval that reaches this far cannot rule a strong effect out. */
#define STRONG_AUC 0.75

JsonObject *tl_result_child(JsonObject *object, const char *key)
{
    return tl_json_get_object(object, key, NULL);
}

JsonArray *tl_result_list(JsonObject *object, const char *key)
{
    return tl_json_get_array(object, key, NULL);
}

double tl_result_number(JsonObject *object, const char *key)
{
    return tl_json_get_number(object, key, NAN, -INFINITY, INFINITY, NULL);
}

const char *tl_result_string(JsonObject *object, const char *key)
{
    return tl_json_get_string(object, key, "", NULL);
}

TlSplitKind tl_result_split(JsonObject *result)
{
    TlSplitKind split = TL_SPLIT_PERSON;
    tl_split_parse(tl_result_string(result, "split"), &split, NULL);
    return split;
}

TlEstimate tl_result_estimate(JsonObject *level, TlMetric metric)
{
    TlEstimate estimate = {tl_result_number(level, tl_metric_name(metric)), NAN, NAN};
    size_t n_ends = 0;
    g_autofree double *ends = tl_json_dup_numbers(tl_result_child(level, "intervals"),
                                                  tl_metric_name(metric), &n_ends, NULL);
    return n_ends == 2 ? (TlEstimate){estimate.value, ends[0], ends[1]} : estimate;
}

char *tl_result_value_text(TlMetric metric, double value)
{
    if (isnan(value))
        return g_strdup("—");
    return metric == TL_METRIC_AUC ? g_strdup_printf("%.2f", value)
                                   : g_strdup_printf(_("%.1f%%"), 100 * value);
}

char *tl_result_interval_text(TlMetric metric, TlEstimate estimate)
{
    if (isnan(estimate.low + estimate.high))
        return g_strdup("");
    return metric == TL_METRIC_AUC
               ? g_strdup_printf("%.2f–%.2f", estimate.low, estimate.high)
               : g_strdup_printf(_("%.0f–%.0f%%"), 100 * estimate.low, 100 * estimate.high);
}

char *tl_result_protocol(JsonObject *result)
{
    const size_t n_folds = (size_t)tl_result_number(result, "n_folds");
    return g_strdup_printf(
        ngettext("%s · %zu fold · seed %.0f", "%s · %zu folds · seed %.0f", n_folds),
        tl_split_title(tl_result_split(result)), n_folds, tl_result_number(result, "seed"));
}

char *tl_result_provenance(JsonObject *result)
{
    g_autofree char *protocol = tl_result_protocol(result);
    return g_strconcat(tl_result_string(result, "recipe"), " · ", protocol, NULL);
}

const char *tl_result_optimism(void)
{
    return _("Optimistic: the same people are in training and in the test, so this overstates how "
             "it does on new people.");
}

static const struct {
    const char *control;
    const char *at_chance;
    const char *above_chance;
} readings[] = {
    {"shuffled",
     N_("Labels dealt out at random could not be predicted: there is no sign of a leak."),
     N_("Labels dealt out at random were predicted. Unless that is luck, which another seed would "
        "show, the model recognises people rather than classes.")},
    {"mains", N_("The mains hum does not clearly tell the classes apart."),
     N_("The mains hum, which comes from the room and not the body, tells the classes apart. They "
        "were recorded under different conditions, and the model may be using that.")},
    {"length", N_("The length of a recording does not clearly tell the classes apart."),
     N_("The length of a recording tells the classes apart, so they were not recorded in the same "
        "way. What goes with length, such as tiredness, may be what the model sees.")},
    {"group", N_("The recordings do not clearly give away their group."),
     N_("The recordings give away their group. Where classes are spread unevenly over groups, a "
        "model can score by recognising the group: evaluate by group to see what is left.")},
};

char *tl_result_read_control(const char *control, JsonObject *outcome, TlNoticeLevel *level)
{
    const TlEstimate auc = tl_result_estimate(tl_result_child(outcome, "person"), TL_METRIC_AUC);
    *level = TL_NOTICE_HINT;
    if (isnan(auc.low))
        return g_strdup_printf(_("Not run: %s."),
                               tl_json_get_string(outcome, "skipped", _("no figure"), NULL));
    if (auc.low <= 0.5 && auc.high >= STRONG_AUC)
        return g_strdup(_("Not clearly above chance, but these people are too few to rule out a "
                          "strong effect."));
    *level = auc.low > 0.5 ? TL_NOTICE_WARNING : TL_NOTICE_GOOD;
    for (size_t i = 0; i < G_N_ELEMENTS(readings); i++)
        if (g_str_equal(control, readings[i].control))
            return g_strdup(_(auc.low > 0.5 ? readings[i].above_chance : readings[i].at_chance));
    return g_strdup(auc.low > 0.5 ? _("Above chance.") : _("Not clearly above chance."));
}
