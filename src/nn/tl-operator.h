/* An operator is a table row: shape, forward, backward, relevance. Shapes here have ONNX's rank,
 * so axis 0 of an activation counts its rows: one for each sample, or more after some reshapes. */
#pragma once

#include "tl-random.h"
#include "tl-rule.h"
#include "tl-shape.h"

#define TL_MAX_INPUTS 7
#define TL_NAME_SIZE 128
/* Of one axis, and of one activation for one sample. Whole numbers up to here are exact as floats.
 */
#define TL_MAX_ELEMENTS ((int64_t)1 << 24)
/* Of all the weights together. */
#define TL_MAX_CONSTANT_ELEMENTS ((size_t)1 << 26)

/* For a plain loop. AVX2 alone fuses no multiplication with an addition, so no bit changes. The
 * function must be static: Clang 14 gives it no symbol that another file could call. */
#ifdef __x86_64__
#define TL_ALSO_FOR_AVX2 __attribute__((target_clones("avx2", "default")))
#else
#define TL_ALSO_FOR_AVX2
#endif

typedef struct TlOperator TlOperator;

/* How a convolution or a pool slides along one axis. `before` and `after` are padding. */
typedef struct {
    int64_t kernel, stride, dilation, before, after;
} TlSlide;

/* Element i of an output axis, of `count`, is element start + i step of the input's `source`. */
typedef struct {
    int32_t source;
    int64_t start, step, count;
} TlAxisMap;

typedef enum {
    TL_EDGE_CONSTANT,
    TL_EDGE_REFLECT,
    TL_EDGE_REPEAT,
} TlEdge;

/* One use of an operator: a plain value. Each family reads only its own settings. */
typedef struct {
    const TlOperator *op;
    char name[TL_NAME_SIZE];
    int32_t n_inputs;
    int32_t inputs[TL_MAX_INPUTS]; /* indices of the network's values, as is `output` */
    int32_t output;

    TlSlide window[2]; /* down, then across; on one axis the first has a kernel of 1 */
    int64_t groups;
    bool round_up;      /* pools: keep a last, partial window */
    bool count_padding; /* average pool */
    int32_t axis;       /* concatenation; the first of a reduction's `n_axes` */
    int32_t n_axes;
    bool keep_axes;
    bool sequences; /* recurrent: give every state, not only the last */
    TlShape target; /* reshape */
    TlAxisMap maps[TL_MAX_RANK];
    TlEdge edge;
    /* Slope, exponent, bounds, fill value, dropout rate, or a norm's epsilon. */
    float alpha, beta;
} TlNode;

/* `gradient` is NULL where none is wanted. In a relevance pass it holds relevance. */
typedef struct {
    TlShape shape;
    float *data;
    float *gradient;
} TlTensor;

typedef struct {
    const TlNode *node;
    TlTensor in[TL_MAX_INPUTS];
    TlTensor out;
    float *scratch; /* op->scratch() floats; for each thread in tl_op_conv and tl_op_attend */
    float *kept;    /* op->kept() floats, from a forward pass for its backward passes */
    int32_t n_threads;
    bool training;
    TlRandom random; /* the same in a forward pass and its backward pass */
} TlCall;

typedef enum {
    TL_FAMILY_CONV,
    TL_FAMILY_DENSE,
    TL_FAMILY_POOL,
    TL_FAMILY_REDUCE,
    TL_FAMILY_BATCH_NORM,
    TL_FAMILY_DROPOUT,
    TL_FAMILY_UNARY,
    TL_FAMILY_BINARY,
    TL_FAMILY_RESHAPE,
    TL_FAMILY_REMAP,
    TL_FAMILY_CONCAT,
    TL_FAMILY_RECURRENT,
    TL_FAMILY_LAYER_NORM,
    TL_FAMILY_SOFTMAX,
    TL_FAMILY_MATMUL,
    TL_FAMILY_TREES,
} TlFamily;

