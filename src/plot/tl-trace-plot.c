/* Draws a page of traces, from the heat at the back to the calipers in front. */
#include "tl-trace-plot.h"

#include "tl-calipers.h"
#include "tl-grid.h"
#include "tl-polyline.h"
#include "tl-ticks.h"
#include "tl-trace-ecg.h"
#include "tl-trace-heat.h"
#include "tl-trace-lanes.h"
#include "tl-trace-marks.h"
#include "tl-trace-scales.h"

#include <math.h>

#define MIN_ROW_HEIGHT 14
/* Traces at a set sensitivity do not shrink with their rows. */
#define MIN_CALIBRATED_ROW_HEIGHT 17
#define EVENT_REACH_PX 4
#define SCALE_BAR_PX 56

typedef struct {
    TlCanvas *canvas;
    const TlScene *scene;
    const TlTracePage *page;
    const double *scales;
    TlTraceGrid grid;
    int64_t selected[2]; /* the rows of the focus's channel and partner, or -1 */
} Plot;

static TlTraceGrid grid_of(const TlScene *scene, TlTimeline timeline)
{
    const double height =
        MAX(timeline.area.height - (scene->recording->n_events > 0 ? TL_EVENT_LANE_HEIGHT : 0), 1);
    const size_t n_rows = tl_montage_count(scene->montage, scene->recording);
    const TlChannel *top = &scene->recording->channels[tl_scene_trace(scene, 0).channel];
    const double least =
        tl_display_is_calibrated(&scene->display, top) ? MIN_CALIBRATED_ROW_HEIGHT : MIN_ROW_HEIGHT;
    const size_t count = MIN((size_t)MAX(height / least, 1), n_rows);
    return (TlTraceGrid){timeline, MIN(scene->focus.first_channel, n_rows - count), count,
                         height / (double)count};
}

TlTraceRows tl_trace_plot_rows(const TlScene *scene, double height)
{
    const TlTraceGrid grid = grid_of(
        scene, (TlTimeline){.area.height = height - TL_SEGMENT_LANE_HEIGHT - TL_TIME_AXIS_HEIGHT});
    return (TlTraceRows){grid.first, grid.count};
}

static bool is_selected(const Plot *plot, size_t row)
{
    return (int64_t)row == plot->selected[0] || (int64_t)row == plot->selected[1];
}

static bool is_unread(const TlScene *scene, TlTrace trace)
{
    return scene->analysis != NULL && tl_scene_model_channel(scene, trace.channel) < 0 &&
           tl_scene_model_channel(scene, trace.reference) < 0;
}

/* Dim if the model did not read the channel, and struck through if it is bad. */
static void draw_label(const Plot *plot, size_t row, double left)
{
    TlCanvas *canvas = plot->canvas;
    const TlTrace trace = tl_scene_trace(plot->scene, row);
    const double right = plot->grid.timeline.area.x;
    const double top = tl_trace_grid_top(&plot->grid, row);
    const double middle = top + plot->grid.row_height / 2;
    const bool selected = is_selected(plot, row);
    const TlColor *color =
        trace.bad || is_unread(plot->scene, trace) ? &canvas->style->dim : &canvas->style->ink;
    if (row > plot->grid.first && tl_scene_trace(plot->scene, row - 1).chain != trace.chain)
        tl_canvas_horizontal(canvas, left + 8, tl_rect_right(plot->grid.timeline.area), top,
                             tl_color_fade(canvas->style->ink, 0.14));
    if (selected) {
        tl_canvas_fill_rounded(canvas, (TlRect){left + 5, round(middle) - 8, right - left - 8, 16},
                               5, tl_color_fade(canvas->style->accent, 0.16));
        color = &canvas->style->accent;
    }
    const double width = tl_canvas_text(
        canvas, right - 9, middle,
        (TlText){.align = 1, .bold = selected, .max_width = right - left - 14, .color = color},
        trace.label);
    if (trace.bad)
        tl_canvas_horizontal(canvas, right - 11 - width, right - 7, round(middle), *color);
}

