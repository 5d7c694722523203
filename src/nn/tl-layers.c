/* Builds a network from a recipe's list of layers. */
#include "tl-builder.h"
#include "tl-window.h"

#include <math.h>

/* `build` fills in the node, and leaves *error unset if it succeeds. */
typedef struct {
    const char *type;
    const TlOperator *op;
    void (*build)(TlBuilder *builder, GError **error);
    const char *keys[11];
} LayerKind;

static const struct {
    const char *name;
    const TlOperator *op;
    float alpha;
} ACTIVATIONS[] = {
    {"relu", &tl_op_relu},  {"leaky-relu", &tl_op_leaky_relu, 0.01F},
    {"elu", &tl_op_elu, 1}, {"sigmoid", &tl_op_sigmoid},
    {"tanh", &tl_op_tanh},  {"softplus", &tl_op_softplus},
};

void tl_builder_add_uniform(TlBuilder *builder, const TlShape *shape, double centre, double spread,
                            GError **error)
{
    const int32_t value =
        *error == NULL ? tl_graph_add_constant(builder->network, shape, NULL, error) : TL_NONE;
    if (value == TL_NONE)
        return;
    float *weights = tl_graph_value(builder->network, value)->constant;
    const size_t count = tl_shape_size(shape);
    for (size_t i = 0; i < count; i++)
        weights[i] = (float)(centre + spread * (2 * tl_random_uniform(&builder->random) - 1));
    builder->node.inputs[builder->node.n_inputs++] = value;
}

void tl_builder_add_weights(TlBuilder *builder, const TlShape *shape, int64_t fan_in, bool is_bias,
                            GError **error)
{
    const double deviation = tl_json_get_number(builder->layer, "weight_sd", 0, 1e-6, 100, error);
    tl_builder_add_uniform(builder, shape, 0, deviation > 0 ? 0 : 1 / sqrt((double)fan_in), error);
    if (*error != NULL || deviation == 0 || is_bias)
        return;
    const TlNode *node = &builder->node;
    float *weights = tl_graph_value(builder->network, node->inputs[node->n_inputs - 1])->constant;
    const size_t count = tl_shape_size(shape);
    for (size_t i = 0; i < count; i++)
        weights[i] = (float)(deviation * tl_random_normal(&builder->random));
}

static void add_weights_and_bias(TlBuilder *builder, const TlShape *shape, GError **error)
{
    if (*error != NULL || !tl_shape_check_weights(shape, error))
        return;
    const int64_t fan_in = tl_shape_span(shape, 1, shape->rank);
    tl_builder_add_weights(builder, shape, fan_in, false, error);
    if (tl_json_get_boolean(builder->layer, "bias", true, error))
        tl_builder_add_weights(builder, &(TlShape){1, {shape->dims[0]}}, fan_in, true, error);
}

void tl_builder_require(const TlBuilder *builder, const char *key, GError **error)
{
    if (*error == NULL && (!json_object_has_member(builder->layer, key) ||
                           json_object_get_null_member(builder->layer, key)))
        tl_set_error(error, TL_ERROR_DAMAGED, _("“%s” is missing"), key);
}

/* One number of a list that has one for each of the input's axes after the channels. */
static int64_t get_for_axis(const TlBuilder *builder, const char *key, int32_t axis,
                            int64_t fallback, GError **error)
{
    JsonArray *list = tl_json_get_array(builder->layer, key, error);
    if (list == NULL || *error != NULL)
        return fallback;
    const int32_t n_axes = builder->input.rank - 2;
    if (json_array_get_length(list) == (guint)n_axes) {
        JsonNode *item = json_array_get_element(list, axis - 2);
        const int64_t number =
            json_node_get_value_type(item) == G_TYPE_INT64 ? json_node_get_int(item) : 0;
        if (number >= 1 && number <= TL_MAX_ELEMENTS)
            return number;
    }
    tl_set_error(error, TL_ERROR_DAMAGED,
                 _("“%s” must list a positive whole number for each axis after the channels, of "
                   "which there are %d"),
                 key, n_axes);
    return fallback;
}

static void read_window(TlBuilder *builder, const char *size_key, GError **error)
{
    const bool is_pool = builder->node.op->family == TL_FAMILY_POOL;
    const char *padding = tl_json_get_string(builder->layer, "padding", "valid", error);
    tl_builder_require(builder, size_key, error);
    if (*error != NULL || !tl_window_check_rank(&builder->input, error))
        return;
    if (!g_str_equal(padding, "valid") && !g_str_equal(padding, "same"))
        tl_set_error(error, TL_ERROR_DAMAGED, _("“padding” must be “valid” or “same”"));
    builder->node.window[0] = TL_SLIDE_NONE;
    for (int32_t axis = 2; axis < builder->input.rank; axis++) {
        TlSlide *slide = &builder->node.window[axis + 2 - builder->input.rank];
        slide->kernel = get_for_axis(builder, size_key, axis, 1, error);
        slide->stride = get_for_axis(builder, "stride", axis, is_pool ? slide->kernel : 1, error);
        slide->dilation = get_for_axis(builder, "dilation", axis, 1, error);
        if (g_str_equal(padding, "same"))
            tl_slide_pad_same(slide, builder->input.dims[axis]);
    }
}

