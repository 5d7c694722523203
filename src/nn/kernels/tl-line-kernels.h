/* The kernels of one block of a line stack. Maps here are positions x channels. */
#pragma once

#include "tl-base.h"

#define TL_LINE_TAPS 3
/* A tile is the two outputs of one pool. Winograd's F(2, 3) makes them from four products. */
#define TL_LINE_POINTS 4
/* Kernels take tiles in groups that divide this, and maps have room for whole groups. */
#define TL_LINE_GROUP 6

typedef struct TlLineKernels TlLineKernels;

typedef struct {
    size_t n_in, n_out;
    size_t n_positions; /* of the convolution */
    size_t n_tiles;     /* in an odd last one, the first output stands for both */
    size_t n_pooled;    /* the tiles that the next layer reads */
    size_t panel;       /* filters that are multiplied together */
    float *filters;     /* [out][tap][in], then the biases; a sample's gradient is laid out alike */
    float *packed;      /* [panel][in][point][filter]; with one channel in, [tap][out] */
    /* The widest that divide the channels in, those out, and both. */
    const TlLineKernels *in_kernels, *out_kernels, *common_kernels;
    size_t input, pooled, winners, gradient; /* offsets in a state, and in a sample's gradient */
} TlLineBlock;

typedef struct {
    float *pooled;
    uint8_t *winners; /* 1 where the second output won */
    float *unpooled;  /* or NULL */
} TlLineTarget;

typedef struct {
    const float *input, *pooled;
    const uint8_t *winners;
    const float *above;
    float *gradient, *below; /* both are added to, and either may be NULL */
} TlLineFlow;

struct TlLineKernels {
    size_t lanes, max_panel;
    /* `tiles` is [tile][point][in]. */
    void (*transform)(const TlLineBlock *block, const float *input, float *tiles);
    void (*convolve_tiles)(const TlLineBlock *block, const float *tiles,
                           const TlLineTarget *target);
    void (*sparse_backward)(const TlLineBlock *block, const TlLineFlow *flow);
    /* For one channel in. */
    void (*convolve_direct)(const TlLineBlock *block, const float *input,
                            const TlLineTarget *target);
    void (*direct_backward)(const TlLineBlock *block, const TlLineFlow *flow);
    /* The greatest pooled value of each channel, and the first tile that has it. */
    void (*find_greatest)(const TlLineBlock *block, const float *pooled, float *greatest,
                          float *places);
    /* `count` is a multiple of the lanes. */
    void (*add)(float *sums, const float *values, size_t count);
};

extern const TlLineKernels tl_line_kernels_portable, tl_line_kernels_avx2, tl_line_kernels_avx512;

static inline size_t tl_line_whole_tiles(const TlLineBlock *block)
{
    return (block->n_tiles + TL_LINE_GROUP - 1) / TL_LINE_GROUP * TL_LINE_GROUP;
}

static inline size_t tl_line_n_weights(const TlLineBlock *block)
{
    return block->n_out * TL_LINE_TAPS * block->n_in;
}
