/* A fused run of blocks along one axis, each [convolution of three taps without padding, bias,
 * ReLU, max pool of two]. The last may have a global max pool instead. Pooling drops an odd last
 * position, and a tie goes to the first. Arrays that cross this interface are channels x positions,
 * and weights filters x channels x taps. */
#pragma once

#include "tl-base.h"

#define TL_LINE_MAX_BLOCKS 8

typedef struct {
    int32_t length; /* of the input */
    int32_t n_blocks;
    int32_t channels[TL_LINE_MAX_BLOCKS + 1]; /* the input's, then each block's output's */
    bool ends_globally;
} TlLineShape;

/* The packed weights. Threads may share it, except during tl_line_stack_set_weights(). */
typedef struct TlLineStack TlLineStack;

/* True for 1 or a multiple of 8 channels in, multiples of 8 out, and an output that is not empty.
 */
bool tl_line_stack_supports(const TlLineShape *shape);
/* `shape` must be supported. Runs with tl_isa_best(); the weights start at zero. */
TlLineStack *tl_line_stack_new(const TlLineShape *shape);
void tl_line_stack_free(TlLineStack *stack);
/* `bias` may be NULL. Blocks may be set in parallel. */
void tl_line_stack_set_weights(TlLineStack *stack, int32_t block, const float *weights,
                               const float *bias);

/* In floats: what a sample's forward pass leaves for its backward passes, which must start as
 * zeros; the working memory of one call; and a sample's weight gradients, in a private layout. */
size_t tl_line_stack_state_size(const TlLineStack *stack);
size_t tl_line_stack_scratch_size(const TlLineStack *stack);
size_t tl_line_stack_gradient_size(const TlLineStack *stack);

/* `activation`, unless NULL, gets the last block's maps after ReLU and before pooling. */
void tl_line_stack_forward(const TlLineStack *stack, float *state, float *scratch,
                           const float *input, float *output, float *activation);
/* Overwrites `gradient` and adds to `input_gradient`; either may be NULL. */
void tl_line_stack_backward(const TlLineStack *stack, const float *state, float *scratch,
                            const float *output_gradient, float *gradient, float *input_gradient);
/* As tl_conv_stack_sum_gradients(). */
void tl_line_stack_sum_gradients(const TlLineStack *stack, int32_t block,
                                 const float *const *gradients, size_t n, float *weight_gradient,
                                 float *bias_gradient);