static void build_conv(TlBuilder *builder, GError **error)
{
    TlNode *node = &builder->node;
    tl_builder_require(builder, "filters", error);
    const int64_t filters =
        tl_json_get_integer(builder->layer, "filters", 1, 1, TL_MAX_ELEMENTS, error);
    node->groups = tl_json_get_integer(builder->layer, "groups", 1, 1, TL_MAX_ELEMENTS, error);
    read_window(builder, "kernel", error);
    const int64_t channels = builder->input.dims[1];
    if (*error == NULL && (channels % node->groups != 0 || filters % node->groups != 0))
        tl_set_error(error, TL_ERROR_MISMATCH,
                     _("“groups” must divide both the %lld channels and the %lld filters"),
                     (long long)channels, (long long)filters);
    TlShape shape = {builder->input.rank,
                     {filters, channels / node->groups, node->window[0].kernel}};
    shape.dims[shape.rank - 1] = node->window[1].kernel;
    add_weights_and_bias(builder, &shape, error);
}

static void build_pool(TlBuilder *builder, GError **error)
{
    read_window(builder, "size", error);
}

static void build_global_pool(TlBuilder *builder, GError **error)
{
    builder->node.axis = 2;
    builder->node.n_axes = builder->input.rank - 2;
}

static void build_flatten(TlBuilder *builder, GError **error)
{
    builder->node.target = (TlShape){2, {1, (int64_t)tl_shape_size(&builder->input)}};
}

static void build_dropout(TlBuilder *builder, GError **error)
{
    tl_builder_require(builder, "rate", error);
    builder->node.alpha = (float)tl_json_get_number(builder->layer, "rate", 0, 0, 0.99, error);
}

static void build_dense(TlBuilder *builder, GError **error)
{
    const int64_t units = tl_json_get_integer(builder->layer, "units", (int64_t)builder->n_classes,
                                              1, TL_MAX_ELEMENTS, error);
    if (*error == NULL && builder->input.rank != 2)
        tl_set_error(error, TL_ERROR_MISMATCH,
                     _("a “flatten” or a global pool must come before it"));
    add_weights_and_bias(builder, &(TlShape){2, {units, builder->input.dims[1]}}, error);
}

static void build_batch_norm(TlBuilder *builder, GError **error)
{
    static const double scale_shift_mean_variance[] = {1, 0, 0, 1};
    builder->node.alpha = TL_NORM_EPSILON;
    for (size_t i = 0; i < G_N_ELEMENTS(scale_shift_mean_variance); i++)
        tl_builder_add_uniform(builder, &(TlShape){1, {builder->input.dims[1]}},
                               scale_shift_mean_variance[i], 0, error);
}

static void build_activation(TlBuilder *builder, GError **error)
{
    tl_builder_require(builder, "activation", error);
}

static const LayerKind KINDS[] = {
    {"conv",
     &tl_op_conv,
     build_conv,
     {"type", "filters", "kernel", "stride", "dilation", "groups", "padding", "bias", "weight_sd",
      "activation"}},
    {"max-pool", &tl_op_max_pool, build_pool, {"type", "size", "stride", "padding"}},
    {"avg-pool", &tl_op_average_pool, build_pool, {"type", "size", "stride", "padding"}},
    {"global-max-pool", &tl_op_reduce_max, build_global_pool, {"type"}},
    {"global-avg-pool", &tl_op_reduce_mean, build_global_pool, {"type"}},
    {"flatten", &tl_op_reshape, build_flatten, {"type"}},
    {"dropout", &tl_op_dropout, build_dropout, {"type", "rate"}},
    {"dense", &tl_op_dense, build_dense, {"type", "units", "bias", "weight_sd", "activation"}},
    {"batch-norm", &tl_op_batch_norm, build_batch_norm, {"type", "activation"}},
    {"activation", NULL, build_activation, {"type", "activation"}},
    {"lstm", NULL, tl_build_lstm, {"type", "units", "bidirectional", "sequences", "weight_sd"}},
    {"gru", NULL, tl_build_gru, {"type", "units", "bidirectional", "sequences", "weight_sd"}},
    {"attention", NULL, tl_build_attention, {"type", "heads", "weight_sd"}},
    {"layer-norm", NULL, tl_build_layer_norm, {"type", "epsilon", "activation"}},
    {"residual", NULL, tl_build_residual, {"type", "layers", "activation"}},
    {"branches", NULL, tl_build_branches, {"type", "branches"}},
};

