/* Finds the pixels under a rectangle of a canvas. */
#include "tl-raster.h"

#include <math.h>

bool tl_raster_begin(TlRaster *raster, TlCanvas *canvas, TlRect clip)
{
    cairo_surface_t *surface = cairo_get_target(canvas->cr);
    cairo_matrix_t m;
    cairo_get_matrix(canvas->cr, &m);
    /* Cairo's matrix stops short of the surface's own scale, as on a dense screen. */
    cairo_matrix_t device = {0};
    cairo_surface_get_device_scale(surface, &device.xx, &device.yy);
    cairo_surface_get_device_offset(surface, &device.x0, &device.y0);
    cairo_matrix_multiply(&m, &m, &device);
    const int32_t left = (int32_t)MAX(clip.x * m.xx + m.x0, 0);
    const int32_t top = (int32_t)MAX(clip.y * m.yy + m.y0, 0);
    const int32_t right =
        (int32_t)MIN(tl_rect_right(clip) * m.xx + m.x0, cairo_image_surface_get_width(surface));
    const int32_t bottom =
        (int32_t)MIN(tl_rect_bottom(clip) * m.yy + m.y0, cairo_image_surface_get_height(surface));
    if (right <= left || bottom <= top)
        return false;
    cairo_surface_flush(surface);
    const size_t stride = cairo_image_surface_get_stride(surface) / sizeof(uint32_t);
    uint32_t *pixels = (void *)cairo_image_surface_get_data(surface);
    *raster = (TlRaster){pixels + top * stride + left,
                         stride,
                         right - left,
                         bottom - top,
                         m.xx,
                         m.yy,
                         m.x0 - left,
                         m.y0 - top};
    return true;
}

void tl_raster_end(TlCanvas *canvas)
{
    cairo_surface_mark_dirty(cairo_get_target(canvas->cr));
}

uint32_t tl_raster_pixel(TlColor color)
{
    return 0xff000000 | (uint32_t)lround(color.red * 255) << 16 |
           (uint32_t)lround(color.green * 255) << 8 | (uint32_t)lround(color.blue * 255);
}
