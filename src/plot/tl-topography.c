/* A thin-plate spline through the electrodes, shown only as far as they reach. */
#include "tl-topography.h"

#include "tl-electrodes.h"
#include "tl-grid.h"
#include "tl-matmul.h"
#include "tl-polyline.h"

#include <cblas.h>
#include <math.h>

/* In units of the circle through Fpz, T7 and Oz. */
#define HEAD_RADIUS 1.22
#define NOSE_RADIUS 1.38
#define REACH 0.62
#define LEAST_ELECTRODES 3
#define MAX_ELECTRODES 256
/* Keeps the system solvable where electrodes coincide or lie in one line. */
#define RIDGE 1e-6

/* OpenBLAS holds LAPACK but installs no header for it. */
void dgesv_(const blasint *n, const blasint *n_sides, double *a, const blasint *lda,
            blasint *pivots, double *b, const blasint *ldb, blasint *info);

struct TlTopography {
    size_t count;
    double *values;
    TlPoint *places; /* of the values; NULL if they are those of all channels */
    size_t side;
    float *cells;
    double limit;
};

static double bend(TlPoint a, TlPoint b)
{
    const double square = (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
    return square > 0 ? square * log(square) : 0;
}

static void interpolate(TlTopography *map)
{
    const size_t count = map->count, n = count + 3, side = map->side;
    g_autofree double *system = g_new0(double, n *n);
    g_autofree double *weights = g_new0(double, n);
    g_autofree blasint *pivots = g_new(blasint, n);
    for (size_t i = 0; i < count; i++) {
        const double plane[] = {1, map->places[i].x, map->places[i].y};
        for (size_t j = 0; j < count; j++)
            system[i * n + j] = bend(map->places[i], map->places[j]);
        for (size_t j = 0; j < 3; j++)
            system[i * n + count + j] = system[(count + j) * n + i] = plane[j];
        weights[i] = map->values[i];
    }
    for (size_t i = 0; i < n; i++)
        system[i * n + i] += i < count ? RIDGE : -RIDGE;
    blasint size = (blasint)n, one = 1, info = 0;
    tl_blas_use_one_thread();
    dgesv_(&size, &one, system, &size, pivots, weights, &size, &info);

    map->cells = g_new(float, side *side);
    for (size_t row = 0; row < side; row++)
        for (size_t column = 0; column < side; column++) {
            const TlPoint at = {HEAD_RADIUS * ((2 * (double)column + 1) / (double)side - 1),
                                HEAD_RADIUS * (1 - (2 * (double)row + 1) / (double)side)};
            double value = weights[count] + weights[count + 1] * at.x + weights[count + 2] * at.y;
            for (size_t i = 0; i < count; i++)
                value += weights[i] * bend(at, map->places[i]);
            map->cells[row * side + column] = info == 0 ? (float)value : NAN;
        }
}

TlTopography *tl_topography_new(const TlRecording *recording, const size_t *channels,
                                size_t n_channels, const double *values, size_t step, size_t side)
{
    TlTopography *map = g_new0(TlTopography, 1);
    map->side = side;
    map->values = g_new(double, n_channels);
    map->places = g_new(TlPoint, n_channels);
    for (size_t c = 0; c < n_channels && map->count < MAX_ELECTRODES; c++) {
        TlPoint *place = &map->places[map->count];
        if (tl_electrode_position(recording->channels[channels[c]].label, &place->x, &place->y))
            map->values[map->count++] = values[c * step];
    }
    if (map->count >= LEAST_ELECTRODES) {
        interpolate(map);
    } else {
        g_clear_pointer(&map->places, g_free);
        for (map->count = 0; map->count < n_channels; map->count++)
            map->values[map->count] = values[map->count * step];
    }
    /* Of all channels, so that what lies mostly in an EOG looks as faint on the scalp as it is. */
    for (size_t c = 0; c < n_channels; c++)
        map->limit = fmax(map->limit, fabs(values[c * step]));
    map->limit = map->limit > 0 ? map->limit : 1;
    return map;
}

void tl_topography_free(TlTopography *topography)
{
    if (topography == NULL)
        return;
    g_free(topography->values);
    g_free(topography->places);
    g_free(topography->cells);
    g_free(topography);
}

static void draw_bars(const TlTopography *map, TlCanvas *canvas, TlRect area,
                      const TlColorScale *scale)
{
    const double width = area.width / (double)map->count, middle = area.y + area.height / 2;
    for (size_t i = 0; i < map->count; i++) {
        const double height = 0.42 * area.height * map->values[i] / map->limit;
        tl_canvas_fill(
            canvas,
            (TlRect){area.x + ((double)i + 0.1) * width, middle - fmax(height, 0), 0.8 * width,
                     fabs(height)},
            tl_color_from_pixel(tl_color_scale_pixel(scale, copysign(map->limit, height))));
    }
    tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), middle, canvas->style->dim);
}

