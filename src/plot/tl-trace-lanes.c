/* Labels segments and events where there is room, and thins them where there is not. */
#include "tl-trace-lanes.h"

#include <math.h>

#define MAX_EVENT_WIDTH 220
#define MIN_CELL_WIDTH 4

/* Shows the first of the NULL-terminated `texts` that fits. */
static void draw_lane_cell(TlCanvas *canvas, const TlTimeline *timeline, const TlSegment *segment,
                           TlColor color, bool selected, const char *const *texts)
{
    TlRect rect;
    if (!tl_timeline_clip(timeline, segment->start_s, segment->end_s, &rect))
        return;
    const double gap = rect.width > 6 ? 1 : 0;
    const TlRect cell = {rect.x + gap, rect.y - TL_SEGMENT_LANE_HEIGHT + 4, rect.width - 2 * gap,
                         17};
    if (cell.width < MIN_CELL_WIDTH) {
        tl_canvas_fill(canvas,
                       (TlRect){floor(cell.x), cell.y,
                                MAX(floor(tl_rect_right(cell)) - floor(cell.x), 1), cell.height},
                       tl_color_fade(color, 0.42));
        return;
    }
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

/* Of the segments that start in one pixel, the first is drawn for all. */
static bool takes_new_pixel(TlRect rect, double *last_x)
{
    const bool fresh = floor(rect.x) > *last_x || rect.width >= 1;
    *last_x = floor(rect.x);
    return fresh;
}

void tl_trace_lanes_draw_segments(TlCanvas *canvas, const TlScene *scene,
                                  const TlTimeline *timeline)
{
    const TlSegmentPlan *plan = scene->analysis->plan;
    const TlPlotStyle *style = canvas->style;
    const int64_t selected = tl_scene_segment(scene);
    TlRect rect;
    double last_x = -INFINITY;
    for (size_t i = 0; i < plan->n_segments; i++) {
        const TlSegment shown = tl_segment_plan_shown(plan, i);
        size_t class_index;
        double probability;
        if (!tl_timeline_clip(timeline, shown.start_s, shown.end_s, &rect) ||
            !takes_new_pixel(rect, &last_x) ||
            !tl_scene_segment_class(scene, i, &class_index, &probability))
            continue;
        g_autofree char *title = tl_model_info_class_title(scene->analysis->model, class_index);
        g_autofree char *text = g_strdup_printf("%s  %.2f", title, probability);
        g_autofree char *number = g_strdup_printf("%.2f", probability);
        g_autofree char *brief =
            g_strjoin("  ", scene->analysis->model->classes[class_index], number, NULL);
        draw_lane_cell(canvas, timeline, &shown, tl_plot_style_class_color(style, class_index),
                       (int64_t)i == selected, (const char *[]){text, brief, number, NULL});
    }
    last_x = -INFINITY;
    for (size_t i = 0; i < plan->n_left_out; i++) {
        const TlLeftOut *left_out = &plan->left_out[i];
        const TlSegment shown = tl_left_out_shown(plan, i);
        if (!tl_timeline_clip(timeline, shown.start_s, shown.end_s, &rect) ||
            !takes_new_pixel(rect, &last_x))
            continue;
        g_autofree char *text =
            g_strdup_printf(_("Left out: %s"), tl_left_out_title(left_out->reason));
        draw_lane_cell(canvas, timeline, &shown, style->dim, false,
                       (const char *[]){text, _("Left out"), NULL});
        if (rect.width >= MIN_CELL_WIDTH)
            tl_canvas_hatch(canvas, rect, style->grid);
    }
}

void tl_trace_lanes_draw_events(TlCanvas *canvas, const TlRecording *recording,
                                const TlTimeline *timeline)
{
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

void tl_trace_lanes_say_event(const TlRecording *recording, double reach_s, TlHit *hit)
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
