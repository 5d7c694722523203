/* What the files that are compiled once for each instruction set share. */
#pragma once

#include "tl-conv-kernels.h"
#include "tl-vector.h"

/* Accumulators for a strip of tiles take 6 x this many of the 16 or 32 registers. */
#define MAX_PANEL_VECTORS (LANES == 16 ? 4 : 2)

/* Compiles `statement` once for each small channel count, with `name` a constant, and once for any
 * count. Strides then become part of the instructions, which matters most where loops are short. */
#define WITH_CONSTANT_CHANNELS(count, name, statement)                                             \
    switch (count) {                                                                               \
        CHANNELS_CASE(case 8, 8, name, statement)                                                  \
        CHANNELS_CASE(case 16, 16, name, statement)                                                \
        CHANNELS_CASE(case 32, 32, name, statement)                                                \
        CHANNELS_CASE(case 64, 64, name, statement)                                                \
        CHANNELS_CASE(default, count, name, statement)                                             \
    }
#define CHANNELS_CASE(label, count, name, statement)                                               \
    label : {                                                                                      \
        const size_t name = (count);                                                               \
        statement;                                                                                 \
        break;                                                                                     \
    }

/* Writes the ReLU of the largest of a 2x2 cell, given in row order, and which one it was: the
 * number of running maxima that fall short of it. */
INLINE void pool_cell(Vector a, Vector b, Vector c, Vector d, float *pooled, uint8_t *winners,
                      size_t at)
{
    const Vector of_two = vector_max(a, b);
    const Vector of_three = vector_max(of_two, c);
    const Vector largest = vector_max(of_three, d);
    vector_store(pooled + at, vector_relu(largest));
    if (winners != NULL)
        bytes_store(winners + at, -(a < largest) - (of_two < largest) - (of_three < largest));
}

/* Which of the outputs from `at` on passed ReLU and have a signal. */
INLINE Integers is_live(const TlConvFlow *flow, size_t at)
{
    return (vector_load(flow->pooled + at) > 0) & (vector_load(flow->out_signal + at) != 0);
}

/* tl-winograd.c. `tiles` is [strip][point][tile][in] and `products` [strip][point][tile][panel]. */
void TL_ISA_NAME(tl_transform_filters)(TlConvBlock *block);
void TL_ISA_NAME(tl_transform_tiles)(const TlConvBlock *block, const float *input, size_t first,
                                     size_t count, float *tiles);
void TL_ISA_NAME(tl_convolve_tiles)(const TlConvBlock *block, const float *tiles, size_t first,
                                    size_t count, float *products, const TlConvTarget *target);

/* tl-direct.c. `first` and `count` are pooled rows, and `band` holds their inputs. */
void TL_ISA_NAME(tl_convolve_direct)(const TlConvBlock *block, const float *band, size_t first,
                                     size_t count, const TlConvTarget *target);
double TL_ISA_NAME(tl_direct_backward)(const TlConvBlock *block, const TlConvFlow *flow);

/* tl-sparse.c */
double TL_ISA_NAME(tl_sparse_backward)(const TlConvBlock *block, const TlConvFlow *flow);
