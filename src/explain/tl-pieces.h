/* Cuts an input into the pieces that occlusion and the checks remove and compare. */
#pragma once

#include "tl-shape.h"

typedef struct {
    int64_t patch[TL_MAX_RANK]; /* a piece's size; the last along an axis may be shorter */
    size_t count;
    size_t n_elements;
    uint32_t *piece_of; /* for each element */
} TlPieces;

/* Where `patch` is 0, a size is chosen that keeps the pieces few. */
void tl_pieces_init(TlPieces *pieces, const TlShape *input, const int64_t *patch);
void tl_pieces_clear(TlPieces *pieces);

/* Each piece's sum of `values`, or of their magnitudes. */
void tl_pieces_sum(const TlPieces *pieces, const float *values, bool magnitudes, double *sums);
/* Copies `input` with zeros in the pieces marked in `removed`. */
void tl_pieces_remove(const TlPieces *pieces, const bool *removed, const float *input,
                      float *output);
