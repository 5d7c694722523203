/* The insides of a stack, its states and its scratch. */
#pragma once

#include "tl-conv-kernels.h"
#include "tl-denormals.h"

#include <stdatomic.h>

struct TlConvStack {
    int32_t n_blocks;
    TlConvBlock blocks[TL_CONV_MAX_BLOCKS];
    size_t gradient_size;
};

struct TlConvState {
    const float *input;
    float *pooled[TL_CONV_MAX_BLOCKS];
    uint8_t *winners[TL_CONV_MAX_BLOCKS];
};

typedef struct {
    float *band, *tiles, *products;
    /* Of this worker's share of each block's tasks. It has a cache line to itself. */
    _Alignas(64) atomic_size_t n_taken[TL_CONV_MAX_BLOCKS];
} TlConvWorker;

/* Images are allocated by tl_conv_image() when a pass first needs them. */
struct TlConvScratch {
    int32_t n_threads;
    TlConvWorker *workers;

    float *input, *unpooled;
    float *pooled[TL_CONV_MAX_BLOCKS];      /* for a forward pass with no state */
    float *signals[TL_CONV_MAX_BLOCKS + 1]; /* at the input, then at each block's output */
    float *unsummed;                        /* see TlConvFlow */
};

static inline float *tl_conv_image(float **image, const TlConvMap *map)
{
    if (*image == NULL)
        *image = tl_floats_new(map->size);
    return *image;
}
