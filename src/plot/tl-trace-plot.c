/* Draws a page of traces, from the heat at the back to the events in front. */
#include "tl-trace-plot.h"

#include "tl-grid.h"
#include "tl-polyline.h"
#include "tl-ticks.h"
#include "tl-trace-marks.h"
#include "tl-trace-scales.h"

#include <math.h>

#define LANE_HEIGHT 24
#define EVENT_LANE_HEIGHT 17
#define MIN_ROW_HEIGHT 14
#define EVENT_REACH_PX 4
#define MAX_EVENT_WIDTH 220

typedef struct {
    TlCanvas *canvas;
    const TlScene *scene;
    TlTimeline timeline;
    TlTraceRows rows;
    double row_height;
} Plot;

/* What is left of the area's height for traces: events have a lane of their own below them. */
static double rows_height(const TlScene *scene, double height)
{
    return MAX(height - (scene->recording->n_events > 0 ? EVENT_LANE_HEIGHT : 0), 1);
}

static TlTraceRows rows_in_area(const TlScene *scene, double height)
{
    const size_t n_channels = scene->recording->n_channels;
    const size_t count =
        MIN((size_t)MAX(rows_height(scene, height) / MIN_ROW_HEIGHT, 1), n_channels);
    return (TlTraceRows){MIN(scene->focus.first_channel, n_channels - count), count};
}

TlTraceRows tl_trace_plot_rows(const TlScene *scene, double height)
{
    return rows_in_area(scene, height - LANE_HEIGHT - TL_TIME_AXIS_HEIGHT);
}

static double row_top(const Plot *plot, size_t row)
{
    return plot->timeline.area.y + (double)row * plot->row_height;
}

static bool is_selected(const TlFocus *focus, size_t channel)
{
    return (int32_t)channel == focus->channel || (int32_t)channel == focus->partner;
}

/* Shows the first of the NULL-terminated `texts` that fits. */
static void draw_lane_cell(const Plot *plot, const TlSegment *segment, TlColor color, bool selected,
                           const char *const *texts)
{
    TlRect rect;
    if (!tl_timeline_clip(&plot->timeline, segment->start_s, segment->end_s, &rect))
        return;
    TlCanvas *canvas = plot->canvas;
    const double gap = rect.width > 6 ? 1 : 0;
    const TlRect cell = {rect.x + gap, rect.y - LANE_HEIGHT + 4, rect.width - 2 * gap, 17};
    tl_canvas_fill_rounded(canvas, cell, 4, tl_color_fade(color, selected ? 0.42 : 0.16));
    const TlText options = {.align = 0.5, .bold = selected, .color = &canvas->style->ink};
    for (size_t i = 0; cell.width > 30 && texts[i] != NULL; i++) {
        if (tl_canvas_measure(canvas, options, texts[i]) < cell.width - 6) {
            tl_canvas_text(canvas, cell.x + cell.width / 2, cell.y + cell.height / 2, options,
                           texts[i]);
            return;
        }
    }
}

/* Each segment's result above the traces; hatching over those that were left out. */
static void draw_segments(const Plot *plot)
{
    const TlScene *scene = plot->scene;
    const TlSegmentPlan *plan = scene->analysis->plan;
    const TlPlotStyle *style = plot->canvas->style;
    const int64_t selected = tl_scene_segment(scene);
    TlRect rect;
    for (size_t i = 0; i < plan->n_segments; i++) {
        const TlSegment *segment = &plan->segments[i];
        size_t class_index;
        double probability;
        if (!tl_timeline_clip(&plot->timeline, segment->start_s, segment->end_s, &rect) ||
            !tl_scene_segment_class(scene, i, &class_index, &probability))
            continue;
        g_autofree char *title = tl_model_info_class_title(scene->analysis->model, class_index);
        g_autofree char *text = g_strdup_printf("%s  %.2f", title, probability);
        g_autofree char *number = g_strdup_printf("%.2f", probability);
        g_autofree char *brief =
            g_strjoin("  ", scene->analysis->model->classes[class_index], number, NULL);
        draw_lane_cell(plot, segment, tl_plot_style_class_color(style, class_index),
                       (int64_t)i == selected, (const char *[]){text, brief, number, NULL});
    }
    for (size_t i = 0; i < plan->n_left_out; i++) {
        const TlLeftOut *left_out = &plan->left_out[i];
        if (!tl_timeline_clip(&plot->timeline, left_out->segment.start_s, left_out->segment.end_s,
                              &rect))
            continue;
        g_autofree char *text =
            g_strdup_printf(_("Left out: %s"), tl_left_out_title(left_out->reason));
        draw_lane_cell(plot, &left_out->segment, style->dim, false,
                       (const char *[]){text, _("Left out"), NULL});
        tl_canvas_hatch(plot->canvas, rect, style->grid);
    }
}

