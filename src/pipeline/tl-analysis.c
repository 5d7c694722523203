/* Holds an analysis's results, which are published a segment at a time with atomic stores. */
#include "tl-analysis.h"

#include "tl-exclusions.h"
#include "tl-familiarity.h"
#include "tl-plan-warning.h"

/* A result is inconclusive if its two likeliest classes are nearer than this: with two classes,
 * a probability between 0.4 and 0.6. */
#define CONCLUSIVE_MARGIN 0.2

enum {
    EMPTY,
    BEING_WRITTEN,
    DONE,
};

typedef struct TlAnalysisResults {
    float *logits;
    int *states;
    GMutex mutex; /* guards the list, not its items */
    GPtrArray *explanations;
} Results;

static void explanation_free(void *data)
{
    TlExplanation *explanation = data;
    for (size_t i = 0; i < explanation->n_segments; i++)
        tl_attribution_free(explanation->segments[i]);
    g_free(explanation->segments);
    g_free(explanation);
}

TlAnalysis *tl_analysis_new(TlModelInfo *model, TlSegmentPlan *plan)
{
    Results *results = g_new0(Results, 1);
    results->logits = g_new(float, plan->n_segments * model->n_classes);
    results->states = g_new0(int, plan->n_segments);
    results->explanations = g_ptr_array_new_with_free_func(explanation_free);
    g_mutex_init(&results->mutex);
    TlAnalysis *analysis = g_atomic_rc_box_new(TlAnalysis);
    *analysis = (TlAnalysis){tl_model_info_ref(model), plan, results};
    return analysis;
}

typedef struct {
    const TlSegmentPlan *plan;
    const TlRecording *recording;
    const TlRecipe *recipe;
} Planned;

static bool read_planned(size_t segment, float *signals, const void *user_data, GError **error)
{
    const Planned *planned = user_data;
    return tl_segment_plan_read(planned->plan, planned->recording, planned->recipe, segment,
                                signals, error);
}

TlAnalysis *tl_analysis_prepare(const TlRecording *recording, const TlModel *model,
                                const TlProgress *progress, GError **error)
{
    return tl_analysis_prepare_excluding(recording, model, NULL, progress, error);
}

TlAnalysis *tl_analysis_prepare_excluding(const TlRecording *recording, const TlModel *model,
                                          const GArray *exclusions, const TlProgress *progress,
                                          GError **error)
{
    const TlRecipe *recipe = model->info->recipe;
    g_autoptr(TlSegmentPlan) plan =
        tl_segment_plan_new_excluding(recording, recipe, false, exclusions, progress, error);
    if (plan == NULL)
        return NULL;
    if (model->fitted->familiarity != NULL) {
        g_autofree double *profile = g_new(double, tl_profile_size(recipe));
        const Planned planned = {plan, recording, recipe};
        if (!tl_profile_measure(recipe, plan->n_segments, read_planned, &planned, profile, error))
            return NULL;
        plan->unfamiliar = !tl_familiarity_accepts(model->fitted->familiarity, profile);
    }
    if (tl_fitted_was_trained_on(model->fitted, recording,
                                 progress != NULL ? progress->cancellable : NULL))
        tl_plan_warn(plan, 0,
                     g_strdup(_("The model was trained on this recording, so this result is "
                                "no test of it.")));
    return tl_analysis_new(model->info, g_steal_pointer(&plan));
}

static void analysis_clear(void *data)
{
    TlAnalysis *analysis = data;
    Results *results = analysis->results;
    g_free(results->logits);
    g_free(results->states);
    g_ptr_array_unref(results->explanations);
    g_mutex_clear(&results->mutex);
    g_free(results);
    tl_segment_plan_free(analysis->plan);
    tl_model_info_unref(analysis->model);
}

TlAnalysis *tl_analysis_ref(TlAnalysis *analysis)
{
    return g_atomic_rc_box_acquire(analysis);
}

void tl_analysis_unref(TlAnalysis *analysis)
{
    g_atomic_rc_box_release_full(analysis, analysis_clear);
}

const float *tl_analysis_logits(const TlAnalysis *analysis, size_t segment)
{
    const Results *results = analysis->results;
    return g_atomic_int_get(&results->states[segment]) == DONE
               ? results->logits + segment * analysis->model->n_classes
               : NULL;
}

void tl_analysis_set_logits(TlAnalysis *analysis, size_t segment, const float *logits)
{
    Results *results = analysis->results;
    const size_t n_classes = analysis->model->n_classes;
    if (!g_atomic_int_compare_and_exchange(&results->states[segment], EMPTY, BEING_WRITTEN))
        return;
    memcpy(results->logits + segment * n_classes, logits, n_classes * sizeof(float));
    g_atomic_int_set(&results->states[segment], DONE);
}

