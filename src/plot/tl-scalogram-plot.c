/* Draws power in colour, or muted under heat. Heat that does not tell frequencies apart, or is
 * not the picture's own, gets a strip above the picture rather than a wash over it. */
#include "tl-scalogram-plot.h"

#include "tl-grid.h"
#include "tl-ticks.h"
#include "tl-timeline.h"
#include "tl-trace-scales.h"

#include <math.h>

#define LEAST_BAR_HEIGHT 46
#define HEADER_HEIGHT 28
#define STRIP_HEIGHT 7
#define RANGE_DB 35
#define STEP_DB 5
#define N_LEVELS 200
#define MOST_COVER 0.7 /* so that power shows through the strongest heat */

typedef enum {
    HEAT_NONE,
    HEAT_STRIP,
    HEAT_ON_TOP,
} HeatPlace;

static HeatPlace heat_place(const TlScene *scene)
{
    if (!tl_scene_has_heat(scene) || scene->focus.opacity <= 0 ||
        tl_scene_model_channel(scene, scene->focus.channel) < 0)
        return HEAT_NONE;
    const bool bands = (scene->summary->resolves & TL_RESOLVES_BANDS) != 0 &&
                       scene->display.picture == TL_PICTURE_MODEL;
    return bands && scene->analysis->model->recipe->axes.n_frequencies > 0 ? HEAT_ON_TOP
                                                                           : HEAT_STRIP;
}

/* The round level that all but a fiftieth of the picture stays under. */
static double top_level_db(const TlScalogram *scalogram)
{
    size_t counts[N_LEVELS] = {0};
    size_t total = 0;
    for (size_t i = 0; i < scalogram->n_rows * scalogram->n_columns; i++) {
        if (isfinite(scalogram->power_db[i])) {
            counts[tl_grid_index(scalogram->power_db[i] / (STEP_DB * N_LEVELS) + 0.5, N_LEVELS)]++;
            total++;
        }
    }
    int32_t level = N_LEVELS - 1;
    for (size_t above = counts[level]; level > 0 && above <= total / 50; above += counts[level])
        level--;
    return total > 0 ? (level + 1 - N_LEVELS / 2.0) * STEP_DB : 0;
}

static double y_of(const TlScalogram *scalogram, TlRect area, double frequency_hz)
{
    return area.y + area.height * tl_frequency_fraction(scalogram->frequencies_hz,
                                                        scalogram->n_rows, frequency_hz);
}

static bool has_model_rows(const TlScalogram *scalogram, const TlAxes *axes)
{
    return axes->n_frequencies == scalogram->n_rows &&
           fabs(axes->frequencies_hz[0] / scalogram->frequencies_hz[0] - 1) < 1e-6;
}

/* Halfway to the neighbouring frequency on one side, or as far outward at an end. */
static double edge_hz(const TlRecipe *recipe, size_t index, int32_t side)
{
    const TlAxes *axes = &recipe->axes;
    const double *hz = axes->frequencies_hz;
    if (recipe->band_edges_hz != NULL)
        return recipe->band_edges_hz[index + (side > 0)];
    if (axes->n_frequencies == 1)
        return side < 0 ? 0 : INFINITY;
    const bool outer = side < 0 ? index == 0 : index + 1 == axes->n_frequencies;
    return outer ? hz[index] - (hz[index - side] - hz[index]) / 2
                 : (hz[index] + hz[index + side]) / 2;
}

static void draw_heat(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene,
                      const TlScalogram *scalogram)
{
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    const TlRect area = timeline->area;
    const size_t first = tl_scene_model_channel(scene, scene->focus.channel) * axes->n_frequencies;
    if (has_model_rows(scalogram, axes)) {
        tl_timeline_draw_heat(canvas, timeline, scene, true, first, axes->n_frequencies, area.y,
                              tl_rect_bottom(area));
        return;
    }
    for (size_t i = 0; i < axes->n_frequencies; i++) {
        const double a = y_of(scalogram, area, edge_hz(scene->analysis->model->recipe, i, -1));
        const double b = y_of(scalogram, area, edge_hz(scene->analysis->model->recipe, i, 1));
        if (round(a) != round(b))
            tl_timeline_draw_heat(canvas, timeline, scene, true, first + i, 1, MIN(a, b),
                                  MAX(a, b));
    }
}

/* Returns whether any row is aliased. */
static bool draw_aliased_rows(TlCanvas *canvas, TlRect area, const TlScalogram *scalogram)
{
    size_t count = 0;
    while (count < scalogram->n_rows && scalogram->frequencies_hz[count] > scalogram->nyquist_hz)
        count++;
    if (count == 0)
        return false;
    area.height = ceil(area.height * (double)count / (double)scalogram->n_rows);
    tl_canvas_fill(canvas, area, tl_color_fade(canvas->style->background, 0.55));
    tl_canvas_hatch(canvas, area, canvas->style->dim);
    return true;
}

