/* Writes a network as an ONNX file. */
#include "onnx-subset.pb-c.h"
#include "tl-onnx-file.h"
#include "tl-onnx.h"
#include "tl-trees.h"

#define OPSET 13
#define IR_VERSION 7
/* For a network with a layer norm. */
#define LATER_OPSET 17
#define LATER_IR_VERSION 8
#define ML_OPSET 1
#define MAX_ATTRIBUTES 16

typedef struct {
    const TlNetwork *network;
    GPtrArray *memory;
    GPtrArray *initializers, *nodes;
    const TlNode *source; /* the node being written, */
    Onnx__Node *node;     /* and what it becomes, */
    const char *part;     /* or a part of it */
} Writer;

static void *keep(Writer *writer, void *block)
{
    g_ptr_array_add(writer->memory, block);
    return block;
}

/* A copy of `object` that lasts until the file is packed. */
#define KEEP(writer, object) keep(writer, g_memdup2(&(object), sizeof(object)))

static char *name_value(Writer *writer, int32_t value)
{
    if (value == TL_INPUT_VALUE)
        return keep(writer, g_strdup("input"));
    return keep(writer, value == writer->network->output ? g_strdup("logits")
                                                         : g_strdup_printf("v%d", value));
}

static Onnx__Attribute *add_attribute(Writer *writer, const char *name, Onnx__Attribute__Type type)
{
    Onnx__Attribute attribute = ONNX__ATTRIBUTE__INIT;
    attribute.name = keep(writer, g_strdup(name));
    attribute.has_type = true;
    attribute.type = type;
    attribute.has_i = type == ONNX__ATTRIBUTE__TYPE__INT;
    attribute.has_f = type == ONNX__ATTRIBUTE__TYPE__FLOAT;
    return writer->node->attribute[writer->node->n_attribute++] = KEEP(writer, attribute);
}

static void set_integer(Writer *writer, const char *name, int64_t number)
{
    add_attribute(writer, name, ONNX__ATTRIBUTE__TYPE__INT)->i = number;
}

static void set_number(Writer *writer, const char *name, float number)
{
    add_attribute(writer, name, ONNX__ATTRIBUTE__TYPE__FLOAT)->f = number;
}

static void set_list(Writer *writer, const char *name, const int64_t *items, size_t count)
{
    Onnx__Attribute *attribute = add_attribute(writer, name, ONNX__ATTRIBUTE__TYPE__INTS);
    attribute->n_ints = count;
    attribute->ints = keep(writer, g_memdup2(items, count * sizeof *items));
}

/* Appends a constant to the node's inputs. `data` must last until the file is packed. */
static void add_constant(Writer *writer, Onnx__Tensor__Type type, const TlShape *shape, void *data)
{
    Onnx__Tensor tensor = ONNX__TENSOR__INIT;
    tensor.name = keep(writer, g_strdup_printf("v%d%s.%zu", writer->source->output, writer->part,
                                               writer->node->n_input));
    tensor.n_dims = shape->rank;
    tensor.dims = KEEP(writer, shape->dims);
    tensor.has_data_type = tensor.has_raw_data = true;
    tensor.data_type = type;
    const size_t size = type == ONNX__TENSOR__TYPE__FLOAT ? sizeof(float) : sizeof(int64_t);
    tensor.raw_data = (ProtobufCBinaryData){tl_shape_size(shape) * size, data};
    g_ptr_array_add(writer->initializers, KEEP(writer, tensor));
    writer->node->input[writer->node->n_input++] = tensor.name;
}

static void add_number(Writer *writer, float number)
{
    add_constant(writer, ONNX__TENSOR__TYPE__FLOAT, &(TlShape){0}, KEEP(writer, number));
}

static void add_list(Writer *writer, const int64_t *items, int32_t count)
{
    add_constant(writer, ONNX__TENSOR__TYPE__INT64, &(TlShape){1, {count}},
                 keep(writer, g_memdup2(items, count * sizeof *items)));
}

