/* Snaps the calipers to the trace, so that what they read does not depend on the pointer's aim. */
#include "tl-calipers.h"

#include "tl-ticks.h"
#include "tl-trace-scales.h"

#include <math.h>

#define REACH_PX 2
#define JAW_PX 7
#define DOT_RADIUS 3

static TlTracePoint snap(const TlTracePage *page, size_t row, double time_s, double reach_s)
{
    size_t count;
    const TlTracePoint *points = tl_trace_page_slice(page, row, time_s, time_s, &count);
    TlTracePoint nearest = {time_s, NAN};
    for (size_t i = 0; i < count; i++) {
        if (!isnan(points[i].value) && fabs(points[i].time_s - time_s) <= reach_s) {
            nearest = points[i];
            reach_s = fabs(nearest.time_s - time_s);
        }
    }
    return nearest;
}

static const TlChannel *channel_of(const TlScene *scene)
{
    return &scene->recording->channels[tl_scene_trace(scene, scene->calipers.row).channel];
}

TlMeasurement tl_calipers_measure(const TlScene *scene, const TlTracePage *page, double reach_s)
{
    const TlCalipers *calipers = &scene->calipers;
    reach_s += 0.5 / channel_of(scene)->rate_hz;
    TlMeasurement measurement = {
        {snap(page, calipers->row, MIN(calipers->from_s, calipers->to_s), reach_s),
         snap(page, calipers->row, MAX(calipers->from_s, calipers->to_s), reach_s)},
        NAN,
        NAN};
    const TlTracePoint *ends = measurement.ends;
    if (isnan(ends[0].value) || isnan(ends[1].value))
        return measurement;
    size_t count;
    const TlTracePoint *points =
        tl_trace_page_slice(page, calipers->row, ends[0].time_s, ends[1].time_s, &count);
    for (size_t i = 0; i < count; i++) {
        if (points[i].time_s >= ends[0].time_s && points[i].time_s <= ends[1].time_s) {
            measurement.low = fmin(measurement.low, points[i].value);
            measurement.high = fmax(measurement.high, points[i].value);
        }
    }
    return measurement;
}

char *tl_measurement_describe(const TlMeasurement *measurement, const TlChannel *channel)
{
    const double length_s = measurement->ends[1].time_s - measurement->ends[0].time_s;
    g_autofree char *length = tl_format_duration(length_s);
    GString *text = g_string_new(length);
    if (length_s > 0) {
        const bool heart = channel->kind == TL_CHANNEL_ECG;
        g_autofree char *rate = tl_format_number((heart ? 60 : 1) / length_s, 3);
        g_string_append(text, "  ·  ");
        g_string_append_printf(text, heart ? _("%s a minute") : _("%s Hz"), rate);
    }
    if (!isnan(measurement->low)) {
        const char *unit = tl_channel_unit(channel);
        g_autofree char *change =
            tl_format_number(measurement->ends[1].value - measurement->ends[0].value, 3);
        g_autofree char *range = tl_format_number(measurement->high - measurement->low, 3);
        g_string_append(text, "  ·  ");
        g_string_append_printf(text, _("Δ %s %s  ·  %s %s peak to peak"), change, unit, range,
                               unit);
    }
    return g_string_free(text, FALSE);
}

static void draw_label(TlCanvas *canvas, TlRect area, TlRect jaws, const char *text)
{
    const TlText options = {.size_px = 12,
                            .bold = true,
                            .max_width = MAX(area.width - 16, 20),
                            .color = &canvas->style->background};
    const double width = tl_canvas_measure(canvas, options, text) + 16;
    const double x =
        MAX(MIN(jaws.x + (jaws.width - width) / 2, tl_rect_right(area) - width), area.x);
    const double y = jaws.y - 26 >= area.y
                         ? jaws.y - 26
                         : MIN(tl_rect_bottom(jaws) + 4, tl_rect_bottom(area) - 22);
    tl_canvas_fill_rounded(canvas, (TlRect){round(x), round(y), width, 22}, 6,
                           canvas->style->accent);
    tl_canvas_text(canvas, x + 8, y + 11, options, text);
}

void tl_calipers_draw(TlCanvas *canvas, const TlScene *scene, const TlTracePage *page,
                      const TlTraceGrid *grid, const TlTraceScale *scale)
{
    const TlTimeline *timeline = &grid->timeline;
    const TlRect area = timeline->area;
    const TlColor color = canvas->style->accent;
    const TlMeasurement measurement = tl_calipers_measure(
        scene, page, REACH_PX * (timeline->to_s - timeline->from_s) / area.width);
    const TlTracePoint *ends = measurement.ends;
    TlRect jaws;
    if (!tl_timeline_clip(timeline, ends[0].time_s, ends[1].time_s, &jaws))
        return;
    const double low =
        isnan(measurement.low) ? scale->middle : tl_trace_scale_y(scale, measurement.low);
    const double high =
        isnan(measurement.low) ? scale->middle : tl_trace_scale_y(scale, measurement.high);
    jaws.y = MAX(MIN(low, high) - JAW_PX, area.y);
    jaws.height = MIN(MAX(low, high) + JAW_PX, tl_rect_bottom(area)) - jaws.y;

    tl_canvas_push_clip(canvas, area);
    tl_canvas_fill(canvas, jaws, tl_color_fade(color, 0.08));
    tl_canvas_horizontal(canvas, jaws.x, tl_rect_right(jaws), low, tl_color_fade(color, 0.6));
    tl_canvas_horizontal(canvas, jaws.x, tl_rect_right(jaws), high, tl_color_fade(color, 0.6));
    for (size_t i = 0; i < 2; i++) {
        const double x = tl_timeline_x(timeline, ends[i].time_s);
        const double y = tl_trace_scale_y(scale, ends[i].value);
        if (!tl_rect_contains(area, x, area.y))
            continue;
        /* The faint line runs through every row, to compare times between them. */
        tl_canvas_vertical(canvas, x, area.y, tl_rect_bottom(area), tl_color_fade(color, 0.3));
        tl_canvas_vertical(canvas, x, jaws.y, tl_rect_bottom(jaws), color);
        if (tl_rect_contains(area, x, y))
            tl_canvas_fill_rounded(canvas,
                                   (TlRect){floor(x) + 0.5 - DOT_RADIUS, y - DOT_RADIUS,
                                            2 * DOT_RADIUS, 2 * DOT_RADIUS},
                                   DOT_RADIUS, color);
    }
    cairo_restore(canvas->cr);
    g_autofree char *text = tl_measurement_describe(&measurement, channel_of(scene));
    draw_label(canvas, area, jaws, text);
}
