/* Recomputes a segment's input, to show it or to check an explanation on it. */
#include "tl-inspect.h"

#include "tl-feeder.h"
#include "tl-model-methods.h"
#include "tl-representation.h"

float *tl_inspect_picture(const TlAnalysis *analysis, const TlRecording *recording, size_t segment,
                          GError **error)
{
    TlRecipe *recipe = analysis->model->recipe;
    g_autofree float *signals = g_new(float, recipe->n_channels * recipe->n_samples);
    if (!tl_segment_plan_read(analysis->plan, recording, recipe, segment, signals, error))
        return NULL;
    g_autoptr(TlRepresentation) representation = tl_representation_new(recipe);
    float *picture = g_new(float, tl_recipe_input_size(recipe));
    tl_representation_run(representation, signals, picture);
    return picture;
}

TlCheck *tl_inspect_check(const TlAnalysis *analysis, const TlRecording *recording,
                          const TlModel *model, const TlExplanation *explanation, size_t n_segments,
                          int32_t n_threads, const TlProgress *progress, GError **error)
{
    if (!tl_analysis_check_model(analysis, model, error) ||
        !tl_explanation_check_start(explanation, error) ||
        !tl_recipe_check_method(model->info->recipe, explanation->method.kind, error))
        return NULL;
    TlRecipe *recipe = model->info->recipe;
    const TlSegmentPlan *plan = analysis->plan;
    const size_t count = CLAMP(n_segments, 1, plan->n_segments);
    g_autoptr(TlFeeder) feeder = tl_feeder_new(recipe, &model->layout, model->fitted);
    g_autoptr(GPtrArray) inputs = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < count; i++) {
        const size_t segment = (2 * i + 1) * plan->n_segments / (2 * count);
        if (!tl_segment_plan_read(plan, recording, recipe, segment, tl_feeder_signals(feeder),
                                  error))
            return NULL;
        g_ptr_array_add(inputs, g_memdup2(tl_feeder_input(feeder),
                                          tl_recipe_input_size(recipe) * sizeof(float)));
    }
    const TlMethod method = tl_layout_adapt_method(&model->layout, recipe, &explanation->method);
    return tl_check_run(model->network, &method, explanation->class_index,
                        (const float *const *)inputs->pdata, count, n_threads, progress, error);
}
