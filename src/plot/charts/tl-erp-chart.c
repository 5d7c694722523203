/* Both kinds of line chart are lists of curves over the epoch. */
#include "tl-erp-chart.h"

#include "tl-epoch-axes.h"
#include "tl-polyline.h"
#include "tl-scalp-channels.h"
#include "tl-ticks.h"
#include "tl-topography.h"

#include <math.h>

#define BAND_POINTS 400

typedef struct {
    const double *values; /* the epochs', or the chart's `trial` */
    size_t count;
    TlLook look;
    char *name; /* NULL stays out of the legend */
} Curve;

typedef struct {
    TlChart base;
    TlEpochs *epochs;
    char *title;
    GArray *curves;
    double *trial;
    int64_t banded_row; /* whose standard error is shaded, or -1 */
    bool negative_up;
    TlChartAxis axis;
} ErpChart;

typedef struct {
    TlChart base;
    TlTopography *topography;
    char *title;
    char *unit;
} MapChart;

char *tl_erp_describe_peak(const TlEpochs *epochs, size_t row)
{
    const size_t peak = tl_epochs_peak_sample(epochs, row);
    const TlChannel *channel = tl_epochs_channel(epochs, row);
    g_autofree char *value = tl_format_number(epochs->average[row * epochs->n_samples + peak], 3);
    return g_strdup_printf(_("%s: %s %s at %.0f ms"), channel->label, value,
                           tl_scalp_channel_unit(channel), 1000 * tl_epochs_time_s(epochs, peak));
}

static double y_of(const ErpChart *chart, TlRect area, double value)
{
    const double y = tl_chart_y(&chart->axis, area, value);
    return chart->negative_up ? 2 * area.y + area.height - y : y;
}

static double x_of(TlRect area, size_t index, size_t count)
{
    return area.x + area.width * (double)index / (double)(count - 1);
}

static void draw_value_axis(const ErpChart *chart, TlCanvas *canvas, TlRect area)
{
    const TlChartAxis *axis = &chart->axis;
    const double step = tl_round_down((axis->high - axis->low) * fmin(55 / area.height, 0.5));
    for (int32_t i = (int32_t)ceil(axis->low / step); i * step <= axis->high; i++) {
        const double y = y_of(chart, area, i * step);
        g_autofree char *label = tl_format_number(i * step, 3);
        tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), y,
                             i == 0 ? tl_color_fade(canvas->style->ink, 0.3) : canvas->style->grid);
        tl_canvas_text(canvas, area.x - 7, y, (TlText){.align = 1}, label);
    }
    tl_canvas_text(canvas, area.x - TL_Y_AXIS_DEPTH + 8, area.y + area.height / 2,
                   (TlText){.align = 0.5, .size_px = 11.5, .upward = true}, axis->title);
}

static void draw_band(const ErpChart *chart, TlCanvas *canvas, TlRect area)
{
    const size_t n = chart->epochs->n_samples, first = (size_t)chart->banded_row * n;
    const size_t count = MIN(n, BAND_POINTS);
    cairo_new_path(canvas->cr);
    for (size_t i = 0; i < 2 * count; i++) {
        const size_t t = (i < count ? i : 2 * count - 1 - i) * (n - 1) / (count - 1);
        const double error = (i < count ? 1 : -1) * chart->epochs->errors[first + t];
        cairo_line_to(canvas->cr, x_of(area, t, n),
                      y_of(chart, area, chart->epochs->average[first + t] + error));
    }
    tl_canvas_set_color(canvas, tl_color_fade(canvas->style->accent, 0.22));
    cairo_fill(canvas->cr);
}

