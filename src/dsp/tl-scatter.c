/* The scatter matrix by Parseval's theorem. Over one period, rows (i, a) and (j, b) multiply to
 *
 *     sum over f of Re(C_ij K_ab) = sum of Re C_ij Re K_ab - sum of Im C_ij Im K_ab,
 *
 * with the channels' cross-spectra C and the wavelets' K. Swapping i with j, or a with b, changes
 * only the second sum's sign, so two products of pairs by pairs give every entry. The overhang is
 * then taken off.
 *
 * The same sum over lags has half the terms, but strong drift or mains cancels in it and takes the
 * weak bands' digits along. Over frequencies a band meets only its own power. */
#include "tl-scatter.h"

#include "tl-cross-spectra.h"
#include "tl-overhang.h"

/* The wavelets' cross-spectra may take this many times the memory of the scalograms. */
#define MEMORY_ALLOWANCE 4

/* One of the two sums. */
typedef struct {
    float *weights; /* K, in panels of n_nodes x tile_columns */
    float *sums;    /* channel pairs x scale pairs */
} Term;

struct TlScatter {
    size_t n_channels, n_scales, n_scale_pairs;
    size_t stride; /* of the sums */
    const TlDspKernels *kernels;
    TlCrossSpectra *spectra;
    TlOverhang *overhang;
    Term real, imaginary;
};

bool tl_scatter_suits(const TlWavelets *wavelets, size_t n_channels, size_t n_samples)
{
    TlGrid grid = tl_grid_plan(n_samples, wavelets->reach);
    size_t n_nodes = grid.n_fine + grid.n_coarse;
    /* In a shorter segment most of a row is overhang, and little is left of the difference. */
    return n_samples >= wavelets->n_taps &&
           wavelets->n_scales * n_nodes <= MEMORY_ALLOWANCE * n_channels * n_samples;
}

static void fill_weights(TlScatter *scatter, size_t pair, const float *a, const float *b)
{
    size_t n_nodes = scatter->spectra->n_nodes, width = scatter->kernels->tile_columns;
    size_t first = pair / width * width * n_nodes + pair % width;
    /* Each bin stands for its negative frequency too. */
    float share = 2 / (float)scatter->spectra->grid.length;
    for (size_t k = 0; k < n_nodes; k++) {
        float real = a[k] * b[k] + a[n_nodes + k] * b[n_nodes + k];
        float imaginary = a == b ? 0 : a[n_nodes + k] * b[k] - a[k] * b[n_nodes + k];
        scatter->real.weights[first + k * width] = share * real;
        scatter->imaginary.weights[first + k * width] = share * imaginary;
    }
}

static void plan_scale_pairs(TlScatter *scatter, const TlWavelets *wavelets)
{
    size_t n_parts = 2 * scatter->spectra->n_nodes;
    size_t n_scales = scatter->n_scales;
    g_autofree float *responses = g_new(float, n_scales *n_parts);
    for (size_t b = 0; b < n_scales; b++) {
        tl_cross_spectra_response(scatter->spectra, wavelets->taps + b * wavelets->n_taps,
                                  wavelets->n_taps, responses + b * n_parts);
        for (size_t a = 0; a <= b; a++)
            fill_weights(scatter, tl_pair_index(a, b, n_scales), responses + a * n_parts,
                         responses + b * n_parts);
    }
}

static Term term_new(const TlCrossSpectra *spectra, size_t stride)
{
    return (Term){tl_floats_new(stride * spectra->n_nodes),
                  tl_floats_new(spectra->n_rows * stride)};
}

static void term_free(Term term)
{
    tl_floats_free(term.weights);
    tl_floats_free(term.sums);
}

TlScatter *tl_scatter_new(const TlWavelets *wavelets, size_t n_channels, size_t n_samples,
                          const TlDspKernels *kernels)
{
    g_assert(n_samples >= wavelets->n_taps);
    size_t n_scale_pairs = wavelets->n_scales * (wavelets->n_scales + 1) / 2;
    size_t stride = tl_tile_stride(n_scale_pairs);
    TlCrossSpectra *spectra = tl_cross_spectra_new(n_channels, n_samples, wavelets->reach, kernels);
    TlScatter *scatter = g_new(TlScatter, 1);
    *scatter = (TlScatter){
        .n_channels = n_channels,
        .n_scales = wavelets->n_scales,
        .n_scale_pairs = n_scale_pairs,
        .stride = stride,
        .kernels = kernels,
        .spectra = spectra,
        .overhang = tl_overhang_new(wavelets, n_channels, n_samples,
                                    spectra->grid.length - n_samples, kernels),
        .real = term_new(spectra, stride),
        .imaginary = term_new(spectra, stride),
    };
    plan_scale_pairs(scatter, wavelets);
    return scatter;
}