static void draw_row_background(const Plot *plot, size_t row, double left)
{
    const TlScene *scene = plot->scene;
    TlCanvas *canvas = plot->canvas;
    const TlRect area = plot->timeline.area;
    const size_t channel = plot->rows.first + row;
    const int32_t model_channel = tl_scene_model_channel(scene, (int32_t)channel);
    const double top = row_top(plot, row);
    const double middle = top + plot->row_height / 2;
    if (model_channel >= 0 && tl_scene_has_heat(scene))
        tl_timeline_draw_heat(canvas, &plot->timeline, scene, false, (size_t)model_channel, 1, top,
                              top + plot->row_height);

    /* A dim label marks a channel that the model did not read. */
    const bool unread = scene->analysis != NULL && model_channel < 0;
    const bool selected = is_selected(&scene->focus, channel);
    const TlColor *color = unread ? &canvas->style->dim : &canvas->style->ink;
    if (selected) {
        tl_canvas_fill_rounded(canvas, (TlRect){left + 5, round(middle) - 8, area.x - left - 8, 16},
                               5, tl_color_fade(canvas->style->accent, 0.16));
        color = &canvas->style->accent;
    }
    tl_canvas_text(
        canvas, area.x - 9, middle,
        (TlText){.align = 1, .bold = selected, .max_width = area.x - left - 14, .color = color},
        scene->recording->channels[channel].label);
}

static double mean_of(const TlTracePoint *points, size_t n_points)
{
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < n_points; i++) {
        if (!isnan(points[i].value)) {
            sum += points[i].value;
            count++;
        }
    }
    return sum / (double)MAX(count, 1);
}

static void draw_trace(const Plot *plot, const TlTracePage *page, const double *scales, size_t row)
{
    const TlScene *scene = plot->scene;
    const TlPlotStyle *style = plot->canvas->style;
    const TlTimeline *timeline = &plot->timeline;
    const size_t channel = plot->rows.first + row;
    const double middle = row_top(plot, row) + plot->row_height / 2;
    if (!scene->recording->channels[channel].usable) {
        tl_canvas_text(plot->canvas, timeline->area.x + 8, middle, (TlText){0},
                       _("This channel holds no usable signal"));
        return;
    }
    size_t n_points;
    const TlTracePoint *points =
        tl_trace_page_slice(page, channel, timeline->from_s, timeline->to_s, &n_points);
    const double baseline = mean_of(points, n_points);
    const double px_per_unit = plot->row_height * scene->focus.gain / scales[channel];
    g_autofree TlPoint *line = g_new(TlPoint, n_points);
    for (size_t i = 0; i < n_points; i++)
        line[i] = (TlPoint){tl_timeline_x(timeline, points[i].time_s),
                            middle - (points[i].value - baseline) * px_per_unit};

    const bool selected = is_selected(&scene->focus, channel);
    const bool unread =
        scene->analysis != NULL && tl_scene_model_channel(scene, (int32_t)channel) < 0;
    TlColor color = tl_color_fade(style->ink, unread ? 0.45 : 0.78);
    /* Over heat, blue has a meaning, so weight alone marks the selected trace. */
    if (selected)
        color = tl_scene_has_heat(scene) ? style->ink : style->accent;
    const double headroom = scene->analysis == NULL ? LANE_HEIGHT : 0;
    tl_polyline_draw(plot->canvas, tl_rect_inset(timeline->area, 0, -headroom, 0, 0), line,
                     n_points, selected ? 1.25 : 0.8, color);
    if (selected)
        tl_timeline_draw_mark(plot->canvas, timeline, &scene->focus, row_top(plot, row),
                              row_top(plot, row + 1));
}

