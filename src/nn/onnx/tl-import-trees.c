/* Converts ai.onnx.ml's TreeEnsembleRegressor. */
#include "tl-import.h"
#include "tl-trees.h"

#include <math.h>

#define MAX_ID INT32_MAX

typedef struct {
    TlImport *import;
    size_t count;
    const int64_t *tree_ids;
    GHashTable *by_id; /* a set of pointers into `keys` */
    int64_t *keys;
    TlTreeNode *nodes;
} Ensemble;

static size_t length_of(const Onnx__Attribute *list)
{
    if (list == NULL)
        return 0;
    if (list->type == ONNX__ATTRIBUTE__TYPE__STRINGS)
        return list->n_strings;
    return list->type == ONNX__ATTRIBUTE__TYPE__INTS ? list->n_ints : list->n_floats;
}

/* After a failure it is an empty list. */
static const Onnx__Attribute *get_list(TlImport *import, const char *name,
                                       Onnx__Attribute__Type type, size_t count)
{
    static const Onnx__Attribute empty = ONNX__ATTRIBUTE__INIT;
    const Onnx__Attribute *list = tl_import_attribute(import, name, type);
    if (length_of(list) != count)
        (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("“%s” must list %d numbers"), name,
                             (int)count);
    return list != NULL ? list : &empty;
}

static const int64_t *get_ids(TlImport *import, const char *name, size_t count)
{
    return get_list(import, name, ONNX__ATTRIBUTE__TYPE__INTS, count)->ints;
}

/* An identifier that is out of range becomes one that nothing has. */
static int32_t narrow(int64_t id)
{
    return id >= 0 && id < MAX_ID ? (int32_t)id : MAX_ID;
}

static int64_t key_of(int64_t tree, int64_t node)
{
    return (int64_t)narrow(tree) << 32 | narrow(node);
}

static guint hash_key(const void *key)
{
    return (guint)(*(const uint64_t *)key * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

static int32_t find_node(const Ensemble *ensemble, int64_t tree, int64_t node)
{
    const int64_t key = key_of(tree, node);
    const int64_t *found = g_hash_table_lookup(ensemble->by_id, &key);
    return found != NULL ? (int32_t)(found - ensemble->keys) : TL_NONE;
}

static void read_nodes(Ensemble *ensemble)
{
    TlImport *import = ensemble->import;
    const size_t count = ensemble->count;
    const int64_t *ids = get_ids(import, "nodes_nodeids", count);
    const int64_t *features = get_ids(import, "nodes_featureids", count);
    const int64_t *yes = get_ids(import, "nodes_truenodeids", count);
    const int64_t *no = get_ids(import, "nodes_falsenodeids", count);
    const float *values =
        get_list(import, "nodes_values", ONNX__ATTRIBUTE__TYPE__FLOATS, count)->floats;
    char **modes = get_list(import, "nodes_modes", ONNX__ATTRIBUTE__TYPE__STRINGS, count)->strings;
    for (size_t i = 0; i < count && import->error == NULL; i++) {
        ensemble->keys[i] = key_of(ensemble->tree_ids[i], ids[i]);
        if (!g_hash_table_add(ensemble->by_id, &ensemble->keys[i]))
            (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("a node of a tree is defined twice"));
    }
    for (size_t i = 0; i < count && import->error == NULL; i++) {
        const bool takes_equal = g_str_equal(modes[i], "BRANCH_LEQ");
        const int64_t tree = ensemble->tree_ids[i];
        if (g_str_equal(modes[i], "LEAF"))
            ensemble->nodes[i] = (TlTreeNode){TL_TREE_LEAF};
        else if (takes_equal || g_str_equal(modes[i], "BRANCH_LT"))
            ensemble->nodes[i] = (TlTreeNode){
                narrow(features[i]), takes_equal ? nextafterf(values[i], INFINITY) : values[i],
                find_node(ensemble, tree, yes[i]), find_node(ensemble, tree, no[i])};
        else
            (void)tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                                 _("the split “%.64s” is not supported"), modes[i]);
    }
}

static void read_leaves(const Ensemble *ensemble)
{
    TlImport *import = ensemble->import;
    const Onnx__Attribute *weights =
        tl_import_attribute(import, "target_weights", ONNX__ATTRIBUTE__TYPE__FLOATS);
    const size_t count = length_of(weights);
    const int64_t *trees = get_ids(import, "target_treeids", count);
    const int64_t *ids = get_ids(import, "target_nodeids", count);
    const int64_t *targets = get_ids(import, "target_ids", count);
    for (size_t i = 0; i < count && import->error == NULL; i++) {
        const int32_t index = find_node(ensemble, trees[i], ids[i]);
        TlTreeNode *leaf = index != TL_NONE ? &ensemble->nodes[index] : NULL;
        if (leaf == NULL || leaf->feature != TL_TREE_LEAF)
            (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("a weight belongs to no leaf"));
        else if (leaf->value != 0)
            (void)tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                                 _("a leaf with several weights is not supported"));
        else
            *leaf = (TlTreeNode){TL_TREE_LEAF, weights->floats[i], .target = narrow(targets[i])};
    }
}

