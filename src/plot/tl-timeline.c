/* The time axis, gaps, the selection's marks and heat laid out segment by segment. */
#include "tl-timeline.h"

#include "tl-grid.h"
#include "tl-montage.h"
#include "tl-ticks.h"

#include <math.h>

#define MIN_LEFT 58
#define MAX_LEFT 124
#define RIGHT (TL_COLOR_BAR_WIDTH + 16)
#define TICK_SPACING 62
#define WIDE_TICK_SPACING 76
#define GAP_TOLERANCE_S 1e-6

static const char *longer(const char *a, const char *b)
{
    return g_utf8_strlen(b, -1) > g_utf8_strlen(a, -1) ? b : a;
}

TlTimeline tl_timeline_new(TlCanvas *canvas, const TlScene *scene, TlRect bounds, double top)
{
    const char *label = "";
    const char *class_name = ""; /* the overview has these in the same margin */
    for (size_t i = 0; i < tl_montage_count(scene->montage, scene->recording); i++)
        label = longer(label, tl_montage_trace(scene->montage, scene->recording, i).label);
    for (size_t i = 0; scene->analysis != NULL && i < scene->analysis->model->n_classes; i++)
        class_name = longer(class_name, scene->analysis->model->classes[i]);
    const double wanted = fmax(tl_canvas_measure(canvas, (TlText){.bold = true}, label) + 24,
                               tl_canvas_measure(canvas, (TlText){0}, class_name) + 12);
    const double left = CLAMP(wanted, MIN_LEFT, MAX_LEFT);
    const double clock_s = tl_scene_clock_s(scene);
    return (TlTimeline){tl_rect_inset(bounds, left, top, RIGHT, TL_TIME_AXIS_HEIGHT),
                        scene->focus.from_s, scene->focus.to_s, !isnan(clock_s),
                        isnan(clock_s) ? 0 : clock_s};
}

double tl_timeline_x(const TlTimeline *timeline, double time_s)
{
    return timeline->area.x +
           (time_s - timeline->from_s) / (timeline->to_s - timeline->from_s) * timeline->area.width;
}

double tl_timeline_time_s(const TlTimeline *timeline, double x)
{
    return timeline->from_s +
           (x - timeline->area.x) / timeline->area.width * (timeline->to_s - timeline->from_s);
}

TlRect tl_timeline_rect(const TlTimeline *timeline, double from_s, double to_s)
{
    const double left = tl_timeline_x(timeline, from_s);
    return (TlRect){left, timeline->area.y, tl_timeline_x(timeline, to_s) - left,
                    timeline->area.height};
}

bool tl_timeline_clip(const TlTimeline *timeline, double from_s, double to_s, TlRect *rect)
{
    *rect = tl_timeline_rect(timeline, MAX(from_s, timeline->from_s), MIN(to_s, timeline->to_s));
    return rect->width > 0;
}

static double tick_step_s(const TlTimeline *timeline)
{
    return tl_time_step_s(
        (timeline->to_s - timeline->from_s) *
        (timeline->by_clock || timeline->to_s >= 3600 ? WIDE_TICK_SPACING : TICK_SPACING) /
        timeline->area.width);
}

/* The time of the tick with this index, or NaN past the last. */
static double tick_s(const TlTimeline *timeline, int32_t index)
{
    const double step_s = tick_step_s(timeline);
    const double time_s =
        (ceil((timeline->from_s + timeline->clock_s) / step_s - 1e-9) + index) * step_s -
        timeline->clock_s;
    return time_s <= timeline->to_s + 1e-9 && index < timeline->area.width ? time_s : NAN;
}

void tl_timeline_draw_grid(TlCanvas *canvas, const TlTimeline *timeline)
{
    for (int32_t i = 0; !isnan(tick_s(timeline, i)); i++)
        tl_canvas_vertical(canvas, tl_timeline_x(timeline, tick_s(timeline, i)), timeline->area.y,
                           tl_rect_bottom(timeline->area), canvas->style->grid);
}

void tl_timeline_draw_axis(TlCanvas *canvas, const TlTimeline *timeline)
{
    const TlColor color = tl_color_fade(canvas->style->dim, 0.6);
    const double y = tl_rect_bottom(timeline->area);
    const TlText text = {.align = 0.5, .size_px = 10.5};
    tl_canvas_horizontal(canvas, timeline->area.x, tl_rect_right(timeline->area), y, color);
    for (int32_t i = 0; !isnan(tick_s(timeline, i)); i++) {
        const double x = tl_timeline_x(timeline, tick_s(timeline, i));
        g_autofree char *label = (timeline->by_clock ? tl_format_clock : tl_format_time)(
            tick_s(timeline, i) + timeline->clock_s, tick_step_s(timeline));
        tl_canvas_vertical(canvas, x, y, y + 4, color);
        tl_canvas_text(canvas, x, y + 11, text, label);
    }
    const char *elapsed = timeline->to_s < 3600 ? _("min:s") : _("h:min:s");
    tl_canvas_text(canvas, tl_rect_right(timeline->area) + RIGHT - 5, y + 11,
                   (TlText){.align = 1, .size_px = 10}, timeline->by_clock ? _("clock") : elapsed);
}

