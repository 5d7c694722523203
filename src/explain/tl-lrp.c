/* Layer-wise relevance propagation: the score, shared out layer by layer down to the input. */
#include "tl-rules.h"
#include "tl-technique.h"

static bool prepare(TlExplainer *explainer, GError **error)
{
    const TlMethod *method = &explainer->method;
    const char *text = method->kind == TL_METHOD_LRP_EPSILON ? "epsilon" : method->rules;
    explainer->state = tl_rules_assign(explainer->network, text, error);
    if (explainer->state == NULL)
        return false;
    explainer->pass = tl_pass_new_alone(
        explainer->network, &(TlPlanOptions){.input_gradient = true, .rules = explainer->state});
    return true;
}

static void run(TlExplainer *explainer, const float *input, TlRelevance *relevance)
{
    tl_explainer_backward(explainer, (float)relevance->logit);
    relevance->values = tl_pass_gradient(explainer->pass, TL_INPUT_VALUE);
    relevance->absorbed =
        relevance->logit - tl_floats_sum(relevance->values, explainer->input_size);
}

const TlTechnique tl_technique_lrp = {prepare, run, g_free};