static void write_window(Writer *writer, const TlNode *node, int32_t n_axes)
{
    int64_t kernel[2], strides[2], dilations[2], pads[4];
    for (int32_t i = 0; i < n_axes; i++) {
        const TlSlide *slide = &node->window[i + 2 - n_axes];
        kernel[i] = slide->kernel;
        strides[i] = slide->stride;
        dilations[i] = slide->dilation;
        pads[i] = slide->before;
        pads[n_axes + i] = slide->after;
    }
    set_list(writer, "kernel_shape", kernel, n_axes);
    set_list(writer, "strides", strides, n_axes);
    set_list(writer, "pads", pads, 2 * n_axes);
    if (node->op == &tl_op_average_pool)
        set_integer(writer, "count_include_pad", node->count_padding);
    else
        set_list(writer, "dilations", dilations, n_axes);
    if (node->op == &tl_op_conv)
        set_integer(writer, "group", node->groups);
    else
        set_integer(writer, "ceil_mode", node->round_up);
}

static void write_reduction(Writer *writer, const TlNode *node)
{
    int64_t axes[TL_MAX_RANK];
    for (int32_t i = 0; i < node->n_axes; i++)
        axes[i] = node->axis + i;
    if (node->op == &tl_op_reduce_sum)
        add_list(writer, axes, node->n_axes);
    else
        set_list(writer, "axes", axes, node->n_axes);
    set_integer(writer, "keepdims", node->keep_axes);
}

static void write_slice(Writer *writer, const TlNode *node, int32_t rank)
{
    int64_t starts[TL_MAX_RANK], ends[TL_MAX_RANK], axes[TL_MAX_RANK], steps[TL_MAX_RANK];
    for (int32_t i = 0; i < rank - 1; i++) {
        const TlAxisMap *map = &node->maps[i + 1];
        const int64_t end = map->start + map->count * map->step;
        starts[i] = map->start;
        /* A negative end would count from the axis's end. */
        ends[i] = end < 0 ? INT64_MIN : end;
        axes[i] = i + 1;
        steps[i] = map->step;
    }
    add_list(writer, starts, rank - 1);
    add_list(writer, ends, rank - 1);
    add_list(writer, axes, rank - 1);
    add_list(writer, steps, rank - 1);
}

static void write_remap(Writer *writer, const TlNode *node, const TlShape *input)
{
    static const char *const modes[] = {
        [TL_EDGE_CONSTANT] = "constant", [TL_EDGE_REFLECT] = "reflect", [TL_EDGE_REPEAT] = "edge"};
    int64_t order[TL_MAX_RANK], pads[2 * TL_MAX_RANK];
    for (int32_t axis = 0; axis < input->rank; axis++) {
        const TlAxisMap *map = &node->maps[axis];
        order[axis] = map->source;
        pads[axis] = -map->start;
        pads[input->rank + axis] = map->start + map->count - input->dims[axis];
    }
    if (node->op == &tl_op_transpose) {
        set_list(writer, "perm", order, input->rank);
    } else if (node->op == &tl_op_slice) {
        write_slice(writer, node, input->rank);
    } else {
        add_list(writer, pads, 2 * input->rank);
        add_number(writer, node->alpha);
        add_attribute(writer, "mode", ONNX__ATTRIBUTE__TYPE__STRING)->s =
            keep(writer, g_strdup(modes[node->edge]));
    }
}

static void set_numbers(Writer *writer, const char *name, const float *numbers, size_t count)
{
    Onnx__Attribute *attribute = add_attribute(writer, name, ONNX__ATTRIBUTE__TYPE__FLOATS);
    attribute->n_floats = count;
    attribute->floats = keep(writer, g_memdup2(numbers, count * sizeof *numbers));
}

