/* The inside of a network, for those who build, run or rewrite one. */
#pragma once

#include "tl-network.h"
#include "tl-operator.h"

#define TL_MAX_NODES 4096

/* These two are for one sample. */
#define TL_MAX_ACTIVATION_ELEMENTS ((size_t)1 << 27)
#define TL_MAX_WORK 2e10

#define TL_INPUT_VALUE 0
/* In place of the index of a value or a node. */
#define TL_NONE (-1)

/* A tensor of the graph. An activation's shape is for one sample; n samples have n times the rows.
 * A constant belongs to one node. */
typedef struct {
    TlShape shape;
    float *constant; /* a counted box, or NULL for an activation */
    int32_t producer;
    int32_t n_uses; /* by nodes, or as the network's output */
    int32_t last_user;
} TlValue;

struct TlNetwork {
    GArray *nodes; /* each comes after those it reads from */
    GArray *values;
    int32_t output;
    TlShape input_shape;
    size_t constant_elements, activation_elements;
    double work;
};

/* Holds only its input, one sample of `input`, until nodes are added. */
TlNetwork *tl_graph_new(const TlShape *input, GError **error);
/* Returns the new value, or TL_NONE. With NULL for `data` it is zeros. */
int32_t tl_graph_add_constant(TlNetwork *network, const TlShape *shape, const float *data,
                              GError **error);
/* Checks and appends a copy of `node`, its name made unique. Returns its output, or TL_NONE. */
int32_t tl_graph_add_node(TlNetwork *network, const TlNode *node, GError **error);
/* Makes `output`, of one row, the logits, and drops whatever does not lead to it. */
void tl_graph_finish(TlNetwork *network, int32_t output);
/* A copy that shares the constants' memory. */
TlNetwork *tl_graph_share(const TlNetwork *network);

/* A call of `node` that has its shapes and no data. */
TlCall tl_graph_call(const TlNetwork *network, const TlNode *node);
/* The one node that reads a value, if it is read once; otherwise NULL. */
TlNode *tl_graph_sole_user(const TlNetwork *network, int32_t value);
/* How many of a node's inputs after the first are learned. */
int32_t tl_node_n_weights(const TlNode *node);

static inline int32_t tl_graph_n_nodes(const TlNetwork *network)
{
    return (int32_t)network->nodes->len;
}

static inline int32_t tl_graph_n_values(const TlNetwork *network)
{
    return (int32_t)network->values->len;
}

static inline TlNode *tl_graph_node(const TlNetwork *network, int32_t index)
{
    return &g_array_index(network->nodes, TlNode, index);
}

static inline TlValue *tl_graph_value(const TlNetwork *network, int32_t index)
{
    return &g_array_index(network->values, TlValue, index);
}

static inline size_t tl_graph_value_size(const TlNetwork *network, int32_t index)
{
    return tl_shape_size(&tl_graph_value(network, index)->shape);
}