static double px_per_unit(const Plot *plot, int32_t index)
{
    const TlDisplay *display = &plot->scene->display;
    const TlChannel *channel = &plot->scene->recording->channels[index];
    const double sign = display->negative_up && channel->kind == TL_CHANNEL_EEG ? -1 : 1;
    if (tl_display_is_calibrated(display, channel))
        return sign * channel->microvolts_per_unit / display->uv_per_mm[channel->kind] *
               display->px_per_mm;
    /* The extremes of minutes lie further apart than those of the seconds that set the scale. */
    const TlTimeline *timeline = &plot->grid.timeline;
    const double room = timeline->to_s - timeline->from_s > TL_MAX_CALIBRATED_PAGE_S ? 2 : 1;
    return sign * plot->grid.row_height * pow(G_SQRT2, display->gain_steps[channel->kind]) /
           (room * plot->scales[index]);
}

static const TlTracePoint *points_of(const Plot *plot, size_t row, size_t *n_points)
{
    return tl_trace_page_slice(plot->page, row, plot->grid.timeline.from_s,
                               plot->grid.timeline.to_s, n_points);
}

/* A trace rests on its mean over the page, or on zero once a high-pass has taken its offset. */
static TlTraceScale scale_of(const Plot *plot, size_t row)
{
    const TlScene *scene = plot->scene;
    const int32_t channel = tl_scene_trace(scene, row).channel;
    const TlDisplayFilters filters =
        tl_display_filters_for(&scene->display.filters, &scene->recording->channels[channel]);
    size_t n_points;
    const TlTracePoint *points = points_of(plot, row, &n_points);
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < n_points && filters.high_pass_hz == 0; i++) {
        if (!isnan(points[i].value)) {
            sum += points[i].value;
            count++;
        }
    }
    return (TlTraceScale){tl_trace_grid_top(&plot->grid, row) + plot->grid.row_height / 2,
                          sum / (double)MAX(count, 1), px_per_unit(plot, channel)};
}

static void draw_trace(const Plot *plot, size_t row)
{
    const TlScene *scene = plot->scene;
    const TlPlotStyle *style = plot->canvas->style;
    const TlTimeline *timeline = &plot->grid.timeline;
    const TlTrace trace = tl_scene_trace(scene, row);
    const TlTraceScale scale = scale_of(plot, row);
    if (!scene->recording->channels[trace.channel].usable) {
        tl_canvas_text(plot->canvas, timeline->area.x + 8, scale.middle, (TlText){0},
                       _("This channel holds no usable signal"));
        return;
    }
    size_t n_points;
    const TlTracePoint *points = points_of(plot, row, &n_points);
    const double px_per_s = timeline->area.width / (timeline->to_s - timeline->from_s);
    g_autofree TlPoint *line = g_new(TlPoint, n_points);
    for (size_t i = 0; i < n_points; i++)
        line[i] = (TlPoint){timeline->area.x + (points[i].time_s - timeline->from_s) * px_per_s,
                            tl_trace_scale_y(&scale, points[i].value)};

    const bool selected = is_selected(plot, row);
    TlColor color = tl_color_fade(style->ink, is_unread(scene, trace) ? 0.45 : 0.78);
    /* Over heat, blue has a meaning, so weight alone marks the selected trace. */
    if (selected)
        color = tl_scene_has_heat(scene) ? style->ink : style->accent;
    if (trace.bad)
        color = tl_color_fade(style->ink, 0.25);
    const double headroom = scene->analysis == NULL ? TL_SEGMENT_LANE_HEIGHT : 0;
    tl_polyline_draw(plot->canvas, tl_rect_inset(timeline->area, 0, -headroom, 0, 0), line,
                     n_points, selected ? 1.25 : 0.8, color);
    if (selected)
        tl_timeline_draw_mark(plot->canvas, timeline, &scene->focus,
                              tl_trace_grid_top(&plot->grid, row),
                              tl_trace_grid_top(&plot->grid, row + 1));
}

/* Amplitude up and time across, for the selected channel. It names the channel unless every row on
 * the page shares its scale. The sign says which way is up. */