/* The first five lists have an item for each node, and the others one for each leaf. */
static void write_trees(Writer *writer, const TlNode *node)
{
    static const char *const names[] = {
        "nodes_treeids",      "nodes_nodeids",  "nodes_featureids", "nodes_truenodeids",
        "nodes_falsenodeids", "target_treeids", "target_nodeids",   "target_ids"};
    const size_t n_lists = G_N_ELEMENTS(names), n_node_lists = 5;
    const TlValue *table = tl_graph_value(writer->network, node->inputs[1]);
    const TlValue *base = tl_graph_value(writer->network, node->inputs[2]);
    const int64_t count = table->shape.dims[0];
    g_autofree int64_t *lists = g_new(int64_t, n_lists * count);
    g_autofree float *values = g_new(float, 2 * count);
    Onnx__Attribute *modes = add_attribute(writer, "nodes_modes", ONNX__ATTRIBUTE__TYPE__STRINGS);
    modes->strings = keep(writer, g_new(char *, count));
    char *leaf = keep(writer, g_strdup("LEAF")), *branch = keep(writer, g_strdup("BRANCH_LT"));
    int64_t tree = -1, root = 0, n_leaves = 0;
    for (int64_t i = 0; i < count; i++) {
        const float *row = table->constant + i * TL_TREE_COLUMNS;
        root = row[TL_TREE_END] > 0 ? i : root;
        tree += root == i;
        const bool is_leaf = row[TL_TREE_FEATURE] < 0;
        const int64_t id = i - root, link = (int64_t)row[TL_TREE_LINK];
        const int64_t of_leaf[] = {tree, id, 0, 0, 0, tree, id, link};
        const int64_t of_branch[] = {tree, id, (int64_t)row[TL_TREE_FEATURE], id + 1, link - root};
        for (size_t list = 0; list < n_node_lists; list++)
            lists[list * count + i] = is_leaf ? of_leaf[list] : of_branch[list];
        for (size_t list = n_node_lists; list < n_lists; list++)
            lists[list * count + n_leaves] = of_leaf[list];
        values[i] = is_leaf ? 0 : row[TL_TREE_VALUE];
        values[count + n_leaves] = row[TL_TREE_VALUE];
        modes->strings[modes->n_strings++] = is_leaf ? leaf : branch;
        n_leaves += is_leaf;
    }
    for (size_t list = 0; list < n_lists; list++)
        set_list(writer, names[list], lists + list * count, list < n_node_lists ? count : n_leaves);
    set_numbers(writer, "nodes_values", values, count);
    set_numbers(writer, "target_weights", values + count, n_leaves);
    set_numbers(writer, "base_values", base->constant, base->shape.dims[0]);
    set_integer(writer, "n_targets", base->shape.dims[0]);
    writer->node->domain = keep(writer, g_strdup(TL_ONNX_ML_DOMAIN));
}

static void write_settings(Writer *writer, const TlNode *node)
{
    const TlOperator *op = node->op;
    const TlShape *input = &tl_graph_value(writer->network, node->inputs[0])->shape;
    if (op->family == TL_FAMILY_CONV || op->family == TL_FAMILY_POOL) {
        write_window(writer, node, input->rank - 2);
    } else if (op->family == TL_FAMILY_REDUCE) {
        write_reduction(writer, node);
    } else if (op->family == TL_FAMILY_REMAP) {
        write_remap(writer, node, input);
    } else if (op == &tl_op_trees) {
        write_trees(writer, node);
    } else if (op == &tl_op_reshape) {
        TlShape target = node->target;
        target.dims[0] = -1;
        add_list(writer, target.dims, target.rank);
    } else if (op == &tl_op_dense) {
        set_integer(writer, "transB", 1);
    } else if (op == &tl_op_concat) {
        set_integer(writer, "axis", node->axis);
    } else if (op == &tl_op_batch_norm || op == &tl_op_layer_norm) {
        set_number(writer, "epsilon", node->alpha);
    } else if (op == &tl_op_leaky_relu || op == &tl_op_elu) {
        set_number(writer, "alpha", node->alpha);
    } else if (op == &tl_op_dropout || op == &tl_op_pow || op == &tl_op_clip) {
        add_number(writer, node->alpha);
        if (op == &tl_op_clip)
            add_number(writer, node->beta);
    }
}

