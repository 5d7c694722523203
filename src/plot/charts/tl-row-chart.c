/* Names on the left, marks in the middle and each mark's figure beside it. */
#include "tl-row-chart.h"

#include "tl-chart-marks.h"
#include "tl-ticks.h"

#include <math.h>

#define BAR_PITCH 12
#define ROW_GAP 8
/* Rows spread to fill a tall chart, up to this many times their least height. */
#define MAX_SPREAD 2.4
#define FIGURE_WIDTH 38

typedef struct {
    TlEstimate estimate;
    TlLook look;
} Mark;

typedef struct {
    TlChart base;
    char *axis_title;
    GStrv classes; /* NULL for estimates */
    size_t n_series;
    bool whole;
    double chance;
    GPtrArray *names;
    GArray *marks; /* row by row */
} RowChart;

static const TlLook chance_look = {TL_HUE_GREY, 1};

static double least_pitch(const RowChart *chart)
{
    return BAR_PITCH * (double)chart->n_series + ROW_GAP;
}

static char *figure_text(const RowChart *chart, double value)
{
    if (chart->classes != NULL || isnan(value))
        return tl_format_number(fabs(value) < 0.005 ? 0 : value, 2);
    return g_strdup_printf("%.2f", value);
}

static TlChartAxis fit_axis(const RowChart *chart)
{
    TlChartAxis axis = {chart->axis_title, 0, chart->classes == NULL, chart->whole};
    for (size_t i = 0; i < chart->marks->len; i++) {
        axis.low = fmin(axis.low, g_array_index(chart->marks, Mark, i).estimate.value);
        axis.high = fmax(axis.high, g_array_index(chart->marks, Mark, i).estimate.value);
    }
    tl_chart_axis_round(&axis);
    return axis;
}

static void draw_mark(TlCanvas *canvas, const RowChart *chart, const Mark *mark,
                      const TlChartAxis *axis, TlRect lane)
{
    const TlEstimate *estimate = &mark->estimate;
    if (isnan(estimate->value))
        return;
    const double y = round(lane.y + lane.height / 2);
    const double x = tl_chart_x(axis, lane, estimate->value);
    g_autofree char *figure = figure_text(chart, estimate->value);
    if (chart->classes != NULL) {
        const double zero = tl_chart_x(axis, lane, 0);
        const TlRect bar = {fmin(x, zero), round(lane.y) + 1, fabs(x - zero),
                            round(lane.height) - 2};
        tl_canvas_fill_rounded(canvas, bar, 2, tl_look_color(mark->look, canvas->style));
        tl_canvas_text(canvas, fmax(x, zero) + 5, y, (TlText){.size_px = 10.5}, figure);
        return;
    }
    if (!isnan(estimate->low + estimate->high)) {
        cairo_move_to(canvas->cr, tl_chart_x(axis, lane, estimate->low), y);
        cairo_line_to(canvas->cr, tl_chart_x(axis, lane, estimate->high), y);
        tl_look_stroke(canvas, mark->look);
    }
    tl_look_mark(canvas, mark->look, x, y);
    tl_canvas_text(canvas, tl_rect_right(lane) + FIGURE_WIDTH, y,
                   (TlText){.align = 1, .size_px = 12, .color = &canvas->style->ink}, figure);
}

