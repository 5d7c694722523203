/* Joins two networks end to end. */
#include "tl-graph.h"

/* `moved` says where the source's activations are in `network`, and gains the node's output. */
static bool copy_node(TlNetwork *network, const TlNetwork *source, TlNode node, int32_t *moved,
                      GError **error)
{
    for (int32_t i = 0; i < node.n_inputs; i++) {
        const TlValue *value = tl_graph_value(source, node.inputs[i]);
        node.inputs[i] = value->constant != NULL
                             ? tl_graph_add_constant(network, &value->shape, value->constant, error)
                             : moved[node.inputs[i]];
        if (node.inputs[i] == TL_NONE)
            return false;
    }
    moved[node.output] = tl_graph_add_node(network, &node, error);
    return moved[node.output] != TL_NONE;
}

/* Returns the copy's output, or TL_NONE. */
static int32_t append(TlNetwork *network, const TlNetwork *source, int32_t input, GError **error)
{
    const TlShape *shape = &tl_graph_value(source, TL_INPUT_VALUE)->shape;
    if (!tl_shape_equal(&tl_graph_value(network, input)->shape, shape))
        input = tl_graph_add_node(
            network, &(TlNode){&tl_op_reshape, "", 1, {input}, .target = *shape}, error);
    if (input == TL_NONE)
        return TL_NONE;
    g_autofree int32_t *moved = g_new0(int32_t, tl_graph_n_values(source));
    moved[TL_INPUT_VALUE] = input;
    for (int32_t n = 0; n < tl_graph_n_nodes(source); n++)
        if (!copy_node(network, source, *tl_graph_node(source, n), moved, error))
            return TL_NONE;
    return moved[source->output];
}

TlNetwork *tl_network_chain(const TlNetwork *front, const TlNetwork *back, GError **error)
{
    g_autoptr(TlNetwork) network = tl_network_copy(front);
    const int32_t output = append(network, back, front->output, error);
    if (output == TL_NONE)
        return NULL;
    tl_graph_finish(network, output);
    return g_steal_pointer(&network);
}