/* Starts a node for the source. All but the chief one have a `part` of the name to themselves. */
static void start_node(Writer *writer, const char *type, const char *part, char *output)
{
    Onnx__Node node = ONNX__NODE__INIT;
    node.name = keep(writer, g_strconcat(writer->source->name, part, NULL));
    node.op_type = keep(writer, g_strdup(type));
    node.input = keep(writer, g_new(char *, TL_MAX_INPUTS));
    node.attribute = keep(writer, g_new(Onnx__Attribute *, MAX_ATTRIBUTES));
    node.output = keep(writer, g_new(char *, 2));
    node.output[node.n_output++] = output;
    writer->node = KEEP(writer, node);
    writer->part = part;
    g_ptr_array_add(writer->nodes, writer->node);
}

static void add_inputs(Writer *writer, int32_t first, int32_t end)
{
    for (int32_t i = first; i < end; i++) {
        const TlValue *value = tl_graph_value(writer->network, writer->source->inputs[i]);
        if (value->constant != NULL)
            add_constant(writer, ONNX__TENSOR__TYPE__FLOAT, &value->shape, value->constant);
        else
            writer->node->input[writer->node->n_input++] =
                name_value(writer, writer->source->inputs[i]);
    }
}

/* ONNX Runtime takes these only with time first, so they stand between two transposes. */
static void write_recurrent(Writer *writer, const TlNode *source)
{
    const int64_t *sizes = tl_graph_value(writer->network, source->inputs[2])->shape.dims;
    TlShape shape = tl_graph_value(writer->network, source->output)->shape;
    char *between[3];
    for (int32_t i = 0; i < 3; i++)
        between[i] = keep(writer, g_strdup_printf("v%d-%d", source->output, i));
    start_node(writer, "Transpose", ".steps", between[0]);
    add_inputs(writer, 0, 1);
    set_list(writer, "perm", (int64_t[]){1, 0, 2}, 3);

    start_node(writer, source->op->name, "",
               source->sequences ? between[1] : keep(writer, g_strdup("")));
    if (!source->sequences)
        writer->node->output[writer->node->n_output++] = between[1];
    writer->node->input[writer->node->n_input++] = between[0];
    add_inputs(writer, 1, source->n_inputs);
    set_integer(writer, "hidden_size", sizes[2]);
    add_attribute(writer, "direction", ONNX__ATTRIBUTE__TYPE__STRING)->s =
        keep(writer, g_strdup(sizes[0] == 2 ? "bidirectional" : "forward"));
    if (source->op == &tl_op_gru)
        set_integer(writer, "linear_before_reset", 1);

    start_node(writer, "Transpose", ".rows", between[2]);
    writer->node->input[writer->node->n_input++] = between[1];
    set_list(writer, "perm", source->sequences ? (int64_t[]){2, 0, 1, 3} : (int64_t[]){1, 0, 2},
             shape.rank + 1);

    start_node(writer, "Reshape", ".states", name_value(writer, source->output));
    writer->node->input[writer->node->n_input++] = between[2];
    shape.dims[0] = -1;
    add_list(writer, shape.dims, shape.rank);
}

static void write_node(Writer *writer, const TlNode *source)
{
    writer->source = source;
    if (source->op->family == TL_FAMILY_RECURRENT) {
        write_recurrent(writer, source);
        return;
    }
    start_node(writer, source->op->name, "", name_value(writer, source->output));
    add_inputs(writer, 0, source->op == &tl_op_trees ? 1 : source->n_inputs);
    write_settings(writer, source);
}

