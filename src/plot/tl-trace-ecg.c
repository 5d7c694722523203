/* Rules the rows of ECG leads, with heavy lines on their baselines and on whole fifths of time. */
#include "tl-trace-ecg.h"

#include <math.h>

#define MIN_FINE_PX 3
#define PULSE_UV 1000
#define PULSE_S 0.2
#define PULSE_GAP_PX 14
#define MIN_TICK_GAP_PX 8
#define MIN_LABEL_GAP_PX 34
#define MIN_LABELLED_ROW 60

/* Clear if that millimetre has no line. Under heat the paper is grey, as red would pass for heat.
 */
static TlColor line_color(const TlScene *scene, int64_t mm)
{
    const double px_per_mm = scene->display.px_per_mm;
    const bool heated = tl_scene_has_heat(scene) && scene->focus.opacity > 0;
    const TlColor color =
        tl_color_from_oklch(heated ? (TlOklch){0.72, 0.01, 250} : (TlOklch){0.65, 0.16, 20});
    return tl_color_fade(color, mm % 5 == 0 ? 0.34 : px_per_mm >= MIN_FINE_PX ? 0.11 : 0);
}

static void draw_grid(TlCanvas *canvas, const TlScene *scene, const TlTimeline *timeline,
                      TlRect row)
{
    const double px_per_mm = scene->display.px_per_mm;
    const double mm_per_s = row.width / px_per_mm / (timeline->to_s - timeline->from_s);
    for (int64_t mm = (int64_t)ceil(timeline->from_s * mm_per_s);
         (double)mm <= timeline->to_s * mm_per_s; mm++)
        tl_canvas_vertical(canvas, tl_timeline_x(timeline, (double)mm / mm_per_s), row.y,
                           tl_rect_bottom(row), line_color(scene, mm));
    const int64_t reach_mm = (int64_t)(row.height / 2 / px_per_mm);
    for (int64_t mm = -reach_mm; mm <= reach_mm; mm++)
        tl_canvas_horizontal(canvas, row.x, tl_rect_right(row),
                             row.y + row.height / 2 + (double)mm * px_per_mm,
                             line_color(scene, mm));
}

/* 1 mV for 200 ms, above the label, where it hides no signal. */
static void draw_pulse(TlCanvas *canvas, const TlScene *scene, TlRect row)
{
    const TlDisplay *display = &scene->display;
    const double height = PULSE_UV / display->uv_per_mm[TL_CHANNEL_ECG] * display->px_per_mm;
    const double width = PULSE_S * display->mm_per_s * display->px_per_mm;
    const double base = row.y + row.height / 2 - PULSE_GAP_PX;
    if (base - height < row.y || width > 40)
        return;
    cairo_t *cr = canvas->cr;
    cairo_move_to(cr, round(row.x - width) - 13.5, round(base) + 0.5);
    const double steps[][2] = {{4, 0}, {0, -height}, {width, 0}, {0, height}, {4, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++)
        cairo_rel_line_to(cr, round(steps[i][0]), round(steps[i][1]));
    tl_canvas_set_color(canvas, canvas->style->ink);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
}

void tl_trace_ecg_draw_paper(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid)
{
    const TlRect area = grid->timeline.area;
    for (size_t row = grid->first; row < grid->first + grid->count; row++) {
        const TlChannel *channel = &scene->recording->channels[tl_scene_trace(scene, row).channel];
        if (channel->kind != TL_CHANNEL_ECG || scene->display.mm_per_s == 0 ||
            !tl_display_is_calibrated(&scene->display, channel))
            continue;
        const TlRect rect = {area.x, tl_trace_grid_top(grid, row), area.width, grid->row_height};
        draw_grid(canvas, scene, &grid->timeline, rect);
        draw_pulse(canvas, scene, rect);
    }
}

void tl_trace_ecg_draw_beats(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid)
{
    const TlBeats *beats = scene->beats;
    const int64_t row =
        beats != NULL ? tl_montage_find(scene->montage, (int32_t)beats->channel, 0) : -1;
    if (beats == NULL || row < (int64_t)grid->first || row >= (int64_t)(grid->first + grid->count))
        return;
    const TlTimeline *timeline = &grid->timeline;
    const size_t first = tl_beats_count_before(beats, timeline->from_s);
    const size_t end = tl_beats_count_before(beats, timeline->to_s);
    const double top = tl_trace_grid_top(grid, (size_t)row);
    if ((double)(end - first) * MIN_TICK_GAP_PX > timeline->area.width)
        return;
    for (size_t i = first; i < end; i++) {
        const TlBeat *beat = &beats->beats[i];
        const double x = tl_timeline_x(timeline, beat->time_s);
        const double before = tl_timeline_x(timeline, beat->time_s - beat->interval_s);
        tl_canvas_fill(canvas, (TlRect){floor(x) - 1, top + 1, 3, 6}, canvas->style->dim);
        if (i == first || !(x - before >= MIN_LABEL_GAP_PX) || grid->row_height < MIN_LABELLED_ROW)
            continue;
        g_autofree char *rate = g_strdup_printf(_("%.0f/min"), 60 / beat->interval_s);
        const TlText text = {.align = 0.5, .size_px = 10};
        if (tl_canvas_measure(canvas, text, rate) + 12 < x - before)
            tl_canvas_tag(canvas, (before + x) / 2, top + 7, text, rate);
    }
}
