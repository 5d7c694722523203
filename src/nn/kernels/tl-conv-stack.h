/* A fused run of blocks, each [3x3 convolution with stride 1 and same padding, bias, ReLU, 2x2 max
 * pool]. Pooling drops an odd last row or column, and a tie goes to the first in row order.
 * Values tie as computed: rounding can part equal sums (docs/kernels.md). Every array that crosses
 * this interface is plain: images are CHW and weights OIHW. No result depends on the number of
 * threads. */
#pragma once

#include "tl-base.h"

#define TL_CONV_MAX_BLOCKS 8

typedef struct {
    int32_t height, width; /* of the input; block b sees height >> b by width >> b */
    int32_t n_blocks;
    int32_t channels[TL_CONV_MAX_BLOCKS + 1]; /* the input's, then each block's output's */
} TlConvShape;

/* The packed weights. Threads may share it, except during tl_conv_stack_set_weights(). */
typedef struct TlConvStack TlConvStack;
/* What one sample's forward pass leaves for the backward passes. */
typedef struct TlConvState TlConvState;
/* Working memory, for one call at a time. It carries nothing from call to call. */
typedef struct TlConvScratch TlConvScratch;

/* True for 1 or a multiple of 8 channels in, multiples of 8 out, and an output of at least 1x1. */
bool tl_conv_stack_supports(const TlConvShape *shape);

/* `shape` must be supported. Runs with tl_isa_best(); the weights start at zero. */
TlConvStack *tl_conv_stack_new(const TlConvShape *shape);
void tl_conv_stack_free(TlConvStack *stack);

/* Copies and packs one block's weights. `bias` may be NULL. Blocks may be set in parallel. */
void tl_conv_stack_set_weights(TlConvStack *stack, int32_t block, const float *weights,
                               const float *bias);

/* Both stay valid when the weights change. */
TlConvState *tl_conv_state_new(const TlConvStack *stack);
void tl_conv_state_free(TlConvState *state);
/* `n_threads` is how many share one sample's forward pass. */
TlConvScratch *tl_conv_scratch_new(const TlConvStack *stack, int32_t n_threads);
void tl_conv_scratch_free(TlConvScratch *scratch);

/* `state` is NULL if no backward pass follows, which is faster; otherwise it refers to `input`,
 * which must outlive those passes. `activation`, unless NULL, gets the last block's maps after
 * ReLU and before pooling. */
void tl_conv_stack_forward(const TlConvStack *stack, TlConvScratch *scratch, TlConvState *state,
                           const float *input, float *output, float *activation);

/* The floats in one sample's weight and bias gradients, whose layout is private. */
size_t tl_conv_stack_gradient_size(const TlConvStack *stack);

/* Overwrites `gradient` (from tl_floats_new()) and `input_gradient`; either may be NULL. The
 * time taken grows with the number of non-zeros in `output_gradient`. */
void tl_conv_stack_backward(const TlConvStack *stack, TlConvScratch *scratch,
                            const TlConvState *state, const float *output_gradient, float *gradient,
                            float *input_gradient);

/* Overwrites one block's plain gradients with the sum of `n` samples', added in order.
 * `bias_gradient` may be NULL. Blocks may be summed in parallel. */
void tl_conv_stack_sum_gradients(const TlConvStack *stack, int32_t block,
                                 const float *const *gradients, size_t n, float *weight_gradient,
                                 float *bias_gradient);

/* An LRP rule. With f(t) = plain t + positive max(t, 0), input i takes the share
 * f(x_i w_ij) / (z_j + epsilon sign(z_j)) of R_j, where z_j = f(b_j) + sum_i f(x_i w_ij).
 * Epsilon is {1, 0, e}, gamma {1, gamma, e} and z-plus {0, 1, e}; inputs may be signed. */
typedef struct {
    float plain, positive, epsilon;
} TlConvRule;

/* Carries relevance to the input by `rules`, one for each block, and returns how much of it the
 * biases took. Relevance on an output that ReLU has set to zero is dropped. */
double tl_conv_stack_relevance(const TlConvStack *stack, TlConvScratch *scratch,
                               const TlConvState *state, const TlConvRule *rules,
                               const float *output_relevance, float *input_relevance);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlConvStack, tl_conv_stack_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlConvState, tl_conv_state_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlConvScratch, tl_conv_scratch_free)
