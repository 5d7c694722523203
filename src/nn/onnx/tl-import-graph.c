/* Turns a parsed file's graph into a network that ends in logits. */
#include "tl-import.h"
#include "tl-onnx-file.h"

#define OLDEST_OPSET 9
#define NEWEST_OPSET 22
#define MAX_FILE_NODES 65536
#define MAX_NAMED_OPERATORS 8

typedef struct {
    TlImport import;
    const TlOnnx *onnx;
    GHashTable *by_name;     /* symbols */
    GPtrArray *needed;       /* the nodes that lead to the logits, last first */
    const Onnx__Node *final; /* the Softmax, LogSoftmax or Sigmoid after the logits, or NULL */
    const char *logits;
} Walk;

static bool is_one_of(const Onnx__Node *node, const char *const *types)
{
    return tl_onnx_is_standard_domain(node->domain) && g_strv_contains(types, node->op_type);
}

static bool find_opset(Walk *walk, GError **error)
{
    const Onnx__Model *model = walk->onnx->model;
    for (size_t i = 0; i < model->n_opset_import; i++)
        if (tl_onnx_is_standard_domain(model->opset_import[i]->domain))
            walk->import.opset = model->opset_import[i]->version;
    if (walk->import.opset == 0)
        return tl_fail(error, TL_ERROR_DAMAGED, _("it names no opset, and may be cut short"));
    if (walk->import.opset < OLDEST_OPSET || walk->import.opset > NEWEST_OPSET)
        return tl_fail(error, TL_ERROR_UNSUPPORTED,
                       _("it has opset %lld, but %d to %d are supported"),
                       (long long)walk->import.opset, OLDEST_OPSET, NEWEST_OPSET);
    return model->graph->n_node <= MAX_FILE_NODES ||
           tl_fail(error, TL_ERROR_LIMIT, _("the network has more than %d operators"),
                   MAX_FILE_NODES);
}

/* Looks back from the output, through whatever only repackages probabilities, for their source. */
static void find_logits(Walk *walk)
{
    static const char *const wrappers[] = {"Identity", "Cast",      "Reshape", "Flatten",
                                           "Squeeze",  "Unsqueeze", "Log",     NULL};
    static const char *const finals[] = {"Softmax", "LogSoftmax", "Sigmoid", NULL};
    const Onnx__Graph *graph = walk->onnx->model->graph;
    const char *name = walk->logits = graph->output[0]->name;
    bool has_log = false;
    for (size_t n = graph->n_node; n-- > 0;) {
        const Onnx__Node *node = graph->node[n];
        if (node->n_output == 0 || node->n_input == 0 || !g_str_equal(node->output[0], name))
            continue;
        if (is_one_of(node, finals) && (!has_log || g_str_equal(node->op_type, "Softmax"))) {
            walk->final = node;
            walk->logits = node->input[0];
        }
        if (!is_one_of(node, wrappers))
            return;
        has_log |= g_str_equal(node->op_type, "Log");
        name = node->input[0];
    }
}

static void find_needed(Walk *walk)
{
    const Onnx__Graph *graph = walk->onnx->model->graph;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_add(names, (void *)walk->logits);
    for (size_t n = graph->n_node; n-- > 0;) {
        Onnx__Node *node = graph->node[n];
        bool is_needed = false;
        for (size_t i = 0; i < node->n_output; i++)
            is_needed |= *node->output[i] != '\0' && g_hash_table_contains(names, node->output[i]);
        if (is_needed)
            g_ptr_array_add(walk->needed, node);
        for (size_t i = 0; is_needed && i < node->n_input; i++)
            g_hash_table_add(names, node->input[i]);
    }
}

static const TlConverter *find_converter(const Onnx__Node *node)
{
    static const TlConverter *const tables[] = {tl_layer_converters, tl_maths_converters,
                                                tl_layout_converters, tl_constant_converters,
                                                tl_sequence_converters};
    if (g_str_equal(node->domain, TL_ONNX_ML_DOMAIN))
        return g_str_equal(node->op_type, tl_tree_converters->type) ? tl_tree_converters : NULL;
    for (size_t t = 0; tl_onnx_is_standard_domain(node->domain) && t < G_N_ELEMENTS(tables); t++)
        for (const TlConverter *row = tables[t]; row->type != NULL; row++)
            if (g_str_equal(row->type, node->op_type))
                return row;
    return NULL;
}

