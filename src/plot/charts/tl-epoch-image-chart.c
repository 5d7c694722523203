/* The colour bar lies beside the title, which leaves the picture a narrow panel's whole width. */
#include "tl-epoch-image-chart.h"

#include "tl-epoch-axes.h"
#include "tl-grid.h"
#include "tl-scalp-channels.h"
#include "tl-ticks.h"

#include <math.h>

#define BAR_STEPS 48
#define MAX_IMAGE_ROWS 400
#define LEAST_DB 1.0

typedef struct {
    TlChart base;
    char *title;
    char *unit;
    TlChartAxis time;
    double first_ms, last_ms; /* the middles of the outer columns */
    float *values;            /* from the top */
    size_t n_rows, n_columns;
    double low, high; /* a scale from 0 is drawn without sign */
    double frequencies_hz[TL_ERSP_FREQUENCIES];
    size_t n_trials; /* 0 where the rows are frequencies */
    int64_t marked;
} ImageChart;

/* Returns the width that it took. */
static double draw_bar(const ImageChart *chart, TlCanvas *canvas, TlRect bounds,
                       const TlColorScale *scale)
{
    const TlText text = {.align = 1, .size_px = 9.5};
    const double y = bounds.y + 10, width = CLAMP(0.2 * bounds.width - 14, 24, 70);
    g_autofree char *low = tl_format_number(chart->low, 2);
    g_autofree char *number = tl_format_number(chart->high, 2);
    g_autofree char *high = g_strchomp(g_strjoin(" ", number, chart->unit, NULL));
    double x = tl_rect_right(bounds) - 10;
    x = round(x - tl_canvas_text(canvas, x, y, text, high) - 3 - width);
    float ramp[BAR_STEPS];
    for (size_t i = 0; i < BAR_STEPS; i++)
        ramp[i] = (float)(chart->low + (chart->high - chart->low) * (double)i / (BAR_STEPS - 1));
    const TlRect bar = {x, y - 4, round(width), 8};
    tl_grid_draw(canvas, bar, ramp, 1, BAR_STEPS, scale);
    tl_canvas_outline(canvas, bar, 1, canvas->style->grid);
    return tl_rect_right(bounds) - x + 3 + tl_canvas_text(canvas, x - 3, y, text, low);
}

static void draw_frequency_axis(const ImageChart *chart, TlCanvas *canvas, TlRect area)
{
    TlFrequencyTick ticks[TL_MAX_FREQUENCY_TICKS];
    const size_t count =
        tl_frequency_ticks(chart->frequencies_hz, TL_ERSP_FREQUENCIES, 20 / area.height, ticks);
    for (size_t i = 0; i < count; i++) {
        const double y = tl_rect_bottom(area) - ticks[i].fraction * area.height;
        g_autofree char *label = tl_format_number(ticks[i].frequency_hz, 3);
        tl_canvas_horizontal(canvas, area.x - 3, area.x, y, canvas->style->dim);
        tl_canvas_text(canvas, area.x - 7, y, (TlText){.align = 1}, label);
    }
    tl_canvas_text(canvas, area.x - TL_Y_AXIS_DEPTH + 8, area.y + area.height / 2,
                   (TlText){.align = 0.5, .size_px = 11.5, .upward = true}, _("Hz"));
}

static void draw_marked(const ImageChart *chart, TlCanvas *canvas, TlRect area)
{
    const double y = tl_rect_bottom(area) -
                     area.height * ((double)chart->marked + 0.5) / (double)chart->n_trials;
    cairo_new_path(canvas->cr);
    cairo_move_to(canvas->cr, tl_rect_right(area) + 1, y);
    cairo_rel_line_to(canvas->cr, 8, -5);
    cairo_rel_line_to(canvas->cr, 0, 10);
    tl_canvas_set_color(canvas, canvas->style->ink);
    cairo_fill(canvas->cr);
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const ImageChart *chart = (const void *)base;
    const TlPlotStyle *style = canvas->style;
    const TlColorScale scale = {chart->low < 0 ? &style->signed_heat : &style->power, chart->low,
                                chart->high, 1};
    const TlRect area = tl_epoch_frame(canvas, bounds, chart->title,
                                       bounds.width - draw_bar(chart, canvas, bounds, &scale));
    tl_chart_draw_axis(canvas, &chart->time, area, false);
    if (chart->n_trials > 0)
        tl_chart_draw_axis(canvas,
                           &(TlChartAxis){_("Trial"), 0.5, (double)chart->n_trials + 0.5, true},
                           area, true);
    else
        draw_frequency_axis(chart, canvas, area);

    const double left = tl_chart_x(&chart->time, area, chart->first_ms);
    const double step =
        (tl_chart_x(&chart->time, area, chart->last_ms) - left) / (double)(chart->n_columns - 1);
    const TlRect rect = {left - step / 2, area.y, step * (double)chart->n_columns, area.height};
    tl_canvas_push_clip(canvas, area);
    tl_canvas_fill(canvas, area, style->background);
    /* On a signed scale an empty cell would pass for zero. Gaps lie at the ends of a row. */
    for (size_t row = 0; row < chart->n_rows; row++)
        for (size_t first = 0, end = 0; first < chart->n_columns; first = ++end) {
            while (end < chart->n_columns && isnan(chart->values[row * chart->n_columns + end]))
                end++;
            const double height = area.height / (double)chart->n_rows;
            if (end > first)
                tl_canvas_fill(canvas,
                               (TlRect){rect.x + step * (double)first,
                                        area.y + height * (double)row, step * (double)(end - first),
                                        height},
                               tl_color_fade(style->dim, 0.45));
        }
    tl_grid_draw(canvas, rect, chart->values, chart->n_rows, chart->n_columns, &scale);
    cairo_restore(canvas->cr);
    tl_canvas_outline(canvas, area, 1, style->grid);
    tl_epoch_draw_onset(canvas, &chart->time, area,
                        chart->low < 0 ? style->ink : (TlColor){1, 1, 1, 1});
    if (chart->marked >= 0)
        draw_marked(chart, canvas, area);
    return area;
}

