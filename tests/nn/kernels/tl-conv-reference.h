/* A convolution stack written as its definition, in double precision, to test the kernels by. */
#pragma once

#include "tl-conv-stack.h"
#include "tl-random.h"

typedef struct {
    int32_t height, width, n_in, n_out;
    size_t in_size, unpooled_size, out_size, n_weights;
    float *weights, *bias;
    double *unpooled, *pooled; /* after ReLU */
    size_t *winners;           /* for each pooled value, its index in `unpooled` */
    double *weight_gradient, *bias_gradient;
} TlReferenceBlock;

typedef struct {
    int32_t n_blocks;
    TlReferenceBlock blocks[TL_CONV_MAX_BLOCKS];
    double *input;
    /* Marks the outputs that depend on a choice (a winner, or the side of ReLU's kink) so close
     * that single precision may make it otherwise. An exact tie is not close. */
    bool *is_fragile;
} TlReference;

/* With random weights that keep the activations near 1. */
TlReference *tl_reference_new(const TlConvShape *shape, TlRandom *random);
void tl_reference_free(TlReference *reference);

void tl_reference_forward(TlReference *reference, const float *input);

/* Returns the input's gradient and adds to the blocks'; or with `rules`, returns its relevance and
 * sets `absorbed` to the biases'. */
double *tl_reference_backward(TlReference *reference, const float *output_signal,
                              const TlConvRule *rules, double *absorbed);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlReference, tl_reference_free)
