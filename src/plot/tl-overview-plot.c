/* Each class has a lane, and a segment is a bar in its likeliest class's lane, so that the result
 * does not rest on colour. With two classes the bars leave the middle line in opposite ways. */
#include "tl-overview-plot.h"

#include "tl-timeline.h"

#include <math.h>

#define MIN_LABELLED_LANE 9

static TlRect bar_rect(const TlTimeline *timeline, const TlSegment *segment)
{
    const TlRect rect = tl_timeline_rect(timeline, segment->start_s, segment->end_s);
    const double left = round(rect.x);
    const double gap = rect.width > 4 ? 1 : 0;
    return (TlRect){left + gap, rect.y, MAX(round(tl_rect_right(rect)) - left - gap, 1),
                    rect.height};
}

static void draw_bars(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene)
{
    const TlSegmentPlan *plan = scene->analysis->plan;
    const double n_classes = (double)scene->analysis->model->n_classes;
    const double lane = timeline->area.height / n_classes;
    TlRect drawn[TL_MAX_CLASSES] = {0}; /* in each lane, the last bar */
    for (size_t i = 0; i < plan->n_segments; i++) {
        size_t class_index;
        double probability;
        if (!tl_scene_segment_class(scene, i, &class_index, &probability))
            continue;
        const TlSegment shown = tl_segment_plan_shown(plan, i);
        TlRect bar = bar_rect(timeline, &shown);
        /* From chance at the lane's base to certainty at its tip. */
        bar.height = MAX((lane - 2) * (probability * n_classes - 1) / (n_classes - 1), 1.5);
        const bool hangs = n_classes == 2 && class_index == 1;
        bar.y += hangs ? lane : lane * (double)(class_index + 1) - bar.height;
        if (bar.x == drawn[class_index].x && bar.height <= drawn[class_index].height)
            continue;
        drawn[class_index] = bar;
        tl_canvas_fill(canvas, bar, tl_plot_style_class_color(canvas->style, class_index));
    }
    double last_x = -INFINITY;
    for (size_t i = 0; i < plan->n_left_out; i++) {
        const TlRect bar = bar_rect(timeline, &plan->left_out[i].segment);
        if (bar.x > last_x)
            tl_canvas_hatch(canvas, bar, canvas->style->dim);
        last_x = bar.x;
    }
}

static void draw_lanes(TlCanvas *canvas, TlRect area, const TlModelInfo *model, double left)
{
    const double lane = area.height / (double)model->n_classes;
    for (size_t i = 0; i < model->n_classes && lane >= MIN_LABELLED_LANE; i++) {
        const double top = area.y + lane * (double)i;
        if (i > 0)
            tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), top, canvas->style->grid);
        tl_canvas_text(canvas, area.x - 7, top + lane / 2,
                       (TlText){.align = 1,
                                .size_px = fmin(lane - 0.5, 10.5),
                                .max_width = area.x - left - 9,
                                .color = &canvas->style->ink},
                       model->classes[i]);
    }
    const TlText text = {.size_px = 9.5, .max_width = 64};
    g_autofree char *range = g_strdup_printf(_("%.2g to 1"), 1 / (double)model->n_classes);
    tl_canvas_text(canvas, tl_rect_right(area) + 8, area.y + area.height / 2 - 6, text,
                   _("Probability"));
    tl_canvas_text(canvas, tl_rect_right(area) + 8, area.y + area.height / 2 + 6, text, range);
}

/* Below the lanes, where many events would pass for a class's bars. */
static void draw_events(TlCanvas *canvas, const TlTimeline *timeline, const TlRecording *recording)
{
    const double bottom = tl_rect_bottom(timeline->area);
    double last_x = -INFINITY;
    for (size_t i = 0; i < recording->n_events; i++) {
        const double x = floor(tl_timeline_x(timeline, recording->events[i].onset_s));
        if (x > last_x && tl_rect_contains(timeline->area, x, timeline->area.y))
            tl_canvas_vertical(canvas, x, bottom + 2, bottom + 5, canvas->style->event);
        last_x = x;
    }
}

static void draw_marks(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene)
{
    for (size_t i = 0; i < scene->n_marks; i++) {
        const TlMark *mark = &scene->marks[i];
        TlRect rect;
        tl_timeline_clip(timeline, mark->start_s, mark->end_s, &rect);
        if (rect.width >= 0)
            tl_canvas_fill(canvas, (TlRect){floor(rect.x), rect.y, MAX(ceil(rect.width), 2), 4},
                           tl_mark_color(mark, canvas->style));
    }
}

static void draw_page(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene)
{
    const TlColor accent = canvas->style->accent;
    TlRect rect;
    if (tl_timeline_clip(timeline, scene->focus.from_s, scene->focus.to_s, &rect)) {
        tl_canvas_fill(canvas, rect, tl_color_fade(accent, 0.12));
        tl_canvas_outline(canvas, rect, 2, accent);
    }
    const int64_t segment = tl_scene_segment(scene);
    if (scene->analysis == NULL || segment < 0)
        return;
    rect = bar_rect(timeline, &scene->analysis->plan->segments[segment]);
    cairo_move_to(canvas->cr, rect.x + rect.width / 2, rect.y + 1);
    cairo_rel_line_to(canvas->cr, -5, -8);
    cairo_rel_line_to(canvas->cr, 10, 0);
    tl_canvas_set_color(canvas, accent);
    cairo_fill(canvas->cr);
}

TlRect tl_overview_plot_draw(TlCanvas *canvas, const TlScene *scene, TlRect bounds)
{
    TlTimeline timeline = tl_timeline_new(canvas, scene, bounds, 10);
    timeline.from_s = 0;
    timeline.to_s = MAX(scene->recording->duration_s, 1e-3);
    const TlRect area = timeline.area;
    tl_canvas_fill(canvas, area, tl_color_fade(canvas->style->ink, 0.04));
    tl_timeline_draw_gaps(canvas, &timeline, scene->recording);
    if (scene->analysis != NULL) {
        draw_lanes(canvas, area, scene->analysis->model, bounds.x);
        draw_bars(canvas, &timeline, scene);
    } else if (scene->recording->n_spans == 1 && scene->focus.to_s < timeline.to_s / 5) {
        tl_canvas_text(canvas, area.x + area.width / 2, area.y + area.height / 2,
                       (TlText){.align = 0.5, .max_width = area.width},
                       _("The whole recording. Click or drag to move through it."));
    }
    draw_events(canvas, &timeline, scene->recording);
    draw_marks(canvas, &timeline, scene);
    tl_timeline_draw_axis(canvas, &timeline);
    draw_page(canvas, &timeline, scene);
    return area;
}

bool tl_overview_plot_hit(const TlScene *scene, TlRect area, double x, double y, TlHit *hit)
{
    if (!tl_rect_contains(area, x, area.y))
        return false;
    const TlTimeline timeline = {area, 0, scene->recording->duration_s};
    hit->time_s = tl_timeline_time_s(&timeline, x);
    tl_timeline_say_time(scene, hit);
    tl_timeline_say_segment(scene, hit);
    return true;
}
