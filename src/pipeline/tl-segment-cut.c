/* A segment starts on a sample at the recipe's rate, and lies with its baseline within one span. */
#include "tl-segment-cut.h"

#include "tl-plan-warning.h"
#include "tl-quality.h"
#include "tl-signal.h"

#include <math.h>

#define MAX_SEGMENTS 5000000

static size_t count_steps(const TlSpan *span, const TlRecipe *recipe)
{
    const size_t available = (size_t)tl_span_samples(span, recipe->rate_hz);
    const size_t needed = recipe->baseline_samples + recipe->own_samples;
    return available < needed ? 0 : (available - needed) / recipe->step_samples + 1;
}

static bool is_chosen(const TlEvent *event, const TlRecipe *recipe)
{
    for (size_t i = 0; recipe->events[i] != NULL; i++)
        if (g_ascii_strcasecmp(recipe->events[i], event->text) == 0)
            return true;
    return false;
}

static bool place_epoch(const TlRecording *recording, const TlRecipe *recipe, const TlEvent *event,
                        TlSegment *segment)
{
    const TlSpan *span = tl_segment_span(recording, &(TlSegment){event->onset_s, event->onset_s});
    if (span == NULL)
        return false;
    const int64_t first = llround((event->onset_s - span->onset_s) * recipe->rate_hz);
    segment->start_s = span->onset_s + (double)first / recipe->rate_hz;
    segment->end_s = segment->start_s + recipe->segment_s;
    return first >= (int64_t)recipe->baseline_samples &&
           first + (int64_t)recipe->own_samples <= tl_span_samples(span, recipe->rate_hz);
}

static bool check_events(const TlRecording *recording, const TlRecipe *recipe, const char *name,
                         GError **error)
{
    bool any = false;
    for (size_t i = 0; i < recording->n_events; i++) {
        if (!is_chosen(&recording->events[i], recipe))
            continue;
        any = true;
        if (place_epoch(recording, recipe, &recording->events[i], &(TlSegment){0}))
            return true;
    }
    g_autofree char *wanted = g_strjoinv(", ", recipe->events);
    if (any)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: every event that the model needs (%s) is too near a break or an end"),
                       name, wanted);
    return tl_fail(error, TL_ERROR_MISMATCH,
                   _("%s has none of the events that the model needs: %s"), name, wanted);
}

bool tl_segments_can_be_cut(const TlRecording *recording, const TlRecipe *recipe, const char *name,
                            GError **error)
{
    if (recipe->events != NULL)
        return check_events(recording, recipe, name, error);
    double longest_s = 0;
    for (size_t i = 0; i < recording->n_spans; i++) {
        if (count_steps(&recording->spans[i], recipe) > 0)
            return true;
        longest_s = MAX(longest_s, recording->spans[i].duration_s);
    }
    const double needed_s = recipe->segment_s + (double)recipe->baseline_samples / recipe->rate_hz;
    if (recording->n_spans > 1)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: its longest unbroken stretch, %.4g s, is shorter than one segment "
                         "of %g s"),
                       name, longest_s, needed_s);
    return tl_fail(error, TL_ERROR_MISMATCH,
                   _("%s: the recording, %.4g s, is shorter than one segment of %g s"), name,
                   longest_s, needed_s);
}

static void cut_epochs(TlSegmentPlan *plan, const TlRecording *recording, const TlRecipe *recipe)
{
    size_t n_crowded = 0;
    plan->segments = g_new(TlSegment, recording->n_events);
    for (size_t i = 0; i < recording->n_events; i++) {
        TlSegment *segment = &plan->segments[plan->n_segments];
        if (!is_chosen(&recording->events[i], recipe))
            continue;
        if (!place_epoch(recording, recipe, &recording->events[i], segment))
            n_crowded++;
        /* One moment may be marked twice, by a trigger and by an annotation. */
        else if (plan->n_segments == 0 || segment->start_s > segment[-1].start_s)
            plan->n_segments++;
    }
    if (n_crowded > 0)
        tl_plan_warn(
            plan, -1,
            g_strdup_printf(ngettext("%zu event is too near a break or an end to be used.",
                                     "%zu events are too near a break or an end to be used.",
                                     n_crowded),
                            n_crowded));
}

bool tl_segments_cut(TlSegmentPlan *plan, const TlRecording *recording, const TlRecipe *recipe,
                     GError **error)
{
    if (recipe->events != NULL) {
        cut_epochs(plan, recording, recipe);
        return true;
    }
    size_t total = 0;
    for (size_t i = 0; i < recording->n_spans && total <= MAX_SEGMENTS; i++)
        total += count_steps(&recording->spans[i], recipe);
    if (total > MAX_SEGMENTS)
        return tl_fail(error, TL_ERROR_LIMIT, _("%s: more than %d segments"), recording->path,
                       MAX_SEGMENTS);
    plan->segments = g_new(TlSegment, total);
    const double step_s = (double)recipe->step_samples / recipe->rate_hz;
    const double steps_long = (double)recipe->own_samples / (double)recipe->step_samples;
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSpan *span = &recording->spans[i];
        const double first_s = span->onset_s + (double)recipe->baseline_samples / recipe->rate_hz;
        for (size_t k = 0; k < count_steps(span, recipe); k++)
            plan->segments[plan->n_segments++] = (TlSegment){
                first_s + (double)k * step_s, first_s + ((double)k + steps_long) * step_s};
    }
    return true;
}
