/* Runs the steps of a plan. Nothing is allocated after tl_pass_new(). */
#include "tl-pass.h"

#include "tl-memory.h"

/* What a fused step keeps for going backward; NULL where the plan does not need it. */
typedef struct {
    TlConvState *state;
    float *weight_gradients;
} Kept;

struct TlPass {
    TlPlan *plan;
    float *data, *gradients;
    Kept *kept; /* for each step */
    const float *input;
    size_t n_samples;
    uint64_t dropout_seed;
};

TlPass *tl_pass_new(TlPlan *plan)
{
    TlPass *pass = g_new0(TlPass, 1);
    pass->plan = tl_plan_ref(plan);
    pass->data = tl_tensor_memory_new(plan->data_size);
    pass->gradients = tl_tensor_memory_new(plan->gradient_size);
    pass->kept = g_new0(Kept, plan->n_steps);
    pass->n_samples = 1;
    for (int32_t s = 0; s < plan->n_steps; s++) {
        const TlStep *step = &plan->steps[s];
        if (step->fusion == NULL)
            continue;
        if (plan->options.weight_gradients)
            pass->kept[s].weight_gradients = tl_floats_new(tl_fusion_gradient_size(step->fusion));
        if (step->fusion->stack != NULL && (plan->options.weight_gradients ||
                                            tl_pass_gradient(pass, step->node->inputs[0]) != NULL))
            pass->kept[s].state = tl_conv_state_new(step->fusion->stack);
    }
    return pass;
}

TlPass *tl_pass_new_alone(TlNetwork *network, const TlPlanOptions *options)
{
    g_autoptr(TlPlan) plan = tl_plan_new(network, options);
    return tl_pass_new(plan);
}

void tl_pass_free(TlPass *pass)
{
    if (pass == NULL)
        return;
    for (int32_t s = 0; s < pass->plan->n_steps; s++) {
        g_clear_pointer(&pass->kept[s].state, tl_conv_state_free);
        tl_floats_free(pass->kept[s].weight_gradients);
    }
    g_free(pass->kept);
    tl_floats_free(pass->data);
    tl_floats_free(pass->gradients);
    tl_plan_unref(pass->plan);
    g_free(pass);
}

float *tl_pass_data(const TlPass *pass, int32_t value)
{
    const size_t offset = pass->plan->places[value].data;
    if (offset != TL_NOWHERE)
        return pass->data + offset;
    /* No operator writes to its first input. */
    return value == TL_INPUT_VALUE ? (float *)pass->input
                                   : tl_graph_value(pass->plan->network, value)->constant;
}

float *tl_pass_gradient(const TlPass *pass, int32_t value)
{
    const size_t offset = pass->plan->places[value].gradient;
    return offset != TL_NOWHERE ? pass->gradients + offset : NULL;
}

const float *tl_pass_fused_gradient(const TlPass *pass, int32_t step)
{
    return pass->kept[step].weight_gradients;
}

static TlTensor find_tensor(const TlPass *pass, int32_t index)
{
    const TlValue *value = tl_graph_value(pass->plan->network, index);
    TlTensor tensor = {value->shape, tl_pass_data(pass, index), tl_pass_gradient(pass, index)};
    if (value->constant == NULL)
        tensor.shape.dims[0] *= (int64_t)pass->n_samples;
    return tensor;
}

static TlCall prepare_call(const TlPass *pass, const TlStep *step, const TlNode *node,
                           int32_t worker)
{
    const TlPlan *plan = pass->plan;
    TlCall call = {
        .node = node,
        .out = find_tensor(pass, node->output),
        .scratch = plan->scratch + worker * plan->scratch_size,
        .kept = pass->data + step->kept,
        .n_threads = plan->options.n_threads,
        .training = plan->options.training,
        .random = tl_random_stream(pass->dropout_seed, node->output),
    };
    for (int32_t i = 0; i < node->n_inputs; i++)
        call.in[i] = find_tensor(pass, node->inputs[i]);
    return call;
}

