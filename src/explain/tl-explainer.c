/* Sets up and runs any explanation method. */
#include "tl-fold.h"
#include "tl-technique.h"

#include <math.h>

static const TlTechnique *const TECHNIQUES[TL_N_METHODS] = {
    [TL_METHOD_GRADCAM] = &tl_technique_cam,
    [TL_METHOD_HIRESCAM] = &tl_technique_cam,
    [TL_METHOD_LRP] = &tl_technique_lrp,
    [TL_METHOD_LRP_EPSILON] = &tl_technique_lrp,
    [TL_METHOD_INTEGRATED_GRADIENTS] = &tl_technique_integrated_gradients,
    [TL_METHOD_OCCLUSION] = &tl_technique_occlusion,
};

TlExplainer *tl_explainer_new(TlNetwork *network, const TlMethod *method, GError **error)
{
    if (method->kind != TL_METHOD_OCCLUSION && !tl_network_has_gradient(network))
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s works back through a network’s layers, which cannot be done "
                              "through this model’s decision trees; occlusion applies to it"),
                            tl_method_title(method->kind));
    g_autoptr(TlExplainer) explainer = g_new0(TlExplainer, 1);
    explainer->network = tl_network_fold(network);
    explainer->method = *method;
    explainer->resolution.shape = network->input_shape;
    for (int32_t axis = 0; axis < network->input_shape.rank; axis++)
        explainer->resolution.cell[axis] = explainer->resolution.field[axis] = 1;
    explainer->input_size = tl_shape_size(&network->input_shape);
    explainer->map = tl_floats_new(explainer->input_size);
    explainer->logits = g_new(float, tl_network_n_outputs(network));
    return TECHNIQUES[method->kind]->prepare(explainer, error) ? g_steal_pointer(&explainer) : NULL;
}

void tl_explainer_free(TlExplainer *explainer)
{
    if (explainer == NULL)
        return;
    tl_pass_free(explainer->pass);
    if (explainer->state != NULL)
        TECHNIQUES[explainer->method.kind]->free_state(explainer->state);
    tl_floats_free(explainer->map);
    g_free(explainer->logits);
    tl_network_unref(explainer->network);
    g_free(explainer);
}

const TlResolution *tl_explainer_resolution(const TlExplainer *explainer)
{
    return &explainer->resolution;
}

float tl_explainer_score(const TlExplainer *explainer)
{
    return explainer->sign *
           tl_pass_data(explainer->pass, explainer->network->output)[explainer->output];
}

void tl_explainer_backward(TlExplainer *explainer, float amount)
{
    tl_pass_clear_gradients(explainer->pass);
    tl_pass_gradient(explainer->pass, explainer->network->output)[explainer->output] = amount;
    tl_pass_backward(explainer->pass, 0);
}

TlRelevance tl_explainer_run(TlExplainer *explainer, const float *input, size_t class_index)
{
    const size_t n_outputs = tl_network_n_outputs(explainer->network);
    g_assert(class_index < MAX(n_outputs, 2));
    explainer->output = n_outputs == 1 ? 0 : class_index;
    explainer->sign = n_outputs == 1 && class_index == 0 ? -1 : 1;
    tl_pass_forward(explainer->pass, 0, input);
    memcpy(explainer->logits, tl_pass_data(explainer->pass, explainer->network->output),
           n_outputs * sizeof(float));
    TlRelevance relevance = {
        .logits = explainer->logits, .logit = tl_explainer_score(explainer), .absorbed = NAN};
    TECHNIQUES[explainer->method.kind]->run(explainer, input, &relevance);
    if (relevance.spread == NULL)
        relevance.spread = relevance.values;
    return relevance;
}
