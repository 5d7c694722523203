/* Tints the rows that a mark covers, and labels it where there is room. */
#include "tl-trace-marks.h"

#include "tl-ticks.h"

#include <math.h>

#define MAX_LABEL_WIDTH 260
#define MIN_HATCHED_WIDTH 4

static bool covers_both(const TlMark *mark, TlTrace trace)
{
    return tl_mark_covers(mark, trace.channel) &&
           (trace.reference < 0 || tl_mark_covers(mark, trace.reference));
}

/* A mark made on Fp1–F7 names both electrodes, and should not spread to F7–T7. One made on F7 alone
 * has no such row, and shows on all that hold F7. */
static bool covers_row(const TlScene *scene, const TlMark *mark, size_t row)
{
    const TlTrace trace = tl_scene_trace(scene, row);
    if (covers_both(mark, trace))
        return true;
    const int32_t electrode = tl_mark_covers(mark, trace.channel) ? trace.channel : trace.reference;
    if (!tl_mark_covers(mark, electrode))
        return false;
    for (size_t i = 0; i < tl_montage_count(scene->montage, scene->recording); i++) {
        const TlTrace other = tl_scene_trace(scene, i);
        if ((other.channel == electrode || other.reference == electrode) &&
            covers_both(mark, other))
            return false;
    }
    return true;
}

/* Returns the top of the first row covered, or NaN if nothing of the mark is in view. */
static double draw_cover(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid,
                         const TlMark *mark, TlColor color, TlRect *rect)
{
    const TlTimeline *timeline = &grid->timeline;
    if (mark->end_s < timeline->from_s || mark->start_s > timeline->to_s)
        return NAN;
    tl_timeline_clip(timeline, mark->start_s, mark->end_s, rect);
    const size_t end = grid->first + grid->count;
    double first_top = NAN;
    for (size_t row = grid->first; row < end; row++) {
        if (!covers_row(scene, mark, row))
            continue;
        const double top = round(tl_trace_grid_top(grid, row));
        while (row + 1 < end && covers_row(scene, mark, row + 1))
            row++;
        const double bottom = round(tl_trace_grid_top(grid, row + 1));
        const TlRect run = {rect->x, top, rect->width, bottom - top};
        tl_canvas_fill(canvas, run, tl_color_fade(color, 0.11));
        if (mark->artefact && run.width >= MIN_HATCHED_WIDTH)
            tl_canvas_hatch(canvas, run, tl_color_fade(color, 0.3));
        if (mark->start_s >= timeline->from_s)
            tl_canvas_vertical(canvas, run.x, top, bottom, tl_color_fade(color, 0.8));
        if (mark->end_s <= timeline->to_s && run.width >= 2)
            tl_canvas_vertical(canvas, tl_rect_right(run), top, bottom, tl_color_fade(color, 0.8));
        first_top = fmin(first_top, top);
    }
    return first_top;
}

static const char *text_of(const TlMark *mark)
{
    if (mark->text != NULL && *mark->text != '\0')
        return mark->text;
    return mark->artefact ? _("Artefact") : _("Annotation");
}

static void draw_range(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid)
{
    TlRect rect = {0};
    const double top = draw_cover(canvas, scene, grid, scene->range, canvas->style->accent, &rect);
    if (isnan(top))
        return;
    g_autofree char *length = tl_format_duration(scene->range->end_s - scene->range->start_s);
    const TlText text = {.align = 0.5, .bold = true, .color = &canvas->style->accent};
    if (rect.width > tl_canvas_measure(canvas, text, length) + 10)
        tl_canvas_tag(canvas, rect.x + rect.width / 2, top + 9, text, length);
}

void tl_trace_marks_draw(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid)
{
    const double right = tl_rect_right(grid->timeline.area);
    TlRect label = {0};
    for (size_t i = 0; i < scene->n_marks; i++) {
        const TlMark *mark = &scene->marks[i];
        const TlColor color = tl_mark_color(mark, canvas->style);
        TlRect rect = {0};
        const double top = draw_cover(canvas, scene, grid, mark, color, &rect);
        if (isnan(top) || tl_rect_contains(label, rect.x, top))
            continue;
        const TlText text = {.size_px = 10.5,
                             .bold = true,
                             .max_width = MIN(right - rect.x - 12, MAX_LABEL_WIDTH),
                             .color = &color};
        if (text.max_width > 14)
            label =
                (TlRect){rect.x, top,
                         tl_canvas_tag(canvas, rect.x + 6, top + 9, text, text_of(mark)) + 10, 14};
    }
    if (scene->range != NULL)
        draw_range(canvas, scene, grid);
}

void tl_trace_marks_say(const TlScene *scene, double reach_s, TlHit *hit)
{
    for (size_t i = 0; i < scene->n_marks; i++) {
        const TlMark *mark = &scene->marks[i];
        if (hit->time_s >= mark->start_s - reach_s && hit->time_s <= mark->end_s + reach_s &&
            (hit->channel < 0 || covers_row(scene, mark, hit->row)))
            tl_hit_say(hit, _("“%s”"), text_of(mark));
    }
}