/* Names them all at once, so that nobody has to find them one export at a time. */
static bool check_operators(const Walk *walk, GError **error)
{
    char *names[MAX_NAMED_OPERATORS + 1] = {NULL};
    size_t count = 0;
    for (guint n = walk->needed->len; n-- > 0 && count < MAX_NAMED_OPERATORS;) {
        const Onnx__Node *node = walk->needed->pdata[n];
        if (find_converter(node) != NULL)
            continue;
        g_autofree char *name = tl_onnx_is_standard_domain(node->domain)
                                    ? g_strdup_printf("%.64s", node->op_type)
                                    : g_strdup_printf("%.64s.%.64s", node->domain, node->op_type);
        if (!g_strv_contains((const char *const *)names, name))
            names[count++] = g_steal_pointer(&name);
    }
    g_autofree char *list = g_strjoinv(", ", names);
    for (size_t i = 0; i < count; i++)
        g_free(names[i]);
    return count == 0 || tl_fail(error, TL_ERROR_UNSUPPORTED,
                                 g_dngettext(GETTEXT_PACKAGE, "unsupported operator: %s",
                                             "unsupported operators: %s", count),
                                 list);
}

static const TlSymbol *look_up(Walk *walk, const char *name)
{
    const TlSymbol *symbol = g_hash_table_lookup(walk->by_name, name);
    if (symbol != NULL)
        return symbol;
    const Onnx__Tensor *tensor = g_hash_table_lookup(walk->onnx->initializers, name);
    if (tensor == NULL)
        return tl_import_fail(
            &walk->import, TL_ERROR_DAMAGED,
            _("“%s” is neither a weight nor the first output of an earlier operator"), name);
    symbol = tl_import_tensor(&walk->import, tensor);
    g_hash_table_insert(walk->by_name, tensor->name, (void *)symbol);
    return symbol;
}

static void define(Walk *walk, char *name, const TlSymbol *symbol)
{
    if (*name != '\0' && !g_hash_table_insert(walk->by_name, name, (void *)symbol))
        (void)tl_import_fail(&walk->import, TL_ERROR_DAMAGED, _("“%s” is defined twice"), name);
}

static void convert_node(Walk *walk, const Onnx__Node *node)
{
    TlImport *import = &walk->import;
    const TlConverter *converter = find_converter(node);
    g_autofree const TlSymbol **inputs = g_new0(const TlSymbol *, node->n_input);
    for (size_t i = 0; i < MAX(node->n_input, converter->n_required); i++) {
        if (i < node->n_input && *node->input[i] != '\0')
            inputs[i] = look_up(walk, node->input[i]);
        else if (i < converter->n_required)
            (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("an input is missing"));
    }
    import->node = node;
    import->op = converter->op;
    import->inputs = inputs;
    const TlSymbol *output = import->error == NULL ? converter->convert(import) : NULL;
    define(walk, node->output[0], output);
    if (import->second_output != NULL)
        define(walk, node->output[1], g_steal_pointer(&import->second_output));
    import->op = NULL;
    import->inputs = NULL;
    g_prefix_error(&import->error, _("%s “%.200s”: "), node->op_type,
                   *node->name != '\0' ? node->name : node->output[0]);
}

/* A lone Sigmoid is the two-class form of Softmax; over several outputs it is an activation. */
static const TlSymbol *settle_final(Walk *walk, const TlSymbol *logits, int64_t count)
{
    TlImport *import = &walk->import;
    import->node = walk->final;
    if (g_str_equal(walk->final->op_type, "Sigmoid"))
        return count == 1
                   ? logits
                   : tl_import_apply(import, (TlNode){&tl_op_sigmoid, .n_inputs = 1}, &logits);
    const TlShape *shape = &logits->shape;
    const bool one_axis = walk->import.opset >= TL_OPSET_OF_ONE_AXIS_SOFTMAX;
    const int32_t axis =
        tl_import_axis(import, tl_import_integer(import, "axis", one_axis ? -1 : 1), shape->rank);
    if (tl_shape_span(shape, axis, one_axis ? axis + 1 : shape->rank) != count ||
        (axis == 0 && import->batch > 1))
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("the final %s is not taken over the classes"),
                              walk->final->op_type);
    return logits;
}

