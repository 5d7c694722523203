/* Integrated gradients: the input times the mean gradient on the straight path to it from zero. */
#include "tl-technique.h"

#define STEPS 64

static bool prepare(TlExplainer *explainer, GError **error)
{
    explainer->pass =
        tl_pass_new_alone(explainer->network, &(TlPlanOptions){.input_gradient = true});
    explainer->state = g_new(float, explainer->input_size);
    return true;
}

/* The midpoint rule in t, at the share t^2 of the input. Steps are short near zero, where biases
 * and logarithms make the gradient change fastest. */
static void run(TlExplainer *explainer, const float *input, TlRelevance *relevance)
{
    const size_t count = explainer->input_size;
    const float *gradient = tl_pass_gradient(explainer->pass, TL_INPUT_VALUE);
    float *point = explainer->state;
    memset(explainer->map, 0, count * sizeof(float));
    for (int32_t step = 0; step < STEPS; step++) {
        const float t = ((float)step + 0.5F) / STEPS;
        for (size_t i = 0; i < count; i++)
            point[i] = t * t * input[i];
        tl_pass_forward(explainer->pass, 0, point);
        tl_explainer_backward(explainer, explainer->sign * 2 * t / STEPS);
        tl_floats_add(explainer->map, gradient, count);
    }
    for (size_t i = 0; i < count; i++)
        explainer->map[i] *= input[i];
    relevance->values = explainer->map;
}

const TlTechnique tl_technique_integrated_gradients = {prepare, run, g_free};
