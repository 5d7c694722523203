/* Vector kernels for large dense layers, recurrent layers, attention and normed convolutions. */
#pragma once

#include "tl-base.h"

/* A row-major matrix, or with `transposed` the transpose of one. `stride` is as stored. */
typedef struct {
    const float *data;
    size_t stride;
    bool transposed;
} TlFactor;

/* c = a b, or with `add` c += a b. c is m x n and the inner dimension, k, is at least 1. */
typedef struct {
    size_t m, n, k;
    TlFactor a, b;
    float *c;
    size_t c_stride;
    bool add;
} TlProduct;

/* One step of one sequence is recorded in this many parts of `units` floats. The gates are in
 * ONNX's order. An LSTM's are input, output, forget and candidate; a GRU's are update, reset,
 * candidate and the state's share in that before the reset. */
enum {
    TL_CELL_MEMORY = 4, /* before the step; an LSTM's only */
    TL_CELL_STATE,      /* before the step */
    TL_CELL_PARTS,
};

typedef struct {
    /* `record` comes with the input's share of each gate, and `recurrent` is the state's. `bias`
     * is the input's and then the state's. `carried` is the memory and then the state. */
    void (*forward)(size_t units, float *record, const float *recurrent, const float *bias,
                    float *carried);
    /* `carried` is the gradient of the memory and the state, after the step and then before it, but
     * for what goes through the recurrent weights. `deltas` gets the gradient of the input's share
     * of each gate, and in a GRU then that of the state's. */
    void (*backward)(size_t units, const float *record, float *carried, float *deltas);
} TlCellKernels;

#define TL_NORMED_TAPS 3
/* The most filters of one call. */
#define TL_NORMED_BLOCK 32

/* A filter over one channel, a floor (ReLU's, or none), a batch norm and a max pool of two. */
typedef struct {
    float weights[TL_NORMED_TAPS + 1]; /* the last is the bias, whose input is 1 */
    float mean, gain, shift;
    /* Sums over the batch, with a the value before the norm and x each weight's input where the
     * floor was passed: of (a - mean)², of x and of (a - mean) x. */
    float squares, inputs[TL_NORMED_TAPS + 1], moments[TL_NORMED_TAPS + 1];
    /* With g the gradient after the norm: of g, of g (a - mean) and of g x. */
    float slope, slope_moment, slope_inputs[TL_NORMED_TAPS + 1];
} TlNormedFilter;

typedef struct {
    float floor;
    size_t n_rows, n_positions; /* positions of the convolution in the whole batch */
    size_t length, row_stride;  /* of the pooled output */
    const float *taps;          /* [tap][position] */
    const float *pairs;         /* [row][4][length]: the inputs of each pooled output */
} TlNormedInput;

typedef struct {
    /* Each element's terms are added in one order, however the product is cut up. */
    void (*multiply)(const TlProduct *product);
    TlCellKernels lstm, gru;
    void (*softmax)(const float *input, float *output, size_t count);
    /* Overwrites `below`, which may be `above`, or with `add` adds to it. */
    void (*softmax_backward)(const float *output, const float *above, float *below, size_t count,
                             bool add);
    /* Sets `mean` and the first three sums. */
    void (*normed_measure)(const TlNormedInput *input, TlNormedFilter *filter);
    void (*normed_forward)(const TlNormedInput *input, const TlNormedFilter *filters, size_t count,
                           float *output);
    /* Sets the last three sums. */
    void (*normed_backward)(const TlNormedInput *input, TlNormedFilter *filters, size_t count,
                            const float *above);
} TlMaths;

extern const TlMaths tl_maths_portable, tl_maths_avx2, tl_maths_avx512;

/* Those of tl_isa_best(). */
const TlMaths *tl_maths(void);
/* The same result on any number of threads. */
void tl_multiply(const TlProduct *product, int32_t n_threads);
