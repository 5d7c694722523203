/* A line that never turns back covers one unbroken run of each thin vertical strip. So it can be
 * filled strip by strip, without the edge sorting that makes stroking a dense trace slow. */
#include "tl-polyline.h"

#include "tl-raster.h"

#include <math.h>

#define STRIPS_PER_PIXEL 3
/* Cairo's fixed-point coordinates overflow far outside the page. */
#define FAR 1e5

typedef struct {
    float top;
    float bottom;
} Run;

static const Run empty_run = {INFINITY, -INFINITY};

/* x is in strips and y in pixels, both from the clip's corner. */
typedef struct {
    Run *runs;
    int32_t n_strips;
    int32_t reach;    /* how many strips to either side the pen covers */
    float half_width; /* in pixels */
} Strips;

static inline void widen(Run *run, float top, float bottom)
{
    run->top = MIN(run->top, top);
    run->bottom = MAX(run->bottom, bottom);
}

static void add_line(Strips *strips, TlPoint from, TlPoint to)
{
    if (to.x < 0 || from.x >= strips->n_strips)
        return;
    const double slope = to.x > from.x ? (to.y - from.y) / (to.x - from.x) : 0;
    const int32_t last = (int32_t)MIN(to.x, strips->n_strips - 1);
    float y = (float)(from.x < 0 ? from.y - slope * from.x : from.y);
    for (int32_t strip = (int32_t)MAX(from.x, 0); strip <= last; strip++) {
        const float next =
            (float)(strip + 1 >= to.x ? to.y : from.y + slope * (strip + 1 - from.x));
        widen(&strips->runs[strip], MIN(y, next), MAX(y, next));
        y = next;
    }
}

/* What the pen covers in one strip. It is thinner at its sides, as a round pen is. */
static Run pen_run(const Strips *strips, int32_t strip)
{
    Run run = empty_run;
    const int32_t last = MIN(strip + strips->reach, strips->n_strips - 1);
    for (int32_t i = MAX(strip - strips->reach, 0); i <= last; i++) {
        const float half = strips->half_width * (i == strip ? 1 : 0.4f);
        widen(&run, strips->runs[i].top - half, strips->runs[i].bottom + half);
    }
    return run;
}

static void fill_strips(const Strips *strips, const TlRaster *raster, TlColor color)
{
    const uint32_t ink = tl_raster_pixel(color);
    const int32_t height = raster->height;
    const float weight = (float)color.alpha * 256 / STRIPS_PER_PIXEL;
    for (int32_t x = 0; x < strips->n_strips / STRIPS_PER_PIXEL; x++) {
        Run runs[STRIPS_PER_PIXEL];
        Run whole = empty_run;
        for (int32_t i = 0; i < STRIPS_PER_PIXEL; i++) {
            runs[i] = pen_run(strips, x * STRIPS_PER_PIXEL + i);
            widen(&whole, runs[i].top, runs[i].bottom);
        }
        if (whole.bottom < 0 || whole.top >= (float)height)
            continue;
        const int32_t last = (int32_t)MIN(whole.bottom, (float)height - 1);
        for (int32_t y = (int32_t)MAX(whole.top, 0); y <= last; y++) {
            float covered = 0;
            for (int32_t i = 0; i < STRIPS_PER_PIXEL; i++) {
                const float part = MIN(runs[i].bottom, (float)y + 1) - MAX(runs[i].top, (float)y);
                covered += MAX(part, 0);
            }
            uint32_t *pixel = &raster->pixels[y * raster->stride + x];
            *pixel = tl_raster_blend(*pixel, ink, (uint32_t)(covered * weight));
        }
    }
}

static void rasterise(const TlRaster *raster, const TlPoint *points, size_t n_points, double width,
                      TlColor color)
{
    const int32_t n_strips = raster->width * STRIPS_PER_PIXEL;
    g_autofree Run *runs = g_new(Run, n_strips);
    for (int32_t i = 0; i < n_strips; i++)
        runs[i] = empty_run;
    Strips strips = {runs, n_strips, (int32_t)(width * raster->scale_x * STRIPS_PER_PIXEL / 2),
                     (float)(width * raster->scale_y / 2)};
    TlPoint previous = {0, NAN};
    for (size_t i = 0; i < n_points; i++) {
        const TlPoint point = {(points[i].x * raster->scale_x + raster->x0) * STRIPS_PER_PIXEL,
                               CLAMP(points[i].y, -FAR, FAR) * raster->scale_y + raster->y0};
        if (!isnan(point.y))
            add_line(&strips, isnan(previous.y) ? point : previous, point);
        previous = point;
    }
    fill_strips(&strips, raster, color);
}

void tl_polyline_draw(TlCanvas *canvas, TlRect clip, const TlPoint *points, size_t n_points,
                      double width, TlColor color)
{
    cairo_t *cr = canvas->cr;
    if (tl_canvas_is_raster(canvas)) {
        TlRaster raster;
        if (tl_raster_begin(&raster, canvas, clip)) {
            rasterise(&raster, points, n_points, width, color);
            tl_raster_end(canvas);
        }
        return;
    }
    tl_canvas_push_clip(canvas, clip);
    for (size_t i = 0; i < n_points; i++) {
        if (isnan(points[i].y))
            cairo_new_sub_path(cr);
        else
            cairo_line_to(cr, CLAMP(points[i].x, -FAR, FAR), CLAMP(points[i].y, -FAR, FAR));
    }
    tl_canvas_set_color(canvas, color);
    cairo_set_line_width(cr, width);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(cr);
    cairo_restore(cr);
}
