/* A map is in the channels' unit for one deviation of the component. */
#include "tl-component-chart.h"

#include "tl-chart-marks.h"
#include "tl-scalp-channels.h"
#include "tl-topography.h"

#include <math.h>

#define RANGE_DB 50
/* The fit's high-pass shapes what lies below. */
#define LOWEST_HZ TL_COMPONENTS_HIGH_PASS_HZ

typedef struct {
    TlChart base;
    TlTopography *topography;
    char *unit; /* NULL for no colour bar */
} MapChart;

typedef struct {
    TlChart base;
    TlDecomposition *decomposition;
    const double *levels_db;
    size_t first_bin;
    TlChartAxis axes[2];
} SpectrumChart;

char *tl_component_describe(const TlDecomposition *decomposition, const TlRecording *recording,
                            size_t component)
{
    const TlComponents *components = decomposition->components;
    const char *kind = tl_ocular_title(components->verdicts[component]);
    g_autofree char *name = tl_component_list(TL_COMPONENT_BIT(component));
    g_autofree char *facts = g_strdup_printf(
        _("%.1f%% of the variance · strongest at %s"), 100 * components->ica->shares[component],
        recording->channels[tl_decomposition_peak_channel(decomposition, component)].label);
    return kind != NULL ? g_strjoin(" · ", name, kind, facts, NULL)
                        : g_strjoin(" · ", name, facts, NULL);
}

static TlRect draw_map(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const MapChart *chart = (const void *)base;
    tl_topography_draw(chart->topography, canvas, bounds, chart->unit);
    return bounds;
}

static void clear_map(TlChart *base)
{
    MapChart *chart = (void *)base;
    tl_topography_free(chart->topography);
    g_free(chart->unit);
}

TlChart *tl_component_map_chart_new(const TlDecomposition *decomposition,
                                    const TlRecording *recording, size_t component, bool small)
{
    MapChart *chart =
        tl_chart_new(sizeof *chart, (TlChart){draw_map, clear_map, .height_px = small ? 56 : 116});
    const TlComponents *components = decomposition->components;
    const TlIca *ica = components->ica;
    const TlChannel *peak =
        &recording->channels[tl_decomposition_peak_channel(decomposition, component)];
    chart->topography =
        tl_topography_new(recording, components->channels, ica->n_channels, ica->mixing + component,
                          ica->n_components, small ? 24 : 56);
    chart->unit = small ? NULL : g_strdup(tl_scalp_channel_unit(peak));
    g_autofree char *words = tl_component_describe(decomposition, recording, component);
    tl_chart_say(&chart->base, "%s.", words);
    for (size_t c = 0; !small && c < ica->n_channels; c++)
        tl_chart_say(&chart->base, "%s: %.2g.", recording->channels[components->channels[c]].label,
                     ica->mixing[c * ica->n_components + component]);
    return &chart->base;
}

static TlRect draw_spectrum(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const SpectrumChart *chart = (const void *)base;
    const TlRect area = tl_rect_inset(bounds, TL_Y_AXIS_DEPTH, 6, 8, TL_X_AXIS_DEPTH);
    tl_chart_draw_axis(canvas, &chart->axes[0], area, false);
    tl_chart_draw_axis(canvas, &chart->axes[1], area, true);
    tl_canvas_push_clip(canvas, area);
    cairo_new_path(canvas->cr);
    for (size_t k = chart->first_bin; k < chart->decomposition->n_bins; k++)
        cairo_line_to(
            canvas->cr,
            tl_chart_x(&chart->axes[0], area, (double)k * chart->decomposition->step_hz),
            tl_chart_y(&chart->axes[1], area, fmax(chart->levels_db[k], chart->axes[1].low - 1)));
    tl_look_stroke(canvas, (TlLook){TL_HUE_BLUE});
    cairo_restore(canvas->cr);
    return area;
}

static void clear_spectrum(TlChart *base)
{
    tl_decomposition_unref(((SpectrumChart *)(void *)base)->decomposition);
}

TlChart *tl_component_spectrum_chart_new(TlDecomposition *decomposition, size_t component)
{
    SpectrumChart *chart =
        tl_chart_new(sizeof *chart, (TlChart){draw_spectrum, clear_spectrum, .height_px = 116});
    const size_t n_bins = decomposition->n_bins;
    const double *levels_db = chart->levels_db = decomposition->spectra_db + component * n_bins;
    chart->decomposition = tl_decomposition_ref(decomposition);
    chart->first_bin = MIN((size_t)lround(LOWEST_HZ / decomposition->step_hz), n_bins - 2);
    size_t peak = chart->first_bin;
    double low_db = INFINITY;
    for (size_t k = chart->first_bin; k < n_bins; k++) {
        peak = levels_db[k] > levels_db[peak] ? k : peak;
        low_db = fmin(low_db, levels_db[k]);
    }
    chart->axes[0] =
        (TlChartAxis){_("Frequency, Hz"), 0, (double)(n_bins - 1) * decomposition->step_hz};
    chart->axes[1] =
        (TlChartAxis){_("Power, dB"), fmax(low_db, levels_db[peak] - RANGE_DB), levels_db[peak]};
    tl_chart_axis_round(&chart->axes[1]);
    tl_chart_say(&chart->base, _("The spectrum of IC %zu peaks at %.1f Hz."), component,
                 (double)peak * decomposition->step_hz);
    return &chart->base;
}
