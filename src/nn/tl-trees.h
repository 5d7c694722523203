/* Ensembles of decision trees, as a node of a graph. */
#pragma once

#include "tl-graph.h"

#define TL_MAX_TREE_NODES ((size_t)1 << 20)
#define TL_TREE_LEAF (-1)

typedef struct {
    int32_t feature; /* the column that it tests, or TL_TREE_LEAF */
    float value;     /* the threshold, or what a leaf adds to its target */
    int32_t yes, no; /* indices into `nodes`: where x < threshold leads, and where all else does */
    int32_t target;  /* of a leaf */
} TlTreeNode;

/* Each target is its base plus the leaves that belong to it, one being reached in each tree. */
typedef struct {
    const TlTreeNode *nodes;
    size_t n_nodes;
    const int32_t *roots;
    size_t n_trees;
    const float *base; /* NULL for zeros */
    size_t n_targets;
} TlTrees;

/* Appends a copy of the trees to the graph. `input` is rows x features, and the output, which is
 * returned, rows x targets. Nodes that no root leads to are dropped. Fails, with TL_NONE, on an
 * index that is out of range and on a node that is reached twice. */
int32_t tl_graph_add_trees(TlNetwork *network, int32_t input, const TlTrees *trees, GError **error);

/* The operator's inputs are x, a table and the bases. The table has a row for each node, tree after
 * tree and depth first, so a branch's "yes" is the next row. */
enum {
    TL_TREE_FEATURE,
    TL_TREE_VALUE,
    TL_TREE_LINK, /* a branch's "no", or a leaf's target */
    TL_TREE_END,  /* in a root: the row after its tree */
    TL_TREE_COLUMNS,
};