static void finish(Walk *walk)
{
    TlImport *import = &walk->import;
    const TlSymbol *logits = look_up(walk, walk->logits);
    if (logits == NULL || logits->data != NULL) {
        (void)tl_import_fail(import, TL_ERROR_DAMAGED,
                             _("the output does not depend on the input"));
        return;
    }
    if (tl_shape_span(&logits->shape, 0, logits->batch_axis) > 1)
        tl_import_fail_batch(import);
    logits = tl_import_upright(import, logits);
    const TlShape shape = tl_graph_value(import->network, logits->value)->shape;
    const int64_t count = (int64_t)tl_shape_size(&shape);
    int64_t longest = 1;
    for (int32_t axis = 0; axis < shape.rank; axis++)
        longest = MAX(longest, shape.dims[axis]);
    if (longest != count) {
        g_autofree char *text = tl_shape_to_string(&shape);
        (void)tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                             _("the output is %s, not one score for each class"), text);
    }
    if (walk->final != NULL)
        logits = settle_final(walk, logits, count);
    logits = tl_import_reshape(import, logits, &(TlShape){2, {import->batch, count}});

    if (import->error == NULL)
        tl_graph_finish(import->network, logits->value);
}

static bool check_input(const TlShape *declared, const TlShape *given, GError **error)
{
    TlShape filled = *declared;
    for (int32_t axis = 0; given != NULL && axis < filled.rank; axis++)
        filled.dims[axis] = filled.dims[axis] < 0 ? given->dims[axis] : filled.dims[axis];
    g_autofree char *wanted = tl_shape_to_string(declared);
    if (given != NULL && !tl_shape_equal(&filled, given)) {
        g_autofree char *offered = tl_shape_to_string(given);
        return tl_fail(error, TL_ERROR_MISMATCH, _("the network takes an input of %s, not %s"),
                       wanted, offered);
    }
    for (int32_t axis = 0; axis < filled.rank; axis++)
        if (filled.dims[axis] < 0)
            return tl_fail(error, TL_ERROR_INCOMPLETE,
                           _("the input’s size, %s, is not fully given"), wanted);
    return true;
}

static void build(Walk *walk, const TlShape *input)
{
    TlImport *import = &walk->import;
    if (!find_opset(walk, &import->error))
        return;
    find_logits(walk);
    find_needed(walk);
    if (!check_operators(walk, &import->error) ||
        !check_input(&walk->onnx->input_shape, input, &import->error))
        return;
    import->network =
        tl_graph_new(input != NULL ? input : &walk->onnx->input_shape, &import->error);
    if (import->network == NULL)
        return;
    g_hash_table_insert(walk->by_name, (void *)walk->onnx->input_name,
                        (void *)tl_import_activation(import, TL_INPUT_VALUE));
    for (guint n = walk->needed->len; n-- > 0 && import->error == NULL;)
        convert_node(walk, walk->needed->pdata[n]);
    if (import->error == NULL)
        finish(walk);
}

TlNetwork *tl_onnx_to_network(const TlOnnx *onnx, const TlShape *input, GError **error)
{
    g_autoptr(GPtrArray) symbols = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) needed = g_ptr_array_new();
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    Walk walk = {
        {.batch = onnx->batch, .symbols = symbols}, onnx, .by_name = by_name, .needed = needed};
    build(&walk, input);
    g_autoptr(GError) cause = walk.import.error;
    if (cause == NULL)
        return walk.import.network;
    tl_network_unref(walk.import.network);
    return tl_fail_null(error, (TlError)cause->code, "%s: %s", onnx->name, cause->message);
}
