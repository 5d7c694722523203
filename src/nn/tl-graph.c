/* Builds a network node by node, within the limits, and keeps it. */
#include "tl-graph.h"

#include "tl-memory.h"

#include <math.h>

static void clear_value(void *data)
{
    g_clear_pointer(&((TlValue *)data)->constant, g_atomic_rc_box_release);
}

static void clear_network(void *data)
{
    TlNetwork *network = data;
    g_array_unref(network->nodes);
    g_array_unref(network->values);
}

static GArray *new_values(void)
{
    GArray *values = g_array_new(FALSE, FALSE, sizeof(TlValue));
    g_array_set_clear_func(values, clear_value);
    return values;
}

static int32_t append_value(TlNetwork *network, const TlShape *shape, float *constant)
{
    const TlValue value = {*shape, constant, .producer = TL_NONE, .last_user = TL_NONE};
    g_array_append_val(network->values, value);
    return tl_graph_n_values(network) - 1;
}

static bool check_not_empty(const TlShape *shape, GError **error)
{
    return tl_shape_size(shape) > 0 || tl_fail(error, TL_ERROR_DAMAGED, _("a tensor is empty"));
}

static bool check_tensor(const TlShape *shape, GError **error)
{
    return tl_shape_check_size(shape, error) && check_not_empty(shape, error);
}

TlNetwork *tl_graph_new(const TlShape *input, GError **error)
{
    if (input->rank < 1 || input->rank >= TL_MAX_RANK)
        return tl_fail_null(error, TL_ERROR_LIMIT,
                            _("the input must have 1 to %d axes besides the batch"),
                            TL_MAX_RANK - 1);
    if (!check_tensor(input, error))
        return NULL;
    TlNetwork *network = g_atomic_rc_box_new0(TlNetwork);
    network->nodes = g_array_new(FALSE, FALSE, sizeof(TlNode));
    network->values = new_values();
    network->input_shape = *input;
    const TlShape one_row = tl_shape_prepend(input, 1);
    append_value(network, &one_row, NULL);
    return network;
}

static bool check_constant(const TlNetwork *network, const TlShape *shape, const float *data,
                           GError **error)
{
    if (!tl_shape_check_weights(shape, error) || !check_not_empty(shape, error))
        return false;
    const size_t count = tl_shape_size(shape);
    if (network->constant_elements + count > TL_MAX_CONSTANT_ELEMENTS)
        return tl_fail(error, TL_ERROR_LIMIT, _("the network has more than %zu weights"),
                       TL_MAX_CONSTANT_ELEMENTS);
    for (size_t i = 0; data != NULL && i < count; i++)
        if (!isfinite(data[i]))
            return tl_fail(error, TL_ERROR_DAMAGED, _("a weight is not a finite number"));
    return true;
}

int32_t tl_graph_add_constant(TlNetwork *network, const TlShape *shape, const float *data,
                              GError **error)
{
    if (!check_constant(network, shape, data, error))
        return TL_NONE;
    float *constant = tl_tensor_box_new(data, tl_shape_size(shape));
    network->constant_elements += tl_shape_size(shape);
    return append_value(network, shape, constant);
}

TlCall tl_graph_call(const TlNetwork *network, const TlNode *node)
{
    TlCall call = {.node = node, .n_threads = 1};
    for (int32_t i = 0; i < node->n_inputs; i++)
        call.in[i].shape = tl_graph_value(network, node->inputs[i])->shape;
    call.out.shape = tl_graph_value(network, node->output)->shape;
    return call;
}

static bool admit(TlNetwork *network, TlCall *call, GError **error)
{
    if (tl_graph_n_nodes(network) == TL_MAX_NODES)
        return tl_fail(error, TL_ERROR_LIMIT, _("the network has more than %d operators"),
                       TL_MAX_NODES);
    if (!call->node->op->shape(call, error) || !check_tensor(&call->out.shape, error))
        return false;
    const TlOperator *op = call->node->op;
    network->activation_elements +=
        tl_shape_size(&call->out.shape) + (op->kept != NULL ? op->kept(call) : 0);
    network->work += tl_call_work(call);
    if (network->activation_elements > TL_MAX_ACTIVATION_ELEMENTS)
        return tl_fail(error, TL_ERROR_LIMIT, _("one sample needs more than %zu activations"),
                       TL_MAX_ACTIVATION_ELEMENTS);
    if (network->work > TL_MAX_WORK)
        return tl_fail(error, TL_ERROR_LIMIT, _("one sample needs more than %.0f operations"),
                       TL_MAX_WORK);
    return true;
}

static bool has_node_named(const TlNetwork *network, const char *name)
{
    for (int32_t i = 0; i < tl_graph_n_nodes(network); i++)
        if (g_str_equal(tl_graph_node(network, i)->name, name))
            return true;
    return false;
}