static void draw_scale_bar(const Plot *plot)
{
    const TlScene *scene = plot->scene;
    TlCanvas *canvas = plot->canvas;
    const TlTimeline *timeline = &plot->grid.timeline;
    const TlChannel *channel = &scene->recording->channels[scene->focus.channel];
    const double px = px_per_unit(plot, scene->focus.channel);
    const double px_per_s = timeline->area.width / (timeline->to_s - timeline->from_s);
    const double amount = tl_round_down(SCALE_BAR_PX / fabs(px));
    const double length_s = SCALE_BAR_PX / px_per_s < 60
                                ? tl_round_down(SCALE_BAR_PX / px_per_s)
                                : 60 * tl_round_down(SCALE_BAR_PX / px_per_s / 60);
    const double x = round(tl_rect_right(timeline->area)) + 10;
    const double bottom = round(tl_rect_bottom(timeline->area)) - 18;
    const double top = round(bottom - amount * fabs(px));
    tl_canvas_vertical(canvas, x, top, bottom, canvas->style->ink);
    tl_canvas_horizontal(canvas, x, x + round(length_s * px_per_s), bottom, canvas->style->ink);

    const TlText text = {.size_px = 10.5, .max_width = 58, .color = &canvas->style->ink};
    g_autofree char *number = tl_format_number(copysign(amount, px), 2);
    g_autofree char *size =
        g_strdup_printf("%s%s %s", px > 0 ? "+" : "", number, tl_channel_unit(channel));
    g_autofree char *length =
        length_s < 60 ? tl_format_duration(length_s) : g_strdup_printf(_("%g min"), length_s / 60);
    TlText fitted = text;
    fitted.size_px =
        tl_canvas_measure(canvas, (TlText){.size_px = text.size_px}, size) > text.max_width
            ? 9
            : text.size_px;
    tl_canvas_text(canvas, x + 5, top + 5, fitted, size);
    tl_canvas_text(canvas, x, bottom + 9, text, length);
    for (size_t row = plot->grid.first; row < plot->grid.first + plot->grid.count; row++) {
        if (px_per_unit(plot, tl_scene_trace(scene, row).channel) != px) {
            tl_canvas_text(canvas, x - 1, top - 10, (TlText){.size_px = 10, .max_width = 62},
                           channel->label);
            break;
        }
    }
}

static void draw_overlays(const Plot *plot)
{
    const TlScene *scene = plot->scene;
    const TlTraceGrid *grid = &plot->grid;
    const TlRect area = grid->timeline.area;
    const size_t row = scene->calipers.row;
    tl_trace_ecg_draw_beats(plot->canvas, scene, grid);
    tl_trace_marks_draw(plot->canvas, scene, grid);
    if (scene->calipers.from_s != scene->calipers.to_s && row >= grid->first &&
        row < grid->first + grid->count) {
        const TlTraceScale scale = scale_of(plot, row);
        tl_calipers_draw(plot->canvas, scene, plot->page, grid, &scale);
    }
    if (plot->page != NULL && plot->page->missing > 0) {
        g_autofree char *text = g_strdup_printf(_("Reading the recording… %.0f%%"),
                                                floor(100 * (1 - plot->page->missing)));
        tl_canvas_tag(plot->canvas, area.x + area.width / 2, area.y + area.height / 2,
                      (TlText){.align = 0.5, .size_px = 13, .color = &plot->canvas->style->ink},
                      text);
    }
}

TlRect tl_trace_plot_draw(TlCanvas *canvas, const TlScene *scene, const TlTracePage *page,
                          const double *scales, TlRect bounds)
{
    const TlTimeline timeline = tl_timeline_new(canvas, scene, bounds, TL_SEGMENT_LANE_HEIGHT);
    const Plot plot = {canvas,
                       scene,
                       page,
                       scales,
                       grid_of(scene, timeline),
                       {tl_montage_find(scene->montage, scene->focus.channel, scene->focus.row),
                        tl_montage_find(scene->montage, scene->focus.partner, 0)}};
    const TlRect area = timeline.area;
    const size_t end = plot.grid.first + plot.grid.count;
    tl_trace_heat_draw(canvas, scene, &plot.grid);
    for (size_t row = plot.grid.first; row < end; row++)
        draw_label(&plot, row, bounds.x);
    tl_timeline_draw_grid(canvas, &timeline);
    tl_trace_ecg_draw_paper(canvas, scene, &plot.grid);
    tl_timeline_draw_gaps(canvas, &timeline, scene->recording);
    if (scene->analysis != NULL)
        tl_trace_lanes_draw_segments(canvas, scene, &timeline);
    tl_timeline_draw_segment(canvas, &timeline, scene);
    for (int32_t selected = 0; selected < 2; selected++)
        for (size_t row = plot.grid.first; row < end; row++)
            if (is_selected(&plot, row) == selected)
                draw_trace(&plot, row);
    tl_trace_lanes_draw_events(canvas, scene->recording, &timeline);
    draw_overlays(&plot);
    tl_timeline_draw_axis(canvas, &timeline);
    draw_scale_bar(&plot);
    if (tl_scene_has_heat(scene)) {
        const TlColorScale scale =
            tl_scene_heat_scale(scene, canvas->style, scene->summary->trace_scale);
        tl_color_bar_draw(canvas, tl_rect_right(area) + 7, area.y,
                          CLAMP(area.height - 104, 30, 150), &scale, _("Relevance"));
    }
    return area;
}

