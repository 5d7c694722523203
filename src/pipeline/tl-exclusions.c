/* Finds the segments that a reviewer's exclusions touch. */
#include "tl-exclusions.h"

#include <math.h>

/* A range that ends where a segment begins must not take it by a rounding error. */
#define SLACK_S 1e-6

static bool is_read(const TlSegmentPlan *plan, const TlRecipe *recipe, int64_t channel)
{
    for (size_t i = 0; i < recipe->n_sources; i++)
        if (channel < 0 || plan->channels[i] == (size_t)channel)
            return true;
    return false;
}

static int compare_starts(const void *a, const void *b)
{
    const double difference = ((const TlSegment *)a)->start_s - ((const TlSegment *)b)->start_s;
    return (difference > 0) - (difference < 0);
}

/* The exclusions that bear on the plan as TlSegment, in order. Each ends no earlier than those
 * before it, so the last one that starts before a time tells whether any reaches that time. */
static GArray *list_stretches(const GArray *exclusions, const TlSegmentPlan *plan,
                              const TlRecipe *recipe)
{
    GArray *stretches = g_array_new(FALSE, FALSE, sizeof(TlSegment));
    for (guint i = 0; exclusions != NULL && i < exclusions->len; i++) {
        const TlExclusion *exclusion = &g_array_index(exclusions, TlExclusion, i);
        const double start_s = exclusion->start_s + SLACK_S;
        const TlSegment stretch = {start_s, fmax(start_s, exclusion->end_s - SLACK_S)};
        if (is_read(plan, recipe, exclusion->channel))
            g_array_append_val(stretches, stretch);
    }
    g_array_sort(stretches, compare_starts);
    TlSegment *sorted = (void *)stretches->data;
    for (guint i = 1; i < stretches->len; i++)
        sorted[i].end_s = fmax(sorted[i].end_s, sorted[i - 1].end_s);
    return stretches;
}

static bool touches(const GArray *stretches, const TlSegment *segment)
{
    guint n_earlier = 0;
    for (guint high = stretches->len; n_earlier < high;) {
        const guint middle = (n_earlier + high) / 2;
        if (g_array_index(stretches, TlSegment, middle).start_s < segment->end_s)
            n_earlier = middle + 1;
        else
            high = middle;
    }
    return n_earlier > 0 &&
           g_array_index(stretches, TlSegment, n_earlier - 1).end_s >= segment->start_s;
}

void tl_exclusions_apply(const GArray *exclusions, TlSegmentPlan *plan, const TlRecipe *recipe)
{
    g_autoptr(GArray) stretches = list_stretches(exclusions, plan, recipe);
    GArray *left_out = g_array_new(FALSE, FALSE, sizeof(TlLeftOut));
    g_array_append_vals(left_out, plan->left_out, (guint)plan->n_left_out);
    size_t n_kept = 0;
    for (size_t i = 0; i < plan->n_segments; i++) {
        const TlLeftOut marked = {plan->segments[i], TL_LEFT_OUT_MARKED};
        if (touches(stretches, &marked.segment))
            g_array_append_val(left_out, marked);
        else
            plan->segments[n_kept++] = marked.segment;
    }
    /* A TlLeftOut begins with its segment. */
    g_array_sort(left_out, compare_starts);
    g_free(plan->left_out);
    plan->n_segments = n_kept;
    plan->n_left_out = left_out->len;
    plan->left_out = (void *)g_array_free(left_out, FALSE);
}

bool tl_exclusions_are_kept(const GArray *exclusions, const TlAnalysis *analysis)
{
    const TlSegmentPlan *plan = analysis->plan;
    g_autoptr(GArray) stretches = list_stretches(exclusions, plan, analysis->model->recipe);
    for (size_t i = 0; i < plan->n_segments; i++)
        if (touches(stretches, &plan->segments[i]))
            return false;
    for (size_t i = 0; i < plan->n_left_out; i++)
        if (plan->left_out[i].reason == TL_LEFT_OUT_MARKED &&
            !touches(stretches, &plan->left_out[i].segment))
            return false;
    return true;
}