/* A list of one declaration, whose first dimension is free. */
static Onnx__ValueInfo **declare(Writer *writer, int32_t value)
{
    const TlShape *dims = &tl_graph_value(writer->network, value)->shape;
    Onnx__Shape shape = ONNX__SHAPE__INIT;
    shape.dim = keep(writer, g_new(Onnx__Dimension *, dims->rank));
    for (int32_t axis = 0; axis < dims->rank; axis++) {
        Onnx__Dimension dimension = ONNX__DIMENSION__INIT;
        dimension.has_dim_value = axis > 0;
        dimension.dim_value = dims->dims[axis];
        dimension.dim_param = axis > 0 ? NULL : keep(writer, g_strdup("batch"));
        shape.dim[shape.n_dim++] = KEEP(writer, dimension);
    }
    Onnx__TensorType tensor = ONNX__TENSOR_TYPE__INIT;
    tensor.has_elem_type = true;
    tensor.elem_type = ONNX__TENSOR__TYPE__FLOAT;
    tensor.shape = KEEP(writer, shape);
    Onnx__Type type = ONNX__TYPE__INIT;
    type.tensor_type = KEEP(writer, tensor);
    Onnx__ValueInfo info = ONNX__VALUE_INFO__INIT;
    info.name = name_value(writer, value);
    info.type = KEEP(writer, type);
    Onnx__ValueInfo *only = KEEP(writer, info);
    return KEEP(writer, only);
}

static Onnx__Graph *write_graph(Writer *writer)
{
    const TlNetwork *network = writer->network;
    Onnx__Graph graph = ONNX__GRAPH__INIT;
    graph.name = keep(writer, g_strdup("network"));
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++)
        write_node(writer, tl_graph_node(network, n));
    graph.n_node = writer->nodes->len;
    graph.node = (Onnx__Node **)writer->nodes->pdata;
    graph.n_initializer = writer->initializers->len;
    graph.initializer = (Onnx__Tensor **)writer->initializers->pdata;
    graph.n_input = graph.n_output = 1;
    graph.input = declare(writer, TL_INPUT_VALUE);
    graph.output = declare(writer, network->output);
    return KEEP(writer, graph);
}

GBytes *tl_onnx_serialise(const TlNetwork *network, const char *const *metadata)
{
    g_autoptr(GPtrArray) memory = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) initializers = g_ptr_array_new();
    g_autoptr(GPtrArray) entries = g_ptr_array_new();
    g_autoptr(GPtrArray) nodes = g_ptr_array_new();
    Writer writer = {network, memory, initializers, nodes};
    for (size_t i = 0; metadata != NULL && metadata[i] != NULL; i += 2) {
        Onnx__Entry entry = ONNX__ENTRY__INIT;
        entry.key = keep(&writer, g_utf8_make_valid(metadata[i], -1));
        entry.value = keep(&writer, g_utf8_make_valid(metadata[i + 1], -1));
        g_ptr_array_add(entries, KEEP(&writer, entry));
    }
    bool is_later = false;
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++)
        is_later |= tl_graph_node(network, n)->op == &tl_op_layer_norm;
    Onnx__Opset opset = ONNX__OPSET__INIT;
    opset.has_version = true;
    opset.version = is_later ? LATER_OPSET : OPSET;
    Onnx__Opset ml_opset = opset;
    ml_opset.domain = keep(&writer, g_strdup(TL_ONNX_ML_DOMAIN));
    ml_opset.version = ML_OPSET;
    Onnx__Model model = ONNX__MODEL__INIT;
    model.has_ir_version = true;
    model.ir_version = is_later ? LATER_IR_VERSION : IR_VERSION;
    model.producer_name = keep(&writer, g_strdup("Tracelight"));
    model.graph = write_graph(&writer);
    model.n_opset_import = tl_network_has_gradient(network) ? 1 : 2;
    model.opset_import = (Onnx__Opset *[]){&opset, &ml_opset};
    model.n_metadata_props = entries->len;
    model.metadata_props = (Onnx__Entry **)entries->pdata;

    uint8_t *bytes = g_malloc(onnx__model__get_packed_size(&model));
    return g_bytes_new_take(bytes, onnx__model__pack(&model, bytes));
}
