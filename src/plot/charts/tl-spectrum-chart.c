/* Shades the bands, and draws the faint curves and then the chosen one. */
#include "tl-spectrum-chart.h"

#include "tl-chart-marks.h"
#include "tl-electrodes.h"
#include "tl-scalp-chart.h"
#include "tl-trace-scales.h"

#include <math.h>

#define MAX_HZ 70
#define RANGE_DB 70
#define MIN_MAP_ELECTRODES 3

typedef struct {
    TlChart base;
    GArray *spectra;
    GArray *rows; /* size_t: the chosen one last */
    char *label;
    char *y_title;
    TlChartAxis axes[2];
} SpectrumChart;

static const TlLook looks[] = {{TL_HUE_GREY, .faint = true}, {TL_HUE_BLUE}};

static const TlRowSpectrum *spectrum_at(const SpectrumChart *chart, guint index)
{
    return &g_array_index(chart->spectra, TlRowSpectrum, g_array_index(chart->rows, size_t, index));
}

static size_t count_bins(const TlRowSpectrum *spectrum)
{
    return MIN(spectrum->n_bins, (size_t)(MAX_HZ / spectrum->step_hz) + 1);
}

static void draw_bands(TlCanvas *canvas, const TlChartAxis *axis, TlRect area)
{
    for (TlBand band = 0; band < TL_N_BANDS; band++) {
        const double left = tl_chart_x(axis, area, tl_spectrum_band_edge_hz(band));
        const double right =
            MIN(tl_chart_x(axis, area, tl_spectrum_band_edge_hz(band + 1)), tl_rect_right(area));
        if (right <= left)
            return;
        tl_canvas_fill(canvas, (TlRect){left, area.y, right - left, area.height},
                       tl_color_fade(canvas->style->ink, band % 2 == 0 ? 0.06 : 0.02));
        tl_canvas_text(canvas, (left + right) / 2, area.y - 8,
                       (TlText){.align = 0.5, .size_px = 10, .max_width = MAX(right - left, 1)},
                       tl_band_title(band));
    }
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const SpectrumChart *chart = (const void *)base;
    const TlChartAxis *axes = chart->axes;
    TlLegend legend = {bounds};
    tl_legend_add(&legend, canvas, TL_KEY_LINE, looks[1], chart->label);
    tl_legend_add(&legend, canvas, TL_KEY_LINE, looks[0],
                  chart->rows->len > 1 ? _("Other traces of its kind") : NULL);
    const TlRect area =
        tl_rect_inset(bounds, TL_Y_AXIS_DEPTH, legend.height + 22, 12, TL_X_AXIS_DEPTH);
    draw_bands(canvas, &axes[0], area);
    tl_chart_draw_axis(canvas, &axes[0], area, false);
    tl_chart_draw_axis(canvas, &axes[1], area, true);
    tl_canvas_push_clip(canvas, area);
    for (guint i = 0; i < chart->rows->len; i++) {
        const TlRowSpectrum *spectrum = spectrum_at(chart, i);
        for (size_t k = 1; spectrum->n_windows > 0 && k < count_bins(spectrum); k++)
            cairo_line_to(canvas->cr, tl_chart_x(&axes[0], area, (double)k * spectrum->step_hz),
                          tl_chart_y(&axes[1], area,
                                     fmax(10 * log10(spectrum->density[k]), axes[1].low - 1)));
        tl_look_stroke(canvas, looks[i + 1 == chart->rows->len]);
    }
    cairo_restore(canvas->cr);
    return area;
}

static void clear(TlChart *base)
{
    SpectrumChart *chart = (void *)base;
    g_array_unref(chart->spectra);
    g_array_unref(chart->rows);
    g_free(chart->label);
    g_free(chart->y_title);
}

static void fit_axes(SpectrumChart *chart)
{
    double low_db = NAN;
    double high_db = NAN;
    for (guint i = 0; i < chart->rows->len; i++) {
        const TlRowSpectrum *spectrum = spectrum_at(chart, i);
        for (size_t k = 1; k < count_bins(spectrum); k++) {
            const double level_db = 10 * log10(spectrum->density[k]);
            low_db = fmin(low_db, isfinite(level_db) ? level_db : NAN);
            high_db = fmax(high_db, isfinite(level_db) ? level_db : NAN);
        }
    }
    const TlRowSpectrum *chosen = spectrum_at(chart, chart->rows->len - 1);
    chart->axes[0] = (TlChartAxis){_("Frequency, Hz"), 0,
                                   fmin((double)(chosen->n_bins - 1) * chosen->step_hz, MAX_HZ)};
    chart->axes[1] = (TlChartAxis){chart->y_title, 0, 1};
    if (!isnan(high_db))
        chart->axes[1] = (TlChartAxis){chart->y_title, fmax(low_db, high_db - RANGE_DB), high_db};
    tl_chart_axis_round(&chart->axes[1]);
}

TlChart *tl_spectrum_chart_new(GArray *spectra, const TlRecording *recording,
                               const TlMontage *montage, size_t row)
{
    SpectrumChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 260});
    const TlTrace chosen = tl_montage_trace(montage, recording, row);
    const TlChannel *channel = &recording->channels[chosen.channel];
    chart->spectra = g_array_ref(spectra);
    chart->rows = g_array_new(FALSE, FALSE, sizeof(size_t));
    chart->label = g_strdup(chosen.label);
    chart->y_title = g_strdup_printf(_("dB re 1 %s²/Hz"), tl_channel_unit(channel));
    for (size_t i = 0; i < spectra->len; i++) {
        const TlTrace trace = tl_montage_trace(montage, recording, i);
        const TlChannel *other = &recording->channels[trace.channel];
        if (i != row && !trace.bad && other->kind == channel->kind &&
            g_str_equal(other->unit, channel->unit))
            g_array_append_val(chart->rows, i);
    }
    g_array_append_val(chart->rows, row);
    fit_axes(chart);
    tl_chart_say(&chart->base, _("The spectrum of %s."), chosen.label);
    return &chart->base;
}

TlChart *tl_band_map_chart_new(const GArray *spectra, const TlRecording *recording,
                               const TlMontage *montage, TlBand band)
{
    g_autofree const char **labels = g_new0(const char *, spectra->len + 1);
    g_autofree double *shares = g_new(double, spectra->len);
    size_t count = 0;
    for (guint row = 0; row < spectra->len; row++) {
        const TlTrace trace = tl_montage_trace(montage, recording, row);
        const char *name = tl_electrode_name(recording->channels[trace.channel].label);
        const double share =
            tl_row_spectrum_share(&g_array_index(spectra, TlRowSpectrum, row), band);
        double x;
        double y;
        if (trace.reference < 0 && !trace.bad && !isnan(share) && name != NULL &&
            !g_strv_contains(labels, name) && tl_electrode_position(name, &x, &y)) {
            labels[count] = name;
            shares[count++] = 100 * share;
        }
    }
    return count >= MIN_MAP_ELECTRODES
               ? tl_scalp_chart_new_amounts(labels, shares, _("Share of power, %"))
               : NULL;
}
