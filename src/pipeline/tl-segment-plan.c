/* Matches channels, and settles which segments are used and what holds for all of them. */
#include "tl-segment-plan.h"

#include "tl-components.h"
#include "tl-electrodes.h"
#include "tl-exclusions.h"
#include "tl-plan-warning.h"
#include "tl-quality.h"
#include "tl-representation.h"
#include "tl-resample.h"
#include "tl-segment-cut.h"

#include <float.h>

/* A mean over so many segments is good to about 0.1 dB. */
#define MAX_LEVEL_SEGMENTS 1000
/* Above this lie muscle and mains, which would take up components. */
#define MAX_ICA_HZ 40

static const struct {
    const char *name;
    const char *title;
} reasons[TL_N_LEFT_OUT_REASONS] = {
    {"invalid", N_("invalid samples")},   {"flat", N_("flat signal")},
    {"clipped", N_("clipped signal")},    {"artefact", N_("large artefact")},
    {"marked", N_("marked as artefact")},
};

const char *tl_left_out_name(TlLeftOutReason reason)
{
    return reasons[reason].name;
}

const char *tl_left_out_title(TlLeftOutReason reason)
{
    return _(reasons[reason].title);
}

const char *tl_unfamiliar_warning(void)
{
    return _("This recording is unlike the model's training data, as with another amplifier, "
             "reference or filter. The model's measured accuracy does not apply to it.");
}

/* The first usable match, or n_channels. */
static size_t find_channel(const TlRecording *recording, const char *label, size_t from)
{
    while (from < recording->n_channels &&
           !(recording->channels[from].usable &&
             tl_labels_match(recording->channels[from].label, label)))
        from++;
    return from;
}

static size_t find_source(const TlRecording *recording, const char *label)
{
    const size_t named = find_channel(recording, label, 0);
    for (size_t i = 0; named == recording->n_channels && i < recording->n_channels; i++)
        if (strcmp(label, TL_ANY_LEAD) == 0 && recording->channels[i].usable &&
            recording->channels[i].kind == TL_CHANNEL_ECG)
            return i;
    return named;
}

bool tl_segment_plan_match(const TlRecording *recording, const TlRecipe *recipe, size_t *channels,
                           GError **error)
{
    if (!tl_recording_require(recording, TL_MISSING_RATE | TL_MISSING_VARIABLE, error))
        return false;
    g_autofree char *name = g_filename_display_basename(recording->path);
    g_autoptr(GString) lacking = g_string_new(NULL);
    size_t n_lacking = 0;
    for (size_t i = 0; i < recipe->n_sources; i++) {
        const size_t found = find_source(recording, recipe->sources[i]);
        if (found == recording->n_channels)
            g_string_append_printf(lacking, "%s%s", n_lacking++ > 0 ? ", " : "",
                                   recipe->sources[i]);
        else if (!tl_resample_is_possible(recording->channels[found].rate_hz, recipe->rate_hz))
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("%s: channel %s, at %g Hz, cannot be resampled to %g Hz"), name,
                           recipe->sources[i], recording->channels[found].rate_hz, recipe->rate_hz);
        else if (channels != NULL)
            channels[i] = found;
    }
    if (n_lacking == 0)
        return tl_segments_can_be_cut(recording, recipe, name, error);
    return tl_recording_require(recording, TL_MISSING_LABELS, error) &&
           tl_fail(error, TL_ERROR_MISMATCH,
                   ngettext("%s lacks a channel that the model needs: %s",
                            "%s lacks channels that the model needs: %s", n_lacking),
                   name, lacking->str);
}

static void warn_of_channels(TlSegmentPlan *plan, const TlRecording *recording,
                             const TlRecipe *recipe)
{
    double lowest_hz = recipe->rate_hz;
    for (size_t i = 0; i < recipe->n_sources; i++) {
        const size_t used = plan->channels[i];
        lowest_hz = MIN(lowest_hz, recording->channels[used].rate_hz);
        if (find_channel(recording, recipe->sources[i], used + 1) < recording->n_channels)
            tl_plan_warn(plan, -1,
                         g_strdup_printf(_("Several channels are named %s; the first was used."),
                                         recipe->sources[i]));
    }
    if (lowest_hz / 2 < 0.99 * recipe->top_hz)
        tl_plan_warn(plan, -1,
                     g_strdup_printf(_("The recording's rate, %g Hz, is below the model's %g Hz, "
                                       "so the highest frequencies are missing."),
                                     lowest_hz, recipe->rate_hz));
}

