/* Paints grids as scaled images, or as rectangles where a vector viewer would blur the image. */
#include "tl-grid.h"

#include "tl-contrast-style.h"
#include "tl-ticks.h"

#include <math.h>

#define SMOOTH_BELOW_PX 6.5
#define MAX_VECTOR_CELLS 2500
/* Cairo's limit for the side of an image. */
#define MAX_IMAGE_SIDE 32767
#define BAR_WIDTH 8

static void draw_rectangles(TlCanvas *canvas, TlRect rect, const float *values, size_t n_rows,
                            size_t n_columns, const TlColorScale *scale)
{
    const double width = rect.width / (double)n_columns;
    const double height = rect.height / (double)n_rows;
    for (size_t row = 0; row < n_rows; row++) {
        for (size_t column = 0; column < n_columns; column++) {
            const uint32_t pixel = tl_color_scale_pixel(scale, values[row * n_columns + column]);
            const TlRect cell = {rect.x + (double)column * width, rect.y + (double)row * height,
                                 width, height};
            if (pixel != 0)
                tl_canvas_fill(canvas, cell,
                               tl_color_fade(tl_color_from_pixel(pixel), scale->opacity));
        }
    }
}

static cairo_surface_t *image_new(const float *values, size_t n_rows, size_t n_columns,
                                  const TlColorScale *scale)
{
    const size_t width = MIN(n_columns, MAX_IMAGE_SIDE);
    const size_t height = MIN(n_rows, MAX_IMAGE_SIDE);
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)width, (int)height);
    uint32_t *pixels = (void *)cairo_image_surface_get_data(image);
    const size_t stride = cairo_image_surface_get_stride(image) / sizeof(uint32_t);
    for (size_t y = 0; pixels != NULL && y < height; y++) {
        const float *row = values + y * n_rows / height * n_columns;
        for (size_t x = 0; x < width; x++)
            pixels[y * stride + x] = tl_color_scale_pixel(scale, row[x * n_columns / width]);
    }
    cairo_surface_mark_dirty(image);
    return image;
}

static void stripe_below_zero(TlCanvas *canvas, TlRect rect, const float *values, size_t n_rows,
                              size_t n_columns, const TlColorScale *scale)
{
    TlColorMap cover = {0};
    for (size_t i = 0; i < TL_COLOR_MAP_SIZE / 2; i++)
        cover.pixels[i] = MIN(2 * (scale->map->pixels[i] >> 24), 255) << 24;
    cairo_t *cr = canvas->cr;
    cairo_surface_t *mask =
        image_new(values, n_rows, n_columns, &(TlColorScale){&cover, scale->low, scale->high, 1});
    cairo_pattern_t *pattern = cairo_pattern_create_for_surface(mask);
    cairo_pattern_set_filter(pattern, CAIRO_FILTER_NEAREST);
    cairo_save(cr);
    for (int32_t y = (int32_t)ceil(rect.y); y < tl_rect_bottom(rect); y++)
        if (y % TL_STRIPE_PITCH == 0)
            cairo_rectangle(cr, rect.x, y, rect.width, 1);
    cairo_clip(cr);
    cairo_translate(cr, rect.x, rect.y);
    cairo_scale(cr, rect.width / MAX(cairo_image_surface_get_width(mask), 1),
                rect.height / MAX(cairo_image_surface_get_height(mask), 1));
    tl_canvas_set_color(canvas, canvas->style->background);
    cairo_mask(cr, pattern);
    cairo_restore(cr);
    cairo_pattern_destroy(pattern);
    cairo_surface_destroy(mask);
}

