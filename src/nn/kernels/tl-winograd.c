/* A block's forward pass by Winograd's F(4x4, 3x3): Y = A'[(G g G') . (B' d B)]A, interpolating at
 * 0, 1, -1, 2, -2 and infinity. A tile takes 36 products where the direct sum takes 144. */
#include "tl-conv-isa.h"

/* G g */
INLINE void filter_to_points(const Vector g[3], Vector u[6])
{
    const Vector even_1 = (g[0] + g[2]) / -6, odd_1 = g[1] / -6;
    const Vector even_2 = (g[0] + 4 * g[2]) / 24, odd_2 = g[1] / 12;
    u[0] = g[0] / 4;
    u[1] = even_1 + odd_1;
    u[2] = even_1 - odd_1;
    u[3] = even_2 + odd_2;
    u[4] = even_2 - odd_2;
    u[5] = g[2];
}

/* B' d, grouped so that a constant d gives exact zeros. */
INLINE void input_to_points(const Vector d[6], Vector v[6])
{
    const Vector even_1 = d[4] - 4 * d[2], odd_1 = d[3] - 4 * d[1];
    const Vector even_2 = d[4] - d[2], odd_2 = d[3] - d[1];
    v[0] = 4 * (d[0] - d[2]) + even_2;
    v[1] = even_1 + odd_1;
    v[2] = even_1 - odd_1;
    v[3] = even_2 + 2 * odd_2;
    v[4] = even_2 - 2 * odd_2;
    v[5] = (d[5] - d[3]) - 4 * odd_2;
}

/* A' m */
INLINE void points_to_output(const Vector m[6], Vector y[4])
{
    const Vector even_1 = m[1] + m[2], odd_1 = m[1] - m[2];
    const Vector even_2 = m[3] + m[4], odd_2 = m[3] - m[4];
    y[0] = m[0] + even_1 + even_2;
    y[1] = odd_1 + 2 * odd_2;
    y[2] = even_1 + 4 * even_2;
    y[3] = odd_1 + 8 * odd_2 + m[5];
}

/* One input channel of LANES filters. */
INLINE void transform_filter(const float *filter, size_t n_in, float *points, size_t step)
{
    Vector columns[3][6];
    for (size_t x = 0; x < 3; x++) {
        Vector g[3];
        for (size_t y = 0; y < 3; y++) {
            float lanes[LANES];
            for (size_t lane = 0; lane < LANES; lane++)
                lanes[lane] = filter[(lane * TL_CONV_TAPS + 3 * y + x) * n_in];
            g[y] = vector_load(lanes);
        }
        filter_to_points(g, columns[x]);
    }
    for (size_t y = 0; y < 6; y++) {
        Vector u[6];
        filter_to_points((Vector[]){columns[0][y], columns[1][y], columns[2][y]}, u);
        for (size_t x = 0; x < 6; x++)
            vector_store(points + (6 * y + x) * step, u[x]);
    }
}

void TL_ISA_NAME(tl_transform_filters)(TlConvBlock *block)
{
    const size_t n_in = block->in.channels, panel = block->panel;
    for (size_t out = 0; out < block->out.channels; out += LANES) {
        float *points = block->packed + (out - out % panel) * TL_CONV_POINTS * n_in + out % panel;
        for (size_t in = 0; in < n_in; in++)
            transform_filter(block->filters + out * TL_CONV_TAPS * n_in + in, n_in,
                             points + in * panel, n_in * panel);
    }
}

/* Where the first point of a task's tile is, in units of one point's channels. */
INLINE size_t tile_start(size_t tile)
{
    return tile / TL_CONV_STRIP * TL_CONV_STRIP * TL_CONV_POINTS + tile % TL_CONV_STRIP;
}

/* Counted in tiles. */
typedef struct {
    size_t y, x;
} Position;

INLINE Position position_of(const TlConvBlock *block, size_t tile)
{
    return (Position){tile / block->tiles_across, tile % block->tiles_across};
}

INLINE Position position_after(const TlConvBlock *block, Position at)
{
    return at.x + 1 < block->tiles_across ? (Position){at.y, at.x + 1} : (Position){at.y + 1, 0};
}

INLINE void transform_tile(const float *row, size_t stride, size_t n_in, float *points)
{
    Vector rows[6][6];
    UNROLLED
    for (size_t y = 0; y < 6; y++, row += stride) {
        OPAQUE(row);
        Vector d[6];
        UNROLLED
        for (size_t x = 0; x < 6; x++)
            d[x] = vector_load(row + x * n_in);
        input_to_points(d, rows[y]);
    }
    OPAQUE(points);
    UNROLLED
    for (size_t x = 0; x < 6; x++) {
        Vector d[6], v[6];
        UNROLLED
        for (size_t y = 0; y < 6; y++)
            d[y] = rows[y][x];
        input_to_points(d, v);
        UNROLLED
        for (size_t y = 0; y < 6; y++)
            vector_store(points + (6 * y + x) * TL_CONV_STRIP * n_in, v[y]);
    }
}

INLINE void transform_tiles(const TlConvBlock *block, const float *input, size_t first,
                            size_t count, size_t n_in, float *tiles)
{
    Position at = position_of(block, first);
    for (size_t t = 0; t < count; t++, at = position_after(block, at)) {
        const float *corner = input + tl_conv_map_patch(&block->in, 4 * at.y, 4 * at.x);
        for (size_t in = 0; in < n_in; in += LANES)
            transform_tile(corner + in, block->in.stride, n_in, tiles + tile_start(t) * n_in + in);
    }
}

