/* One instruction set's copy of the correlation matrix's inner loops. The plain loops are left to
 * the compiler's vectoriser. */
#include "tl-dsp-kernels.h"

#include <float.h>
#include <math.h>

typedef float Vector
    __attribute__((vector_size(TL_VECTOR_LANES * sizeof(float)), aligned(4), may_alias));

/* Twelve sums, two operands and a broadcast fill the sixteen registers of SSE and AVX2. */
static void multiply_tile(const TlTile *tile)
{
    Vector sums[TL_TILE_ROWS][2] = {0};
    const float *a = tile->a, *b = tile->b;
    for (size_t k = 0; k < tile->depth; k++, a += tile->a_step, b += tile->b_step) {
        Vector left = ((const Vector *)b)[0], right = ((const Vector *)b)[1];
#pragma GCC unroll 6
        for (size_t r = 0; r < TL_TILE_ROWS; r++) {
            sums[r][0] += a[r * tile->a_row_step] * left;
            sums[r][1] += a[r * tile->a_row_step] * right;
        }
    }
    bool add = tile->add;
#pragma GCC unroll 6
    for (size_t r = 0; r < TL_TILE_ROWS; r++) {
        Vector *c = (Vector *)tile->c[r];
        if (add) {
            sums[r][0] += c[0];
            sums[r][1] += c[1];
        }
        c[0] = sums[r][0];
        c[1] = sums[r][1];
    }
}

/* As integers the bits of magnitudes keep their order, with infinity and NaN on top. */
typedef union {
    float value;
    int32_t bits;
} Magnitude;

static void level(const float *restrict signal, size_t count, float *restrict levelled)
{
    int32_t peak_bits = 0, varies = 0;
    for (size_t t = 0; t < count; t++) {
        int32_t bits = (Magnitude){.value = fabsf(signal[t])}.bits;
        peak_bits = MAX(peak_bits, bits);
        varies |= signal[t] != signal[0];
    }
    float peak = (Magnitude){.bits = peak_bits}.value;
    if (!varies || !isfinite(peak)) {
        memset(levelled, 0, count * sizeof(float));
        return;
    }
    float gain = ldexpf(1, -ilogbf(fmaxf(peak, FLT_MIN)));
    for (size_t t = 0; t < count; t++)
        levelled[t] = signal[t] * gain;
}

static void multiply_spectra(const float *x, const float *y, size_t count, float *restrict real,
                             float *restrict imaginary)
{
    for (size_t k = 0; k < count; k++) {
        real[k] = x[k] * y[k] + x[count + k] * y[count + k];
        imaginary[k] = x[count + k] * y[k] - x[k] * y[count + k];
    }
}

static void spread(const float *taps, const float *in, size_t count, float *restrict out)
{
    for (size_t k = 0; k < count; k++) {
        float sum = out[k];
#pragma GCC unroll 16
        for (size_t j = 0; j < TL_SPREAD_TAPS; j++)
            sum += taps[j] * in[k + j];
        out[k] = sum;
    }
}

static void normalise(float *restrict matrix, size_t side, float *restrict gains)
{
    for (size_t p = 0; p < side; p++) {
        float squares = matrix[p * side + p];
        gains[p] = squares >= FLT_MIN ? 1 / sqrtf(squares) : 0;
    }
    for (size_t p = 0; p < side; p++) {
        float *row = matrix + p * side;
        for (size_t q = 0; q < side; q++) {
            /* The gains are multiplied first, so that both halves round alike. */
            float r = row[q] * (gains[p] * gains[q]);
            row[q] = copysignf(MIN(fabsf(r), 1), r);
        }
        row[p] = gains[p] > 0 ? 1 : 0;
    }
}

const TlDspKernels TL_ISA_NAME(tl_dsp_kernels) = {
    .tile_columns = 2 * TL_VECTOR_LANES,
    .multiply_tile = multiply_tile,
    .level = level,
    .multiply_spectra = multiply_spectra,
    .spread = spread,
    .normalise = normalise,
};