static void say_value(const TlScene *scene, const TlTracePage *page, TlHit *hit)
{
    size_t n_points;
    const TlTracePoint *points =
        tl_trace_page_slice(page, hit->row, hit->time_s, hit->time_s, &n_points);
    if (n_points < 2)
        return;
    if (isnan(points[0].value)) {
        tl_hit_say(hit, _("no valid sample"));
        return;
    }
    const bool later = points[1].time_s - hit->time_s < hit->time_s - points[0].time_s;
    g_autofree char *number = tl_format_number(points[later].value, 4);
    tl_hit_say(hit, "%s %s", number, tl_channel_unit(&scene->recording->channels[hit->channel]));
}

static void say_trace(const TlScene *scene, TlTrace trace, TlHit *hit)
{
    const TlChannel *channel = &scene->recording->channels[trace.channel];
    const TlDisplayFilters filters = tl_display_filters_for(&scene->display.filters, channel);
    g_autofree char *filtering = tl_display_filters_describe(&filters);
    tl_hit_say(hit, _("sampled at %g Hz"), channel->rate_hz);
    tl_hit_say(hit, "%s", filtering);
    if (trace.bad)
        tl_hit_say(hit, _("marked bad"));
    if (is_unread(scene, trace))
        tl_hit_say(hit, _("not an input of the model"));
}

/* That of the electrode whose half of the row it is. */
static void say_heat(const TlScene *scene, TlTrace trace, bool lower_half, TlHit *hit)
{
    const int32_t electrode = lower_half && trace.reference >= 0 ? trace.reference : trace.channel;
    const int32_t model_channel = tl_scene_model_channel(scene, electrode);
    const size_t before = hit->readout->len;
    if (model_channel >= 0)
        tl_timeline_say_heat(scene, false, (size_t)model_channel, hit);
    if (trace.reference >= 0 && hit->readout->len > before)
        g_string_append_printf(hit->readout, " (%s)", scene->recording->channels[electrode].label);
}

bool tl_trace_plot_hit(const TlScene *scene, const TlTracePage *page, TlRect area, double x,
                       double y, TlHit *hit)
{
    if (x >= tl_rect_right(area) || y >= tl_rect_bottom(area) || (x < area.x && y < area.y))
        return false;
    const TlTraceGrid grid =
        grid_of(scene, (TlTimeline){area, scene->focus.from_s, scene->focus.to_s});
    const double rows_down = (y - area.y) / grid.row_height;
    TlTrace trace = {-1};
    if (y >= area.y) {
        hit->row = grid.first + MIN((size_t)rows_down, grid.count - 1);
        trace = tl_scene_trace(scene, hit->row);
        hit->channel = trace.channel;
        tl_hit_say(hit, "%s", trace.label);
    }
    if (x < area.x) {
        say_trace(scene, trace, hit);
        return true;
    }
    hit->time_s = tl_timeline_time_s(&grid.timeline, x);
    tl_timeline_say_time(scene, hit);
    if (hit->channel >= 0) {
        say_value(scene, page, hit);
        say_heat(scene, trace, rows_down - (double)(hit->row - grid.first) >= 0.5, hit);
    } else {
        tl_timeline_say_segment(scene, hit);
    }
    const double reach_s = tl_timeline_time_s(&grid.timeline, x + EVENT_REACH_PX) - hit->time_s;
    tl_trace_lanes_say_event(scene->recording, reach_s, hit);
    tl_trace_marks_say(scene, reach_s, hit);
    return true;
}
