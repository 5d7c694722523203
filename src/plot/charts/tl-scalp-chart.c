/* Keeps figures for the scalp plot. */
#include "tl-scalp-chart.h"

#include "tl-scalp-plot.h"

#include <math.h>

typedef struct {
    TlChart base;
    GStrv channels;
    double *values;
    double *pairs;
    double low;
    double high;
    char *bar_title;
} ScalpChart;

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const ScalpChart *chart = (const void *)base;
    const TlColorScale scale = {chart->low < 0 ? &canvas->style->signed_heat : &canvas->style->heat,
                                chart->low, chart->high, 1};
    tl_scalp_plot_draw_values(canvas, bounds, (const char *const *)chart->channels, chart->values,
                              chart->pairs, &scale, chart->bar_title);
    return bounds;
}

static void clear(TlChart *base)
{
    ScalpChart *chart = (void *)base;
    g_strfreev(chart->channels);
    g_free(chart->values);
    g_free(chart->pairs);
    g_free(chart->bar_title);
}

TlChart *tl_scalp_chart_new(const char *const *channels, const double *values, const double *pairs,
                            double limit, const char *bar_title)
{
    ScalpChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 220});
    const size_t n = g_strv_length((char **)channels);
    chart->channels = g_strdupv((char **)channels);
    chart->values = g_memdup2(values, n * sizeof(double));
    chart->pairs = g_memdup2(pairs, n * n * sizeof(double));
    chart->high = limit > 0 ? limit : 1;
    chart->low = -chart->high;
    chart->bar_title = g_strdup(bar_title);
    tl_chart_say(&chart->base, "%s.", bar_title);
    for (size_t i = 0; i < n; i++)
        tl_chart_say(&chart->base, "%s: %.2g.", channels[i], values[i]);
    return &chart->base;
}

TlChart *tl_scalp_chart_new_amounts(const char *const *channels, const double *values,
                                    const char *bar_title)
{
    ScalpChart *chart = (void *)tl_scalp_chart_new(channels, values, NULL, 1, bar_title);
    chart->base.height_px = 170;
    chart->low = chart->high = values[0];
    for (size_t i = 1; channels[i] != NULL; i++) {
        chart->low = fmin(chart->low, values[i]);
        chart->high = fmax(chart->high, values[i]);
    }
    if (chart->high == chart->low)
        chart->high++;
    return &chart->base;
}
