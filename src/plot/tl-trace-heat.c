/* In pixels, works out once which cells each column shows, and copies one line down each row. */
#include "tl-trace-heat.h"

#include "tl-contrast-style.h"
#include "tl-grid.h"
#include "tl-raster.h"

#include <math.h>

/* Wider cells keep their edges: coarse data must look coarse. */
#define SMOOTH_BELOW_PX 6.5
#define MAX_TAPS 6

/* A column of pixels is a weighted sum of cells. */
typedef struct {
    struct {
        const TlHeat *heat;
        uint32_t column;
        float weight;
    } taps[MAX_TAPS];
    size_t n_taps;
} Column;

/* The heat at a time, or NULL; with the time's place in it and a cell's length. */
static const TlHeat *locate(const TlScene *scene, double time_s, double *cell, double *cell_s)
{
    const int64_t index = tl_segment_plan_find(scene->analysis->plan, time_s);
    const TlAttribution *attribution = tl_scene_attribution(scene, index);
    if (attribution == NULL || attribution->trace == NULL)
        return NULL;
    const TlSegment *segment = &scene->analysis->plan->segments[index];
    if (time_s < segment->start_s || time_s >= segment->end_s)
        return NULL;
    *cell_s = (segment->end_s - segment->start_s) / attribution->trace->n_columns;
    *cell = (time_s - segment->start_s) / *cell_s;
    return attribution->trace;
}

static void add_tap(Column *column, const TlHeat *heat, double cell, double weight)
{
    column->taps[column->n_taps].heat = heat;
    column->taps[column->n_taps].column = (uint32_t)CLAMP(cell, 0, heat->n_columns - 1);
    column->taps[column->n_taps++].weight = (float)weight;
}

static void plan_column(const TlScene *scene, double from_s, double pixel_s, double smooth_below_s,
                        Column *column)
{
    double cell;
    double cell_s;
    const TlHeat *heat = locate(scene, from_s + pixel_s / 2, &cell, &cell_s);
    column->n_taps = 0;
    if (heat == NULL)
        return;
    if (cell_s >= smooth_below_s) {
        add_tap(column, heat, cell, 1);
    } else if (cell_s >= pixel_s) {
        const double before = floor(cell - 0.5);
        add_tap(column, heat, before, before + 1.5 - cell);
        add_tap(column, heat, before + 1, cell - 0.5 - before);
    } else {
        const int32_t n_taps = (int32_t)MIN(ceil(pixel_s / cell_s), MAX_TAPS);
        for (int32_t i = 0; i < n_taps; i++)
            if ((heat = locate(scene, from_s + (i + 0.5) / n_taps * pixel_s, &cell, &cell_s)) !=
                NULL)
                add_tap(column, heat, cell, 1.0 / n_taps);
    }
}

typedef struct {
    TlRaster raster;
    Column *columns;
    TlColorScale scale; /* opaque, as its map already lies over the background */
    TlColorMap map;
    uint32_t paper;
    uint32_t *stripe; /* room for the line that crosses heat below zero, or NULL */
} Painter;

static void lay_over_paper(Painter *painter)
{
    const uint32_t opacity = (uint32_t)lround(256 * painter->scale.opacity);
    for (size_t i = 0; i < TL_COLOR_MAP_SIZE; i++) {
        const uint32_t faded = tl_raster_blend(0, painter->scale.map->pixels[i], opacity);
        const uint32_t alpha = faded >> 24;
        painter->map.pixels[i] =
            0xff000000 | (faded + tl_raster_blend(painter->paper, 0, alpha + (alpha > 0)));
    }
    painter->scale.map = &painter->map;
}

static void paint_band(const Painter *painter, size_t model_channel, double top, double bottom)
{
    const TlRaster *raster = &painter->raster;
    const int64_t first = MAX(lround(top * raster->scale_y + raster->y0), 0);
    const int64_t end = MIN(lround(bottom * raster->scale_y + raster->y0), raster->height);
    if (first >= end)
        return;
    uint32_t *line = raster->pixels + first * raster->stride;
    for (int32_t x = 0; x < raster->width; x++) {
        const Column *column = &painter->columns[x];
        float value = 0;
        for (size_t i = 0; i < column->n_taps; i++)
            value += column->taps[i].weight *
                     tl_heat_get(column->taps[i].heat, model_channel, column->taps[i].column);
        line[x] = value != 0 && !isnan(value) ? tl_color_scale_pixel(&painter->scale, value)
                                              : painter->paper;
        if (painter->stripe != NULL)
            painter->stripe[x] = value < 0 ? painter->paper : line[x];
    }
    for (int64_t y = first + 1; y < end; y++) {
        const bool crossed = painter->stripe != NULL &&
                             (int64_t)((double)y / raster->scale_y) % TL_STRIPE_PITCH == 0;
        memcpy(raster->pixels + y * raster->stride, crossed ? painter->stripe : line,
               raster->width * sizeof *line);
    }
}

/* Through Cairo if there is no painter. */
static void draw_rows(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid,
                      const Painter *painter)
{
    for (size_t row = grid->first; row < grid->first + grid->count; row++) {
        const TlTrace trace = tl_scene_trace(scene, row);
        const int32_t electrodes[] = {trace.channel, trace.reference};
        const int32_t n_bands = trace.reference >= 0 ? 2 : 1;
        const double height = grid->row_height / n_bands;
        for (int32_t i = 0; i < n_bands; i++) {
            const int32_t model_channel = tl_scene_model_channel(scene, electrodes[i]);
            const double top = tl_trace_grid_top(grid, row) + i * height;
            if (model_channel >= 0 && painter != NULL)
                paint_band(painter, (size_t)model_channel, top, top + height);
            else if (model_channel >= 0)
                tl_timeline_draw_heat(canvas, &grid->timeline, scene, false, (size_t)model_channel,
                                      1, top, top + height);
        }
    }
}

void tl_trace_heat_draw(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid)
{
    if (!tl_scene_has_heat(scene))
        return;
    if (!tl_canvas_is_raster(canvas)) {
        draw_rows(canvas, scene, grid, NULL);
        return;
    }
    const TlTimeline *timeline = &grid->timeline;
    Painter painter = {.scale =
                           tl_scene_heat_scale(scene, canvas->style, scene->summary->trace_scale),
                       .paper = tl_raster_pixel(canvas->style->background)};
    if (!tl_raster_begin(&painter.raster, canvas, timeline->area))
        return;
    const TlRaster *raster = &painter.raster;
    const double unit_s = (timeline->to_s - timeline->from_s) / timeline->area.width;
    g_autofree Column *columns = painter.columns = g_new(Column, raster->width);
    for (int32_t x = 0; x < raster->width; x++)
        plan_column(scene, tl_timeline_time_s(timeline, (x - raster->x0) / raster->scale_x),
                    unit_s / raster->scale_x, SMOOTH_BELOW_PX * unit_s, &columns[x]);
    g_autofree uint32_t *stripe = painter.stripe =
        tl_scale_is_striped(&painter.scale, canvas->style) ? g_new(uint32_t, raster->width) : NULL;
    lay_over_paper(&painter);
    draw_rows(canvas, scene, grid, &painter);
    tl_raster_end(canvas);
}
