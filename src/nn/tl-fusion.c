/* Finds the runs of nodes that a fused kernel can take. */
#include "tl-plan.h"
#include "tl-window.h"

G_STATIC_ASSERT(TL_LINE_MAX_BLOCKS == TL_CONV_MAX_BLOCKS);

static int32_t index_of(const TlPlan *plan, const TlNode *node)
{
    return (int32_t)(node - tl_graph_node(plan->network, 0));
}

static int32_t end_node(const TlPlan *plan)
{
    return tl_graph_n_nodes(plan->network) - plan->options.n_left_out;
}

static bool slides_as(const TlNode *node, TlSlide slide)
{
    return memcmp(&node->window[0], &slide, sizeof slide) == 0 &&
           memcmp(&node->window[1], &slide, sizeof slide) == 0;
}

/* The kernel knows three rules, and drops relevance that lands on a zero, which the flat and z-box
 * rules of any later layer can send there. */
static bool rules_allow_fusing(const TlPlan *plan, const TlNode *conv)
{
    const TlRule *rules = plan->options.rules;
    if (rules == NULL)
        return true;
    for (int32_t n = index_of(plan, conv); n < end_node(plan); n++)
        if (rules[n].kind == TL_RULE_FLAT || rules[n].kind == TL_RULE_Z_BOX)
            return false;
    return rules[index_of(plan, conv)].kind != TL_RULE_ALPHA_BETA;
}

static bool is_line(const TlPlan *plan, const TlNode *conv)
{
    return tl_graph_value(plan->network, conv->output)->shape.rank == 3;
}

/* The kernel along one axis knows no rules. */
static bool conv_fits(const TlPlan *plan, const TlNode *conv)
{
    const TlSlide valid[] = {TL_SLIDE_NONE, {3, 1, 1, 0, 0}};
    if (is_line(plan, conv))
        return memcmp(conv->window, valid, sizeof valid) == 0 && plan->options.rules == NULL;
    return slides_as(conv, (TlSlide){3, 1, 1, 1, 1}) && rules_allow_fusing(plan, conv);
}

static bool pool_fits(const TlPlan *plan, const TlNode *conv, const TlNode *pool)
{
    if (is_line(plan, conv))
        return tl_node_pools_pairs(pool) || (pool->op == &tl_op_reduce_max && pool->axis == 2);
    return pool->op == &tl_op_max_pool && !pool->round_up &&
           slides_as(pool, (TlSlide){2, 2, 1, 0, 0});
}

/* The pool that ends the block which `conv` starts, or NULL if it starts none. */
static const TlNode *find_block(const TlPlan *plan, const TlNode *conv)
{
    if (conv == NULL || conv->op != &tl_op_conv || conv->groups != 1 ||
        conv->output == plan->options.tap || !conv_fits(plan, conv))
        return NULL;
    const TlNode *relu = tl_graph_sole_user(plan->network, conv->output);
    if (relu == NULL || relu->op != &tl_op_relu)
        return NULL;
    const TlNode *pool = tl_graph_sole_user(plan->network, relu->output);
    return pool != NULL && pool_fits(plan, conv, pool) && index_of(plan, pool) < end_node(plan)
               ? pool
               : NULL;
}

/* The fusion's shape as either kernel would have it. */
typedef struct {
    TlConvShape plane;
    TlLineShape line;
} Shapes;

static Shapes shapes_of(const TlPlan *plan, const TlFusion *fusion)
{
    const int64_t *input = tl_graph_value(plan->network, fusion->convs[0]->inputs[0])->shape.dims;
    Shapes shapes = {
        {(int32_t)input[2], (int32_t)input[3], fusion->n_blocks, {(int32_t)input[1]}},
        {(int32_t)input[2],
         fusion->n_blocks,
         {(int32_t)input[1]},
         fusion->last_pool->op == &tl_op_reduce_max},
    };
    for (int32_t block = 0; block < fusion->n_blocks; block++)
        shapes.plane.channels[block + 1] = shapes.line.channels[block + 1] =
            (int32_t)tl_graph_value(plan->network, fusion->convs[block]->output)->shape.dims[1];
    return shapes;
}

