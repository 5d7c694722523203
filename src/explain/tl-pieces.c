/* A regular grid of pieces over an input. */
#include "tl-pieces.h"

#include <math.h>

/* Occlusion takes one forward pass for each. */
#define MOST_CHOSEN_PIECES 512

static int64_t divide_up(int64_t a, int64_t b)
{
    return (a + b - 1) / b;
}

/* Coarsens the most finely cut axis first, so short axes, such as channels, stay apart. */
static void choose_patch(TlPieces *pieces, const TlShape *input, const int64_t *patch)
{
    for (int32_t axis = 0; axis < input->rank; axis++)
        pieces->patch[axis] = CLAMP(patch[axis], 1, input->dims[axis]);
    for (;;) {
        int32_t finest = -1;
        int64_t most = 1;
        pieces->count = 1;
        for (int32_t axis = 0; axis < input->rank; axis++) {
            const int64_t along = divide_up(input->dims[axis], pieces->patch[axis]);
            pieces->count *= along;
            if (patch[axis] <= 0 && along > most) {
                finest = axis;
                most = along;
            }
        }
        if (pieces->count <= MOST_CHOSEN_PIECES || finest < 0)
            return;
        pieces->patch[finest] = divide_up(input->dims[finest], most - 1);
    }
}

void tl_pieces_init(TlPieces *pieces, const TlShape *input, const int64_t *patch)
{
    *pieces = (TlPieces){.n_elements = tl_shape_size(input)};
    choose_patch(pieces, input, patch);
    pieces->piece_of = g_new0(uint32_t, pieces->n_elements);
    /* From the last axis outward, the numbering so far is repeated along the next. */
    int64_t block = 1, pieces_in_block = 1;
    for (int32_t axis = input->rank - 1; axis >= 0; axis--) {
        for (int64_t position = 1; position < input->dims[axis]; position++) {
            const uint32_t shift = (uint32_t)(position / pieces->patch[axis] * pieces_in_block);
            for (int64_t i = 0; i < block; i++)
                pieces->piece_of[position * block + i] = pieces->piece_of[i] + shift;
        }
        block *= input->dims[axis];
        pieces_in_block *= divide_up(input->dims[axis], pieces->patch[axis]);
    }
}

void tl_pieces_clear(TlPieces *pieces)
{
    g_clear_pointer(&pieces->piece_of, g_free);
}

void tl_pieces_sum(const TlPieces *pieces, const float *values, bool magnitudes, double *sums)
{
    memset(sums, 0, pieces->count * sizeof *sums);
    for (size_t i = 0; i < pieces->n_elements; i++)
        sums[pieces->piece_of[i]] += magnitudes ? fabsf(values[i]) : values[i];
}

void tl_pieces_remove(const TlPieces *pieces, const bool *removed, const float *input,
                      float *output)
{
    for (size_t i = 0; i < pieces->n_elements; i++)
        output[i] = removed[pieces->piece_of[i]] ? 0 : input[i];
}
