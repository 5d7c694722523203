/* Moves images between the plain layout and the stack's own. */
#include "tl-conv-map.h"

#include <string.h>

static size_t with_border(size_t length)
{
    return (length + 3) / 4 * 4 + 2;
}

TlConvMap tl_conv_map(size_t height, size_t width, size_t channels)
{
    const size_t stride = with_border(width) * channels;
    return (TlConvMap){height, width, channels, stride, with_border(height) * stride};
}

typedef float Quad __attribute__((vector_size(16), aligned(4)));

static inline void transpose_4x4(float *to, size_t to_stride, const float *from, size_t from_stride)
{
    const Quad a = *(const Quad *)from, b = *(const Quad *)(from + from_stride);
    const Quad c = *(const Quad *)(from + 2 * from_stride),
               d = *(const Quad *)(from + 3 * from_stride);
    const Quad ab_left = __builtin_shufflevector(a, b, 0, 4, 1, 5);
    const Quad cd_left = __builtin_shufflevector(c, d, 0, 4, 1, 5);
    const Quad ab_right = __builtin_shufflevector(a, b, 2, 6, 3, 7);
    const Quad cd_right = __builtin_shufflevector(c, d, 2, 6, 3, 7);
    *(Quad *)to = __builtin_shufflevector(ab_left, cd_left, 0, 1, 4, 5);
    *(Quad *)(to + to_stride) = __builtin_shufflevector(ab_left, cd_left, 2, 3, 6, 7);
    *(Quad *)(to + 2 * to_stride) = __builtin_shufflevector(ab_right, cd_right, 0, 1, 4, 5);
    *(Quad *)(to + 3 * to_stride) = __builtin_shufflevector(ab_right, cd_right, 2, 3, 6, 7);
}

/* `from` has `n_rows` rows of `n_columns`. Squares overlap where 4 does not divide those. */
static void transpose(float *to, size_t to_stride, const float *from, size_t from_stride,
                      size_t n_rows, size_t n_columns)
{
    if (n_rows < 4 || n_columns < 4) {
        for (size_t column = 0; column < n_columns; column++)
            for (size_t row = 0; row < n_rows; row++)
                to[column * to_stride + row] = from[row * from_stride + column];
        return;
    }
    for (size_t j = 0; j < n_columns; j += 4) {
        for (size_t i = 0; i < n_rows; i += 4) {
            const size_t row = MIN(i, n_rows - 4), column = MIN(j, n_columns - 4);
            transpose_4x4(to + column * to_stride + row, to_stride,
                          from + row * from_stride + column, from_stride);
        }
    }
}

void tl_conv_map_import(const TlConvMap *map, const float *plain, float *image)
{
    for (size_t y = 0; y < map->height; y++)
        transpose(image + tl_conv_map_pixel(map, y, 0), map->channels, plain + y * map->width,
                  map->height * map->width, map->channels, map->width);
}

void tl_conv_map_export(const TlConvMap *map, const float *image, float *plain)
{
    for (size_t y = 0; y < map->height; y++)
        transpose(plain + y * map->width, map->height * map->width,
                  image + tl_conv_map_pixel(map, y, 0), map->channels, map->width, map->channels);
}

void tl_conv_map_import_band(const TlConvMap *map, const float *plain, size_t y, size_t n_rows,
                             float *band)
{
    for (size_t row = y; row < y + n_rows + 2; row++, band += map->stride) {
        if (row == 0 || row > map->height)
            memset(band, 0, map->stride * sizeof *band);
        else
            memcpy(band + 1, plain + (row - 1) * map->width, map->width * sizeof *band);
    }
}
