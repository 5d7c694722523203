/* Rectangles, hairlines and text on a Cairo context. */
#include "tl-canvas.h"

#include "tl-output-file.h"

#include <math.h>

#define DEFAULT_TEXT_PX 11
#define HATCH_STEP 6

bool tl_rect_contains(TlRect rect, double x, double y)
{
    return x >= rect.x && x < tl_rect_right(rect) && y >= rect.y && y < tl_rect_bottom(rect);
}

TlRect tl_rect_inset(TlRect rect, double left, double top, double right, double bottom)
{
    return (TlRect){rect.x + left, rect.y + top, MAX(rect.width - left - right, 1),
                    MAX(rect.height - top - bottom, 1)};
}

void tl_canvas_init(TlCanvas *canvas, cairo_t *cr, const TlPlotStyle *style,
                    const char *font_family)
{
    *canvas = (TlCanvas){cr, style, pango_cairo_create_layout(cr), pango_font_description_new()};
    pango_font_description_set_family(canvas->font,
                                      font_family != NULL ? font_family : "Cantarell,Sans");
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    /* Without pixels to fit, rounded advances would only make the spacing uneven. */
    const bool raster = tl_canvas_is_raster(canvas);
    cairo_font_options_set_hint_style(options,
                                      raster ? CAIRO_HINT_STYLE_SLIGHT : CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, raster ? CAIRO_HINT_METRICS_DEFAULT
                                                        : CAIRO_HINT_METRICS_OFF);
    pango_context_set_round_glyph_positions(pango_layout_get_context(canvas->layout), raster);
    pango_cairo_context_set_font_options(pango_layout_get_context(canvas->layout), options);
    cairo_font_options_destroy(options);
    pango_layout_set_wrap(canvas->layout, PANGO_WRAP_WORD_CHAR);
}

void tl_canvas_clear(TlCanvas *canvas)
{
    g_clear_object(&canvas->layout);
    g_clear_pointer(&canvas->font, pango_font_description_free);
}

bool tl_canvas_is_raster(const TlCanvas *canvas)
{
    return cairo_surface_get_type(cairo_get_target(canvas->cr)) == CAIRO_SURFACE_TYPE_IMAGE;
}

void tl_canvas_set_color(TlCanvas *canvas, TlColor color)
{
    cairo_set_source_rgba(canvas->cr, color.red, color.green, color.blue, color.alpha);
}

void tl_canvas_push_clip(TlCanvas *canvas, TlRect rect)
{
    cairo_save(canvas->cr);
    cairo_rectangle(canvas->cr, rect.x, rect.y, rect.width, rect.height);
    cairo_clip(canvas->cr);
}

void tl_canvas_fill(TlCanvas *canvas, TlRect rect, TlColor color)
{
    tl_canvas_set_color(canvas, color);
    cairo_rectangle(canvas->cr, rect.x, rect.y, rect.width, rect.height);
    cairo_fill(canvas->cr);
}

void tl_canvas_fill_rounded(TlCanvas *canvas, TlRect rect, double radius, TlColor color)
{
    const double r = MIN(radius, MIN(rect.width, rect.height) / 2);
    cairo_t *cr = canvas->cr;
    cairo_new_path(cr);
    cairo_arc(cr, tl_rect_right(rect) - r, rect.y + r, r, -G_PI_2, 0);
    cairo_arc(cr, tl_rect_right(rect) - r, tl_rect_bottom(rect) - r, r, 0, G_PI_2);
    cairo_arc(cr, rect.x + r, tl_rect_bottom(rect) - r, r, G_PI_2, G_PI);
    cairo_arc(cr, rect.x + r, rect.y + r, r, G_PI, 3 * G_PI_2);
    tl_canvas_set_color(canvas, color);
    cairo_fill(cr);
}

void tl_canvas_outline(TlCanvas *canvas, TlRect rect, double width, TlColor color)
{
    const double x = round(rect.x);
    const double y = round(rect.y);
    tl_canvas_set_color(canvas, color);
    cairo_set_line_width(canvas->cr, width);
    cairo_rectangle(canvas->cr, x - width / 2, y - width / 2,
                    round(tl_rect_right(rect)) - x + width,
                    round(tl_rect_bottom(rect)) - y + width);
    cairo_stroke(canvas->cr);
}

void tl_canvas_hatch(TlCanvas *canvas, TlRect rect, TlColor color)
{
    tl_canvas_push_clip(canvas, rect);
    const double step = rect.height > 60 ? 2 * HATCH_STEP : HATCH_STEP;
    const int32_t n_lines = (int32_t)((rect.width + rect.height) / step) + 1;
    for (int32_t i = 0; i <= n_lines; i++) {
        cairo_move_to(canvas->cr, rect.x + i * step, rect.y);
        cairo_rel_line_to(canvas->cr, -rect.height, rect.height);
    }
    tl_canvas_set_color(canvas, color);
    cairo_set_line_width(canvas->cr, 1);
    cairo_stroke(canvas->cr);
    cairo_restore(canvas->cr);
}