static void draw_events(const Plot *plot)
{
    TlCanvas *canvas = plot->canvas;
    const TlRecording *recording = plot->scene->recording;
    const TlTimeline *timeline = &plot->timeline;
    const TlColor color = canvas->style->event;
    const double right = tl_rect_right(timeline->area);
    const double bottom = tl_rect_bottom(timeline->area);
    double free_from_x = -INFINITY;
    double last_x = -INFINITY;
    for (size_t i = 0; i < recording->n_events && recording->events[i].onset_s < timeline->to_s;
         i++) {
        const TlEvent *event = &recording->events[i];
        const double end_s = event->onset_s + event->duration_s;
        TlRect rect;
        if (end_s < timeline->from_s)
            continue;
        if (tl_timeline_clip(timeline, event->onset_s, end_s, &rect))
            tl_canvas_fill(canvas, (TlRect){rect.x, bottom - 15, rect.width, 15},
                           tl_color_fade(color, 0.14));
        if (event->onset_s >= timeline->from_s && rect.x >= last_x + 2) {
            /* It stops short of an earlier event's label. */
            tl_canvas_vertical(canvas, rect.x, rect.y, rect.x < free_from_x ? bottom - 15 : bottom,
                               tl_color_fade(color, 0.55));
            last_x = rect.x;
        }
        const TlText text = {.size_px = 10.5,
                             .max_width = MIN(right - rect.x - 8, MAX_EVENT_WIDTH),
                             .color = &color};
        if (rect.x >= free_from_x && text.max_width > 14)
            free_from_x =
                rect.x + 8 + tl_canvas_text(canvas, rect.x + 4, bottom - 8, text, event->text);
    }
}

/* For the selected channel, which it names unless every row on the page shares its scale. */
static void draw_scale_bar(const Plot *plot, const double *scales)
{
    const TlScene *scene = plot->scene;
    TlCanvas *canvas = plot->canvas;
    const size_t channel = (size_t)scene->focus.channel;
    const double px_per_unit = plot->row_height * scene->focus.gain / scales[channel];
    const double amount = tl_round_down(48 / px_per_unit);
    const double x = tl_rect_right(plot->timeline.area) + 12;
    const double bottom = tl_rect_bottom(plot->timeline.area) - 6;
    const double top = round(bottom - amount * px_per_unit);
    tl_canvas_vertical(canvas, x, top, bottom, canvas->style->ink);
    tl_canvas_horizontal(canvas, x - 3, x + 4, top, canvas->style->ink);
    tl_canvas_horizontal(canvas, x - 3, x + 4, bottom, canvas->style->ink);

    const TlText text = {.size_px = 10.5, .max_width = 48, .color = &canvas->style->ink};
    g_autofree char *number = tl_format_number(amount, 2);
    tl_canvas_text(canvas, x + 7, (top + bottom) / 2 - 6, text, number);
    tl_canvas_text(canvas, x + 7, (top + bottom) / 2 + 6, text,
                   tl_channel_unit(&scene->recording->channels[channel]));
    for (size_t row = 0; row < plot->rows.count; row++) {
        if (scales[plot->rows.first + row] != scales[channel]) {
            tl_canvas_text(canvas, x - 4, top - 12, (TlText){.size_px = 10, .max_width = 60},
                           scene->recording->channels[channel].label);
            break;
        }
    }
}