static void clear(TlChart *base)
{
    ImageChart *chart = (void *)base;
    g_free(chart->title);
    g_free(chart->unit);
    g_free(chart->values);
}

/* Takes over `title`. */
static ImageChart *new_chart(const TlEpochs *epochs, char *title, const char *unit, size_t n_rows,
                             size_t n_columns)
{
    ImageChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 160});
    chart->title = title;
    chart->unit = g_strdup(unit);
    chart->time = tl_epoch_time_axis(epochs);
    chart->first_ms = chart->time.low;
    chart->last_ms = chart->time.high;
    chart->values = g_new0(float, n_rows *n_columns);
    chart->n_rows = n_rows;
    chart->n_columns = n_columns;
    chart->marked = -1;
    return chart;
}

/* The least round number that is not below `value`. */
static double round_up(double value)
{
    const double step = tl_round_down(value / 5);
    return step * ceil(value / step);
}

static ImageChart *new_by_frequency(const TlEpochs *epochs, const TlErsp *ersp, size_t row,
                                    const float *all, char *title, const char *unit)
{
    const size_t n_rows = TL_ERSP_FREQUENCIES, n_times = ersp->n_times;
    const float *values = all + (row - ersp->first_row) * n_rows * n_times;
    ImageChart *chart = new_chart(epochs, title, unit, n_rows, n_times);
    chart->last_ms = 1000 * ersp->times_s[n_times - 1];
    memcpy(chart->frequencies_hz, ersp->frequencies_hz, sizeof chart->frequencies_hz);
    size_t peak_f = 0, peak_t = 0;
    for (size_t f = 0; f < n_rows; f++)
        for (size_t t = 0; t < n_times; t++) {
            const float value = values[f * n_times + t];
            chart->values[(n_rows - 1 - f) * n_times + t] = value;
            if (fabsf(value) > chart->high) {
                chart->high = fabsf(value);
                peak_f = f;
                peak_t = t;
            }
        }
    if (chart->high > 0)
        tl_chart_say(&chart->base, _("%s is strongest at %.1f Hz and %.0f ms: %.2g."), title,
                     ersp->frequencies_hz[peak_f], 1000 * ersp->times_s[peak_t],
                     values[peak_f * n_times + peak_t]);
    else
        tl_chart_say(&chart->base, _("There is too little signal around the trials for %s."),
                     title);
    return chart;
}

TlChart *tl_ersp_chart_new(const TlEpochs *epochs, const TlErsp *ersp, size_t row)
{
    /* Translators: event-related spectral perturbation, and a channel. */
    char *title = g_strdup_printf(_("ERSP of %s"), tl_epochs_channel(epochs, row)->label);
    ImageChart *chart = new_by_frequency(epochs, ersp, row, ersp->power_db, title, _("dB"));
    chart->high = round_up(fmax(chart->high, LEAST_DB));
    chart->low = -chart->high;
    return &chart->base;
}

TlChart *tl_coherence_chart_new(const TlEpochs *epochs, const TlErsp *ersp, size_t row)
{
    /* Translators: inter-trial coherence, and a channel. */
    char *title = g_strdup_printf(_("ITC of %s"), tl_epochs_channel(epochs, row)->label);
    ImageChart *chart = new_by_frequency(epochs, ersp, row, ersp->coherence, title, "");
    /* What chance gives must not fill the scale. */
    const double chance = tl_coherence_by_chance(epochs->trials->len);
    chart->high = fmin(round_up(fmax(chart->high, 2 * chance)), 1);
    tl_chart_say(&chart->base, _("Chance alone exceeds %.2f in one cell in twenty."), chance);
    return &chart->base;
}

TlChart *tl_trials_chart_new(const TlEpochs *epochs, size_t row, const float *image,
                             size_t n_columns, int64_t marked)
{
    const TlChannel *channel = tl_epochs_channel(epochs, row);
    const size_t n_trials = epochs->trials->len, n_rows = MIN(n_trials, MAX_IMAGE_ROWS);
    ImageChart *chart = new_chart(epochs, g_strdup_printf(_("Trials of %s"), channel->label),
                                  tl_scalp_channel_unit(channel), n_rows, n_columns);
    chart->n_trials = n_trials;
    chart->marked = marked;
    double squares = 0;
    for (size_t r = 0; r < n_rows; r++) {
        const size_t first = r * n_trials / n_rows, end = (r + 1) * n_trials / n_rows;
        float *values = chart->values + (n_rows - 1 - r) * n_columns;
        for (size_t trial = first; trial < end; trial++)
            for (size_t t = 0; t < n_columns; t++)
                values[t] += image[trial * n_columns + t] / (float)(end - first);
        for (size_t t = 0; t < n_columns; t++)
            squares += (double)values[t] * values[t];
    }
    chart->high = round_up(fmax(2.5 * sqrt(squares / (double)(n_rows * n_columns)), 1e-12));
    chart->low = -chart->high;
    tl_chart_say(&chart->base, _("The %zu trials of %s, one above the other."), n_trials,
                 channel->label);
    return &chart->base;
}

int64_t tl_trials_chart_find(const TlEpochs *epochs, double height, double y)
{
    const double bottom = height - TL_X_AXIS_DEPTH;
    const double up = (bottom - y) / (bottom - TL_EPOCH_TITLE_HEIGHT - 4);
    return up >= 0 && up <= 1 ? (int64_t)tl_grid_index(up, epochs->trials->len) : -1;
}