void tl_scatter_free(TlScatter *scatter)
{
    if (scatter == NULL)
        return;
    tl_cross_spectra_free(scatter->spectra);
    tl_overhang_free(scatter->overhang);
    term_free(scatter->real);
    term_free(scatter->imaginary);
    g_free(scatter);
}

static void sum_over_nodes(const TlScatter *scatter, Term term, const float *cross,
                           size_t n_channel_pairs, size_t n_scale_pairs)
{
    const TlCrossSpectra *spectra = scatter->spectra;
    size_t width = scatter->kernels->tile_columns;
    TlTile tile = {
        .a_row_step = spectra->stride,
        .a_step = 1,
        .b_step = width,
        .depth = spectra->n_nodes,
    };
    for (size_t column = 0; column < n_scale_pairs; column += width)
        for (size_t row = 0; row < n_channel_pairs; row += TL_TILE_ROWS) {
            tile.a = cross + row * spectra->stride;
            tile.b = term.weights + column * spectra->n_nodes;
            for (size_t r = 0; r < TL_TILE_ROWS; r++)
                tile.c[r] = term.sums + (row + r) * scatter->stride + column;
            scatter->kernels->multiply_tile(&tile);
        }
}

/* Writes the entries (i, a), (j, b) with a <= b, and their mirror images. */
static void assemble_block(const TlScatter *scatter, size_t i, size_t j, float *restrict matrix)
{
    size_t n_channels = scatter->n_channels, n_scales = scatter->n_scales;
    size_t side = n_channels * n_scales, scale_step = n_channels * scatter->overhang->stride;
    size_t row = tl_pair_index(MIN(i, j), MAX(i, j), n_channels) * scatter->stride;
    const float *real = scatter->real.sums + row, *imaginary = scatter->imaginary.sums + row;
    float sign = i < j ? -1 : 1;
    for (size_t b = 0; b < n_scales; b++) {
        const float *overhang =
            scatter->overhang->products + i * scatter->overhang->stride + b * n_channels + j;
        float *column = matrix + i * n_scales * side + j * n_scales + b;
        float *mirror = matrix + (j * n_scales + b) * side + i * n_scales;
        /* The next block's rows lie too far apart for the processor to foresee. */
        if (j + 1 < n_channels) {
            __builtin_prefetch(mirror + n_scales * side, 1);
            __builtin_prefetch(mirror + n_scales * side + b, 1);
            float *next = matrix + (i * n_scales + b) * side + (j + 1) * n_scales;
            __builtin_prefetch(next + b, 1);
            __builtin_prefetch(next + n_scales - 1, 1);
        }
        size_t first = b * (b - 1) / 2;
#pragma GCC unroll 4
        for (size_t a = 0; a < b; a++)
            column[a * side] = mirror[a] =
                real[first + a] + sign * imaginary[first + a] - overhang[a * scale_step];
        column[b * side] = mirror[b] =
            real[tl_pair_index(b, b, n_scales)] - overhang[b * scale_step];
    }
}

void tl_scatter_run(TlScatter *scatter, const float *signals, float *matrix)
{
    size_t n_channels = scatter->n_channels;
    size_t n_channel_pairs = n_channels * (n_channels + 1) / 2;
    tl_cross_spectra_run(scatter->spectra, signals);
    sum_over_nodes(scatter, scatter->real, scatter->spectra->real, n_channel_pairs,
                   scatter->n_scale_pairs);
    sum_over_nodes(scatter, scatter->imaginary, scatter->spectra->imaginary,
                   n_channel_pairs - n_channels, scatter->n_scale_pairs - scatter->n_scales);
    tl_overhang_run(scatter->overhang, signals);
    for (size_t i = 0; i < n_channels; i++)
        for (size_t j = 0; j < n_channels; j++)
            assemble_block(scatter, i, j, matrix);
}