static void check_setting(TlImport *import, const char *name, const char *supported)
{
    if (!g_str_equal(tl_import_string(import, name, supported), supported))
        (void)tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("its “%s” must be %s"), name,
                             supported);
}

static const TlSymbol *add_trees(const Ensemble *ensemble)
{
    TlImport *import = ensemble->import;
    const int64_t n_targets = tl_import_integer(import, "n_targets", 1);
    const Onnx__Attribute *base =
        tl_import_attribute(import, "base_values", ONNX__ATTRIBUTE__TYPE__FLOATS);
    if (n_targets < 1 || (base != NULL && base->n_floats != (size_t)n_targets))
        return tl_import_fail(import, TL_ERROR_DAMAGED,
                              _("its base values do not fit its targets"));
    if (import->error != NULL)
        return NULL;
    /* As in ONNX Runtime, a tree's nodes stand together and its root is the first of them. */
    g_autofree int32_t *roots = g_new(int32_t, ensemble->count);
    TlTrees trees = {
        ensemble->nodes,  ensemble->count, roots, 0, base != NULL ? base->floats : NULL,
        (size_t)n_targets};
    for (size_t i = 0; i < ensemble->count; i++)
        if (i == 0 || ensemble->tree_ids[i] != ensemble->tree_ids[i - 1])
            roots[trees.n_trees++] = (int32_t)i;
    const int32_t value =
        tl_graph_add_trees(import->network, import->inputs[0]->value, &trees, &import->error);
    return value != TL_NONE ? tl_import_activation(import, value) : NULL;
}

static const TlSymbol *convert_trees(TlImport *import)
{
    const Onnx__Attribute *tree_ids =
        tl_import_attribute(import, "nodes_treeids", ONNX__ATTRIBUTE__TYPE__INTS);
    const size_t count = length_of(tree_ids);
    if (count == 0 || count > TL_MAX_TREE_NODES)
        return tl_import_fail(import, TL_ERROR_LIMIT,
                              _("an ensemble of trees must have 1 to %zu nodes"),
                              TL_MAX_TREE_NODES);
    if (import->inputs[0]->data != NULL)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("its first input does not depend on the data"));
    check_setting(import, "aggregate_function", "SUM");
    check_setting(import, "post_transform", "NONE");
    g_autoptr(GHashTable) by_id = g_hash_table_new(hash_key, g_int64_equal);
    g_autofree int64_t *keys = g_new(int64_t, count);
    g_autofree TlTreeNode *nodes = g_new0(TlTreeNode, count);
    Ensemble ensemble = {import, count, tree_ids->ints, by_id, keys, nodes};
    read_nodes(&ensemble);
    read_leaves(&ensemble);
    return add_trees(&ensemble);
}

const TlConverter tl_tree_converters[] = {
    {"TreeEnsembleRegressor", convert_trees, 1, &tl_op_trees},
    {NULL},
};