void tl_pass_forward(TlPass *pass, int32_t worker, const float *input)
{
    pass->input = input;
    for (int32_t s = 0; s < pass->plan->n_steps; s++) {
        const TlStep *step = &pass->plan->steps[s];
        const TlFusion *fusion = step->fusion;
        const TlCall call = prepare_call(pass, step, step->node, worker);
        if (fusion == NULL)
            step->node->op->forward(&call);
        else if (fusion->line != NULL)
            tl_line_stack_forward(fusion->line, call.kept, call.scratch, call.in[0].data,
                                  tl_pass_data(pass, fusion->last_pool->output),
                                  tl_pass_data(pass, fusion->last_pool->inputs[0]));
        else
            tl_conv_stack_forward(fusion->stack, fusion->scratch[worker], pass->kept[s].state,
                                  call.in[0].data, tl_pass_data(pass, fusion->last_pool->output),
                                  tl_pass_data(pass, fusion->last_pool->inputs[0]));
    }
}

void tl_pass_forward_batch(TlPass *pass, size_t n_samples, uint64_t dropout_seed)
{
    g_assert(n_samples <= pass->plan->options.max_batch);
    pass->n_samples = n_samples;
    pass->dropout_seed = dropout_seed;
    tl_pass_forward(pass, 0, NULL);
}

void tl_pass_clear_gradients(TlPass *pass)
{
    memset(pass->gradients, 0, pass->plan->gradient_size * sizeof(float));
}

static const TlRule *rule_of(const TlPlan *plan, const TlNode *node)
{
    return &plan->options.rules[node - tl_graph_node(plan->network, 0)];
}

static void node_backward(const TlPass *pass, const TlStep *step, const TlNode *node,
                          int32_t worker)
{
    const TlCall call = prepare_call(pass, step, node, worker);
    bool wanted = false;
    for (int32_t i = 0; i < node->n_inputs; i++)
        wanted |= call.in[i].gradient != NULL;
    if (wanted && pass->plan->options.rules != NULL)
        node->op->relevance(&call, rule_of(pass->plan, node));
    else if (wanted)
        node->op->backward(&call);
}

static void find_fused_rules(const TlPlan *plan, const TlFusion *fusion, TlConvRule *rules)
{
    for (int32_t block = 0; block < fusion->n_blocks; block++) {
        const TlRule *rule = rule_of(plan, fusion->convs[block]);
        rules[block] =
            rule->kind == TL_RULE_Z_PLUS
                ? (TlConvRule){0, 1, rule->epsilon}
                : (TlConvRule){1, rule->kind == TL_RULE_GAMMA ? rule->gamma : 0, rule->epsilon};
    }
}

static void fusion_backward(const TlPass *pass, int32_t step, int32_t worker)
{
    const TlPlan *plan = pass->plan;
    const TlFusion *fusion = plan->steps[step].fusion;
    const Kept *kept = &pass->kept[step];
    /* This does nothing unless the last block's activation is the plan's tap. */
    node_backward(pass, &plan->steps[step], fusion->last_pool, worker);
    const TlCall call = prepare_call(pass, &plan->steps[step], fusion->convs[0], worker);
    if (kept->weight_gradients == NULL && call.in[0].gradient == NULL)
        return;

    const float *above = tl_pass_gradient(pass, fusion->last_pool->output);
    if (fusion->line != NULL) {
        tl_line_stack_backward(fusion->line, call.kept, call.scratch, above, kept->weight_gradients,
                               call.in[0].gradient);
        return;
    }
    /* The kernel overwrites, so where other nodes read the input too it works in scratch. */
    const bool shared = call.in[0].gradient != NULL &&
                        tl_graph_value(plan->network, fusion->convs[0]->inputs[0])->n_uses > 1;
    float *below = shared ? call.scratch : call.in[0].gradient;
    if (plan->options.rules != NULL) {
        TlConvRule rules[TL_CONV_MAX_BLOCKS];
        find_fused_rules(plan, fusion, rules);
        tl_conv_stack_relevance(fusion->stack, fusion->scratch[worker], kept->state, rules, above,
                                below);
    } else {
        tl_conv_stack_backward(fusion->stack, fusion->scratch[worker], kept->state, above,
                               kept->weight_gradients, below);
    }
    if (shared)
        tl_floats_add(call.in[0].gradient, below, tl_shape_size(&call.in[0].shape));
}

void tl_pass_backward(TlPass *pass, int32_t worker)
{
    for (int32_t s = pass->plan->n_steps - 1; s >= 0; s--) {
        if (pass->plan->steps[s].fusion != NULL)
            fusion_backward(pass, s, worker);
        else
            node_backward(pass, &pass->plan->steps[s], pass->plan->steps[s].node, worker);
    }
}
