/* Averages an explanation's segments and ranks their clues. */
#include "tl-summary.h"

#include "tl-stats.h"

#include <math.h>

#define MANY_SEGMENTS 100
#define MANY_QUANTILE 0.75

static void offer_finding(TlSummary *summary, const TlSegmentPlan *plan, size_t segment,
                          const TlClue *clue)
{
    size_t at = summary->n_findings;
    while (at > 0 && clue->relevance > summary->findings[at - 1].relevance)
        at--;
    if (at == TL_MAX_FINDINGS)
        return;
    summary->n_findings = MIN(summary->n_findings + 1, TL_MAX_FINDINGS);
    memmove(summary->findings + at + 1, summary->findings + at,
            (summary->n_findings - at - 1) * sizeof(TlFinding));
    const double start_s = plan->segments[segment].start_s;
    const double length_s = plan->segments[segment].end_s - start_s;
    summary->findings[at] = (TlFinding){
        .channel = clue->channel,
        .partner = clue->partner,
        .band = clue->band,
        .segment = segment,
        .start_s = start_s + clue->from * length_s,
        .end_s = start_s + clue->to * length_s,
        .relevance = clue->relevance,
    };
}

/* Returns the largest magnitude among the values. */
static double add_values(double *sums, const float *values, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        sums[i] += values[i];
        largest = MAX(largest, fabsf(values[i]));
    }
    return largest;
}

static void divide_values(double *sums, size_t count, size_t divisor)
{
    for (size_t i = 0; i < count; i++)
        sums[i] /= (double)MAX(divisor, 1);
}

/* The strongest of many segments is an outlier, beside which all the others would look blank. */
static double heat_scale(double *strengths, size_t count)
{
    return count > 0 ? tl_quantile(strengths, count, count >= MANY_SEGMENTS ? MANY_QUANTILE : 1)
                     : 0;
}

TlSummary *tl_summary_new(const TlAnalysis *analysis, const TlExplanation *explanation)
{
    const TlAxes *axes = &analysis->model->recipe->axes;
    const size_t n = axes->n_channels;
    const size_t n_pairs = tl_axes_have_pairs(axes) ? n * n : 0;
    const size_t n_bands = axes->n_frequencies > 0 ? n * TL_N_BANDS : 0;
    TlSummary *summary = g_new0(TlSummary, 1);
    summary->channels = g_new0(double, n);
    summary->pairs = g_new0(double, n_pairs);
    summary->bands = g_new0(double, n_bands);
    g_autofree double *inputs = g_new(double, explanation->n_segments);
    g_autofree double *traces = g_new(double, explanation->n_segments);
    g_autofree double *spectra = g_new(double, explanation->n_segments);
    double absorbed = 0;
    double logits = 0;
    for (size_t segment = 0; segment < explanation->n_segments; segment++) {
        const TlAttribution *part = tl_explanation_get(explanation, segment);
        if (part == NULL)
            continue;
        inputs[summary->n_done] = part->input->strong;
        traces[summary->n_done] = part->trace->strong;
        spectra[summary->n_done++] = part->spectral != NULL ? part->spectral->strong : 0;
        summary->resolves = part->resolves;
        const double channel_peak = add_values(summary->channels, part->channels, n);
        const double pair_peak = add_values(summary->pairs, part->pairs, n_pairs);
        add_values(summary->bands, part->bands, n_bands);
        summary->channel_scale = MAX(summary->channel_scale, channel_peak);
        summary->pair_scale = MAX(summary->pair_scale, pair_peak);
        for (size_t i = 0; i < part->n_clues; i++)
            offer_finding(summary, analysis->plan, segment, &part->clues[i]);
        absorbed += fabsf(part->absorbed);
        logits += fabsf(part->logit);
    }
    summary->input_scale = heat_scale(inputs, summary->n_done);
    summary->trace_scale = heat_scale(traces, summary->n_done);
    summary->spectral_scale = heat_scale(spectra, summary->n_done);
    divide_values(summary->channels, n, summary->n_done);
    divide_values(summary->pairs, n_pairs, summary->n_done);
    divide_values(summary->bands, n_bands, summary->n_done);
    summary->absorbed_share = logits > 0 ? absorbed / logits : NAN;
    return summary;
}

void tl_summary_free(TlSummary *summary)
{
    if (summary == NULL)
        return;
    g_free(summary->channels);
    g_free(summary->pairs);
    g_free(summary->bands);
    g_free(summary);
}

static const char *name_channel(int32_t channel, const TlAnalysis *analysis,
                                const TlRecording *recording)
{
    const char *name = analysis->model->recipe->channels[channel];
    return g_str_equal(name, TL_ANY_LEAD)
               ? recording->channels[analysis->plan->channels[channel]].label
               : name;
}

char *tl_finding_place(const TlFinding *finding, const TlAnalysis *analysis,
                       const TlRecording *recording)
{
    if (finding->channel < 0)
        return g_strdup(_("All channels"));
    return g_strjoin(
        "–", name_channel(finding->channel, analysis, recording),
        finding->partner >= 0 ? name_channel(finding->partner, analysis, recording) : NULL, NULL);
}
