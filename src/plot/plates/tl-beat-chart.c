/* The beat lies on its heat, and the relevance is drawn again below as a curve. */
#include "tl-beat-chart.h"

#include "tl-chart-marks.h"
#include "tl-grid.h"

#include <math.h>

#define WAVES_HEIGHT 40
#define CURVE_SHARE 0.3

typedef struct {
    TlChart base;
    TlMeanBeat *beat;
    char *axis_title;
    bool is_signed;
} BeatChart;

static double x_of(const TlMeanBeat *beat, TlRect area, size_t sample)
{
    return area.x + area.width * ((double)sample + 0.5) / (double)beat->n_samples;
}

static void draw_beat(TlCanvas *canvas, const BeatChart *chart, TlRect area)
{
    const TlMeanBeat *beat = chart->beat;
    TlChartAxis axis = {chart->axis_title};
    for (size_t i = 0; i < beat->n_samples; i++) {
        axis.low = fmin(axis.low, beat->mean[i] - beat->deviation[i]);
        axis.high = fmax(axis.high, beat->mean[i] + beat->deviation[i]);
    }
    tl_chart_axis_round(&axis);
    tl_chart_draw_axis(canvas, &axis, area, true);
    for (size_t step = 0; step < 2 * beat->n_samples; step++) {
        const bool upper = step < beat->n_samples;
        const size_t i = upper ? step : 2 * beat->n_samples - 1 - step;
        cairo_line_to(
            canvas->cr, x_of(beat, area, i),
            tl_chart_y(&axis, area, beat->mean[i] + (upper ? 1 : -1) * beat->deviation[i]));
    }
    tl_canvas_set_color(canvas, tl_color_fade(canvas->style->ink, 0.13));
    cairo_fill(canvas->cr);
    for (size_t i = 0; i < beat->n_samples; i++)
        cairo_line_to(canvas->cr, x_of(beat, area, i), tl_chart_y(&axis, area, beat->mean[i]));
    tl_canvas_set_color(canvas, canvas->style->ink);
    cairo_set_line_width(canvas->cr, 2);
    cairo_stroke(canvas->cr);
}

static void draw_curve(TlCanvas *canvas, const TlMeanBeat *beat, TlRect area)
{
    TlChartAxis axis = {_("Relevance")};
    for (size_t i = 0; i < beat->n_samples; i++) {
        axis.low = fmin(axis.low, beat->relevance[i]);
        axis.high = fmax(axis.high, beat->relevance[i]);
    }
    tl_chart_axis_round(&axis);
    tl_chart_draw_axis(canvas, &axis, area, true);
    for (size_t i = 0; i < beat->n_samples; i++)
        cairo_line_to(canvas->cr, x_of(beat, area, i), tl_chart_y(&axis, area, beat->relevance[i]));
    tl_look_stroke(canvas, (TlLook){TL_HUE_ORANGE});
}

static void draw_waves(TlCanvas *canvas, const TlMeanBeat *beat, const TlChartAxis *time,
                       TlRect area)
{
    const TlColor *ink = &canvas->style->ink;
    for (TlWaveKind kind = 0; kind < TL_N_WAVES; kind++) {
        const TlWave *wave = &beat->waves[kind];
        const double left = tl_chart_x(time, area, 1000 * wave->from_s);
        const TlRect cell = {left + 1, area.y - WAVES_HEIGHT,
                             tl_chart_x(time, area, 1000 * wave->to_s) - left - 2,
                             WAVES_HEIGHT - 5};
        tl_canvas_fill_rounded(canvas, cell, 4, tl_color_fade(*ink, 0.07));
        const double x = cell.x + cell.width / 2;
        TlText text = {.align = 0.5, .size_px = 11, .max_width = cell.width, .color = ink};
        tl_canvas_text(canvas, x, cell.y + 10, text, tl_wave_title(kind));
        g_autofree char *share = g_strdup_printf(_("%.0f%%"), 100 * wave->share);
        text.size_px = 13;
        text.bold = true;
        tl_canvas_text(canvas, x, cell.y + 25, text, isnan(wave->share) ? "–" : share);
    }
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const BeatChart *chart = (const void *)base;
    const TlMeanBeat *beat = chart->beat;
    const TlRect area = tl_rect_inset(bounds, TL_Y_AXIS_DEPTH + 6, WAVES_HEIGHT + 2,
                                      TL_COLOR_BAR_WIDTH + 6, TL_X_AXIS_DEPTH);
    const TlRect upper = tl_rect_inset(area, 0, 0, 0, CURVE_SHARE * area.height + 18);
    const TlRect lower = tl_rect_inset(area, 0, (1 - CURVE_SHARE) * area.height, 0, 0);
    g_autofree float *heat = g_new(float, beat->n_samples);
    double limit = 0;
    for (size_t i = 0; i < beat->n_samples; i++) {
        heat[i] = (float)beat->relevance[i];
        limit = fmax(limit, fabs(beat->relevance[i]));
    }
    limit = limit > 0 ? limit : 1;
    const TlColorScale scale = {chart->is_signed ? &canvas->style->signed_heat
                                                 : &canvas->style->heat,
                                chart->is_signed ? -limit : 0, limit, 0.85};
    tl_grid_draw(canvas, upper, heat, 1, beat->n_samples, &scale);
    tl_color_bar_draw(canvas, tl_rect_right(area) + 7, upper.y, upper.height, &scale,
                      _("Relevance per second"));
    const TlChartAxis time = {_("Time from the R peak (ms)"), 1000 * beat->from_s,
                              1000 * (beat->from_s + (double)beat->n_samples / beat->rate_hz)};
    tl_chart_draw_axis(canvas, &time, area, false);
    draw_waves(canvas, beat, &time, area);
    draw_beat(canvas, chart, upper);
    draw_curve(canvas, beat, lower);
    return area;
}

static void clear(TlChart *base)
{
    BeatChart *chart = (void *)base;
    tl_mean_beat_free(chart->beat);
    g_free(chart->axis_title);
}

TlChart *tl_beat_chart_new(TlMeanBeat *beat, const char *unit, bool is_signed)
{
    BeatChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 360});
    chart->beat = beat;
    chart->axis_title = g_strdup_printf(_("Mean beat (%s)"), unit);
    chart->is_signed = is_signed;
    g_autofree char *sentence = tl_mean_beat_describe(beat);
    tl_chart_say(&chart->base, "%s", sentence);
    return &chart->base;
}
