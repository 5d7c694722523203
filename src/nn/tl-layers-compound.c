/* Layers that take several nodes: those over a sequence, and those that hold other layers. A
 * recipe's sequence is features x time, and the operators' is time x features. */
#include "tl-builder.h"

#include <math.h>

/* Before any error: after one, a value may be TL_NONE. */
static TlShape shape_of(const TlBuilder *builder, int32_t value)
{
    return tl_graph_value(builder->network, value)->shape;
}

static int32_t reshape(const TlBuilder *builder, int32_t value, TlShape target, GError **error)
{
    if (*error != NULL || tl_shape_equal(&tl_graph_value(builder->network, value)->shape, &target))
        return value;
    return tl_builder_add_node(builder, (TlNode){&tl_op_reshape, "", 1, {value}, .target = target},
                               "reshape", error);
}

static int32_t transpose(const TlBuilder *builder, int32_t value, const int32_t *order,
                         GError **error)
{
    if (*error != NULL)
        return TL_NONE;
    const TlShape shape = shape_of(builder, value);
    TlNode node = {&tl_op_transpose, "", 1, {value}};
    for (int32_t axis = 0; axis < shape.rank; axis++)
        node.maps[axis] = (TlAxisMap){order[axis], 0, 1, shape.dims[order[axis]]};
    return tl_builder_add_node(builder, node, "transpose", error);
}

/* Between the two layouts of a sequence. Twice in a row is not at all. */
static int32_t turn(const TlBuilder *builder, int32_t value, GError **error)
{
    static const int32_t order[TL_MAX_RANK] = {0, 2, 1};
    const int32_t n_nodes = tl_graph_n_nodes(builder->network);
    const TlNode *last = n_nodes > 0 ? tl_graph_node(builder->network, n_nodes - 1) : NULL;
    if (last != NULL && last->op == &tl_op_transpose && last->output == value)
        return last->inputs[0];
    return transpose(builder, value, order, error);
}

/* The layer's input as 1 x time x features. */
static int32_t input_steps(const TlBuilder *builder, GError **error)
{
    const TlShape *input = &builder->input;
    if (*error == NULL && input->rank < 3)
        tl_set_error(error, TL_ERROR_MISMATCH,
                     _("it needs features and then an axis of time, but its input is flat"));
    const TlShape sequence = {
        3, {1, tl_shape_span(input, 1, input->rank - 1), input->dims[input->rank - 1]}};
    return turn(builder, reshape(builder, builder->node.inputs[0], sequence, error), error);
}

static void finish_in_input_shape(TlBuilder *builder, int32_t steps, GError **error)
{
    builder->node.inputs[0] = reshape(builder, turn(builder, steps, error), builder->input, error);
}

static void build_recurrent(TlBuilder *builder, const TlOperator *op, const char *stem,
                            GError **error)
{
    tl_builder_require(builder, "units", error);
    const int64_t units =
        tl_json_get_integer(builder->layer, "units", 1, 1, TL_MAX_ELEMENTS, error);
    const int64_t directions =
        tl_json_get_boolean(builder->layer, "bidirectional", false, error) ? 2 : 1;
    const bool sequences = tl_json_get_boolean(builder->layer, "sequences", false, error);
    const int32_t steps = input_steps(builder, error);
    if (*error != NULL)
        return;
    const int64_t n_gates = (op == &tl_op_lstm ? 4 : 3) * units;
    const int64_t n_features = shape_of(builder, steps).dims[2];
    builder->node = (TlNode){op, "", 1, {steps}, .sequences = sequences};
    tl_builder_add_weights(builder, &(TlShape){3, {directions, n_gates, n_features}}, units, false,
                           error);
    tl_builder_add_weights(builder, &(TlShape){3, {directions, n_gates, units}}, units, false,
                           error);
    tl_builder_add_weights(builder, &(TlShape){2, {directions, 2 * n_gates}}, units, true, error);
    const int32_t states = tl_builder_add_node(builder, builder->node, stem, error);
    builder->node.inputs[0] = sequences ? turn(builder, states, error) : states;
}

void tl_build_lstm(TlBuilder *builder, GError **error)
{
    build_recurrent(builder, &tl_op_lstm, "lstm", error);
}

void tl_build_gru(TlBuilder *builder, GError **error)
{
    build_recurrent(builder, &tl_op_gru, "gru", error);
}

/* A dense layer on time x features. */
static int32_t project(TlBuilder *builder, int32_t rows, int64_t units, const char *stem,
                       GError **error)
{
    if (*error != NULL)
        return TL_NONE;
    const int64_t n_features = shape_of(builder, rows).dims[1];
    builder->node = (TlNode){&tl_op_dense, "", 1, {rows}};
    tl_builder_add_weights(builder, &(TlShape){2, {units, n_features}}, n_features, false, error);
    tl_builder_add_weights(builder, &(TlShape){1, {units}}, n_features, true, error);
    return tl_builder_add_node(builder, builder->node, stem, error);
}

static int32_t scale(TlBuilder *builder, int32_t value, double factor, GError **error)
{
    builder->node = (TlNode){&tl_op_mul, "", 1, {value}};
    tl_builder_add_uniform(builder, &(TlShape){0}, factor, 0, error);
    return tl_builder_add_node(builder, builder->node, "scale", error);
}