static void draw_frequency_axis(TlCanvas *canvas, TlRect area, const TlScalogram *scalogram)
{
    TlFrequencyTick ticks[TL_MAX_FREQUENCY_TICKS];
    const size_t n_ticks =
        tl_frequency_ticks(scalogram->frequencies_hz, scalogram->n_rows, 14 / area.height, ticks);
    for (size_t i = 0; i < n_ticks; i++) {
        const double y = area.y + ticks[i].fraction * area.height;
        g_autofree char *label = g_strdup_printf(_("%g Hz"), ticks[i].frequency_hz);
        tl_canvas_horizontal(canvas, area.x - 4, area.x, y, canvas->style->dim);
        tl_canvas_text(canvas, area.x - 8, y, (TlText){.align = 1, .size_px = 10.5}, label);
    }
}

static void draw_band(TlCanvas *canvas, const TlTimeline *timeline, const TlFocus *focus,
                      const TlScalogram *scalogram)
{
    const TlRect area = timeline->area;
    double top = area.y;
    double bottom = tl_rect_bottom(area);
    if (focus->band != TL_BAND_NONE) {
        top = y_of(scalogram, area, tl_band_high_hz(focus->band));
        bottom = y_of(scalogram, area, tl_band_low_hz(focus->band));
        const TlColor color = tl_color_fade(canvas->style->accent, 0.7);
        tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), top, color);
        tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), bottom, color);
        tl_canvas_tag(canvas, area.x + 8, MAX((top + bottom) / 2, area.y + 8),
                      (TlText){.size_px = 10.5, .bold = true, .color = &canvas->style->accent},
                      tl_band_title(focus->band));
    }
    tl_timeline_draw_mark(canvas, timeline, focus, top, bottom);
}

static char *title_of(TlPictureKind kind, const char *label)
{
    if (kind == TL_PICTURE_MODEL)
        return g_strdup_printf(_("Scalogram of %s"), label);
    return g_strdup_printf(
        kind == TL_PICTURE_MORLET ? _("Morlet scalogram of %s") : _("Spectrogram of %s"), label);
}

static void draw_header(TlCanvas *canvas, const TlScene *scene, TlRect area, bool aliased)
{
    const double y = area.y - HEADER_HEIGHT + 12;
    const TlChannel *channel = &scene->recording->channels[scene->focus.channel];
    g_autofree char *title = title_of(scene->display.picture, channel->label);
    const TlText bold = {
        .size_px = 12, .bold = true, .max_width = area.width, .color = &canvas->style->ink};
    double x = area.x + tl_canvas_text(canvas, area.x, y, bold, title) + 12;
    double right = tl_rect_right(area);

    const TlText small = {.size_px = 10.5};
    const double legend = tl_canvas_measure(canvas, small, _("above Nyquist"));
    if (aliased && right - legend - 22 > x) {
        tl_canvas_text(canvas, right - legend, y, small, _("above Nyquist"));
        right -= legend + 22;
        tl_canvas_hatch(canvas, (TlRect){right, y - 4, 17, 8}, canvas->style->dim);
    }
    const char *note = NULL;
    if (heat_place(scene) == HEAT_STRIP && scene->display.picture == TL_PICTURE_MODEL)
        note = _("The strip is relevance: this method does not tell frequencies apart");
    else if (scene->analysis != NULL && tl_scene_model_channel(scene, scene->focus.channel) < 0)
        note = _("The model does not read this channel");
    if (note != NULL && tl_canvas_measure(canvas, small, note) < right - x - 8)
        tl_canvas_text(canvas, x, y, small, note);
}

static void draw_color_bars(TlCanvas *canvas, const TlScene *scene, TlRect area,
                            const TlColorScale *power)
{
    const double x = tl_rect_right(area) + 7;
    if (heat_place(scene) != HEAT_ON_TOP) {
        tl_color_bar_draw(canvas, x, area.y + 6, area.height - 6, power, _("Power, dB"));
        return;
    }
    const TlColorScale heat =
        tl_scene_heat_scale(scene, canvas->style, scene->summary->spectral_scale);
    const double top = area.y - HEADER_HEIGHT + 8;
    const double height = (tl_rect_bottom(area) - top - 12) / 2;
    /* Two names would run into each other; the readout still gives the power. */
    if (height < LEAST_BAR_HEIGHT) {
        tl_color_bar_draw(canvas, x, top, tl_rect_bottom(area) - top, &heat, _("Relevance"));
        return;
    }
    tl_color_bar_draw(canvas, x, top, height, &heat, _("Relevance"));
    tl_color_bar_draw(canvas, x, tl_rect_bottom(area) - height, height, power, _("Power, dB"));
}

