/* The pixels of an image canvas, for the marks that are too many to make through Cairo. */
#pragma once

#include "tl-canvas.h"

/* The canvas's point (x, y) is at the pixel (x * scale_x + x0, y * scale_y + y0). */
typedef struct {
    uint32_t *pixels; /* premultiplied ARGB, from the clip's corner */
    size_t stride;    /* in pixels */
    int32_t width;
    int32_t height;
    double scale_x;
    double scale_y;
    double x0;
    double y0;
} TlRaster;

/* For a raster canvas that is not rotated. False if nothing of `clip` lies on it; else end with
 * tl_raster_end() before Cairo draws again. */
bool tl_raster_begin(TlRaster *raster, TlCanvas *canvas, TlRect clip);
void tl_raster_end(TlCanvas *canvas);

/* The colour, opaque. */
uint32_t tl_raster_pixel(TlColor color);

/* `weight` is out of 256. Two colour components share each multiplication. */
static inline uint32_t tl_raster_blend(uint32_t under, uint32_t ink, uint32_t weight)
{
    const uint32_t mask = 0xff00ff;
    const uint32_t low = ((under & mask) * (256 - weight) + (ink & mask) * weight) >> 8;
    const uint32_t high = (under >> 8 & mask) * (256 - weight) + (ink >> 8 & mask) * weight;
    return (low & mask) | (high & ~mask);
}