static int32_t multiply(const TlBuilder *builder, int32_t left, int32_t right, GError **error)
{
    return tl_builder_add_node(builder, (TlNode){&tl_op_matmul, "", 2, {left, right}}, "product",
                               error);
}

/* For each head, softmax(Q K' / sqrt(size)) V. */
void tl_build_attention(TlBuilder *builder, GError **error)
{
    static const int32_t by_head[TL_MAX_RANK] = {0, 2, 1, 3}, time_last[TL_MAX_RANK] = {0, 2, 3, 1};
    tl_builder_require(builder, "heads", error);
    const int64_t heads =
        tl_json_get_integer(builder->layer, "heads", 1, 1, TL_MAX_ELEMENTS, error);
    const int32_t steps = input_steps(builder, error);
    if (*error != NULL)
        return;
    const TlShape sequence = shape_of(builder, steps);
    const int64_t n_steps = sequence.dims[1], n_features = sequence.dims[2];
    if (n_features % heads != 0)
        tl_set_error(error, TL_ERROR_MISMATCH, _("“heads” must divide the %lld features"),
                     (long long)n_features);
    const TlShape flat = {2, {n_steps, n_features}},
                  split = {4, {1, n_steps, heads, n_features / heads}};
    const int32_t rows = reshape(builder, steps, flat, error);
    int32_t queries = project(builder, rows, n_features, "query", error);
    queries = scale(builder, queries, sqrt((double)heads / (double)n_features), error);
    queries = transpose(builder, reshape(builder, queries, split, error), by_head, error);
    int32_t keys = project(builder, rows, n_features, "key", error);
    keys = transpose(builder, reshape(builder, keys, split, error), time_last, error);
    int32_t values = project(builder, rows, n_features, "value", error);
    values = transpose(builder, reshape(builder, values, split, error), by_head, error);

    const TlNode softmax = {&tl_op_softmax, "", 1, {multiply(builder, queries, keys, error)}};
    const int32_t weights = tl_builder_add_node(builder, softmax, "softmax", error);
    int32_t mixed = transpose(builder, multiply(builder, weights, values, error), by_head, error);
    mixed = project(builder, reshape(builder, mixed, flat, error), n_features, "attention", error);
    finish_in_input_shape(builder, reshape(builder, mixed, sequence, error), error);
}

void tl_build_layer_norm(TlBuilder *builder, GError **error)
{
    const bool is_flat = builder->input.rank == 2;
    const int32_t input = is_flat ? builder->node.inputs[0] : input_steps(builder, error);
    if (*error != NULL)
        return;
    const TlShape features = {1, {shape_of(builder, input).dims[is_flat ? 1 : 2]}};
    const double epsilon =
        tl_json_get_number(builder->layer, "epsilon", TL_NORM_EPSILON, 1e-12, 100, error);
    builder->node = (TlNode){&tl_op_layer_norm, "", 1, {input}, .alpha = (float)epsilon};
    tl_builder_add_uniform(builder, &features, 1, 0, error);
    tl_builder_add_uniform(builder, &features, 0, 0, error);
    builder->node.inputs[0] = tl_builder_add_node(builder, builder->node, "layer-norm", error);
    if (!is_flat)
        finish_in_input_shape(builder, builder->node.inputs[0], error);
}

void tl_build_residual(TlBuilder *builder, GError **error)
{
    tl_builder_require(builder, "layers", error);
    const int32_t input = builder->node.inputs[0];
    JsonArray *layers = tl_json_get_array(builder->layer, "layers", error);
    const int32_t inner =
        tl_builder_add_layers(builder, layers, input, tl_random_next(&builder->random), error);
    if (*error != NULL)
        return;
    const TlShape output = shape_of(builder, inner);
    if (!tl_shape_equal(&output, &builder->input))
        tl_set_error(error, TL_ERROR_MISMATCH, _("its layers must keep the shape of its input"));
    builder->node.inputs[0] = tl_builder_add_node(
        builder, (TlNode){&tl_op_add, "", 2, {input, inner}}, "residual", error);
}

void tl_build_branches(TlBuilder *builder, GError **error)
{
    JsonArray *branches = tl_json_get_array(builder->layer, "branches", error);
    const size_t count = tl_json_length(branches);
    bool fits = count >= 2 && count <= TL_MAX_INPUTS;
    for (guint i = 0; fits && i < count; i++)
        fits = JSON_NODE_HOLDS_ARRAY(json_array_get_element(branches, i));
    if (*error == NULL && !fits)
        tl_set_error(error, TL_ERROR_DAMAGED, _("“branches” must hold 2 to %d lists of layers"),
                     TL_MAX_INPUTS);
    TlNode join = {&tl_op_concat, .axis = 1};
    for (guint i = 0; i < count && *error == NULL; i++) {
        join.inputs[join.n_inputs++] =
            tl_builder_add_layers(builder, json_array_get_array_element(branches, i),
                                  builder->node.inputs[0], tl_random_next(&builder->random), error);
        g_prefix_error(error, _("branch %u: "), i);
    }
    builder->node.inputs[0] = tl_builder_add_node(builder, join, "branches", error);
}
