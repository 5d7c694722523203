/* One colour scale serves all panels of a chart. */
#include "tl-picture-chart.h"

#include "tl-chart-marks.h"
#include "tl-feature-table.h"
#include "tl-grid.h"
#include "tl-input-axis.h"
#include "tl-polyline.h"
#include "tl-stats.h"
#include "tl-ticks.h"

#include <math.h>

#define PANELS_ACROSS 4
#define PANEL_HEIGHT 165
#define PANEL_TITLE 20
#define PANEL_GAP 18
/* The colours end here, so that a few strong cells do not wash out the rest. */
#define TOP_QUANTILE 0.998

typedef struct {
    TlChart base;
    TlPictureSource source; /* with copies of its own */
    float *channel_mean;    /* for panels */
    double low;
    double high;
} PictureChart;

static bool has_panels(const TlAxes *axes)
{
    return axes->rows == TL_AXIS_CHANNEL_FREQUENCY && axes->columns == TL_AXIS_TIME;
}

static size_t count_panels(const TlPictureSource *source)
{
    const size_t n_channels = source->recipe->n_channels;
    return source->channels_alike || n_channels == 1 ? 1 : n_channels + 1;
}

static TlColorScale scale_of(const PictureChart *chart, const TlPlotStyle *style)
{
    const TlColorMap *const maps[] = {
        [TL_TINT_INPUT] = chart->source.recipe->axes.is_signed ? &style->diverging : &style->power,
        [TL_TINT_DIFFERENCE] = &style->diverging,
        [TL_TINT_RELEVANCE] = &style->signed_heat,
        [TL_TINT_POSITIVE_RELEVANCE] = &style->heat,
    };
    return (TlColorScale){maps[chart->source.tint], chart->low, chart->high, 1};
}

static void draw_panels(TlCanvas *canvas, const PictureChart *chart, TlRect area,
                        const TlColorScale *scale)
{
    const TlRecipe *recipe = chart->source.recipe;
    const TlAxes *axes = &recipe->axes;
    const TlInputAxis rows = {recipe, TL_AXIS_FREQUENCY, true, -1, TL_BAND_NONE};
    const TlInputAxis columns = {recipe, TL_AXIS_TIME, false, -1, TL_BAND_NONE};
    const size_t count = count_panels(&chart->source);
    const size_t across = MIN(count, PANELS_ACROSS);
    const size_t down = (count + across - 1) / across;
    const double width = (area.width + PANEL_GAP) / (double)across;
    const double height = (area.height + PANEL_GAP) / (double)down;
    for (size_t i = 0; i < count; i++) {
        const size_t line = i / across;
        const TlRect panel = {round(area.x + width * (double)(i % across)),
                              round(area.y + height * (double)line) + PANEL_TITLE,
                              fmax(floor(width - PANEL_GAP), 1),
                              fmax(floor(height - PANEL_GAP - PANEL_TITLE), 1)};
        const bool mean = i + 1 == count;
        tl_grid_draw(canvas, panel,
                     mean ? chart->channel_mean
                          : chart->source.figures + i * axes->n_frequencies * axes->n_times,
                     axes->n_frequencies, axes->n_times, scale);
        tl_canvas_outline(canvas, panel, 1, canvas->style->grid);
        tl_canvas_text(
            canvas, panel.x, panel.y - 9,
            (TlText){.bold = true, .max_width = panel.width, .color = &canvas->style->ink},
            mean && recipe->n_channels > 1 ? _("Mean of channels") : recipe->channels[i]);
        if (i % across == 0)
            tl_input_axis_draw(canvas, &rows, panel);
        if (i + across >= count)
            tl_input_axis_draw(canvas, &columns, panel);
    }
}