/* "2 × flat signal, 1 × large artefact" */
static char *count_reasons(const TlSegmentPlan *plan)
{
    size_t counts[TL_N_LEFT_OUT_REASONS] = {0};
    for (size_t i = 0; i < plan->n_left_out; i++)
        counts[plan->left_out[i].reason]++;
    GString *text = g_string_new(NULL);
    for (TlLeftOutReason reason = 0; reason < TL_N_LEFT_OUT_REASONS; reason++)
        if (counts[reason] > 0)
            g_string_append_printf(text, "%s%zu × %s", text->len > 0 ? ", " : "", counts[reason],
                                   tl_left_out_title(reason));
    return g_string_free(text, FALSE);
}

static char *describe_left_out(const TlSegmentPlan *plan)
{
    g_autofree char *counts = count_reasons(plan);
    return g_strdup_printf(ngettext("%zu of %zu segments was left out: %s.",
                                    "%zu of %zu segments were left out: %s.", plan->n_left_out),
                           plan->n_left_out, plan->n_left_out + plan->n_segments, counts);
}

static bool find_cleaning(TlSegmentPlan *plan, const TlRecording *recording, const TlRecipe *recipe,
                          const GArray *exclusions, GCancellable *cancellable, GError **error)
{
    if (!recipe->removes_eyes || plan->unfiltered)
        return true;
    g_autoptr(TlComponents) components =
        tl_components_fit(recording, plan->channels, recipe->n_sources,
                          &(TlComponentsOptions){.low_pass_hz = MIN(recipe->top_hz, MAX_ICA_HZ),
                                                 .exclusions = exclusions},
                          &(TlProgress){.cancellable = cancellable}, error);
    if (components == NULL)
        return false;
    plan->cleaning = tl_components_removal(components, NULL);
    size_t n_removed = 0;
    for (size_t i = 0; i < components->ica->n_components; i++)
        n_removed += components->verdicts[i] != TL_OCULAR_NONE;
    if (n_removed > 0)
        tl_plan_warn(plan, -1,
                     g_strdup_printf(
                         ngettext("ICA removed %zu component of the eyes from the model's input.",
                                  "ICA removed %zu components of the eyes from the model's input.",
                                  n_removed),
                         n_removed));
    return true;
}

static bool measure_levels(TlSegmentPlan *plan, const TlRecording *recording,
                           const TlRecipe *recipe, GCancellable *cancellable, GError **error)
{
    const size_t size = recipe->n_channels * recipe->n_levels;
    if (size == 0)
        return true;
    plan->levels = g_new0(double, size);
    g_autofree double *sums = g_new0(double, size);
    g_autofree float *signals = g_new(float, recipe->n_channels * recipe->n_samples);
    g_autoptr(TlRepresentation) representation = tl_representation_new((TlRecipe *)recipe);
    const size_t count = MIN(plan->n_segments, MAX_LEVEL_SEGMENTS);
    for (size_t i = 0; i < count; i++) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !tl_segment_plan_read(plan, recording, recipe, i * plan->n_segments / count, signals,
                                  error))
            return false;
        tl_representation_add_levels(representation, signals, sums);
    }
    for (size_t i = 0; i < size; i++)
        plan->levels[i] = (float)MIN(sums[i] / (double)count, FLT_MAX);
    return true;
}

TlSegmentPlan *tl_segment_plan_new(const TlRecording *recording, const TlRecipe *recipe,
                                   bool unfiltered, const TlProgress *progress, GError **error)
{
    return tl_segment_plan_new_excluding(recording, recipe, unfiltered, NULL, progress, error);
}