TlRect tl_trace_plot_draw(TlCanvas *canvas, const TlScene *scene, const TlTracePage *page,
                          const double *scales, TlRect bounds)
{
    Plot plot = {canvas, scene, tl_timeline_new(canvas, scene, bounds, LANE_HEIGHT),
                 tl_trace_plot_rows(scene, bounds.height)};
    const TlRect area = plot.timeline.area;
    plot.row_height = rows_height(scene, area.height) / (double)plot.rows.count;
    for (size_t row = 0; row < plot.rows.count; row++)
        draw_row_background(&plot, row, bounds.x);
    tl_timeline_draw_grid(canvas, &plot.timeline);
    tl_timeline_draw_gaps(canvas, &plot.timeline, scene->recording);
    if (scene->analysis != NULL)
        draw_segments(&plot);
    tl_timeline_draw_segment(canvas, &plot.timeline, scene);
    for (size_t row = 0; row < plot.rows.count; row++)
        draw_trace(&plot, page, scales, row);
    draw_events(&plot);
    tl_trace_marks_draw(
        canvas, scene,
        &(TlTraceGrid){plot.timeline, plot.rows.first, plot.rows.count, plot.row_height});
    tl_timeline_draw_axis(canvas, &plot.timeline);
    draw_scale_bar(&plot, scales);
    if (tl_scene_has_heat(scene)) {
        const TlColorScale scale =
            tl_scene_heat_scale(scene, canvas->style, scene->summary->trace_scale);
        tl_color_bar_draw(canvas, tl_rect_right(area) + 7, area.y, CLAMP(area.height - 90, 30, 150),
                          &scale, _("Relevance"));
    }
    return area;
}

static void say_value(const TlScene *scene, const TlTracePage *page, TlHit *hit)
{
    size_t n_points;
    const TlTracePoint *points =
        tl_trace_page_slice(page, (size_t)hit->channel, hit->time_s, hit->time_s, &n_points);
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

static void say_event(const TlRecording *recording, double reach_s, TlHit *hit)
{
    const TlEvent *latest = NULL;
    for (size_t i = 0; i < recording->n_events; i++) {
        const TlEvent *event = &recording->events[i];
        if (event->onset_s > hit->time_s + reach_s)
            break;
        if (event->onset_s + event->duration_s >= hit->time_s - reach_s)
            latest = event;
    }
    if (latest != NULL)
        tl_hit_say(hit, _("“%s”"), latest->text);
}

bool tl_trace_plot_hit(const TlScene *scene, const TlTracePage *page, TlRect area, double x,
                       double y, TlHit *hit)
{
    if (x >= tl_rect_right(area) || y >= tl_rect_bottom(area) || (x < area.x && y < area.y))
        return false;
    const TlTimeline timeline = {area, scene->focus.from_s, scene->focus.to_s};
    const TlTraceRows rows = rows_in_area(scene, area.height);
    if (y >= area.y) {
        hit->channel =
            (int32_t)(rows.first +
                      tl_grid_index((y - area.y) / rows_height(scene, area.height), rows.count));
        hit->row = (size_t)hit->channel;
        tl_hit_say(hit, "%s", scene->recording->channels[hit->channel].label);
    }
    const int32_t model_channel = tl_scene_model_channel(scene, hit->channel);
    if (x < area.x) {
        tl_hit_say(hit, _("%g Hz"), scene->recording->channels[hit->channel].rate_hz);
        if (scene->analysis != NULL && model_channel < 0)
            tl_hit_say(hit, _("not an input of the model"));
        return true;
    }
    hit->time_s = tl_timeline_time_s(&timeline, x);
    tl_hit_say_time(hit);
    if (hit->channel >= 0)
        say_value(scene, page, hit);
    else
        tl_timeline_say_segment(scene, hit);
    if (model_channel >= 0)
        tl_timeline_say_heat(scene, false, (size_t)model_channel, hit);
    say_event(scene->recording, tl_timeline_time_s(&timeline, x + EVENT_REACH_PX) - hit->time_s,
              hit);
    return true;
}