static void draw_curve(TlCanvas *canvas, const PictureChart *chart, TlRect area)
{
    const size_t count = tl_recipe_input_size(chart->source.recipe);
    TlChartAxis axis = {chart->source.bar_title};
    for (size_t i = 0; i < count; i++) {
        axis.low = fmin(axis.low, chart->source.figures[i]);
        axis.high = fmax(axis.high, chart->source.figures[i]);
    }
    tl_chart_axis_round(&axis);
    tl_chart_draw_axis(canvas, &axis, area, true);
    g_autofree TlPoint *points = g_new(TlPoint, count);
    for (size_t i = 0; i < count; i++)
        points[i] = (TlPoint){area.x + area.width * ((double)i + 0.5) / (double)count,
                              tl_chart_y(&axis, area, chart->source.figures[i])};
    tl_polyline_draw(canvas, area, points, count, 1.5, canvas->style->accent);
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const PictureChart *chart = (const void *)base;
    const TlPictureSource *source = &chart->source;
    const TlAxes *axes = &source->recipe->axes;
    if (axes->columns == TL_AXIS_FEATURE)
        return tl_feature_table_draw(canvas,
                                     &(TlFeatureTable){source->recipe, source->values,
                                                       source->figures, source->feature, 0,
                                                       source->bar_title, -1, TL_BAND_NONE},
                                     bounds);
    const TlInputAxis rows = {source->recipe, has_panels(axes) ? TL_AXIS_FREQUENCY : axes->rows,
                              true, -1, TL_BAND_NONE};
    const TlInputAxis columns = {source->recipe, axes->columns, false, -1, TL_BAND_NONE};
    const size_t n_rows = tl_axes_length(axes, axes->rows);
    TlRect area = tl_rect_inset(
        bounds, n_rows == 1 ? TL_Y_AXIS_DEPTH + 6 : tl_input_axis_depth(canvas, &rows) + 2, 8,
        n_rows == 1 ? 16 : TL_COLOR_BAR_WIDTH + 14, tl_input_axis_depth(canvas, &columns) + 2);
    if (axes->rows == axes->columns && area.width > area.height)
        area = (TlRect){round(area.x + (area.width - area.height) / 2), area.y, area.height,
                        area.height};
    const TlColorScale scale = scale_of(chart, canvas->style);
    if (n_rows == 1) {
        draw_curve(canvas, chart, area);
    } else if (has_panels(axes)) {
        draw_panels(canvas, chart, area, &scale);
    } else {
        (axes->rows == TL_AXIS_CHANNEL ? tl_grid_draw_apart : tl_grid_draw)(
            canvas, area, source->figures, n_rows, tl_axes_length(axes, axes->columns), &scale);
        tl_input_axis_draw(canvas, &rows, area);
        tl_canvas_outline(canvas, area, 1, canvas->style->grid);
    }
    if (!has_panels(axes))
        tl_input_axis_draw(canvas, &columns, area);
    const double top = has_panels(axes) ? PANEL_TITLE : 0;
    if (n_rows > 1)
        tl_color_bar_draw(canvas, tl_rect_right(area) + 13, area.y + top, area.height - top, &scale,
                          source->bar_title);
    return area;
}

static void clear(TlChart *base)
{
    PictureChart *chart = (void *)base;
    tl_recipe_unref(chart->source.recipe);
    g_free((void *)chart->source.figures);
    g_free((void *)chart->source.values);
    g_free((void *)chart->source.bar_title);
    g_free(chart->channel_mean);
}

static void find_range(PictureChart *chart, size_t size)
{
    g_autofree double *sorted = g_new(double, size);
    for (size_t i = 0; i < size; i++)
        sorted[i] = isfinite(chart->source.figures[i]) ? chart->source.figures[i] : 0;
    chart->low = tl_quantile(sorted, size, 1 - TOP_QUANTILE);
    chart->high = tl_quantile(sorted, size, TOP_QUANTILE);
    const TlTint tint = chart->source.tint;
    if (tint != TL_TINT_INPUT || chart->source.recipe->axes.is_signed) {
        chart->high = fmax(fmax(chart->high, -chart->low), 1e-30);
        chart->low = tint == TL_TINT_POSITIVE_RELEVANCE ? 0 : -chart->high;
    } else if (!(chart->high > chart->low)) {
        chart->high = chart->low + 1;
    }
}

static void say_extremes(PictureChart *chart, size_t size)
{
    const float *figures = chart->source.figures;
    size_t ends[2] = {0, 0};
    for (size_t i = 1; i < size; i++) {
        ends[0] = figures[i] > figures[ends[0]] ? i : ends[0];
        ends[1] = figures[i] < figures[ends[1]] ? i : ends[1];
    }
    for (size_t end = 0; end < (chart->source.tint == TL_TINT_POSITIVE_RELEVANCE ? 1U : 2U);
         end++) {
        g_autofree char *place =
            tl_input_element_title(chart->source.recipe, ends[end], !chart->source.channels_alike);
        g_autofree char *value = tl_format_number(figures[ends[end]], 2);
        tl_chart_say(&chart->base, end == 0 ? _("Highest: %s (%s).") : _("Lowest: %s (%s)."), place,
                     value);
    }
}

TlChart *tl_picture_chart_new(const TlPictureSource *source)
{
    const TlAxes *axes = &source->recipe->axes;
    const size_t size = tl_recipe_input_size(source->recipe);
    PictureChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 360});
    chart->source = *source;
    tl_recipe_ref(source->recipe);
    chart->source.figures = g_memdup2(source->figures, size * sizeof(float));
    chart->source.values = g_memdup2(source->values, size * sizeof(float));
    chart->source.bar_title = g_strdup(source->bar_title);
    if (has_panels(axes)) {
        const size_t panel_size = size / axes->n_channels;
        const size_t n_lines = (count_panels(source) + PANELS_ACROSS - 1) / PANELS_ACROSS;
        chart->channel_mean = g_new0(float, panel_size);
        for (size_t i = 0; i < size; i++)
            chart->channel_mean[i % panel_size] += source->figures[i] / (float)axes->n_channels;
        chart->base.height_px = CLAMP((double)n_lines * PANEL_HEIGHT + 20, 280, 800);
    } else if (axes->columns == TL_AXIS_FEATURE) {
        chart->base.height_px = CLAMP(17 * (double)axes->n_channels + 36, 120, 800);
    }
    find_range(chart, size);
    say_extremes(chart, size);
    return &chart->base;
}
