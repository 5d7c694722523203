/* Chooses the steps, and lays out memory. */
#include "tl-plan.h"

#include "tl-memory.h"
#include "tl-parallel.h"
#include "tl-relevance.h"

static void choose_steps(TlPlan *plan)
{
    g_autofree bool *taken = g_new0(bool, tl_graph_n_nodes(plan->network));
    plan->steps = g_new(TlStep, tl_graph_n_nodes(plan->network));
    for (int32_t n = plan->options.first_node;
         n < tl_graph_n_nodes(plan->network) - plan->options.n_left_out; n++) {
        const TlNode *node = tl_graph_node(plan->network, n);
        if (!taken[n])
            plan->steps[plan->n_steps++] = (TlStep){node, tl_fusion_new(plan, node, taken)};
    }
}

/* A value needs a gradient if it is, or depends on, something whose gradient is wanted. */
static bool *find_gradients(const TlPlan *plan)
{
    const TlPlanOptions *options = &plan->options;
    bool *wanted = g_new0(bool, tl_graph_n_values(plan->network));
    wanted[options->tap] = true;
    wanted[TL_INPUT_VALUE] = options->input_gradient;
    for (int32_t n = 0; n < tl_graph_n_nodes(plan->network); n++) {
        const TlNode *node = tl_graph_node(plan->network, n);
        for (int32_t i = 1; i <= tl_node_n_weights(node); i++)
            wanted[node->inputs[i]] = options->weight_gradients;
        const TlCall call = tl_graph_call(plan->network, node);
        if (options->but_large_weights && tl_call_is_large_dense(&call)) {
            wanted[node->inputs[1]] = false;
            wanted[node->output] = true;
        }
        for (int32_t i = 0; i < node->n_inputs; i++)
            wanted[node->output] |= wanted[node->inputs[i]];
    }
    return wanted;
}

/* Each tensor starts on a cache line. */
static void reserve(size_t *offset, size_t *used, size_t count)
{
    if (*offset != TL_NOWHERE)
        return;
    *offset = *used;
    *used += (count + 15) / 16 * 16;
}

static void place_value(TlPlan *plan, int32_t value, const bool *needs_gradient)
{
    const bool is_constant = tl_graph_value(plan->network, value)->constant != NULL;
    const size_t count = tl_graph_value_size(plan->network, value) *
                         (is_constant ? 1 : MAX(plan->options.max_batch, 1));
    if (!is_constant && (value != TL_INPUT_VALUE || plan->options.max_batch > 0))
        reserve(&plan->places[value].data, &plan->data_size, count);
    if (needs_gradient[value])
        reserve(&plan->places[value].gradient, &plan->gradient_size, count);
}

/* With the shapes of the largest batch. */
static TlCall largest_call(const TlPlan *plan, const TlNode *node)
{
    const int64_t n_samples = (int64_t)MAX(plan->options.max_batch, 1);
    TlCall call = tl_graph_call(plan->network, node);
    for (int32_t i = 0; i < node->n_inputs; i++)
        if (tl_graph_value(plan->network, node->inputs[i])->constant == NULL)
            call.in[i].shape.dims[0] *= n_samples;
    call.out.shape.dims[0] *= n_samples;
    return call;
}

static void place_output(TlPlan *plan, TlStep *step, const bool *needs_gradient)
{
    const TlNode *last = step->fusion != NULL ? step->fusion->last_pool : step->node;
    /* A reshape of what nothing else reads is the same memory. */
    if (last->op == &tl_op_reshape && tl_graph_value(plan->network, last->inputs[0])->n_uses == 1)
        plan->places[last->output] = plan->places[last->inputs[0]];
    place_value(plan, last->output, needs_gradient);
    const TlCall call = largest_call(plan, last);
    size_t n_kept = last->op->kept != NULL ? last->op->kept(&call) : 0;
    if (step->fusion != NULL && step->fusion->line != NULL)
        n_kept = tl_line_stack_state_size(step->fusion->line);
    step->kept = TL_NOWHERE;
    reserve(&step->kept, &plan->data_size, n_kept);
}

