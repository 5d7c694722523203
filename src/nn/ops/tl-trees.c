/* Ensembles of decision trees. They are flat between thresholds, so they only run forward. */
#include "tl-trees.h"

typedef float Row[TL_TREE_COLUMNS];

/* A node still to be laid out, and the row of the branch whose "no" it is, or TL_NONE. */
typedef struct {
    int32_t node, parent;
} Pending;

typedef struct {
    const TlTrees *trees;
    int64_t n_features;
    Row *rows;
    int32_t n_rows;
    bool *reached;
    Pending *stack;
} Layout;

static bool check_node(const Layout *layout, int32_t index, GError **error)
{
    if (index < 0 || (size_t)index >= layout->trees->n_nodes)
        return tl_fail(error, TL_ERROR_DAMAGED, _("a tree leads to a node that does not exist"));
    if (layout->reached[index])
        return tl_fail(error, TL_ERROR_DAMAGED, _("a node of a tree is reached twice"));
    const TlTreeNode *node = &layout->trees->nodes[index];
    if (node->feature < TL_TREE_LEAF || node->feature >= layout->n_features)
        return tl_fail(error, TL_ERROR_DAMAGED, _("a tree tests a feature that does not exist"));
    if (node->feature == TL_TREE_LEAF &&
        (node->target < 0 || (size_t)node->target >= layout->trees->n_targets))
        return tl_fail(error, TL_ERROR_DAMAGED, _("a leaf adds to a target that does not exist"));
    return true;
}

static bool lay_out_tree(Layout *layout, int32_t root, GError **error)
{
    const int32_t first = layout->n_rows;
    size_t depth = 0;
    layout->stack[depth++] = (Pending){root, TL_NONE};
    while (depth > 0) {
        const Pending next = layout->stack[--depth];
        if (!check_node(layout, next.node, error))
            return false;
        layout->reached[next.node] = true;
        const TlTreeNode *node = &layout->trees->nodes[next.node];
        const int32_t row = layout->n_rows++;
        if (next.parent != TL_NONE)
            layout->rows[next.parent][TL_TREE_LINK] = (float)row;
        layout->rows[row][TL_TREE_FEATURE] = (float)node->feature;
        layout->rows[row][TL_TREE_VALUE] = node->value;
        layout->rows[row][TL_TREE_LINK] = (float)node->target;
        if (node->feature != TL_TREE_LEAF) {
            layout->stack[depth++] = (Pending){node->no, row};
            layout->stack[depth++] = (Pending){node->yes, TL_NONE};
        }
    }
    layout->rows[first][TL_TREE_END] = (float)layout->n_rows;
    return true;
}

int32_t tl_graph_add_trees(TlNetwork *network, int32_t input, const TlTrees *trees, GError **error)
{
    if (trees->n_trees == 0 || trees->n_nodes == 0 || trees->n_nodes > TL_MAX_TREE_NODES) {
        tl_set_error(error, TL_ERROR_LIMIT, _("an ensemble of trees must have 1 to %zu nodes"),
                     TL_MAX_TREE_NODES);
        return TL_NONE;
    }
    g_autofree Row *rows = g_new0(Row, trees->n_nodes);
    g_autofree bool *reached = g_new0(bool, trees->n_nodes);
    g_autofree Pending *stack = g_new(Pending, trees->n_nodes + 1);
    Layout layout = {trees, (int64_t)tl_graph_value_size(network, input), rows, 0, reached, stack};
    layout.n_features /= tl_graph_value(network, input)->shape.dims[0];
    for (size_t tree = 0; tree < trees->n_trees; tree++)
        if (!lay_out_tree(&layout, trees->roots[tree], error))
            return TL_NONE;

    const TlShape table = {2, {layout.n_rows, TL_TREE_COLUMNS}};
    const TlShape targets = {1, {(int64_t)trees->n_targets}};
    TlNode node = {&tl_op_trees, "trees", 3, {input}};
    node.inputs[1] = tl_graph_add_constant(network, &table, *rows, error);
    if (node.inputs[1] == TL_NONE)
        return TL_NONE;
    node.inputs[2] = tl_graph_add_constant(network, &targets, trees->base, error);
    return node.inputs[2] != TL_NONE ? tl_graph_add_node(network, &node, error) : TL_NONE;
}

static bool trees_shape(TlCall *call, GError **error)
{
    call->out.shape = (TlShape){2, {call->in[0].shape.dims[0], call->in[2].shape.dims[0]}};
    return call->in[0].shape.rank == 2 ||
           tl_fail(error, TL_ERROR_MISMATCH, _("trees need a flat list of features"));
}

static void add_leaves(const TlTensor *table, const float *features, float *targets)
{
    const float *end = table->data + tl_shape_size(&table->shape);
    for (const float *root = table->data; root < end;
         root = table->data + (int64_t)root[TL_TREE_END] * TL_TREE_COLUMNS) {
        const float *row = root;
        while (row[TL_TREE_FEATURE] >= 0)
            row = features[(int64_t)row[TL_TREE_FEATURE]] < row[TL_TREE_VALUE]
                      ? row + TL_TREE_COLUMNS
                      : table->data + (int64_t)row[TL_TREE_LINK] * TL_TREE_COLUMNS;
        targets[(int64_t)row[TL_TREE_LINK]] += row[TL_TREE_VALUE];
    }
}

static void trees_forward(const TlCall *call)
{
    const int64_t n_features = call->in[0].shape.dims[1], n_targets = call->out.shape.dims[1];
    for (int64_t row = 0; row < call->out.shape.dims[0]; row++) {
        float *targets = call->out.data + row * n_targets;
        memcpy(targets, call->in[2].data, n_targets * sizeof(float));
        add_leaves(&call->in[1], call->in[0].data + row * n_features, targets);
    }
}

const TlOperator tl_op_trees = {
    .name = "TreeEnsembleRegressor",
    .family = TL_FAMILY_TREES,
    .shape = trees_shape,
    .forward = trees_forward,
};
