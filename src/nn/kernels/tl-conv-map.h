/* The layout of images inside a stack: channels last, within a border of zeros. */
#pragma once

#include "tl-base.h"

/* The border is one pixel wide above and to the left, and reaches past the last tile below and to
 * the right, so no kernel tests for an edge when it reads. */
typedef struct {
    size_t height, width, channels;
    size_t stride; /* floats from one row to the next */
    size_t size;   /* floats in all */
} TlConvMap;

TlConvMap tl_conv_map(size_t height, size_t width, size_t channels);

/* Where the 3x3 patch centred on pixel (y, x) starts. */
static inline size_t tl_conv_map_patch(const TlConvMap *map, size_t y, size_t x)
{
    return y * map->stride + x * map->channels;
}

static inline size_t tl_conv_map_pixel(const TlConvMap *map, size_t y, size_t x)
{
    return tl_conv_map_patch(map, y + 1, x + 1);
}

/* From and to CHW. Neither touches the border. */
void tl_conv_map_import(const TlConvMap *map, const float *plain, float *image);
void tl_conv_map_export(const TlConvMap *map, const float *image, float *plain);

/* Of a one-channel image, only the rows that the patches of `n_rows` rows from `y` on cover. */
void tl_conv_map_import_band(const TlConvMap *map, const float *plain, size_t y, size_t n_rows,
                             float *band);
