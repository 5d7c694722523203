/* Finds invalid, flat, clipped and artefact-laden segments. */
#include "tl-quality.h"

#include "tl-signal.h"
#include "tl-stats.h"

#include <math.h>

#define SOUND TL_N_LEFT_OUT_REASONS

typedef struct {
    const TlRecording *recording;
    const TlRecipe *recipe;
    TlRejection rejection;
    TlSegmentPlan *plan;
    TlLeftOutReason *reasons; /* for each segment, the gravest; SOUND for none */
    float *ranges;            /* sources x segments */
    size_t *n_faults;         /* for each source */
} Sieve;

const TlSpan *tl_segment_span(const TlRecording *recording, const TlSegment *segment)
{
    const double middle_s = (segment->start_s + segment->end_s) / 2;
    size_t low = 0;
    for (size_t high = recording->n_spans; low < high;) {
        const size_t at = (low + high) / 2;
        if (recording->spans[at].onset_s <= middle_s)
            low = at + 1;
        else
            high = at;
    }
    const TlSpan *span = low > 0 ? &recording->spans[low - 1] : NULL;
    return span != NULL && middle_s < span->onset_s + span->duration_s ? span : NULL;
}

static TlLeftOutReason judge_row(const double *row, size_t count, double rate_hz,
                                 const TlRejection *rejection, float *range)
{
    double low = row[0];
    double high = row[0];
    size_t run = 0;
    size_t longest_run = 0;
    for (size_t i = 0; i < count; i++) {
        /* Beyond this, the square of a sample would not fit single precision. */
        if (!(fabs(row[i]) < 1e15))
            return TL_LEFT_OUT_INVALID;
        low = MIN(low, row[i]);
        high = MAX(high, row[i]);
        run = i > 0 && row[i] == row[i - 1] ? run + 1 : 1;
        longest_run = MAX(longest_run, run);
    }
    *range = (float)(high - low);
    size_t n_low = 0;
    size_t n_high = 0;
    for (size_t i = 0; i < count; i++) {
        n_low += row[i] == low;
        n_high += row[i] == high;
    }
    if (rejection->flat_s > 0 &&
        (low == high || (double)longest_run >= rejection->flat_s * rate_hz))
        return TL_LEFT_OUT_FLAT;
    if (rejection->clipped_s > 0 && (double)MAX(n_low, n_high) >= rejection->clipped_s * rate_hz)
        return TL_LEFT_OUT_CLIPPED;
    return SOUND;
}

static void note_fault(Sieve *sieve, size_t segment, size_t source, TlLeftOutReason reason)
{
    sieve->reasons[segment] = MIN(sieve->reasons[segment], reason);
    sieve->n_faults[source] += reason != SOUND;
}

static bool judge_segment(Sieve *sieve, size_t index, GError **error)
{
    const TlSegmentPlan *plan = sieve->plan;
    const TlSegment *segment = &plan->segments[index];
    const TlSpan *span = tl_segment_span(sieve->recording, segment);
    const size_t n_sources = sieve->recipe->n_sources;
    const double baseline_s = (double)sieve->recipe->baseline_samples / sieve->recipe->rate_hz;
    sieve->reasons[index] = SOUND;
    for (size_t done = 0; done < n_sources;) {
        const size_t *channels = plan->channels + done;
        const size_t run = tl_same_rate_run(sieve->recording, channels, n_sources - done);
        const double rate_hz = sieve->recording->channels[*channels].rate_hz;
        const int64_t first =
            llround(MAX(segment->start_s - baseline_s - span->onset_s, 0) * rate_hz);
        const int64_t end = MIN(llround((segment->end_s - span->onset_s) * rate_hz),
                                tl_span_samples(span, rate_hz));
        const size_t count = (size_t)MAX(end - first, 1);
        g_autofree double *rows = g_new(double, run *count);
        if (!tl_recording_read(sieve->recording, channels, run,
                               llround(span->stored_s * rate_hz) + first, count, rows, error))
            return false;
        for (size_t i = 0; i < run; i++, done++)
            note_fault(sieve, index, done,
                       judge_row(rows + i * count, count, rate_hz, &sieve->rejection,
                                 &sieve->ranges[done * plan->n_segments + index]));
    }
    return true;
}

/* Against the recording's own usual range, so that it needs no unit. */
static void judge_ranges(Sieve *sieve)
{
    const size_t n_segments = sieve->plan->n_segments;
    g_autofree double *sorted = g_new(double, n_segments);
    for (size_t source = 0; source < sieve->recipe->n_sources; source++) {
        const float *ranges = sieve->ranges + source * n_segments;
        size_t count = 0;
        for (size_t i = 0; i < n_segments; i++)
            if (sieve->reasons[i] >= TL_LEFT_OUT_ARTEFACT)
                sorted[count++] = ranges[i];
        const double limit = sieve->rejection.artefact_ratio * tl_quantile(sorted, count, 0.5);
        for (size_t i = 0; i < n_segments; i++)
            if (limit > 0 && ranges[i] > limit)
                note_fault(sieve, i, source, TL_LEFT_OUT_ARTEFACT);
    }
}

bool tl_quality_sift(TlSegmentPlan *plan, const TlRecording *recording, const TlRecipe *recipe,
                     size_t *culprit, const TlProgress *progress, GError **error)
{
    const size_t n_segments = plan->n_segments;
    g_autofree TlLeftOutReason *reasons = g_new(TlLeftOutReason, n_segments);
    g_autofree float *ranges = g_new0(float, recipe->n_sources *n_segments);
    g_autofree size_t *n_faults = g_new0(size_t, recipe->n_sources);
    Sieve sieve = {recording, recipe, {0}, plan, reasons, ranges, n_faults};
    if (!plan->unfiltered)
        sieve.rejection = recipe->rejection;
    for (size_t i = 0; i < n_segments; i++)
        if (!tl_progress_step(progress, (double)i / (double)n_segments,
                              _("Checking signal quality"), error) ||
            !judge_segment(&sieve, i, error))
            return false;
    judge_ranges(&sieve);

    GArray *left_out = g_array_new(FALSE, FALSE, sizeof(TlLeftOut));
    plan->n_segments = 0;
    for (size_t i = 0; i < n_segments; i++) {
        const TlLeftOut faulty = {plan->segments[i], reasons[i]};
        if (reasons[i] == SOUND)
            plan->segments[plan->n_segments++] = plan->segments[i];
        else
            g_array_append_val(left_out, faulty);
    }
    plan->n_left_out = left_out->len;
    plan->left_out = (void *)g_array_free(left_out, FALSE);
    *culprit = 0;
    for (size_t source = 1; source < recipe->n_sources; source++)
        if (n_faults[source] > n_faults[*culprit])
            *culprit = source;
    return true;
}