void TL_ISA_NAME(tl_transform_tiles)(const TlConvBlock *block, const float *input, size_t first,
                                     size_t count, float *tiles)
{
    WITH_CONSTANT_CHANNELS(block->in.channels, n_in,
                           transform_tiles(block, input, first, count, n_in, tiles));
}

/* One point of a strip of tiles times a panel of filters, summed over the input channels. */
INLINE void multiply_strip(const float *tiles, const float *filters, size_t n_in, size_t n_vectors,
                           float *products)
{
    Vector sums[TL_CONV_STRIP][MAX_PANEL_VECTORS] = {0};
    for (size_t done = 0; done < n_in; done += 8, tiles += 8, filters += 8 * n_vectors * LANES) {
        OPAQUE(tiles);
        OPAQUE(filters);
        UNROLLED
        for (size_t in = 0; in < 8; in++) {
            UNROLLED
            for (size_t t = 0; t < TL_CONV_STRIP; t++) {
                UNROLLED
                for (size_t v = 0; v < n_vectors; v++)
                    sums[t][v] +=
                        tiles[t * n_in + in] * vector_load(filters + (in * n_vectors + v) * LANES);
            }
        }
    }
    OPAQUE(products);
    UNROLLED
    for (size_t t = 0; t < TL_CONV_STRIP; t++) {
        UNROLLED
        for (size_t v = 0; v < n_vectors; v++)
            vector_store(products + (t * n_vectors + v) * LANES, sums[t][v]);
    }
}

INLINE void multiply_panel(const float *tiles, const float *filters, size_t count, size_t n_in,
                           size_t n_vectors, float *products)
{
    const size_t panel = n_vectors * LANES;
    for (size_t point = 0; point < TL_CONV_POINTS; point++, filters += n_in * panel)
        for (size_t t = 0; t < count; t += TL_CONV_STRIP)
            multiply_strip(tiles + (t * TL_CONV_POINTS + point * TL_CONV_STRIP) * n_in, filters,
                           n_in, n_vectors,
                           products + (t * TL_CONV_POINTS + point * TL_CONV_STRIP) * panel);
}

INLINE void untransform_tile(const float *products, size_t panel, Vector bias, Vector tile[4][4])
{
    Vector columns[6][4];
    OPAQUE(products);
    UNROLLED
    for (size_t x = 0; x < 6; x++) {
        Vector m[6];
        UNROLLED
        for (size_t y = 0; y < 6; y++)
            m[y] = vector_load(products + (6 * y + x) * TL_CONV_STRIP * panel);
        /* The point (1, 1) reaches all 16 outputs with weight 1. */
        if (x == 1)
            m[1] += bias;
        points_to_output(m, columns[x]);
    }
    UNROLLED
    for (size_t y = 0; y < 4; y++) {
        Vector m[6];
        UNROLLED
        for (size_t x = 0; x < 6; x++)
            m[x] = columns[x][y];
        points_to_output(m, tile[y]);
    }
}

/* (y, x) is the tile's first pooled pixel. */
INLINE void finish_tile(const TlConvBlock *block, const float *products, size_t panel, size_t y,
                        size_t x, size_t out, const TlConvTarget *target)
{
    Vector tile[4][4];
    untransform_tile(products, panel, vector_load(block->bias + out), tile);
    const TlConvMap map = block->out;
    const TlConvTarget to = *target;
    UNROLLED
    for (size_t cell = 0; cell < 4; cell++) {
        const size_t dy = cell / 2, dx = cell % 2;
        if (y + dy < map.height && x + dx < map.width)
            pool_cell(tile[2 * dy][2 * dx], tile[2 * dy][2 * dx + 1], tile[2 * dy + 1][2 * dx],
                      tile[2 * dy + 1][2 * dx + 1], to.pooled, to.winners,
                      tl_conv_map_pixel(&map, y + dy, x + dx) + out);
    }
    if (to.unpooled == NULL)
        return;
    UNROLLED
    for (size_t i = 0; i < 16; i++)
        vector_store(to.unpooled + out +
                         tl_conv_map_pixel(&block->unpooled, 2 * y + i / 4, 2 * x + i % 4),
                     vector_relu(tile[i / 4][i % 4]));
}

INLINE void convolve_panels(const TlConvBlock *block, const float *tiles, size_t first,
                            size_t count, size_t n_vectors, float *products,
                            const TlConvTarget *target)
{
    const size_t panel = n_vectors * LANES;
    for (size_t out = 0; out < block->out.channels; out += panel) {
        const float *filters = block->packed + out * TL_CONV_POINTS * block->in.channels;
        WITH_CONSTANT_CHANNELS(block->in.channels, n_in,
                               multiply_panel(tiles, filters, count, n_in, n_vectors, products));
        Position at = position_of(block, first);
        for (size_t t = 0; t < count; t++, at = position_after(block, at))
            for (size_t lane = 0; lane < panel; lane += LANES)
                finish_tile(block, products + tile_start(t) * panel + lane, panel, 2 * at.y,
                            2 * at.x, out + lane, target);
    }
}

void TL_ISA_NAME(tl_convolve_tiles)(const TlConvBlock *block, const float *tiles, size_t first,
                                    size_t count, float *products, const TlConvTarget *target)
{
    if (block->panel == LANES)
        convolve_panels(block, tiles, first, count, 1, products, target);
    else if (block->panel == 2 * LANES)
        convolve_panels(block, tiles, first, count, 2, products, target);
    else
        convolve_panels(block, tiles, first, count, MAX_PANEL_VECTORS, products, target);
}