static const LayerKind *find_kind(JsonObject *layer, GError **error)
{
    const char *type = tl_json_get_string(layer, "type", "", NULL);
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        if (g_str_equal(type, KINDS[i].type))
            return &KINDS[i];
        g_string_append_printf(known, "%s%s", i > 0 ? ", " : "", KINDS[i].type);
    }
    return tl_fail_null(error, TL_ERROR_UNSUPPORTED, _("unknown type “%s” (known: %s)"), type,
                        known->str);
}

int32_t tl_builder_add_node(const TlBuilder *builder, TlNode node, const char *stem, GError **error)
{
    if (*error != NULL)
        return TL_NONE;
    int32_t number = 1;
    for (int32_t i = 0; i < tl_graph_n_nodes(builder->network); i++)
        number += g_str_has_prefix(tl_graph_node(builder->network, i)->name, stem);
    g_snprintf(node.name, sizeof node.name, "%s%d", stem, number);
    return tl_graph_add_node(builder->network, &node, error);
}

static int32_t add_activation(const TlBuilder *builder, int32_t value, GError **error)
{
    const char *name = tl_json_get_string(builder->layer, "activation", NULL, error);
    if (name == NULL)
        return value;
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(ACTIVATIONS); i++) {
        TlNode node = {ACTIVATIONS[i].op, "", 1, {value}, .alpha = ACTIVATIONS[i].alpha};
        if (g_str_equal(name, ACTIVATIONS[i].name))
            return tl_builder_add_node(builder, node, name, error);
        g_string_append_printf(known, "%s%s", i > 0 ? ", " : "", ACTIVATIONS[i].name);
    }
    tl_set_error(error, TL_ERROR_UNSUPPORTED, _("unknown activation “%s” (known: %s)"), name,
                 known->str);
    return TL_NONE;
}

/* Returns the layer's output, which means nothing if *error is set. */
static int32_t add_layer(TlBuilder *builder, JsonNode *layer, int32_t value, GError **error)
{
    builder->layer = JSON_NODE_HOLDS_OBJECT(layer) ? json_node_get_object(layer) : NULL;
    const LayerKind *kind = find_kind(builder->layer, error);
    if (kind == NULL)
        return TL_NONE;
    tl_json_check_keys(builder->layer, kind->keys, error);
    builder->input = tl_graph_value(builder->network, value)->shape;
    builder->node = (TlNode){kind->op, "", 1, {value}};
    kind->build(builder, error);
    value = kind->op != NULL ? tl_builder_add_node(builder, builder->node, kind->type, error)
                             : builder->node.inputs[0];
    return *error == NULL ? add_activation(builder, value, error) : TL_NONE;
}

int32_t tl_builder_add_layers(const TlBuilder *outer, JsonArray *layers, int32_t input,
                              uint64_t seed, GError **error)
{
    int32_t value = input;
    for (guint i = 0; i < tl_json_length(layers) && *error == NULL; i++) {
        TlBuilder builder = {outer->network, outer->n_classes, tl_random_stream(seed, i)};
        value = add_layer(&builder, json_array_get_element(layers, i), value, error);
        g_prefix_error(error, _("layer %u: "), i);
    }
    return value;
}

static bool check_logits(const TlShape *shape, size_t n_classes, GError **error)
{
    const size_t count = tl_shape_size(shape);
    if (shape->rank == 2 && (count == n_classes || (count == 1 && n_classes == 2)))
        return true;
    const TlShape sample = tl_shape_drop_first(shape);
    g_autofree char *text = tl_shape_to_string(&sample);
    return tl_fail(error, TL_ERROR_MISMATCH,
                   _("the last layer gives %s values, not one for each of the %zu classes"), text,
                   n_classes);
}

TlNetwork *tl_network_new_from_layers(const TlShape *input, JsonArray *layers, size_t n_classes,
                                      uint64_t seed, GError **error)
{
    if (layers == NULL || json_array_get_length(layers) == 0)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("there are no layers"));
    g_autoptr(TlNetwork) network = tl_graph_new(input, error);
    if (network == NULL)
        return NULL;
    GError *cause = NULL;
    const int32_t value = tl_builder_add_layers(&(TlBuilder){network, n_classes}, layers,
                                                TL_INPUT_VALUE, seed, &cause);
    if (!tl_check(error, cause, NULL) ||
        !check_logits(&tl_graph_value(network, value)->shape, n_classes, error))
        return NULL;
    tl_graph_finish(network, value);
    return g_steal_pointer(&network);
}