static void draw_curve(const ErpChart *chart, TlCanvas *canvas, TlRect area, const Curve *curve)
{
    g_autofree TlPoint *points = g_new(TlPoint, curve->count);
    for (size_t i = 0; i < curve->count; i++)
        points[i] = (TlPoint){x_of(area, i, curve->count), y_of(chart, area, curve->values[i])};
    if (curve->look.hue == TL_HUE_GREY) {
        tl_polyline_draw(canvas, area, points, curve->count, 1,
                         tl_look_color(curve->look, canvas->style));
        return;
    }
    cairo_new_path(canvas->cr);
    for (size_t i = 0; i < curve->count; i++)
        cairo_line_to(canvas->cr, points[i].x, points[i].y);
    tl_look_stroke(canvas, curve->look);
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const ErpChart *chart = (const void *)base;
    const TlChartAxis time = tl_epoch_time_axis(chart->epochs);
    TlRect area = tl_epoch_frame(canvas, bounds, chart->title, bounds.width);
    TlLegend legend = {tl_rect_inset(bounds, 4, TL_EPOCH_TITLE_HEIGHT - 3, 0, 0)};
    for (guint i = chart->curves->len; i-- > 0;) {
        const Curve *curve = &g_array_index(chart->curves, Curve, i);
        tl_legend_add(&legend, canvas, TL_KEY_LINE, curve->look, curve->name);
    }
    area = tl_rect_inset(area, 0, legend.height, 0, 0);
    tl_chart_draw_axis(canvas, &time, area, false);
    draw_value_axis(chart, canvas, area);
    tl_epoch_draw_onset(canvas, &time, area, canvas->style->ink);
    if (chart->banded_row >= 0)
        draw_band(chart, canvas, area);
    for (guint i = 0; i < chart->curves->len; i++)
        draw_curve(chart, canvas, area, &g_array_index(chart->curves, Curve, i));
    return area;
}

static void clear(TlChart *base)
{
    ErpChart *chart = (void *)base;
    for (guint i = 0; i < chart->curves->len; i++)
        g_free(g_array_index(chart->curves, Curve, i).name);
    g_array_unref(chart->curves);
    tl_epochs_unref(chart->epochs);
    g_free(chart->title);
    g_free(chart->trial);
}

/* Takes over `title`. */
static ErpChart *new_chart(TlEpochs *epochs, size_t row, char *title, bool negative_up)
{
    ErpChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 160});
    const TlChannel *channel = tl_epochs_channel(epochs, row);
    chart->epochs = tl_epochs_ref(epochs);
    chart->title = title;
    chart->curves = g_array_new(FALSE, FALSE, sizeof(Curve));
    chart->banded_row = -1;
    chart->negative_up = negative_up && channel->kind == TL_CHANNEL_EEG;
    chart->axis.title = tl_scalp_channel_unit(channel);
    return chart;
}

static void widen(ErpChart *chart, double value)
{
    chart->axis.low = fmin(chart->axis.low, value);
    chart->axis.high = fmax(chart->axis.high, value);
}

/* Takes over the curve's name. */
static void add_curve(ErpChart *chart, Curve curve)
{
    g_array_append_val(chart->curves, curve);
    for (size_t i = 0; i < curve.count; i++)
        widen(chart, curve.values[i]);
}

static void add_conditions(ErpChart *chart, size_t row, char **names)
{
    const TlEpochs *epochs = chart->epochs;
    for (size_t k = epochs->n_conditions; k-- > 0;)
        if (epochs->condition_trials[k] > 0)
            add_curve(chart, (Curve){epochs->condition_averages +
                                         (k * epochs->n_rows + row) * epochs->n_samples,
                                     epochs->n_samples,
                                     {k < 2 ? TL_HUE_BLUE - (int32_t)k : (int32_t)k, k},
                                     g_strdup(names[k])});
}

