/* What the files that are compiled once for each instruction set share. */
#pragma once

#include "tl-conv-kernels.h"
#include "tl-vector.h"

/* Accumulators for a strip of tiles take 6 x this many of the 16 or 32 registers. */
#define MAX_PANEL_VECTORS (LANES == 16 ? 4 : 2)

/* Winograd's rounding differs from one output of a tile to the next, so values this close
 * (relatively) count as tied. */
#define TIE_TOLERANCE 0x1p-18F

/* Writes the ReLU of the largest of a 2x2 cell, given in row order, and which one it was. */
INLINE void pool_cell(Vector a, Vector b, Vector c, Vector d, float *pooled, uint8_t *winners,
                      size_t at)
{
    const Vector of_two = vector_max(a, b);
    const Vector of_three = vector_max(of_two, c);
    const Vector largest = vector_max(of_three, d);
    vector_store(pooled + at, vector_relu(largest));
    if (winners != NULL) {
        const Vector bar = largest * (1 - TIE_TOLERANCE);
        bytes_store(winners + at, -(a < bar) - (of_two < bar) - (of_three < bar));
    }
}

/* tl-winograd.c. `tiles` is [tile][point][in] and `products` [tile][point][panel], each with room
 * for whole strips. */
void TL_ISA_NAME(tl_transform_filters)(TlConvBlock *block);
void TL_ISA_NAME(tl_transform_tiles)(const TlConvBlock *block, const float *input, size_t first,
                                     size_t count, float *tiles);
void TL_ISA_NAME(tl_convolve_tiles)(const TlConvBlock *block, const float *tiles, size_t first,
                                    size_t count, float *products, const TlConvTarget *target);

/* tl-direct.c. `first` and `count` are pooled rows, and `band` holds their inputs. */
void TL_ISA_NAME(tl_convolve_direct)(const TlConvBlock *block, const float *band, size_t first,
                                     size_t count, const TlConvTarget *target);
void TL_ISA_NAME(tl_direct_gradient)(const TlConvBlock *block, const TlConvFlow *flow);

/* tl-sparse.c. `winners` has room for one pooled row. */
void TL_ISA_NAME(tl_spread_gradient)(const TlConvBlock *block, const TlConvFlow *flow,
                                     TlConvWinner *winners);
double TL_ISA_NAME(tl_spread_relevance)(const TlConvBlock *block, const TlConvFlow *flow,
                                        const TlConvRule *rule, TlConvWinner *winners);