/* Names are shown in menus and typed in lists of rules, where "," and "=" separate. */
static void settle_name(const TlNetwork *network, TlNode *node)
{
    char stem[TL_NAME_SIZE - 12];
    g_strlcpy(stem, node->name[0] != '\0' ? node->name : node->op->name, sizeof stem);
    const char *valid_end;
    g_utf8_validate(stem, -1, &valid_end);
    stem[valid_end - stem] = '\0';
    for (char *c = stem; *c != '\0'; c++)
        if (*c == ',' || *c == '=' || g_ascii_iscntrl(*c) || g_ascii_isspace(*c))
            *c = '_';
    g_strlcpy(node->name, stem, sizeof node->name);
    for (int32_t suffix = tl_graph_n_nodes(network);
         node->name[0] == '\0' || has_node_named(network, node->name); suffix += TL_MAX_NODES)
        g_snprintf(node->name, sizeof node->name, "%s_%d", stem, suffix);
}

int32_t tl_graph_add_node(TlNetwork *network, const TlNode *node, GError **error)
{
    TlNode added = *node;
    added.output = TL_INPUT_VALUE;
    TlCall call = tl_graph_call(network, &added);
    if (!admit(network, &call, error))
        return TL_NONE;
    settle_name(network, &added);
    added.output = append_value(network, &call.out.shape, NULL);
    g_array_append_val(network->nodes, added);
    return added.output;
}

/* Moves a value into the network's new list, once, and returns its new index. */
static int32_t move_value(TlNetwork *network, GArray *old, int32_t *moved_to, int32_t index)
{
    TlValue *value = &g_array_index(old, TlValue, index);
    if (moved_to[index] == TL_NONE)
        moved_to[index] = append_value(network, &value->shape, g_steal_pointer(&value->constant));
    return moved_to[index];
}

static void drop_unneeded_nodes(TlNetwork *network, int32_t output)
{
    g_autofree bool *needed = g_new0(bool, network->values->len);
    needed[output] = true;
    for (int32_t n = tl_graph_n_nodes(network) - 1; n >= 0; n--) {
        const TlNode *node = tl_graph_node(network, n);
        if (!needed[node->output]) {
            g_array_remove_index(network->nodes, n);
            continue;
        }
        for (int32_t i = 0; i < node->n_inputs; i++)
            needed[node->inputs[i]] = true;
    }
}

void tl_graph_finish(TlNetwork *network, int32_t output)
{
    drop_unneeded_nodes(network, output);
    g_autoptr(GArray) old = network->values;
    g_autofree int32_t *moved_to = g_new(int32_t, old->len);
    for (guint v = 0; v < old->len; v++)
        moved_to[v] = TL_NONE;
    network->values = new_values();
    move_value(network, old, moved_to, TL_INPUT_VALUE);
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        TlNode *node = tl_graph_node(network, n);
        for (int32_t i = 0; i < node->n_inputs; i++) {
            node->inputs[i] = move_value(network, old, moved_to, node->inputs[i]);
            tl_graph_value(network, node->inputs[i])->n_uses++;
            tl_graph_value(network, node->inputs[i])->last_user = n;
        }
        node->output = move_value(network, old, moved_to, node->output);
        tl_graph_value(network, node->output)->producer = n;
    }
    network->output = move_value(network, old, moved_to, output);
    tl_graph_value(network, network->output)->n_uses++;
}

TlNode *tl_graph_sole_user(const TlNetwork *network, int32_t value)
{
    const TlValue *read = tl_graph_value(network, value);
    return read->n_uses == 1 && read->last_user != TL_NONE ? tl_graph_node(network, read->last_user)
                                                           : NULL;
}

int32_t tl_node_n_weights(const TlNode *node)
{
    return MIN(node->op->n_weights, node->n_inputs - 1);
}

static TlNetwork *duplicate(const TlNetwork *network, bool share)
{
    TlNetwork *copy = g_atomic_rc_box_new(TlNetwork);
    *copy = *network;
    copy->nodes = g_array_copy(network->nodes);
    copy->values = new_values();
    for (int32_t v = 0; v < tl_graph_n_values(network); v++) {
        TlValue value = *tl_graph_value(network, v);
        if (value.constant != NULL)
            value.constant = share ? g_atomic_rc_box_acquire(value.constant)
                                   : tl_tensor_box_new(value.constant, tl_shape_size(&value.shape));
        g_array_append_val(copy->values, value);
    }
    return copy;
}

TlNetwork *tl_graph_share(const TlNetwork *network)
{
    return duplicate(network, true);
}

TlNetwork *tl_network_copy(const TlNetwork *network)
{
    return duplicate(network, false);
}

TlNetwork *tl_network_ref(TlNetwork *network)
{
    return g_atomic_rc_box_acquire(network);
}

void tl_network_unref(TlNetwork *network)
{
    if (network != NULL)
        g_atomic_rc_box_release_full(network, clear_network);
}

const TlShape *tl_network_input_shape(const TlNetwork *network)
{
    return &network->input_shape;
}

size_t tl_network_n_outputs(const TlNetwork *network)
{
    return tl_graph_value_size(network, network->output);
}

bool tl_network_has_gradient(const TlNetwork *network)
{
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++)
        if (tl_graph_node(network, n)->op->backward == NULL)
            return false;
    return true;
}

size_t tl_network_n_parameters(const TlNetwork *network)
{
    size_t count = 0;
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        for (int32_t i = 1; i <= tl_node_n_weights(node); i++)
            count += tl_graph_value_size(network, node->inputs[i]);
    }
    return count;
}