static TlPoint on_canvas(TlPoint place, TlPoint centre, double unit)
{
    return (TlPoint){centre.x + place.x * unit, centre.y - place.y * unit};
}

static void draw_outline(TlCanvas *canvas, TlPoint centre, double unit)
{
    cairo_t *cr = canvas->cr;
    cairo_save(cr);
    cairo_translate(cr, centre.x, centre.y);
    cairo_scale(cr, unit, unit);
    cairo_arc(cr, 0, 0, HEAD_RADIUS, 0, 2 * G_PI);
    cairo_move_to(cr, -0.17, 0.01 - HEAD_RADIUS);
    cairo_line_to(cr, 0, -NOSE_RADIUS);
    cairo_line_to(cr, 0.17, 0.01 - HEAD_RADIUS);
    for (int32_t side = -1; side <= 1; side += 2) {
        cairo_new_sub_path(cr);
        cairo_arc(cr, side * (HEAD_RADIUS - 0.14), 0, 0.25, (side < 0) * G_PI - 1.05,
                  (side < 0) * G_PI + 1.05);
    }
    cairo_restore(cr);
    tl_canvas_set_color(canvas, canvas->style->dim);
    cairo_set_line_width(cr, 1.1);
    cairo_stroke(cr);
}

/* The strongest electrode of each sign carries that sign, so that colour need not tell it. */
static void draw_electrodes(const TlTopography *map, TlCanvas *canvas, TlPoint centre, double unit)
{
    size_t lowest = 0, highest = 0;
    for (size_t i = 0; i < map->count; i++) {
        lowest = map->values[i] < map->values[lowest] ? i : lowest;
        highest = map->values[i] > map->values[highest] ? i : highest;
    }
    const TlText text = {.align = 0.5,
                         .size_px = CLAMP(0.3 * unit, 10, 15),
                         .bold = true,
                         .color = &canvas->style->ink};
    for (size_t i = 0; i < map->count; i++) {
        const TlPoint at = on_canvas(map->places[i], centre, unit);
        if ((i == lowest || i == highest) && fabs(map->values[i]) > 0.3 * map->limit) {
            tl_canvas_text(canvas, at.x, at.y, text, map->values[i] > 0 ? "+" : "−");
            continue;
        }
        cairo_new_path(canvas->cr);
        cairo_arc(canvas->cr, at.x, at.y, CLAMP(0.025 * unit, 0.6, 1.5), 0, 2 * G_PI);
        tl_canvas_set_color(canvas, tl_color_fade(canvas->style->ink, 0.5));
        cairo_fill(canvas->cr);
    }
}

static void draw_head(const TlTopography *map, TlCanvas *canvas, TlRect area,
                      const TlColorScale *scale)
{
    cairo_t *cr = canvas->cr;
    const double unit = area.width / (2 * NOSE_RADIUS), radius = HEAD_RADIUS * unit;
    const TlPoint centre = {area.x + area.width / 2, area.y + area.height / 2 + 0.07 * unit};
    cairo_save(cr);
    cairo_new_path(cr);
    cairo_arc(cr, centre.x, centre.y, radius, 0, 2 * G_PI);
    cairo_clip(cr);
    for (size_t i = 0; i < map->count; i++) {
        const TlPoint at = on_canvas(map->places[i], centre, unit);
        cairo_new_sub_path(cr);
        cairo_arc(cr, at.x, at.y, REACH * unit, 0, 2 * G_PI);
    }
    cairo_clip(cr);
    tl_grid_draw(canvas, (TlRect){centre.x - radius, centre.y - radius, 2 * radius, 2 * radius},
                 map->cells, map->side, map->side, scale);
    cairo_restore(cr);
    draw_outline(canvas, centre, unit);
    draw_electrodes(map, canvas, centre, unit);
}

void tl_topography_draw(const TlTopography *topography, TlCanvas *canvas, TlRect bounds,
                        const char *bar_title)
{
    const double bar_width = bar_title != NULL ? TL_COLOR_BAR_WIDTH - 8 : 0;
    const double side = floor(MAX(MIN(bounds.width - bar_width, bounds.height), 20));
    const TlRect area = {bounds.x + floor((bounds.width - bar_width - side) / 2),
                         bounds.y + floor((bounds.height - side) / 2), side, side};
    const TlColorScale scale = {&canvas->style->signed_heat, -topography->limit, topography->limit,
                                1};
    if (topography->places != NULL)
        draw_head(topography, canvas, area, &scale);
    else
        draw_bars(topography, canvas, area, &scale);
    if (bar_title != NULL)
        tl_color_bar_draw(canvas, tl_rect_right(area), area.y + 0.2 * side, 0.64 * side, &scale,
                          bar_title);
}