static double draw_legend(TlCanvas *canvas, const RowChart *chart, TlRect bounds)
{
    TlLegend legend = {bounds};
    for (size_t k = 0; chart->classes != NULL && k < chart->n_series; k++)
        tl_legend_add(&legend, canvas, TL_KEY_BAR, (TlLook){(int32_t)k}, chart->classes[k]);
    if (chart->classes == NULL) {
        tl_legend_add(&legend, canvas, TL_KEY_LINE, (TlLook){TL_HUE_BLUE, .marked = true},
                      /* xgettext:no-c-format */
                      _("Estimate with its 95% interval"));
        tl_legend_add(&legend, canvas, TL_KEY_LINE, chance_look, _("Chance"));
    }
    return legend.height;
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const RowChart *chart = (const void *)base;
    const size_t n_rows = chart->names->len;
    const TlText text = {
        .align = 1, .size_px = 12, .max_width = 0.4 * bounds.width, .color = &canvas->style->ink};
    double names_width = 0;
    for (size_t i = 0; i < n_rows; i++)
        names_width = fmax(names_width, tl_canvas_measure(canvas, text, chart->names->pdata[i]));
    TlRect area = tl_rect_inset(bounds, names_width + 12, draw_legend(canvas, chart, bounds) + 8,
                                FIGURE_WIDTH, TL_X_AXIS_DEPTH);
    const double pitch =
        fmin(area.height / (double)MAX(n_rows, 1), MAX_SPREAD * least_pitch(chart));
    area.height = pitch * (double)MAX(n_rows, 1);

    const TlChartAxis axis = fit_axis(chart);
    tl_chart_draw_axis(canvas, &axis, area, false);
    if (chart->classes == NULL) {
        cairo_move_to(canvas->cr, floor(tl_chart_x(&axis, area, chart->chance)) + 0.5, area.y);
        cairo_rel_line_to(canvas->cr, 0, area.height);
        tl_look_stroke(canvas, chance_look);
    }
    const double lane_height = fmin(BAR_PITCH * pitch / least_pitch(chart), 22);
    for (size_t i = 0; i < n_rows; i++) {
        const double y = area.y + pitch * ((double)i + 0.5);
        tl_canvas_text(canvas, area.x - 10, y, text, chart->names->pdata[i]);
        for (size_t k = 0; k < chart->n_series; k++) {
            const double top = y + lane_height * ((double)k - (double)chart->n_series / 2);
            draw_mark(canvas, chart, &g_array_index(chart->marks, Mark, i * chart->n_series + k),
                      &axis, (TlRect){area.x, top, area.width, lane_height});
        }
    }
    return area;
}

static void clear(TlChart *base)
{
    RowChart *chart = (void *)base;
    g_free(chart->axis_title);
    g_strfreev(chart->classes);
    g_ptr_array_unref(chart->names);
    g_array_unref(chart->marks);
}

static RowChart *new_chart(const char *axis_title, size_t n_series)
{
    RowChart *chart =
        tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = TL_X_AXIS_DEPTH + 30});
    chart->axis_title = g_strdup(axis_title);
    chart->n_series = n_series;
    chart->names = g_ptr_array_new_with_free_func(g_free);
    chart->marks = g_array_new(FALSE, FALSE, sizeof(Mark));
    tl_chart_say(&chart->base, "%s.", axis_title);
    return chart;
}

static void add_row(RowChart *chart, const char *name)
{
    g_ptr_array_add(chart->names, g_utf8_make_valid(name, -1));
    chart->base.height_px += least_pitch(chart);
}

TlChart *tl_row_chart_new_bars(const char *axis_title, const char *const *classes, bool whole)
{
    RowChart *chart = new_chart(axis_title, g_strv_length((char **)classes));
    chart->classes = g_strdupv((char **)classes);
    chart->whole = whole;
    return &chart->base;
}

void tl_row_chart_add_bars(TlChart *chart, const char *name, const double *values)
{
    RowChart *rows = (void *)chart;
    add_row(rows, name);
    for (size_t k = 0; k < rows->n_series; k++) {
        const Mark mark = {{values[k], NAN, NAN}, {(int32_t)k}};
        g_array_append_val(rows->marks, mark);
        g_autofree char *figure = figure_text(rows, values[k]);
        tl_chart_say(chart, "%s, %s: %s.", name, rows->classes[k], figure);
    }
}

TlChart *tl_row_chart_new_estimates(const char *axis_title, double chance)
{
    RowChart *chart = new_chart(axis_title, 1);
    chart->chance = chance;
    return &chart->base;
}

void tl_row_chart_add_estimate(TlChart *chart, const char *name, TlEstimate estimate, bool leading)
{
    RowChart *rows = (void *)chart;
    add_row(rows, name);
    const Mark mark = {estimate, {leading ? TL_HUE_ORANGE : TL_HUE_BLUE}};
    g_array_append_val(rows->marks, mark);
    g_autofree char *figure = figure_text(rows, estimate.value);
    tl_chart_say(chart, "%s: %s.", name, figure);
}
