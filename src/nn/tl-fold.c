/* Folds y = scale x + shift, by channel, into the linear layer before or after it. */
#include "tl-fold.h"

#include <math.h>

typedef struct {
    double scale, shift;
} Affine;

static bool is_linear(const TlNode *node)
{
    return node != NULL && (node->op == &tl_op_conv || node->op == &tl_op_dense);
}

static const float *constant_input(const TlNetwork *network, const TlNode *node, int32_t i)
{
    return tl_graph_value(network, node->inputs[i])->constant;
}

/* The input that is not a constant. */
static int32_t activation_input(const TlNetwork *network, const TlNode *node)
{
    return node->inputs[constant_input(network, node, 0) != NULL ? 1 : 0];
}

static bool is_affine(const TlNetwork *network, const TlNode *node)
{
    if (node->op->family != TL_FAMILY_BINARY)
        return node->op == &tl_op_batch_norm;
    const int32_t side = constant_input(network, node, 0) != NULL ? 0 : 1;
    const TlShape *constant = &tl_graph_value(network, node->inputs[side])->shape;
    const TlShape *input = &tl_graph_value(network, node->inputs[1 - side])->shape;
    if (constant_input(network, node, side) == NULL || (node->op == &tl_op_div && side == 0) ||
        input->rank < 2 || !tl_shape_equal(input, &tl_graph_value(network, node->output)->shape))
        return false;
    const int32_t channel_axis = constant->rank - input->rank + 1;
    return (int64_t)tl_shape_size(constant) ==
           (channel_axis >= 0 ? constant->dims[channel_axis] : 1);
}

static Affine affine_of(const TlNetwork *network, const TlNode *node, int64_t channel)
{
    if (node->op == &tl_op_batch_norm) {
        const double scale = constant_input(network, node, 1)[channel] /
                             sqrt((double)constant_input(network, node, 4)[channel] + node->alpha);
        return (Affine){scale, constant_input(network, node, 2)[channel] -
                                   scale * constant_input(network, node, 3)[channel]};
    }
    const int32_t side = constant_input(network, node, 0) != NULL ? 0 : 1;
    const bool is_scalar = tl_graph_value_size(network, node->inputs[side]) == 1;
    const double constant = constant_input(network, node, side)[is_scalar ? 0 : channel];
    if (node->op == &tl_op_add)
        return (Affine){1, constant};
    if (node->op == &tl_op_sub)
        return side == 0 ? (Affine){-1, constant} : (Affine){1, -constant};
    return (Affine){node->op == &tl_op_mul ? constant : 1 / constant, 0};
}

/* Gives a layer's input memory of its own, since the original network shares it. */
static float *make_private(TlNetwork *network, const TlNode *layer, int32_t i)
{
    TlValue *value = tl_graph_value(network, layer->inputs[i]);
    float *shared = value->constant;
    value->constant = g_atomic_rc_box_dup(g_atomic_rc_box_get_size(shared), shared);
    g_atomic_rc_box_release(shared);
    return value->constant;
}

static bool ensure_bias(TlNetwork *network, TlNode *layer)
{
    if (layer->n_inputs > 2)
        return true;
    const TlShape shape = {1, {tl_graph_value(network, layer->inputs[1])->shape.dims[0]}};
    layer->inputs[2] = tl_graph_add_constant(network, &shape, NULL, NULL);
    layer->n_inputs += layer->inputs[2] != TL_NONE;
    return layer->n_inputs > 2;
}

static void fold_into(TlNetwork *network, const TlNode *affine, const TlNode *layer)
{
    const bool layer_is_first = layer < affine;
    float *weights = make_private(network, layer, 1), *biases = make_private(network, layer, 2);
    const TlShape *shape = &tl_graph_value(network, layer->inputs[1])->shape;
    const int64_t taps = tl_shape_span(shape, 2, shape->rank);
    const int64_t group_size = shape->dims[0] / MAX(layer->groups, 1);
    for (int64_t unit = 0; unit < shape->dims[0]; unit++) {
        const Affine after = layer_is_first ? affine_of(network, affine, unit) : (Affine){1, 0};
        double bias = biases[unit];
        for (int64_t c = 0; c < shape->dims[1]; c++) {
            const int64_t channel = unit / group_size * shape->dims[1] + c;
            const Affine before =
                layer_is_first ? (Affine){1, 0} : affine_of(network, affine, channel);
            for (int64_t tap = 0; tap < taps; tap++, weights++) {
                bias += *weights * before.shift;
                *weights = (float)(*weights * before.scale * after.scale);
            }
        }
        biases[unit] = (float)(bias * after.scale + after.shift);
    }
}

/* Padding is zero after the shift, not before it, so a padded layer cannot take one in. */
static bool is_padded(const TlNode *layer)
{
    const TlSlide *window = layer->window;
    return window[0].before + window[0].after + window[1].before + window[1].after > 0;
}

/* A batch norm before a dense layer goes into that; otherwise the layer before comes first. */
static TlNode *choose_layer(const TlNetwork *network, const TlNode *affine)
{
    const TlValue *input = tl_graph_value(network, activation_input(network, affine));
    TlNode *before = input->producer != TL_NONE && input->n_uses == 1
                         ? tl_graph_node(network, input->producer)
                         : NULL;
    TlNode *after = tl_graph_sole_user(network, affine->output);
    const bool after_fits = is_linear(after) && !is_padded(after);
    if (after_fits && affine->op == &tl_op_batch_norm && after->op == &tl_op_dense)
        return after;
    if (is_linear(before))
        return before;
    return after_fits ? after : NULL;
}

/* Has the readers of a node's output read its input, and drops the node. */
static void bypass(TlNetwork *network, const TlNode *node)
{
    const int32_t from = node->output, to = activation_input(network, node);
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        TlNode *reader = tl_graph_node(network, n);
        for (int32_t i = 0; i < reader->n_inputs; i++)
            reader->inputs[i] = reader->inputs[i] == from ? to : reader->inputs[i];
    }
    tl_graph_finish(network, network->output == from ? to : network->output);
}

static bool try_to_fold(TlNetwork *network, const TlNode *node)
{
    TlNode *layer = is_affine(network, node) ? choose_layer(network, node) : NULL;
    if (layer == NULL || !ensure_bias(network, layer))
        return false;
    fold_into(network, node, layer);
    bypass(network, node);
    return true;
}

TlNetwork *tl_network_fold(const TlNetwork *network)
{
    TlNetwork *folded = tl_graph_share(network);
    for (int32_t n = tl_graph_n_nodes(folded) - 1; n >= 0; n--)
        if (tl_graph_node(folded, n)->op == &tl_op_dropout)
            bypass(folded, tl_graph_node(folded, n));
    /* A fold can bring the node before it next to a layer, so that one is tried again. */
    for (int32_t n = 0; n < tl_graph_n_nodes(folded);)
        n = try_to_fold(folded, tl_graph_node(folded, n)) ? MAX(n - 1, 0) : n + 1;
    return folded;
}
