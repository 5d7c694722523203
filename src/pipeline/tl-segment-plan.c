/* Matches channels, cuts a recording into segments and reads them as a recipe prepares them. */
#include "tl-segment-plan.h"

#include "tl-electrodes.h"
#include "tl-exclusions.h"
#include "tl-quality.h"
#include "tl-resample.h"
#include "tl-signal.h"

#include <math.h>

#define MAX_SEGMENTS 5000000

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

static size_t count_segments(const TlSpan *span, const TlRecipe *recipe)
{
    return (size_t)tl_span_samples(span, recipe->rate_hz) / recipe->n_samples;
}

static bool check_length(const TlRecording *recording, const TlRecipe *recipe, const char *name,
                         GError **error)
{
    double longest_s = 0;
    for (size_t i = 0; i < recording->n_spans; i++) {
        if (count_segments(&recording->spans[i], recipe) > 0)
            return true;
        longest_s = MAX(longest_s, recording->spans[i].duration_s);
    }
    if (recording->n_spans > 1)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: its longest unbroken stretch, %.4g s, is shorter than one segment "
                         "of %g s"),
                       name, longest_s, recipe->segment_s);
    return tl_fail(error, TL_ERROR_MISMATCH,
                   _("%s: the recording, %.4g s, is shorter than one segment of %g s"), name,
                   longest_s, recipe->segment_s);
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
        const size_t found = find_channel(recording, recipe->sources[i], 0);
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
        return check_length(recording, recipe, name, error);
    return tl_recording_require(recording, TL_MISSING_LABELS, error) &&
           tl_fail(error, TL_ERROR_MISMATCH,
                   ngettext("%s lacks a channel that the model needs: %s",
                            "%s lacks channels that the model needs: %s", n_lacking),
                   name, lacking->str);
}

static bool cut_segments(TlSegmentPlan *plan, const TlRecording *recording, const TlRecipe *recipe,
                         GError **error)
{
    size_t total = 0;
    for (size_t i = 0; i < recording->n_spans && total <= MAX_SEGMENTS; i++)
        total += count_segments(&recording->spans[i], recipe);
    if (total > MAX_SEGMENTS)
        return tl_fail(error, TL_ERROR_LIMIT, _("%s: more than %d segments"), recording->path,
                       MAX_SEGMENTS);
    plan->segments = g_new(TlSegment, total);
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSpan *span = &recording->spans[i];
        for (size_t k = 0; k < count_segments(span, recipe); k++)
            plan->segments[plan->n_segments++] = (TlSegment){
                span->onset_s + (double)k * recipe->segment_s,
                span->onset_s + (double)(k + 1) * recipe->segment_s,
            };
    }
    return true;
}

static void warn_of_channels(TlSegmentPlan *plan, const TlRecording *recording,
                             const TlRecipe *recipe)
{
    double lowest_hz = recipe->rate_hz;
    for (size_t i = 0; i < recipe->n_sources; i++) {
        const size_t used = plan->channels[i];
        lowest_hz = MIN(lowest_hz, recording->channels[used].rate_hz);
        if (find_channel(recording, recipe->sources[i], used + 1) < recording->n_channels)
            g_ptr_array_add(plan->warnings,
                            g_strdup_printf(_("Several channels are named %s; the first was used."),
                                            recipe->sources[i]));
    }
    if (lowest_hz < 0.99 * recipe->rate_hz)
        g_ptr_array_add(
            plan->warnings,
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
    plan->unfiltered = unfiltered;
    size_t culprit = 0;
    if (!tl_segment_plan_match(recording, recipe, plan->channels, error) ||
        !cut_segments(plan, recording, recipe, error) ||
        !tl_quality_sift(plan, recording, recipe, &culprit, progress, error))
        return NULL;
    const bool any_sound = plan->n_segments > 0;
    tl_exclusions_apply(exclusions, plan, recipe);

    g_autofree char *counts = count_reasons(plan);
    if (plan->n_segments == 0) {
        g_autofree char *name = g_filename_display_basename(recording->path);
        if (any_sound)
            return tl_fail_null(error, TL_ERROR_MISMATCH, _("%s: no segment can be used (%s)"),
                                name, counts);
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: no segment can be used (%s); channel %s is most often at fault"),
                            name, counts, recipe->sources[culprit]);
    }
    warn_of_channels(plan, recording, recipe);
    if (plan->n_left_out > 0)
        g_ptr_array_add(
            plan->warnings,
            g_strdup_printf(ngettext("%zu of %zu segments was left out: %s.",
                                     "%zu of %zu segments were left out: %s.", plan->n_left_out),
                            plan->n_left_out, plan->n_left_out + plan->n_segments, counts));
    return g_steal_pointer(&plan);
}

