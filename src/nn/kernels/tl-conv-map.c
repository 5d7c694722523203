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

static void copy_strided(float *to, size_t to_step, const float *from, size_t from_step,
                         size_t count)
{
    if (to_step == 1 && from_step == 1) {
        memcpy(to, from, count * sizeof *to);
        return;
    }
    for (size_t i = 0; i < count; i++)
        to[i * to_step] = from[i * from_step];
}

void tl_conv_map_import(const TlConvMap *map, const float *plain, float *image)
{
    for (size_t y = 0; y < map->height; y++)
        for (size_t c = 0; c < map->channels; c++)
            copy_strided(image + tl_conv_map_pixel(map, y, 0) + c, map->channels,
                         plain + (c * map->height + y) * map->width, 1, map->width);
}

void tl_conv_map_export(const TlConvMap *map, const float *image, float *plain)
{
    for (size_t y = 0; y < map->height; y++)
        for (size_t c = 0; c < map->channels; c++)
            copy_strided(plain + (c * map->height + y) * map->width, 1,
                         image + tl_conv_map_pixel(map, y, 0) + c, map->channels, map->width);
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
