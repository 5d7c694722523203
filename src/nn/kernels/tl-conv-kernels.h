/* One block of a stack, and the table of kernels that each instruction set has for it. */
#pragma once

#include "tl-conv-map.h"
#include "tl-conv-stack.h"
#include "tl-cpu.h"

enum {
    TL_CONV_TAPS = 9,    /* weights in a 3x3 filter */
    TL_CONV_POINTS = 36, /* values in a transformed tile, which gives 4x4 outputs */
    TL_CONV_STRIP = 6,   /* tiles that are multiplied at once */
};

typedef struct TlConvKernels TlConvKernels;

typedef struct {
    TlConvMap in, unpooled, out;
    /* The widest sets whose vectors divide the input's channels, the output's, and both. */
    const TlConvKernels *in_kernels, *out_kernels, *common_kernels;
    bool is_direct;      /* one channel in, so too little work to pay for Winograd's transforms */
    size_t tiles_across; /* in one row of tiles */
    size_t n_units;   /* of the forward pass: pooled rows if direct, otherwise tiles in row order */
    size_t task_size; /* units that a thread takes at once */
    size_t panel;     /* output channels that are multiplied at once */
    float *packed;    /* direct: [tap][out]; otherwise [out / panel][point][in][panel] */
    float *filters;   /* [out][tap][in], then the biases; a gradient has the same layout */
    const float *bias;     /* within `filters` */
    size_t gradient_start; /* of this block within a sample's gradient */
} TlConvBlock;

/* Where a block's forward pass writes. */
typedef struct {
    float *pooled;
    uint8_t *winners; /* laid out as `pooled`: 2 dy + dx of each maximum; may be NULL */
    float *unpooled;  /* may be NULL */
} TlConvTarget;

/* What a block's backward pass reads and adds to. "Signal" is gradient or relevance. */
typedef struct {
    const TlConvRule *rule; /* NULL for a gradient */
    const float *input;     /* plain for a direct block */
    const float *pooled;
    const uint8_t *winners;
    const float *out_signal;
    float *in_signal; /* may be NULL */
    float *gradient;  /* may be NULL */
    /* A direct block's scratch: four rows of the input, and four of `in_signal` with a vector for
     * each pixel. The second is zero before and after. */
    float *band, *unsummed;
} TlConvFlow;

struct TlConvKernels {
    size_t lanes;
    size_t max_panel;

    /* Vectors run over input channels. */
    void (*transform_tiles)(const TlConvBlock *block, const float *input, size_t first,
                            size_t count, float *tiles);

    /* Vectors run over output channels. */
    void (*transform_filters)(TlConvBlock *block);
    void (*convolve_tiles)(const TlConvBlock *block, const float *tiles, size_t first, size_t count,
                           float *products, const TlConvTarget *target);
    void (*convolve_direct)(const TlConvBlock *block, const float *band, size_t first, size_t count,
                            const TlConvTarget *target);

    /* Both return the relevance that the biases take. */
    double (*direct_backward)(const TlConvBlock *block, const TlConvFlow *flow);
    /* Vectors must divide the channels on both sides. */
    double (*sparse_backward)(const TlConvBlock *block, const TlConvFlow *flow);
};

extern const TlConvKernels tl_conv_kernels_portable, tl_conv_kernels_avx2, tl_conv_kernels_avx512;

/* A stack that runs with `sets`, widest first and ending in the portable one. */
TlConvStack *tl_conv_stack_new_with(const TlConvShape *shape, const TlConvKernels *const *sets);