void tl_segment_plan_free(TlSegmentPlan *plan)
{
    if (plan == NULL)
        return;
    g_free(plan->segments);
    g_free(plan->left_out);
    g_free(plan->channels);
    g_clear_pointer(&plan->warnings, g_ptr_array_unref);
    g_free(plan);
}

static void convert_and_rereference(double *rows, const TlSegmentPlan *plan,
                                    const TlRecording *recording, const TlRecipe *recipe)
{
    const size_t n = recipe->n_samples;
    for (size_t source = 0; source < recipe->n_sources; source++) {
        const double factor = recording->channels[plan->channels[source]].microvolts_per_unit *
                              recipe->units_per_microvolt;
        for (size_t i = 0; i < n && factor > 0; i++)
            rows[source * n + i] *= factor;
    }
    for (size_t i = 0; i < n && recipe->n_reference > 0; i++) {
        double sum = 0;
        for (size_t r = 0; r < recipe->n_reference; r++)
            sum += rows[recipe->reference[r] * n + i];
        for (size_t channel = 0; channel < recipe->n_channels; channel++)
            rows[channel * n + i] -= sum / (double)recipe->n_reference;
    }
}

static void normalise_row(const double *row, const TlRecipe *recipe, float *out)
{
    const size_t n = recipe->n_samples;
    double mean = 0;
    for (size_t i = 0; i < n; i++)
        mean += row[i];
    mean /= (double)n;
    double squares = 0;
    for (size_t i = 0; i < n; i++)
        squares += (row[i] - mean) * (row[i] - mean);
    const double deviation = sqrt(squares / (double)n);
    /* Filtering a constant leaves rounding noise, which must not pass for a signal. */
    const bool flat = deviation <= 1e-11 * fabs(mean);
    const double offset = recipe->subtract_mean ? mean : 0;
    const double factor = recipe->divide_by_sd && !flat ? 1 / deviation : 1;
    for (size_t i = 0; i < n; i++)
        out[i] = (float)(((flat ? mean : row[i]) - offset) * factor);
}

bool tl_segment_plan_read(const TlSegmentPlan *plan, const TlRecording *recording,
                          const TlRecipe *recipe, size_t segment, float *signals, GError **error)
{
    const TlSignal signal = {
        .recording = recording,
        .span = tl_segment_span(recording, &plan->segments[segment]),
        .channels = plan->channels,
        .n_channels = recipe->n_sources,
        .rate_hz = recipe->rate_hz,
        .filter = plan->unfiltered ? NULL : &recipe->filter,
    };
    /* A plan may come from storage. */
    bool fits = signal.span != NULL;
    for (size_t i = 0; i < recipe->n_sources; i++)
        fits = fits && plan->channels[i] < recording->n_channels;
    if (!fits)
        return tl_fail(error, TL_ERROR_MISMATCH, _("%s is not the recording that was analysed"),
                       recording->path);

    const int64_t first =
        llround((plan->segments[segment].start_s - signal.span->onset_s) * recipe->rate_hz);
    g_autofree double *rows = g_new(double, recipe->n_sources * recipe->n_samples);
    if (!tl_signal_read(&signal, MAX(first, 0), recipe->n_samples, rows, error))
        return false;
    convert_and_rereference(rows, plan, recording, recipe);
    for (size_t channel = 0; channel < recipe->n_channels; channel++)
        normalise_row(rows + channel * recipe->n_samples, recipe,
                      signals + channel * recipe->n_samples);
    return true;
}

int64_t tl_segment_plan_find(const TlSegmentPlan *plan, double time_s)
{
    for (size_t low = 0, high = plan->n_segments; low < high;) {
        const size_t at = (low + high) / 2;
        if (time_s < plan->segments[at].start_s)
            high = at;
        else if (time_s >= plan->segments[at].end_s)
            low = at + 1;
        else
            return (int64_t)at;
    }
    return -1;
}