TlChart *tl_erp_chart_new(TlEpochs *epochs, size_t row, const TlErpOptions *options)
{
    const size_t n = epochs->n_samples;
    const double *average = epochs->average + row * n;
    ErpChart *chart = new_chart(
        epochs, row, g_strdup_printf(_("Average of %s"), tl_epochs_channel(epochs, row)->label),
        options->negative_up);
    if (options->trial != NULL) {
        chart->trial = g_new(double, options->trial_length);
        for (size_t i = 0; i < options->trial_length; i++)
            chart->trial[i] = options->trial[i];
        add_curve(chart, (Curve){chart->trial,
                                 options->trial_length,
                                 {TL_HUE_GREY},
                                 g_strdup_printf(_("Trial %zu"), options->trial_number)});
    }
    if (epochs->n_conditions > 1 && epochs->settings->names[epochs->n_conditions] == NULL) {
        add_conditions(chart, row,
                       options->names != NULL ? options->names : epochs->settings->names);
    } else {
        chart->banded_row = epochs->trials->len > 1 ? (int64_t)row : -1;
        add_curve(chart, (Curve){average, n, {TL_HUE_BLUE}, g_strdup(_("Mean ± SE"))});
        for (size_t t = 0; t < n; t++)
            widen(chart, average[t] + copysign(epochs->errors[row * n + t], average[t]));
    }
    tl_chart_axis_round(&chart->axis);
    g_autofree char *peak = tl_erp_describe_peak(epochs, row);
    tl_chart_say(&chart->base, _("The average peaks in %s."), peak);
    return &chart->base;
}

TlChart *tl_butterfly_chart_new(TlEpochs *epochs, size_t row, bool negative_up)
{
    const size_t n = epochs->n_samples;
    ErpChart *chart = new_chart(epochs, row, g_strdup(_("All channels")), negative_up);
    for (size_t other = 0; other < epochs->n_rows; other++)
        if (other != row &&
            g_str_equal(tl_scalp_channel_unit(tl_epochs_channel(epochs, other)), chart->axis.title))
            add_curve(chart, (Curve){epochs->average + other * n, n, {TL_HUE_GREY, .faint = true}});
    add_curve(chart, (Curve){epochs->average + row * n,
                             n,
                             {TL_HUE_BLUE},
                             g_strdup(tl_epochs_channel(epochs, row)->label)});
    tl_chart_axis_round(&chart->axis);
    g_autofree char *peak = tl_erp_describe_peak(epochs, tl_epochs_peak_row(epochs));
    tl_chart_say(&chart->base, _("The largest average is in %s."), peak);
    return &chart->base;
}

static TlRect draw_map(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const MapChart *chart = (const void *)base;
    tl_epoch_frame(canvas, bounds, chart->title, bounds.width);
    tl_topography_draw(chart->topography, canvas,
                       tl_rect_inset(bounds, 0, TL_EPOCH_TITLE_HEIGHT, 0, 4), chart->unit);
    return bounds;
}

static void clear_map(TlChart *base)
{
    MapChart *chart = (void *)base;
    tl_topography_free(chart->topography);
    g_free(chart->title);
    g_free(chart->unit);
}

TlChart *tl_erp_map_chart_new(const TlEpochs *epochs, size_t row)
{
    MapChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw_map, clear_map, .height_px = 160});
    const size_t peak = tl_epochs_peak_sample(epochs, row);
    chart->topography = tl_topography_new(epochs->recording, epochs->channels, epochs->n_rows,
                                          epochs->average + peak, epochs->n_samples, 56);
    chart->title =
        g_strdup_printf(_("At %.0f ms, the peak of %s"), 1000 * tl_epochs_time_s(epochs, peak),
                        tl_epochs_channel(epochs, row)->label);
    chart->unit = g_strdup(tl_scalp_channel_unit(tl_epochs_channel(epochs, row)));
    tl_chart_say(&chart->base, "%s.", chart->title);
    for (size_t i = 0; i < epochs->n_rows; i++)
        tl_chart_say(&chart->base, "%s: %.3g.", tl_epochs_channel(epochs, i)->label,
                     epochs->average[i * epochs->n_samples + peak]);
    return &chart->base;
}
