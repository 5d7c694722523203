/* A Cairo context with a style and a font, and the marks that every plot makes on it. */
#pragma once

#include "tl-plot-style.h"

#include <pango/pangocairo.h>

typedef struct {
    double x;
    double y;
    double width;
    double height;
} TlRect;

typedef struct {
    cairo_t *cr;
    const TlPlotStyle *style;
    PangoLayout *layout;
    PangoFontDescription *font;
} TlCanvas;

/* Zero-initialised: small, dim, starting at x and centred on y. */
typedef struct {
    double align; /* where x lies along the text: 0 at its start, 1 at its end */
    double size_px;
    bool bold;
    bool upward;      /* turned to be read from the bottom */
    double max_width; /* longer text is ellipsised */
    const TlColor *color;
} TlText;

static inline double tl_rect_right(TlRect rect)
{
    return rect.x + rect.width;
}

static inline double tl_rect_bottom(TlRect rect)
{
    return rect.y + rect.height;
}

bool tl_rect_contains(TlRect rect, double x, double y);
/* Never smaller than one unit each way. */
TlRect tl_rect_inset(TlRect rect, double left, double top, double right, double bottom);

/* `font_family` may be NULL. */
void tl_canvas_init(TlCanvas *canvas, cairo_t *cr, const TlPlotStyle *style,
                    const char *font_family);
void tl_canvas_clear(TlCanvas *canvas);
/* False for SVG and PDF. */
bool tl_canvas_is_raster(const TlCanvas *canvas);

void tl_canvas_set_color(TlCanvas *canvas, TlColor color);
/* Saves Cairo's state: end with cairo_restore(). */
void tl_canvas_push_clip(TlCanvas *canvas, TlRect rect);
void tl_canvas_fill(TlCanvas *canvas, TlRect rect, TlColor color);
void tl_canvas_fill_rounded(TlCanvas *canvas, TlRect rect, double radius, TlColor color);
void tl_canvas_outline(TlCanvas *canvas, TlRect rect, double width, TlColor color);
/* Slanted lines, the mark of what is not to be read as signal. */
void tl_canvas_hatch(TlCanvas *canvas, TlRect rect, TlColor color);
/* Hairlines that land on whole pixels. */
void tl_canvas_vertical(TlCanvas *canvas, double x, double top, double bottom, TlColor color);
void tl_canvas_horizontal(TlCanvas *canvas, double left, double right, double y, TlColor color);

/* These return the text's width. */
double tl_canvas_measure(TlCanvas *canvas, TlText options, const char *text);
double tl_canvas_text(TlCanvas *canvas, double x, double y, TlText options, const char *text);
/* Text on a patch of background, to be read over a picture. */
double tl_canvas_tag(TlCanvas *canvas, double x, double y, TlText options, const char *text);
/* Wraps at the rectangle's width, centred in it if `align` is 0.5. Returns the height. */
double tl_canvas_paragraph(TlCanvas *canvas, TlRect rect, TlText options, const char *text);
/* The canvas's layout, holding the text wrapped at `options.max_width` until it is next used. */
PangoLayout *tl_canvas_wrap(TlCanvas *canvas, TlText options, const char *text);
/* Says why a plot has nothing to show. */
void tl_canvas_placeholder(TlCanvas *canvas, TlRect rect, const char *text);

/* A write function for Cairo's streams, whose closure is a GByteArray. */
cairo_status_t tl_canvas_append_bytes(void *bytes, const unsigned char *data, unsigned int length);
/* Finishes and releases a surface that streams to `bytes`, and writes them unless it or `status`
 * tells of a failure. */
bool tl_canvas_write_file(cairo_surface_t *surface, cairo_status_t status, const GByteArray *bytes,
                          const char *path, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCanvas, tl_canvas_clear)
