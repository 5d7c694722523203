/* Finds convolutions of the input that are followed by a batch norm and a max pool, and attention.
 */
#include "tl-merge.h"

#include "tl-maths.h"

#include <math.h>

static const TlNode *next_if(const TlNetwork *network, const TlNode *node, const TlOperator *op)
{
    const TlNode *next = node != NULL ? tl_graph_sole_user(network, node->output) : NULL;
    return next != NULL && next->op == op ? next : NULL;
}

static bool starts_run(const TlNetwork *network, const TlNode *node)
{
    const TlSlide *slide = &node->window[1];
    return node->op == &tl_op_conv && node->n_inputs == 3 && node->inputs[0] == TL_INPUT_VALUE &&
           network->input_shape.rank == 2 && network->input_shape.dims[0] == 1 &&
           slide->kernel == TL_NORMED_TAPS && slide->stride == 1 && slide->dilation == 1;
}

/* The pool's node becomes the whole run, and nothing then reads the others. */
static void merge_conv(TlNetwork *network, const TlNode *conv)
{
    const TlNode *relu = next_if(network, conv, &tl_op_relu);
    const TlNode *norm = next_if(network, relu != NULL ? relu : conv, &tl_op_batch_norm);
    const TlNode *pool = next_if(network, norm, &tl_op_max_pool);
    if (pool == NULL || !tl_node_pools_pairs(pool))
        return;
    TlNode merged = *conv;
    merged.op = &tl_op_normed_conv;
    for (int32_t i = 1; i < norm->n_inputs; i++)
        merged.inputs[merged.n_inputs++] = norm->inputs[i];
    merged.output = pool->output;
    merged.alpha = norm->alpha;
    merged.beta = relu != NULL ? 0 : -INFINITY;
    *tl_graph_node(network, tl_graph_value(network, pool->output)->producer) = merged;
}

static void merge_attention(TlNetwork *network, const TlNode *scores)
{
    const TlNode *softmax = next_if(network, scores, &tl_op_softmax);
    const TlNode *mixing = next_if(network, softmax, &tl_op_matmul);
    if (mixing != NULL && mixing->inputs[0] == softmax->output)
        *tl_graph_node(network, tl_graph_value(network, mixing->output)->producer) =
            (TlNode){&tl_op_attend,
                     "",
                     3,
                     {scores->inputs[0], scores->inputs[1], mixing->inputs[1]},
                     mixing->output};
}

TlNetwork *tl_network_merge(const TlNetwork *network)
{
    TlNetwork *merged = tl_graph_share(network);
    for (int32_t n = 0; n < tl_graph_n_nodes(merged); n++) {
        const TlNode *node = tl_graph_node(merged, n);
        if (starts_run(merged, node))
            merge_conv(merged, node);
        else if (node->op == &tl_op_matmul)
            merge_attention(merged, node);
    }
    tl_graph_finish(merged, merged->output);
    return merged;
}
