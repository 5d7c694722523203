/* The inner loops of the correlation matrix, compiled once for each instruction set. */
#pragma once

#include "tl-cpu.h"

#define TL_TILE_ROWS 6
/* Every instruction set's tile_columns divides this. */
#define TL_MAX_TILE_COLUMNS 32
#define TL_SPREAD_TAPS 12

/* c[r][j] is the sum over k < depth of a[r x a_row_step + k x a_step] b[k x b_step + j]. */
typedef struct {
    const float *a;
    size_t a_row_step, a_step;
    const float *b;
    size_t b_step;
    size_t depth;
    float *c[TL_TILE_ROWS];
    bool add; /* to what c holds */
} TlTile;

typedef struct {
    size_t tile_columns;
    void (*multiply_tile)(const TlTile *tile);

    /* Copies a signal scaled by a power of two to a peak near 1, where products neither overflow
     * nor vanish. A signal that is constant or not finite becomes zeros. */
    void (*level)(const float *signal, size_t count, float *levelled);

    /* x conj(y), where each holds `count` real parts and then as many imaginary ones. */
    void (*multiply_spectra)(const float *x, const float *y, size_t count, float *real,
                             float *imaginary);

    /* Adds to out[k] the sum over j < TL_SPREAD_TAPS of taps[j] in[k + j]. */
    void (*spread)(const float *taps, const float *in, size_t count, float *out);

    /* From sums of products to Pearson's r, in place. `gains` is scratch for `side` floats. */
    void (*normalise)(float *matrix, size_t side, float *gains);
} TlDspKernels;

extern const TlDspKernels tl_dsp_kernels_portable, tl_dsp_kernels_avx2, tl_dsp_kernels_avx512;

static inline const TlDspKernels *tl_dsp_kernels(TlIsa isa)
{
#ifdef __x86_64__
    if (isa == TL_ISA_AVX512)
        return &tl_dsp_kernels_avx512;
    if (isa == TL_ISA_AVX2)
        return &tl_dsp_kernels_avx2;
#endif
    return &tl_dsp_kernels_portable;
}

static inline size_t tl_round_up(size_t count, size_t multiple)
{
    return (count + multiple - 1) / multiple * multiple;
}

/* Tiles stay in cache when the stride is an odd number of 16-float lines. */
static inline size_t tl_tile_stride(size_t n_columns)
{
    return tl_round_up(n_columns, TL_MAX_TILE_COLUMNS) + 16;
}