void tl_timeline_draw_gaps(TlCanvas *canvas, const TlTimeline *timeline,
                           const TlRecording *recording)
{
    const TlColor color = tl_color_fade(canvas->style->dim, 0.35);
    double last_x = -INFINITY;
    for (size_t i = 1; i < recording->n_spans; i++) {
        const double from_s = recording->spans[i - 1].onset_s + recording->spans[i - 1].duration_s;
        const double to_s = recording->spans[i].onset_s;
        const double x = tl_timeline_x(timeline, to_s);
        if (to_s <= timeline->from_s || from_s >= timeline->to_s || x < last_x + 2)
            continue;
        last_x = x;
        TlRect rect;
        if (to_s - from_s < GAP_TOLERANCE_S || !tl_timeline_clip(timeline, from_s, to_s, &rect) ||
            rect.width < 2) {
            tl_canvas_vertical(canvas, x, timeline->area.y, tl_rect_bottom(timeline->area), color);
            continue;
        }
        tl_canvas_fill(canvas, rect, canvas->style->background);
        tl_canvas_hatch(canvas, rect, color);
        const TlText text = {.align = 0.5};
        if (rect.width > tl_canvas_measure(canvas, text, _("Not recorded")) + 12)
            tl_canvas_tag(canvas, rect.x + rect.width / 2, rect.y + rect.height / 2, text,
                          _("Not recorded"));
    }
}

void tl_timeline_draw_segment(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene)
{
    const int64_t index = tl_scene_segment(scene);
    if (index < 0)
        return;
    const TlSegment *segment = &scene->analysis->plan->segments[index];
    const double edges_s[] = {segment->start_s, segment->end_s};
    for (size_t i = 0; i < G_N_ELEMENTS(edges_s); i++)
        if (edges_s[i] >= timeline->from_s && edges_s[i] <= timeline->to_s)
            tl_canvas_vertical(canvas, tl_timeline_x(timeline, edges_s[i]), timeline->area.y,
                               tl_rect_bottom(timeline->area),
                               tl_color_fade(canvas->style->accent, 0.7));
}

void tl_timeline_draw_mark(TlCanvas *canvas, const TlTimeline *timeline, const TlFocus *focus,
                           double top, double bottom)
{
    TlRect rect;
    if (!tl_timeline_clip(timeline, focus->mark_from_s, focus->mark_to_s, &rect))
        return;
    rect.y = top;
    rect.height = bottom - top;
    tl_canvas_outline(canvas, tl_rect_inset(rect, 1, 1, 1, 1), 2, canvas->style->accent);
}

static const TlHeat *heat_of(const TlScene *scene, int64_t segment, bool spectral)
{
    const TlAttribution *attribution = tl_scene_attribution(scene, segment);
    if (attribution == NULL)
        return NULL;
    return spectral ? attribution->spectral : attribution->trace;
}

void tl_timeline_draw_heat(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene,
                           bool spectral, size_t first_row, size_t n_rows, double top,
                           double bottom)
{
    const TlSegmentPlan *plan = scene->analysis->plan;
    const TlColorScale scale = tl_scene_heat_scale(scene, canvas->style,
                                                   spectral ? scene->summary->spectral_scale
                                                            : scene->summary->trace_scale);
    tl_canvas_push_clip(canvas, timeline->area);
    for (size_t i = 0; i < plan->n_segments && plan->segments[i].start_s < timeline->to_s; i++) {
        const TlSegment *segment = &plan->segments[i];
        const TlHeat *heat = heat_of(scene, (int64_t)i, spectral);
        if (segment->end_s <= timeline->from_s || heat == NULL)
            continue;
        TlRect rect = tl_timeline_rect(timeline, segment->start_s, segment->end_s);
        rect.y = top;
        rect.height = bottom - top;
        const TlSegment shown = tl_segment_plan_shown(plan, i);
        const bool overlapped = shown.start_s > segment->start_s || shown.end_s < segment->end_s;
        if (overlapped) {
            const double left = round(tl_timeline_x(timeline, shown.start_s));
            tl_canvas_push_clip(canvas, (TlRect){left, top - 1,
                                                 round(tl_timeline_x(timeline, shown.end_s)) - left,
                                                 rect.height + 2});
        }
        tl_grid_draw_heat(canvas, rect, heat, first_row, n_rows, &scale);
        if (overlapped)
            cairo_restore(canvas->cr);
    }
    cairo_restore(canvas->cr);
}

void tl_timeline_say_time(const TlScene *scene, TlHit *hit)
{
    g_autofree char *time = tl_scene_format_time(scene, hit->time_s, 0.01);
    tl_hit_say(hit, "%s", time);
}

void tl_timeline_say_heat(const TlScene *scene, bool spectral, size_t row, TlHit *hit)
{
    const int64_t index = tl_segment_plan_find(scene->analysis->plan, hit->time_s);
    const TlHeat *heat = heat_of(scene, index, spectral);
    if (heat == NULL)
        return;
    const TlSegment *segment = &scene->analysis->plan->segments[index];
    const double fraction = (hit->time_s - segment->start_s) / (segment->end_s - segment->start_s);
    tl_hit_say_relevance(hit, tl_heat_get(heat, row, tl_grid_index(fraction, heat->n_columns)));
}

void tl_timeline_say_segment(const TlScene *scene, TlHit *hit)
{
    if (scene->analysis == NULL)
        return;
    const int64_t index = tl_segment_plan_find(scene->analysis->plan, hit->time_s);
    const TlLeftOut *left_out = tl_scene_left_out(scene, hit->time_s);
    size_t class_index;
    double probability;
    if (left_out != NULL) {
        tl_hit_say(hit, _("Left out: %s"), tl_left_out_title(left_out->reason));
    } else if (index >= 0 &&
               tl_scene_segment_class(scene, (size_t)index, &class_index, &probability)) {
        g_autofree char *title = tl_model_info_class_title(scene->analysis->model, class_index);
        tl_hit_say(hit, _("this segment: %s, %.2f"), title, probability);
    }
}