bool tl_analysis_probabilities(const TlAnalysis *analysis, size_t segment, double *probabilities)
{
    const float *logits = tl_analysis_logits(analysis, segment);
    if (logits != NULL)
        tl_softmax(logits, analysis->model->n_classes, analysis->model->temperature, probabilities);
    return logits != NULL;
}

TlResult tl_analysis_result_over(const TlAnalysis *analysis, size_t first, size_t count)
{
    const size_t n_classes = analysis->model->n_classes;
    TlResult result = {0};
    for (size_t segment = first; segment < first + count; segment++) {
        double probabilities[TL_MAX_CLASSES];
        if (!tl_analysis_probabilities(analysis, segment, probabilities))
            continue;
        result.n_done++;
        result.votes[tl_likeliest(probabilities, n_classes)]++;
        for (size_t k = 0; k < n_classes; k++)
            result.probabilities[k] += probabilities[k];
    }
    for (size_t k = 0; k < n_classes; k++)
        result.probabilities[k] /= (double)MAX(result.n_done, 1);
    result.class_index = tl_likeliest(result.probabilities, n_classes);
    for (size_t k = 0; k < n_classes; k++)
        if (k != result.class_index &&
            result.probabilities[result.class_index] - result.probabilities[k] < CONCLUSIVE_MARGIN)
            result.inconclusive = true;
    return result;
}

TlResult tl_analysis_result(const TlAnalysis *analysis)
{
    return tl_analysis_result_over(analysis, 0, analysis->plan->n_segments);
}

/* By method, class and start. The caller holds the mutex. */
static TlExplanation *find_like(const Results *results, const TlExplanation *wanted)
{
    for (size_t i = 0; i < results->explanations->len; i++) {
        TlExplanation *explanation = results->explanations->pdata[i];
        if (explanation->class_index == wanted->class_index &&
            explanation->from_zero == wanted->from_zero &&
            tl_method_equal(&explanation->method, &wanted->method))
            return explanation;
    }
    return NULL;
}

static TlExplanation *find_or_add(TlAnalysis *analysis, const TlExplanation *wanted)
{
    Results *results = analysis->results;
    g_mutex_lock(&results->mutex);
    TlExplanation *found = find_like(results, wanted);
    if (found == NULL) {
        found = g_memdup2(wanted, sizeof *wanted);
        found->n_segments = analysis->plan->n_segments;
        found->segments = g_new0(TlAttribution *, found->n_segments);
        g_ptr_array_add(results->explanations, found);
    }
    g_mutex_unlock(&results->mutex);
    return found;
}

TlExplanation *tl_analysis_explanation(TlAnalysis *analysis, const TlMethod *method,
                                       size_t class_index)
{
    return find_or_add(analysis, &(TlExplanation){*method, class_index});
}

TlExplanation *tl_analysis_explanation_from_zero(TlAnalysis *analysis, const TlMethod *method,
                                                 size_t class_index)
{
    return find_or_add(analysis, &(TlExplanation){*method, class_index, .from_zero = true});
}

static bool is_replaced(const Results *results, const TlExplanation *old)
{
    const TlExplanation *next = find_like(results, &(TlExplanation){old->method, old->class_index});
    return next != NULL && tl_explanation_n_done(next) == next->n_segments;
}

GPtrArray *tl_analysis_list_explanations(const TlAnalysis *analysis)
{
    Results *results = analysis->results;
    GPtrArray *list = g_ptr_array_new();
    gint n_current = 0;
    g_mutex_lock(&results->mutex);
    for (size_t i = 0; i < results->explanations->len; i++) {
        TlExplanation *explanation = results->explanations->pdata[i];
        if (!explanation->from_zero)
            g_ptr_array_insert(list, n_current++, explanation);
        else if (!is_replaced(results, explanation))
            g_ptr_array_add(list, explanation);
    }
    g_mutex_unlock(&results->mutex);
    return list;
}

const TlAttribution *tl_explanation_get(const TlExplanation *explanation, size_t segment)
{
    return g_atomic_pointer_get(&explanation->segments[segment]);
}

void tl_explanation_set(TlExplanation *explanation, size_t segment, TlAttribution *attribution)
{
    if (!g_atomic_pointer_compare_and_exchange(&explanation->segments[segment], NULL, attribution))
        tl_attribution_free(attribution);
}

size_t tl_explanation_n_done(const TlExplanation *explanation)
{
    size_t count = 0;
    for (size_t i = 0; i < explanation->n_segments; i++)
        count += tl_explanation_get(explanation, i) != NULL;
    return count;
}

bool tl_explanation_check_start(const TlExplanation *explanation, GError **error)
{
    return !explanation->from_zero ||
           tl_fail(error, TL_ERROR_MISMATCH,
                   _("These saved maps start from zero, which can mislead for this model. "
                     "Analyze the recording again to replace them."));
}