/* Takes as many blocks as it can from `conv` on. */
static TlFusion gather_blocks(const TlPlan *plan, const TlNode *conv, bool *taken)
{
    TlFusion fusion = {0};
    while (fusion.n_blocks < TL_CONV_MAX_BLOCKS) {
        const TlNode *pool = find_block(plan, conv);
        if (pool == NULL)
            break;
        TlFusion longer = fusion;
        longer.convs[longer.n_blocks++] = conv;
        longer.last_pool = pool;
        const Shapes shapes = shapes_of(plan, &longer);
        if (is_line(plan, conv) ? !tl_line_stack_supports(&shapes.line)
                                : !tl_conv_stack_supports(&shapes.plane))
            break;
        fusion = longer;
        taken[index_of(plan, conv)] = taken[index_of(plan, pool)] = true;
        taken[tl_graph_value(plan->network, pool->inputs[0])->producer] = true;
        /* The kernel shows only its last block's activation and output. */
        if (plan->options.tap == pool->inputs[0] || plan->options.tap == pool->output)
            break;
        conv = tl_graph_sole_user(plan->network, pool->output);
    }
    return fusion;
}

void tl_plan_pack_weights(const TlPlan *plan, const TlFusion *fusion, int32_t block)
{
    const TlNode *conv = fusion->convs[block];
    const float *weights = tl_graph_value(plan->network, conv->inputs[1])->constant;
    const float *bias =
        conv->n_inputs > 2 ? tl_graph_value(plan->network, conv->inputs[2])->constant : NULL;
    if (fusion->line != NULL)
        tl_line_stack_set_weights(fusion->line, block, weights, bias);
    else
        tl_conv_stack_set_weights(fusion->stack, block, weights, bias);
}

TlFusion *tl_fusion_new(const TlPlan *plan, const TlNode *node, bool *taken)
{
    if (plan->options.unfused || plan->options.max_batch > 0 ||
        tl_graph_value(plan->network, node->output)->shape.dims[0] != 1)
        return NULL;
    TlFusion fusion = gather_blocks(plan, node, taken);
    if (fusion.n_blocks == 0)
        return NULL;
    const Shapes shapes = shapes_of(plan, &fusion);
    if (is_line(plan, node)) {
        fusion.line = tl_line_stack_new(&shapes.line);
    } else {
        fusion.stack = tl_conv_stack_new(&shapes.plane);
        fusion.scratch = g_new(TlConvScratch *, plan->options.n_workers);
        for (int32_t worker = 0; worker < plan->options.n_workers; worker++)
            fusion.scratch[worker] = tl_conv_scratch_new(fusion.stack, plan->options.n_threads);
    }
    for (int32_t block = 0; block < fusion.n_blocks; block++)
        tl_plan_pack_weights(plan, &fusion, block);
    return g_memdup2(&fusion, sizeof fusion);
}

void tl_fusion_free(TlFusion *fusion, int32_t n_workers)
{
    if (fusion == NULL)
        return;
    for (int32_t worker = 0; fusion->scratch != NULL && worker < n_workers; worker++)
        tl_conv_scratch_free(fusion->scratch[worker]);
    g_free(fusion->scratch);
    tl_conv_stack_free(fusion->stack);
    tl_line_stack_free(fusion->line);
    g_free(fusion);
}

size_t tl_fusion_gradient_size(const TlFusion *fusion)
{
    return fusion->line != NULL ? tl_line_stack_gradient_size(fusion->line)
                                : tl_conv_stack_gradient_size(fusion->stack);
}

void tl_fusion_sum_gradients(const TlFusion *fusion, int32_t block, const float *const *gradients,
                             size_t n, float *weight_gradient, float *bias_gradient)
{
    if (fusion->line != NULL)
        tl_line_stack_sum_gradients(fusion->line, block, gradients, n, weight_gradient,
                                    bias_gradient);
    else
        tl_conv_stack_sum_gradients(fusion->stack, block, gradients, n, weight_gradient,
                                    bias_gradient);
}