TlRect tl_scalogram_plot_draw(TlCanvas *canvas, const TlScene *scene, const TlScalogram *scalogram,
                              const char *absence, TlRect bounds)
{
    const TlTimeline timeline = tl_timeline_new(canvas, scene, bounds, HEADER_HEIGHT);
    const TlRect area = timeline.area;
    tl_timeline_draw_axis(canvas, &timeline);
    if (scalogram == NULL) {
        draw_header(canvas, scene, area, false);
        tl_canvas_placeholder(canvas, area, absence != NULL ? absence : _("Computing…"));
        return area;
    }
    const HeatPlace place = heat_place(scene);
    const double top_db = top_level_db(scalogram);
    const TlColorScale power = {place == HEAT_ON_TOP ? &canvas->style->muted_power
                                                     : &canvas->style->power,
                                top_db - RANGE_DB, top_db, 1};
    tl_canvas_push_clip(canvas, area);
    tl_grid_draw(canvas, tl_timeline_rect(&timeline, scalogram->from_s, scalogram->to_s),
                 scalogram->power_db, scalogram->n_rows, scalogram->n_columns, &power);
    cairo_restore(canvas->cr);
    TlScene sheer = *scene;
    sheer.focus.opacity *= MOST_COVER;
    if (place == HEAT_ON_TOP) {
        draw_heat(canvas, &timeline, &sheer, scalogram);
    } else if (place == HEAT_STRIP) {
        const TlTimeline strip = {{area.x, area.y - STRIP_HEIGHT - 1, area.width, STRIP_HEIGHT},
                                  timeline.from_s,
                                  timeline.to_s};
        tl_timeline_draw_heat(canvas, &strip, scene, false,
                              (size_t)tl_scene_model_channel(scene, scene->focus.channel), 1,
                              strip.area.y, tl_rect_bottom(strip.area));
        tl_canvas_text(canvas, tl_rect_right(area) + 7, strip.area.y + 1,
                       (TlText){.size_px = 10, .max_width = TL_COLOR_BAR_WIDTH + 6},
                       _("Relevance"));
    }
    draw_header(canvas, scene, area, draw_aliased_rows(canvas, area, scalogram));
    tl_timeline_draw_gaps(canvas, &timeline, scene->recording);
    tl_timeline_draw_segment(canvas, &timeline, scene);
    draw_band(canvas, &timeline, &scene->focus, scalogram);
    draw_frequency_axis(canvas, area, scalogram);
    draw_color_bars(canvas, &sheer, area, &power);
    return area;
}

static void say_heat(const TlScene *scene, double frequency_hz, TlHit *hit)
{
    const int32_t channel = tl_scene_model_channel(scene, scene->focus.channel);
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    const double fraction =
        tl_frequency_fraction(axes->frequencies_hz, axes->n_frequencies, frequency_hz);
    tl_timeline_say_heat(
        scene, true, channel * axes->n_frequencies + tl_grid_index(fraction, axes->n_frequencies),
        hit);
}

bool tl_scalogram_plot_hit(const TlScene *scene, const TlScalogram *scalogram, TlRect area,
                           double x, double y, TlHit *hit)
{
    if (scalogram == NULL || !tl_rect_contains(area, x, y))
        return false;
    const TlTimeline timeline = {area, scene->focus.from_s, scene->focus.to_s};
    const TlChannel *channel = &scene->recording->channels[scene->focus.channel];
    const size_t row = tl_grid_index((y - area.y) / area.height, scalogram->n_rows);
    const double frequency_hz = scalogram->frequencies_hz[row];
    hit->time_s = tl_timeline_time_s(&timeline, x);
    hit->band = tl_band_of(frequency_hz);
    tl_hit_say(hit, "%s", channel->label);
    tl_timeline_say_time(scene, hit);
    tl_hit_say_frequency(hit, frequency_hz, scalogram->nyquist_hz);

    const double along = (hit->time_s - scalogram->from_s) / (scalogram->to_s - scalogram->from_s);
    const double power_db =
        scalogram
            ->power_db[row * scalogram->n_columns + tl_grid_index(along, scalogram->n_columns)];
    if (along >= 0 && along < 1 && isfinite(power_db))
        tl_hit_say(hit,
                   scalogram->kind == TL_PICTURE_MODEL ? _("%.1f dB re 1 %s²")
                                                       : _("%.1f dB re 1 %s²/Hz"),
                   power_db, tl_channel_unit(channel));
    if (heat_place(scene) == HEAT_ON_TOP)
        say_heat(scene, frequency_hz, hit);
    return true;
}
