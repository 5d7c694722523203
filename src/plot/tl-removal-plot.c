/* Two lanes on the traces' time axis, each scaled to what the page holds. */
#include "tl-removal-plot.h"

#include "tl-polyline.h"
#include "tl-scalp-channels.h"
#include "tl-ticks.h"

#include <math.h>

#define COURSE_SHARE 0.38
#define LEGEND_HEIGHT 16
/* In deviations: a quiet stretch of a component must look quiet. */
#define LEAST_COURSE_RANGE 8.0

static TlTracePage *read_page(const TlRecording *recording, TlDisplayFilters filters,
                              TlTraceWindow window, size_t n_columns, GCancellable *cancellable,
                              GError **error)
{
    return tl_trace_page_derive(&(TlTraceSource){recording, NULL, filters}, window, n_columns,
                                cancellable, error);
}

TlRemoval *tl_removal_new(const TlDecomposition *decomposition, const TlTraceSource *source,
                          size_t component, size_t channel, double from_s, double to_s,
                          size_t n_columns, GCancellable *cancellable, GError **error)
{
    g_autoptr(TlRemoval) removal = g_new0(TlRemoval, 1);
    removal->component = component;
    removal->channel = tl_decomposition_has_channel(decomposition, channel)
                           ? channel
                           : tl_decomposition_peak_channel(decomposition, component);
    removal->removed = decomposition->removed | TL_COMPONENT_BIT(component);
    g_autoptr(TlRecording) alone =
        tl_decomposition_isolate(decomposition, source->recording, component);
    g_autoptr(TlRecording) cleaned =
        tl_decomposition_clean(decomposition, source->recording, removal->removed);
    const TlTraceWindow window = {removal->channel, 1, from_s, to_s};
    TlDisplayFilters fitted = source->filters;
    fitted.high_pass_hz = TL_COMPONENTS_HIGH_PASS_HZ;
    removal->course = read_page(alone, fitted, window, n_columns, cancellable, error);
    if (removal->course != NULL)
        removal->before =
            read_page(source->recording, source->filters, window, n_columns, cancellable, error);
    if (removal->before != NULL)
        removal->after = read_page(cleaned, source->filters, window, n_columns, cancellable, error);
    return removal->after != NULL ? g_steal_pointer(&removal) : NULL;
}

void tl_removal_free(TlRemoval *removal)
{
    if (removal == NULL)
        return;
    g_clear_pointer(&removal->course, tl_trace_page_free);
    g_clear_pointer(&removal->before, tl_trace_page_free);
    g_clear_pointer(&removal->after, tl_trace_page_free);
    g_free(removal);
}

/* A page's points in view. `low` and `high` are measured from `level`, their mean. */
typedef struct {
    const TlTracePoint *points;
    size_t count;
    double level, low, high;
} Line;

static Line line_of(const TlTracePage *page, const TlTimeline *timeline)
{
    Line line = {0};
    line.points =
        tl_trace_page_slice(page, page->first_row, timeline->from_s, timeline->to_s, &line.count);
    double sum = 0, n_valid = 0;
    for (size_t i = 0; i < line.count; i++)
        if (isfinite(line.points[i].value)) {
            sum += line.points[i].value;
            n_valid++;
        }
    line.level = sum / fmax(n_valid, 1);
    for (size_t i = 0; i < line.count; i++)
        if (isfinite(line.points[i].value)) {
            line.low = fmin(line.low, line.points[i].value - line.level);
            line.high = fmax(line.high, line.points[i].value - line.level);
        }
    return line;
}

typedef struct {
    TlRect rect;
    double middle;      /* the value that lies half way up */
    double px_per_unit; /* negative where negative is up */
} Lane;

static Lane fit_lane(TlRect rect, double low, double high, double least_range, bool negative_up)
{
    return (Lane){rect, (low + high) / 2,
                  (negative_up ? -1 : 1) * (rect.height - 6) / fmax(high - low, least_range)};
}

static void draw_line(TlCanvas *canvas, const TlTimeline *timeline, const Lane *lane,
                      const Line *line, double width, TlColor color)
{
    g_autofree TlPoint *points = g_new(TlPoint, line->count);
    for (size_t i = 0; i < line->count; i++)
        points[i] =
            (TlPoint){tl_timeline_x(timeline, line->points[i].time_s),
                      lane->rect.y + lane->rect.height / 2 -
                          (line->points[i].value - line->level - lane->middle) * lane->px_per_unit};
    tl_polyline_draw(canvas, lane->rect, points, line->count, width, color);
}

/* The lane's name to its left, and a scale bar to its right. */
static void label_lane(TlCanvas *canvas, const Lane *lane, double left, const char *name,
                       double gain, const char *unit)
{
    const double middle = lane->rect.y + lane->rect.height / 2, x = tl_rect_right(lane->rect) + 8;
    tl_canvas_text(canvas, lane->rect.x - 8, middle,
                   (TlText){.align = 1,
                            .bold = true,
                            .max_width = lane->rect.x - left - 12,
                            .color = &canvas->style->ink},
                   name);
    const double amount = tl_round_down(0.7 * lane->rect.height / fabs(lane->px_per_unit) * gain);
    const double half = amount / gain * fabs(lane->px_per_unit) / 2;
    g_autofree char *number = tl_format_number(amount, 3);
    g_autofree char *text = g_strdup_printf("%s %s", number, unit);
    tl_canvas_vertical(canvas, x, middle - half, middle + half, canvas->style->ink);
    tl_canvas_text(canvas, x + 5, middle, (TlText){.size_px = 10.5, .max_width = 62}, text);
}