TlSegmentPlan *tl_segment_plan_new_excluding(const TlRecording *recording, const TlRecipe *recipe,
                                             bool unfiltered, const GArray *exclusions,
                                             const TlProgress *progress, GError **error)
{
    g_autoptr(TlSegmentPlan) plan = g_new0(TlSegmentPlan, 1);
    plan->channels = g_new0(size_t, recipe->n_sources);
    plan->warnings = g_ptr_array_new_with_free_func(g_free);
    plan->english_warnings = g_ptr_array_new_with_free_func(g_free);
    plan->unfiltered = unfiltered;
    size_t culprit = 0;
    if (!tl_segment_plan_match(recording, recipe, plan->channels, error) ||
        !tl_segments_cut(plan, recording, recipe, error) ||
        !tl_quality_sift(plan, recording, recipe, &culprit, progress, error))
        return NULL;
    const bool any_sound = plan->n_segments > 0;
    tl_exclusions_apply(exclusions, plan, recipe);

    if (plan->n_segments == 0) {
        g_autofree char *counts = count_reasons(plan);
        g_autofree char *name = g_filename_display_basename(recording->path);
        if (any_sound)
            return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: no segment can be used (%s)"),
                                name, counts);
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: no segment can be used (%s); channel %s is most often at fault"),
                            name, counts, recipe->sources[culprit]);
    }
    GCancellable *cancellable = progress != NULL ? progress->cancellable : NULL;
    if (!find_cleaning(plan, recording, recipe, exclusions, cancellable, error) ||
        !measure_levels(plan, recording, recipe, cancellable, error))
        return NULL;
    warn_of_channels(plan, recording, recipe);
    if (plan->n_left_out > 0)
        tl_plan_warn(plan, -1, describe_left_out(plan));
    return g_steal_pointer(&plan);
}

void tl_segment_plan_free(TlSegmentPlan *plan)
{
    if (plan == NULL)
        return;
    g_free(plan->segments);
    g_free(plan->left_out);
    g_free(plan->channels);
    g_free(plan->cleaning);
    g_free(plan->levels);
    g_clear_pointer(&plan->warnings, g_ptr_array_unref);
    g_clear_pointer(&plan->english_warnings, g_ptr_array_unref);
    g_free(plan);
}

TlSegment tl_segment_plan_shown(const TlSegmentPlan *plan, size_t segment)
{
    const TlSegment *own = &plan->segments[segment];
    TlSegment shown = *own;
    if (segment > 0 && own[-1].end_s > own->start_s)
        shown.start_s = (own[-1].end_s + own->start_s) / 2;
    if (segment + 1 < plan->n_segments && own[1].start_s < own->end_s)
        shown.end_s = (own->end_s + own[1].start_s) / 2;
    return shown;
}

TlSegment tl_left_out_shown(const TlSegmentPlan *plan, size_t index)
{
    TlSegment shown = plan->left_out[index].segment;
    size_t next = 0;
    for (size_t high = plan->n_segments; next < high;) {
        const size_t at = (next + high) / 2;
        if (plan->segments[at].start_s < shown.start_s)
            next = at + 1;
        else
            high = at;
    }
    if (next < plan->n_segments)
        shown.end_s = MIN(shown.end_s, plan->segments[next].start_s);
    if (next > 0)
        shown.start_s = MAX(shown.start_s, plan->segments[next - 1].end_s);
    if (index > 0)
        shown.start_s = MAX(shown.start_s, plan->left_out[index - 1].segment.end_s);
    shown.end_s = MAX(shown.end_s, shown.start_s);
    return shown;
}

int64_t tl_segment_plan_find(const TlSegmentPlan *plan, double time_s)
{
    for (size_t low = 0, high = plan->n_segments; low < high;) {
        const size_t at = (low + high) / 2;
        const TlSegment shown = tl_segment_plan_shown(plan, at);
        if (time_s < shown.start_s)
            high = at;
        else if (time_s >= shown.end_s)
            low = at + 1;
        else
            return (int64_t)at;
    }
    return -1;
}