void tl_grid_draw(TlCanvas *canvas, TlRect rect, const float *values, size_t n_rows,
                  size_t n_columns, const TlColorScale *scale)
{
    if (n_rows == 0 || n_columns == 0 || rect.width < 0.01 || rect.height < 0.01)
        return;
    const bool smooth = n_columns > 1 && rect.width / (double)n_columns < SMOOTH_BELOW_PX;
    /* Thinner rectangles would show their seams. */
    const bool tall = rect.height / (double)n_rows >= 2;
    if (!smooth && tall && !tl_canvas_is_raster(canvas) && n_rows * n_columns <= MAX_VECTOR_CELLS) {
        draw_rectangles(canvas, rect, values, n_rows, n_columns, scale);
        return;
    }
    cairo_t *cr = canvas->cr;
    cairo_surface_t *image = image_new(values, n_rows, n_columns, scale);
    const double left = round(rect.x);
    const double top = round(rect.y);
    tl_canvas_push_clip(canvas, (TlRect){left, top, round(tl_rect_right(rect)) - left,
                                         round(tl_rect_bottom(rect)) - top});
    cairo_translate(cr, rect.x, rect.y);
    cairo_scale(cr, rect.width / MAX(cairo_image_surface_get_width(image), 1),
                rect.height / MAX(cairo_image_surface_get_height(image), 1));
    cairo_set_source_surface(cr, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr),
                             smooth ? CAIRO_FILTER_GOOD : CAIRO_FILTER_NEAREST);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_paint_with_alpha(cr, scale->opacity);
    cairo_restore(cr);
    cairo_surface_destroy(image);
    if (tl_scale_is_striped(scale, canvas->style) && scale->opacity > 0)
        stripe_below_zero(canvas, rect, values, n_rows, n_columns, scale);
}

void tl_grid_draw_apart(TlCanvas *canvas, TlRect rect, const float *values, size_t n_rows,
                        size_t n_columns, const TlColorScale *scale)
{
    const double height = rect.height / (double)n_rows;
    if (rect.width / (double)n_columns >= SMOOTH_BELOW_PX) {
        tl_grid_draw(canvas, rect, values, n_rows, n_columns, scale);
        return;
    }
    for (size_t row = 0; row < n_rows; row++)
        tl_grid_draw(canvas, (TlRect){rect.x, rect.y + (double)row * height, rect.width, height},
                     values + row * n_columns, 1, n_columns, scale);
}

void tl_grid_draw_heat(TlCanvas *canvas, TlRect rect, const TlHeat *heat, size_t first_row,
                       size_t n_rows, const TlColorScale *scale)
{
    g_autofree float *values = g_new(float, n_rows * heat->n_columns);
    for (size_t row = 0; row < n_rows; row++)
        for (size_t column = 0; column < heat->n_columns; column++)
            values[row * heat->n_columns + column] = tl_heat_get(heat, first_row + row, column);
    tl_grid_draw(canvas, rect, values, n_rows, heat->n_columns, scale);
}

size_t tl_grid_index(double fraction, size_t count)
{
    return (size_t)CLAMP(fraction * (double)count, 0, (double)count - 1);
}

void tl_color_bar_draw(TlCanvas *canvas, double x, double y, double height,
                       const TlColorScale *scale, const char *title)
{
    const TlRect bar = {round(x) + 14, round(y), BAR_WIDTH, round(height)};
    float ramp[TL_COLOR_MAP_SIZE];
    for (size_t i = 0; i < TL_COLOR_MAP_SIZE; i++)
        ramp[i] = 1 - (float)i / (TL_COLOR_MAP_SIZE - 1);
    const TlColorScale unit = {scale->map, 0, 1, scale->opacity};
    tl_grid_draw(canvas, bar, ramp, TL_COLOR_MAP_SIZE, 1, &unit);
    tl_canvas_outline(canvas, bar, 1, canvas->style->grid);
    tl_canvas_text(canvas, x + 5, y + height / 2,
                   (TlText){.align = 0.5, .size_px = 10, .upward = true, .max_width = height + 14},
                   title);
    for (int32_t i = 0; i <= 2; i++) {
        const double value = scale->high + (scale->low - scale->high) * i / 2;
        if (i == 1 && (height < 44 || value != 0))
            continue;
        g_autofree char *label = tl_format_number(value, 2);
        tl_canvas_text(canvas, tl_rect_right(bar) + 3, bar.y + 4 + (bar.height - 8) * i / 2,
                       (TlText){.size_px = 9.5}, label);
    }
}
