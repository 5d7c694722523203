/* Words results, findings and the limits of explanations. */
#include "tl-wording.h"

#include "tl-montage-setup.h"
#include "tl-ticks.h"

#include <math.h>

char *tl_wording_headline(const TlAnalysis *analysis, const TlResult *result)
{
    if (result->inconclusive)
        return g_strdup(_("Inconclusive"));
    return tl_model_info_class_title(analysis->model, result->class_index);
}

char *tl_wording_tally(const TlAnalysis *analysis, const TlResult *result)
{
    const TlSegmentPlan *plan = analysis->plan;
    const size_t votes = result->votes[result->class_index];
    GString *text = g_string_new(NULL);
    if (result->inconclusive)
        g_string_printf(text,
                        ngettext("%zu of %zu segment leans to %s", "%zu of %zu segments lean to %s",
                                 result->n_done),
                        votes, result->n_done, analysis->model->classes[result->class_index]);
    else
        g_string_printf(text, ngettext("%zu of %zu segment", "%zu of %zu segments", result->n_done),
                        votes, result->n_done);
    const size_t n_waiting = plan->n_segments - result->n_done;
    if (n_waiting > 0)
        g_string_append_printf(
            text, ngettext(" · %zu not yet analyzed", " · %zu not yet analyzed", n_waiting),
            n_waiting);
    if (plan->n_left_out > 0)
        g_string_append_printf(text,
                               ngettext(" · %zu left out", " · %zu left out", plan->n_left_out),
                               plan->n_left_out);
    return g_string_free(text, FALSE);
}

char *tl_wording_caveats(const TlAnalysis *analysis)
{
    const GPtrArray *warnings = analysis->plan->warnings;
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < warnings->len; i++)
        g_string_append_printf(text, "%s%s", i > 0 ? " " : "", (const char *)warnings->pdata[i]);
    return g_string_free(text, FALSE);
}

char *tl_wording_limits(const TlExplanation *explanation, const TlSummary *summary)
{
    if (summary->n_done == 0)
        return g_strdup("");
    const char *method = tl_method_title(explanation->method.kind);
    g_autoptr(GError) warning = NULL;
    if (!tl_explanation_check_start(explanation, &warning))
        return g_strdup(warning->message);
    /* The maps and the biases can pull opposite ways, each by more than their sum. */
    if (summary->absorbed_share > 1)
        return g_strdup_printf(
            _("%s: biases absorbed %.1f times the score, so the map explains little of it."),
            method, summary->absorbed_share);
    if (isfinite(summary->absorbed_share))
        return g_strdup_printf(_("%s: biases absorbed %.0f%% of the score, which no map shows."),
                               method, 100 * summary->absorbed_share);
    if ((summary->resolves & TL_RESOLVES_TIME) == 0)
        return g_strdup_printf(_("%s cannot place evidence in time within a segment."), method);
    return g_strdup("");
}

char *tl_wording_finding_detail(const TlFinding *finding)
{
    g_autofree char *time = tl_format_time_range(finding->start_s, finding->end_s);
    if (finding->band == TL_BAND_NONE)
        return g_steal_pointer(&time);
    return g_strdup_printf("%s · %s", tl_band_title(finding->band), time);
}

char *tl_wording_bad_inputs(const TlScene *scene, const GArray *bad)
{
    g_autoptr(GString) labels = g_string_new(NULL);
    for (size_t i = 0;
         scene->analysis != NULL && i < g_strv_length(scene->analysis->model->recipe->sources);
         i++) {
        const size_t channel = scene->analysis->plan->channels[i];
        if (tl_keys_find(bad, (int64_t)channel) >= 0)
            g_string_append_printf(labels, "%s%s", labels->len > 0 ? ", " : "",
                                   scene->recording->channels[channel].label);
    }
    return labels->len > 0
               ? g_strdup_printf(_("The model read what is marked bad: %s."), labels->str)
               : NULL;
}

const char *tl_wording_outdated(void)
{
    return _("Artefact marks have changed since this result. Analyze again to apply them.");
}

char *tl_wording_channels(const TlRecording *recording)
{
    const size_t count = recording->n_channels;
    double low_hz = INFINITY;
    double high_hz = 0;
    for (size_t i = 0; i < count; i++) {
        low_hz = fmin(low_hz, recording->channels[i].rate_hz);
        high_hz = fmax(high_hz, recording->channels[i].rate_hz);
    }
    if (low_hz == high_hz)
        return g_strdup_printf(ngettext("%zu channel at %g Hz", "%zu channels at %g Hz", count),
                               count, low_hz);
    return g_strdup_printf(
        ngettext("%zu channel at %g to %g Hz", "%zu channels at %g to %g Hz", count), count, low_hz,
        high_hz);
}

const char *tl_wording_disclaimer(void)
{
    return _("For research only. Not a medical device, and not a diagnosis.");
}