void tl_canvas_vertical(TlCanvas *canvas, double x, double top, double bottom, TlColor color)
{
    tl_canvas_fill(canvas, (TlRect){floor(x), top, 1, bottom - top}, color);
}

void tl_canvas_horizontal(TlCanvas *canvas, double left, double right, double y, TlColor color)
{
    tl_canvas_fill(canvas, (TlRect){left, floor(y), right - left, 1}, color);
}

static PangoRectangle lay_out(TlCanvas *canvas, TlText options, bool wrap, const char *text)
{
    PangoLayout *layout = canvas->layout;
    const double size_px = options.size_px > 0 ? options.size_px : DEFAULT_TEXT_PX;
    const bool limited = options.max_width > 0;
    pango_font_description_set_absolute_size(canvas->font, size_px * PANGO_SCALE);
    pango_font_description_set_weight(canvas->font,
                                      options.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(layout, canvas->font);
    pango_layout_set_width(layout, limited ? (int)(options.max_width * PANGO_SCALE) : -1);
    pango_layout_set_ellipsize(layout,
                               limited && !wrap ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
    pango_layout_set_single_paragraph_mode(layout, !wrap);
    pango_layout_set_alignment(layout,
                               wrap && options.align > 0 ? PANGO_ALIGN_CENTER : PANGO_ALIGN_LEFT);
    pango_layout_set_text(layout, text, -1);
    PangoRectangle extents;
    pango_layout_get_pixel_extents(layout, NULL, &extents);
    return extents;
}

static void show(TlCanvas *canvas, double x, double y, TlText options)
{
    tl_canvas_set_color(canvas, options.color != NULL ? *options.color : canvas->style->dim);
    cairo_move_to(canvas->cr, round(x), round(y));
    pango_cairo_show_layout(canvas->cr, canvas->layout);
    cairo_new_path(canvas->cr);
}

double tl_canvas_measure(TlCanvas *canvas, TlText options, const char *text)
{
    return lay_out(canvas, options, false, text).width;
}

double tl_canvas_text(TlCanvas *canvas, double x, double y, TlText options, const char *text)
{
    cairo_save(canvas->cr);
    cairo_translate(canvas->cr, round(x), round(y));
    if (options.upward)
        cairo_rotate(canvas->cr, -G_PI_2);
    pango_cairo_update_layout(canvas->cr, canvas->layout);
    const PangoRectangle extents = lay_out(canvas, options, false, text);
    show(canvas, -options.align * extents.width - extents.x, -extents.height / 2.0, options);
    cairo_restore(canvas->cr);
    pango_cairo_update_layout(canvas->cr, canvas->layout);
    return extents.width;
}

double tl_canvas_tag(TlCanvas *canvas, double x, double y, TlText options, const char *text)
{
    const PangoRectangle extents = lay_out(canvas, options, false, text);
    const TlRect patch = {round(x - options.align * extents.width) - 4,
                          round(y - extents.height / 2.0), extents.width + 8, extents.height};
    tl_canvas_fill_rounded(canvas, patch, 4, tl_color_fade(canvas->style->background, 0.85));
    return tl_canvas_text(canvas, x, y, options, text);
}

double tl_canvas_paragraph(TlCanvas *canvas, TlRect rect, TlText options, const char *text)
{
    options.max_width = rect.width;
    const double height = lay_out(canvas, options, true, text).height;
    show(canvas, rect.x, rect.y + options.align * (rect.height - height), options);
    return height;
}

PangoLayout *tl_canvas_wrap(TlCanvas *canvas, TlText options, const char *text)
{
    lay_out(canvas, options, true, text);
    return canvas->layout;
}

void tl_canvas_placeholder(TlCanvas *canvas, TlRect rect, const char *text)
{
    tl_canvas_fill_rounded(canvas, rect, 6, tl_color_fade(canvas->style->ink, 0.04));
    tl_canvas_paragraph(canvas, tl_rect_inset(rect, 12, 0, 12, 0),
                        (TlText){.align = 0.5, .size_px = 12.5}, text);
}

cairo_status_t tl_canvas_append_bytes(void *bytes, const unsigned char *data, unsigned int length)
{
    g_byte_array_append(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

bool tl_canvas_write_file(cairo_surface_t *surface, cairo_status_t status, const GByteArray *bytes,
                          const char *path, GError **error)
{
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (status != CAIRO_STATUS_SUCCESS)
        return tl_fail(error, TL_ERROR_IO, _("Cannot draw “%s”: %s"), path,
                       cairo_status_to_string(status));
    return tl_write_file(path, bytes->data, bytes->len, error);
}
