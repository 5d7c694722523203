/* Computes the coefficients in the gap by direct convolution, and multiplies them.
 *
 * The rows of `coefficients` run: towards the segment's start, the means, away from its end. A
 * small scale hangs over only a little, so it fills a short run of rows around the middle. */
#include "tl-overhang.h"

#include <math.h>

typedef enum {
    START,
    END,
    N_ENDS,
} End;

static float *tail(const TlOverhang *overhang, End end, size_t scale)
{
    return overhang->tails + (end * overhang->n_scales + scale) * (overhang->reach + TL_TILE_ROWS);
}

static size_t inward_stride(const TlOverhang *overhang)
{
    return tl_round_up(overhang->n_channels, overhang->kernels->tile_columns);
}

static void cut_tails(TlOverhang *overhang, const TlWavelets *wavelets)
{
    for (size_t s = 0; s < wavelets->n_scales; s++) {
        const double *centre = wavelets->taps + s * wavelets->n_taps + wavelets->reach;
        for (size_t distance = 1; distance <= wavelets->reach; distance++) {
            tail(overhang, START, s)[distance - 1] = (float)*(centre - distance);
            tail(overhang, END, s)[distance - 1] = (float)centre[distance];
            if (*(centre - distance) != 0 || centre[distance] != 0)
                overhang->reaches[s] = distance;
        }
    }
}

TlOverhang *tl_overhang_new(const TlWavelets *wavelets, size_t n_channels, size_t n_samples,
                            size_t gap, const TlDspKernels *kernels)
{
    size_t n_scales = wavelets->n_scales;
    /* Any more of it would be zeros. */
    gap = MIN(gap, 2 * wavelets->reach);
    /* The last scale's tile may end up to a tile past the last column. */
    size_t stride = tl_tile_stride(n_scales * n_channels + kernels->tile_columns);
    TlOverhang *overhang = g_new(TlOverhang, 1);
    *overhang = (TlOverhang){
        .n_channels = n_channels,
        .n_scales = n_scales,
        .n_samples = n_samples,
        .reach = wavelets->reach,
        .gap = gap,
        .kernels = kernels,
        .reaches = g_new0(size_t, n_scales),
        .tails = tl_floats_new(N_ENDS * n_scales * (wavelets->reach + TL_TILE_ROWS)),
        .stride = stride,
        .coefficients = tl_floats_new((gap + 1) * stride),
        .products = tl_floats_new(tl_round_up(n_scales * n_channels, TL_TILE_ROWS) * stride),
    };
    overhang->inward = tl_floats_new(wavelets->reach * inward_stride(overhang));
    cut_tails(overhang, wavelets);
    return overhang;
}

void tl_overhang_free(TlOverhang *overhang)
{
    g_free(overhang->reaches);
    tl_floats_free(overhang->tails);
    tl_floats_free(overhang->inward);
    tl_floats_free(overhang->coefficients);
    tl_floats_free(overhang->products);
    g_free(overhang);
}

/* The row of the sample `offset` + 1 beyond an end. Past the middle of the gap the two ends share
 * rows. Offsets beyond the gap only fill up a tile, with zeros that may go anywhere. */
static size_t gap_row(size_t gap, End end, size_t offset)
{
    size_t middle = gap / 2;
    if (offset >= gap)
        return middle;
    size_t after_end = end == END ? offset : gap - 1 - offset;
    return after_end < gap - middle ? middle + 1 + after_end : after_end - (gap - middle);
}

/* The coefficient at offset d is the sum over u of tail[d + u] inward[u]. */
static void convolve_end(TlOverhang *overhang, const float *signals, End end)
{
    size_t n = overhang->n_samples, width = inward_stride(overhang);
    for (size_t u = 0; u < overhang->reach; u++)
        for (size_t c = 0; c < overhang->n_channels; c++)
            overhang->inward[u * width + c] = signals[c * n + (end == START ? u : n - 1 - u)];

    TlTile tile = {.a_row_step = 1, .a_step = 1, .b_step = width, .add = true};
    for (size_t s = 0; s < overhang->n_scales; s++)
        for (size_t c = 0; c < width; c += overhang->kernels->tile_columns)
            for (size_t offset = 0; offset < overhang->reaches[s]; offset += TL_TILE_ROWS) {
                tile.a = tail(overhang, end, s) + offset;
                tile.b = overhang->inward + c;
                tile.depth = overhang->reaches[s] - offset;
                for (size_t r = 0; r < TL_TILE_ROWS; r++)
                    tile.c[r] = overhang->coefficients + s * overhang->n_channels + c +
                                gap_row(overhang->gap, end, offset + r) * overhang->stride;
                overhang->kernels->multiply_tile(&tile);
            }
}

/* Centring takes sum_p sum_q / N from a product, as one more sample of sum / sqrt(N) does. A whole
 * period sums to zero, so the gap's sum is the cropped row's but for its sign. */
static void fill_means(TlOverhang *overhang)
{
    float weight = 1 / sqrtf((float)overhang->n_samples);
    TlTile tile = {.a = &weight, .b_step = overhang->stride, .depth = overhang->gap + 1};
    size_t side = overhang->n_scales * overhang->n_channels;
    for (size_t q = 0; q < side; q += overhang->kernels->tile_columns) {
        tile.b = overhang->coefficients + q;
        for (size_t r = 0; r < TL_TILE_ROWS; r++)
            tile.c[r] = overhang->coefficients + overhang->gap / 2 * overhang->stride + q;
        overhang->kernels->multiply_tile(&tile);
    }
}

static void multiply_tile_row(TlOverhang *overhang, size_t p)
{
    size_t n_channels = overhang->n_channels, side = overhang->n_scales * n_channels;
    size_t width = overhang->kernels->tile_columns, stride = overhang->stride;
    size_t reach = 0;
    for (size_t s = p / n_channels; s * n_channels < MIN(p + TL_TILE_ROWS, side); s++)
        reach = MAX(reach, overhang->reaches[s]);
    size_t middle = overhang->gap / 2;
    size_t before = MIN(reach, middle), after = MIN(reach, overhang->gap - middle);
    const float *first = overhang->coefficients + (middle - before) * stride;

    TlTile tile = {
        .a = first + p,
        .a_row_step = 1,
        .a_step = stride,
        .b_step = stride,
        .depth = before + 1 + after,
    };
    for (size_t q = (p - p % n_channels) / width * width; q < side; q += width) {
        tile.b = first + q;
        for (size_t r = 0; r < TL_TILE_ROWS; r++)
            tile.c[r] = overhang->products + (p + r) * stride + q;
        overhang->kernels->multiply_tile(&tile);
    }
}

void tl_overhang_run(TlOverhang *overhang, const float *signals)
{
    memset(overhang->coefficients, 0, (overhang->gap + 1) * overhang->stride * sizeof(float));
    convolve_end(overhang, signals, START);
    convolve_end(overhang, signals, END);
    fill_means(overhang);
    for (size_t p = 0; p < overhang->n_scales * overhang->n_channels; p += TL_TILE_ROWS)
        multiply_tile_row(overhang, p);
}