struct TlOperator {
    const char *name; /* ONNX's */
    TlFamily family;
    int32_t n_weights; /* how many of the inputs after the first are learned */
    /* Sets out.shape, or says why the settings and the input shapes do not fit. */
    bool (*shape)(TlCall *call, GError **error);
    size_t (*scratch)(const TlCall *call); /* NULL for none */
    size_t (*kept)(const TlCall *call);    /* likewise */
    void (*forward)(const TlCall *call);
    /* Both add to the inputs' `gradient`. They are NULL for an operator that has no slope. */
    void (*backward)(const TlCall *call);
    void (*relevance)(const TlCall *call, const TlRule *rule);
};

/* Inputs: x, weights (filters, channels of a group, kernel), and a bias or none. */
extern const TlOperator tl_op_conv;
/* Inputs: x (rows, features), weights (units, features), and a bias or none. */
extern const TlOperator tl_op_dense;
/* Inputs: x, scale, shift, running mean, running variance. */
extern const TlOperator tl_op_batch_norm;
extern const TlOperator tl_op_dropout;
extern const TlOperator tl_op_max_pool, tl_op_average_pool;
extern const TlOperator tl_op_reduce_max, tl_op_reduce_mean, tl_op_reduce_sum;
extern const TlOperator tl_op_relu, tl_op_leaky_relu, tl_op_elu, tl_op_sigmoid, tl_op_tanh,
    tl_op_softplus, tl_op_erf, tl_op_clip, tl_op_pow, tl_op_log, tl_op_exp, tl_op_sqrt, tl_op_abs;
extern const TlOperator tl_op_add, tl_op_sub, tl_op_mul, tl_op_div;
extern const TlOperator tl_op_reshape, tl_op_transpose, tl_op_slice, tl_op_pad, tl_op_concat;
/* Inputs: x (rows, steps, features), then W, R and B as in ONNX. The output is (rows, steps,
 * directions x units), or that without the steps. A GRU resets after the product, as PyTorch's. */
extern const TlOperator tl_op_lstm, tl_op_gru;
/* Both work along the last axis. The norm's inputs: x, scale, shift. */
extern const TlOperator tl_op_layer_norm, tl_op_softmax;
/* Of two activations, over their last two axes. */
extern const TlOperator tl_op_matmul;
/* Inputs: a convolution's three, then a batch norm's four. `beta` is the floor. See tl-merge.h. */
extern const TlOperator tl_op_normed_conv;
/* Inputs: Q, K and V, for softmax(Q K) V. Likewise. */
extern const TlOperator tl_op_attend;
/* See tl-trees.h. */
extern const TlOperator tl_op_trees;

/* The product of dims[first] to dims[end - 1]. */
int64_t tl_shape_span(const TlShape *shape, int32_t first, int32_t end);
/* Whether it has at most TL_MAX_ELEMENTS, counting an empty axis as one. */
bool tl_shape_check_size(const TlShape *shape, GError **error);
/* The same for stored weights, which may have TL_MAX_CONSTANT_ELEMENTS if no axis is too long. */
bool tl_shape_check_weights(const TlShape *shape, GError **error);
/* Fails, showing the shapes of inputs `a` and `b`. */
bool tl_call_fail_shapes(const TlCall *call, int32_t a, int32_t b, GError **error);
/* The shape function of an operator that keeps its input's. */
bool tl_call_keep_shape(TlCall *call, GError **error);
/* Roughly the arithmetic steps of a forward pass. */
double tl_call_work(const TlCall *call);
/* Whether it is a max pool of two along the last axis and no other, without overlap or padding. */
bool tl_node_pools_pairs(const TlNode *node);
/* Whether it is a dense layer whose weights are too many to stay in the cache. */
bool tl_call_is_large_dense(const TlCall *call);
/* Moves a running statistic of a batch norm towards a batch's. */
void tl_follow_batch(float *running, double value);
void tl_floats_add(float *restrict sums, const float *restrict values, size_t count);
double tl_floats_sum(const float *values, size_t count);
