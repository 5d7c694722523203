/* Decides once how a network's nodes will run: which are fused, and where each tensor lives. */
#pragma once

#include "tl-conv-stack.h"
#include "tl-graph.h"
#include "tl-line-stack.h"

/* Zero asks for a plain forward pass of one sample through the whole network. */
typedef struct {
    int32_t first_node, n_left_out; /* the nodes not run, at the start and at the end */
    size_t max_batch;               /* 0 for one sample, read where the caller has it */
    bool training;                  /* dropout drops, and batch norm measures the batch */
    bool input_gradient, weight_gradients;
    bool but_large_weights; /* no gradient for those of tl_call_is_large_dense() */
    int32_t tap;            /* an inner value to keep with its gradient, or 0 */
    const TlRule *rules;    /* for relevance passes: one for each node; must outlive the plan */
    bool unfused;
    int32_t n_threads; /* that share one forward pass */
    int32_t n_workers; /* that run passes at the same time */
} TlPlanOptions;

/* Consecutive blocks of convolution, ReLU and max pool that run as one kernel. */
typedef struct {
    TlConvStack *stack; /* over two axes, or NULL */
    TlLineStack *line;  /* over one, or NULL */
    int32_t n_blocks;
    const TlNode *convs[TL_CONV_MAX_BLOCKS];
    const TlNode *last_pool;
    TlConvScratch **scratch; /* of `stack`, for each worker */
} TlFusion;

typedef struct {
    const TlNode *node; /* of a fusion, the first */
    TlFusion *fusion;   /* or NULL */
    size_t kept;        /* the offset in a pass's data of what the operator keeps */
} TlStep;

/* Where a value lives: offsets in a pass's memory, or TL_NOWHERE. */
typedef struct {
    size_t data, gradient;
} TlPlace;

#define TL_NOWHERE SIZE_MAX

typedef struct {
    TlNetwork *network;
    TlPlanOptions options;
    TlStep *steps;
    int32_t n_steps;
    TlPlace *places; /* for each value */
    size_t data_size, gradient_size;
    float *scratch; /* scratch_size floats for each worker */
    size_t scratch_size;
} TlPlan;

TlPlan *tl_plan_new(TlNetwork *network, const TlPlanOptions *options);
TlPlan *tl_plan_ref(TlPlan *plan);
void tl_plan_unref(TlPlan *plan);

/* About how many floats each pass of this plan holds. */
size_t tl_plan_pass_size(const TlPlan *plan);

/* A fusion keeps its own packed copy of the weights: call this when a block's have changed. */
void tl_plan_pack_weights(const TlPlan *plan, const TlFusion *fusion, int32_t block);

/* The fusion that starts at `node`, or NULL. Its nodes are marked in `taken`. */
TlFusion *tl_fusion_new(const TlPlan *plan, const TlNode *node, bool *taken);
void tl_fusion_free(TlFusion *fusion, int32_t n_workers);
/* As tl_conv_stack_gradient_size() and tl_conv_stack_sum_gradients(), for either kind. */
size_t tl_fusion_gradient_size(const TlFusion *fusion);
void tl_fusion_sum_gradients(const TlFusion *fusion, int32_t block, const float *const *gradients,
                             size_t n, float *weight_gradient, float *bias_gradient);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlPlan, tl_plan_unref)