static size_t scratch_of(const TlPlan *plan, const TlStep *step)
{
    const TlCall call = largest_call(plan, step->node);
    const TlOperator *op = step->node->op;
    const int32_t n_copies = op == &tl_op_conv || op == &tl_op_attend ? plan->options.n_threads : 1;
    if (step->fusion != NULL && step->fusion->line != NULL)
        return tl_line_stack_scratch_size(step->fusion->line);
    if (step->fusion != NULL)
        return plan->places[step->node->inputs[0]].gradient != TL_NOWHERE
                   ? tl_shape_size(&call.in[0].shape)
                   : 0;
    return (op->scratch != NULL ? op->scratch(&call) * n_copies : 0) +
           (plan->options.rules != NULL ? tl_relevance_scratch(&call) : 0);
}

static void place_values(TlPlan *plan)
{
    g_autofree bool *needs_gradient = find_gradients(plan);
    plan->places = g_new(TlPlace, tl_graph_n_values(plan->network));
    for (int32_t v = 0; v < tl_graph_n_values(plan->network); v++)
        plan->places[v] = (TlPlace){TL_NOWHERE, TL_NOWHERE};
    for (int32_t s = 0; s < plan->n_steps; s++) {
        TlStep *step = &plan->steps[s];
        for (int32_t i = 0; i < (step->fusion != NULL ? 1 : step->node->n_inputs); i++)
            place_value(plan, step->node->inputs[i], needs_gradient);
        place_output(plan, step, needs_gradient);
        plan->scratch_size = MAX(plan->scratch_size, scratch_of(plan, step));
    }
    if (plan->options.tap != TL_INPUT_VALUE)
        place_value(plan, plan->options.tap, needs_gradient);
    if (plan->options.n_left_out == 0)
        place_value(plan, plan->network->output, needs_gradient);
}

TlPlan *tl_plan_new(TlNetwork *network, const TlPlanOptions *options)
{
    TlPlan *plan = g_atomic_rc_box_new0(TlPlan);
    plan->network = tl_network_ref(network);
    plan->options = *options;
    plan->options.n_threads = CLAMP(options->n_threads, 1, TL_MAX_THREADS);
    plan->options.n_workers = MAX(options->n_workers, 1);
    choose_steps(plan);
    place_values(plan);
    plan->scratch = tl_tensor_memory_new(plan->scratch_size * plan->options.n_workers);
    return plan;
}

size_t tl_plan_pass_size(const TlPlan *plan)
{
    size_t size = plan->data_size + plan->gradient_size;
    for (int32_t s = 0; s < plan->n_steps; s++) {
        const TlFusion *fusion = plan->steps[s].fusion;
        if (fusion == NULL)
            continue;
        size += tl_fusion_gradient_size(fusion);
        /* The kernel keeps a block's pooled maps, a quarter of this, and their winners. */
        for (int32_t block = 0; fusion->stack != NULL && block < fusion->n_blocks; block++)
            size += tl_graph_value_size(plan->network, fusion->convs[block]->output) / 2;
    }
    return size;
}

static void clear_plan(void *data)
{
    TlPlan *plan = data;
    for (int32_t s = 0; s < plan->n_steps; s++)
        tl_fusion_free(plan->steps[s].fusion, plan->options.n_workers);
    g_free(plan->steps);
    g_free(plan->places);
    tl_floats_free(plan->scratch);
    tl_network_unref(plan->network);
}

TlPlan *tl_plan_ref(TlPlan *plan)
{
    return g_atomic_rc_box_acquire(plan);
}

void tl_plan_unref(TlPlan *plan)
{
    if (plan != NULL)
        g_atomic_rc_box_release_full(plan, clear_plan);
}