/* Returns where the next key goes. */
static double draw_key(TlCanvas *canvas, double x, double y, double right, double width,
                       TlColor color, const char *name)
{
    tl_canvas_fill(canvas, (TlRect){x, y - width / 2, 16, width}, color);
    const TlText text = {.max_width = fmax(right - x - 21, 1), .color = &canvas->style->ink};
    return x + 35 + tl_canvas_text(canvas, x + 21, y, text, name);
}

static void draw_lanes(TlCanvas *canvas, const TlScene *scene, const TlRemoval *removal,
                       const TlTimeline *timeline, double left)
{
    const TlPlotStyle *style = canvas->style;
    const TlChannel *channel = &scene->recording->channels[removal->channel];
    const bool negative_up = scene->display.negative_up && channel->kind == TL_CHANNEL_EEG;
    const TlRect area = timeline->area;
    const double split = round(COURSE_SHARE * area.height);
    const Line course = line_of(removal->course, timeline);
    const Lane upper = fit_lane((TlRect){area.x, area.y, area.width, split}, course.low,
                                course.high, LEAST_COURSE_RANGE, negative_up);
    g_autofree char *name = tl_component_list(TL_COMPONENT_BIT(removal->component));
    draw_line(canvas, timeline, &upper, &course, 1, style->accent);
    label_lane(canvas, &upper, left, name, 1, C_("standard deviations", "SD"));
    tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), area.y + split, style->grid);

    const Line before = line_of(removal->before, timeline);
    const Line after = line_of(removal->after, timeline);
    const Lane lower =
        fit_lane(tl_rect_inset(area, 0, split + LEGEND_HEIGHT, 0, 0), fmin(before.low, after.low),
                 fmax(before.high, after.high), 1e-12, negative_up);
    const TlColor pale = tl_color_from_oklch((TlOklch){style->dark ? 0.58 : 0.78, 0.13, 52});
    draw_line(canvas, timeline, &lower, &before, 2, pale);
    draw_line(canvas, timeline, &lower, &after, 1, style->ink);
    label_lane(canvas, &lower, left, channel->label, tl_scalp_channel_gain(channel),
               tl_scalp_channel_unit(channel));
    g_autofree char *list = tl_component_list(removal->removed);
    g_autofree char *without = g_strdup_printf(_("After: without %s"), list);
    const double y = area.y + split + LEGEND_HEIGHT / 2.0 + 2, right = tl_rect_right(area);
    draw_key(canvas, draw_key(canvas, area.x + 6, y, right, 3, pale, _("Before")), y, right, 1,
             style->ink, without);
}

TlRect tl_removal_plot_draw(TlCanvas *canvas, const TlScene *scene, const TlRemoval *removal,
                            const char *absence, TlRect bounds)
{
    const TlTimeline timeline = tl_timeline_new(canvas, scene, bounds, 6);
    if (removal != NULL) {
        tl_timeline_draw_grid(canvas, &timeline);
        tl_timeline_draw_gaps(canvas, &timeline, scene->recording);
        draw_lanes(canvas, scene, removal, &timeline, bounds.x);
    } else {
        tl_canvas_placeholder(canvas, timeline.area, absence != NULL ? absence : "");
    }
    tl_timeline_draw_axis(canvas, &timeline);
    return timeline.area;
}

static char *word_value(const TlTracePage *page, double time_s, double gain)
{
    size_t count = 0;
    const TlTracePoint *points = tl_trace_page_slice(page, page->first_row, time_s, time_s, &count);
    return tl_format_number(count > 0 ? gain * points[0].value : NAN, 3);
}

bool tl_removal_plot_hit(const TlScene *scene, const TlRemoval *removal, TlRect area, double x,
                         double y, TlHit *hit)
{
    if (!tl_rect_contains(area, x, y))
        return false;
    hit->time_s =
        tl_timeline_time_s(&(TlTimeline){area, scene->focus.from_s, scene->focus.to_s}, x);
    tl_timeline_say_time(scene, hit);
    if (removal == NULL)
        return true;
    const TlChannel *channel = &scene->recording->channels[removal->channel];
    g_autofree char *course = word_value(removal->course, hit->time_s, 1);
    g_autofree char *before =
        word_value(removal->before, hit->time_s, tl_scalp_channel_gain(channel));
    g_autofree char *after =
        word_value(removal->after, hit->time_s, tl_scalp_channel_gain(channel));
    tl_hit_say(hit, _("IC %zu: %s SD"), removal->component, course);
    tl_hit_say(hit, _("%s: %s before, %s %s after"), channel->label, before, after,
               tl_scalp_channel_unit(channel));
    return true;
}
