/* Square cells, with the true class down the side and the predicted one along the bottom. */
#include "tl-confusion-chart.h"

#include "tl-chart-marks.h"
#include "tl-grid.h"

#include <math.h>

typedef struct {
    TlChart base;
    GStrv classes;
    size_t n_classes;
    double *counts;
} ConfusionChart;

static double percent_of_row(const ConfusionChart *chart, size_t row, size_t column)
{
    const double *counts = chart->counts + row * chart->n_classes;
    double total = 0;
    for (size_t k = 0; k < chart->n_classes; k++)
        total += counts[k];
    return total > 0 ? 100 * counts[column] / total : 0;
}

static void draw_cell(TlCanvas *canvas, TlRect cell, const TlColorScale *scale, double count,
                      double percent)
{
    tl_canvas_fill_rounded(canvas, tl_rect_inset(cell, 1, 1, 1, 1), 4,
                           tl_color_from_pixel(tl_color_scale_pixel(scale, percent)));
    if (cell.height < 16)
        return;
    const bool roomy = cell.height >= 46;
    TlText text = {.align = 0.5,
                   .size_px = CLAMP(0.22 * cell.height, 10, 24),
                   .bold = true,
                   .max_width = cell.width,
                   .color = percent > 62 ? &canvas->style->background : &canvas->style->ink};
    const double x = cell.x + cell.width / 2;
    const double y = cell.y + cell.height / 2;
    g_autofree char *figure = g_strdup_printf("%.0f", count);
    g_autofree char *share = g_strdup_printf(_("%.0f%%"), percent);
    tl_canvas_text(canvas, x, roomy ? y - 7 : y, text, figure);
    const double below = 0.5 * text.size_px + 3;
    text.size_px = 11;
    text.bold = false;
    if (roomy)
        tl_canvas_text(canvas, x, y + below, text, share);
}

static void draw_labels(TlCanvas *canvas, const ConfusionChart *chart, TlRect area)
{
    const double pitch = area.width / (double)chart->n_classes;
    TlText text = {.align = 0.5, .size_px = 11.5, .max_width = pitch, .color = &canvas->style->ink};
    for (size_t k = 0; k < chart->n_classes; k++) {
        const double along = pitch * ((double)k + 0.5);
        text.upward = false;
        tl_canvas_text(canvas, area.x + along, tl_rect_bottom(area) + 11, text, chart->classes[k]);
        text.upward = true;
        tl_canvas_text(canvas, area.x - 11, area.y + along, text, chart->classes[k]);
    }
    text = (TlText){.align = 0.5, .size_px = 11.5};
    tl_canvas_text(canvas, area.x + area.width / 2, tl_rect_bottom(area) + TL_X_AXIS_DEPTH - 9,
                   text, _("Predicted class"));
    text.upward = true;
    tl_canvas_text(canvas, area.x - TL_X_AXIS_DEPTH + 9, area.y + area.height / 2, text,
                   _("True class"));
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    static const TlOklch stops[][2] = {{{0.965, 0.008, 250}, {0.42, 0.15, 258}},
                                       {{0.28, 0.01, 250}, {0.78, 0.11, 245}}};
    const ConfusionChart *chart = (const void *)base;
    const size_t n = chart->n_classes;
    const TlRect room =
        tl_rect_inset(bounds, TL_X_AXIS_DEPTH, 4, TL_COLOR_BAR_WIDTH - 4, TL_X_AXIS_DEPTH);
    const double side = floor(fmin(room.width, room.height));
    const TlRect area = {round(room.x + (room.width - side) / 2),
                         round(room.y + (room.height - side) / 2), side, side};
    TlColorMap map;
    tl_color_map_init(&map, stops[canvas->style->dark], 2);
    const TlColorScale scale = {&map, 0, 100, 1};
    const double pitch = side / (double)n;
    for (size_t row = 0; row < n; row++)
        for (size_t column = 0; column < n; column++)
            draw_cell(canvas,
                      (TlRect){area.x + pitch * (double)column, area.y + pitch * (double)row, pitch,
                               pitch},
                      &scale, chart->counts[row * n + column], percent_of_row(chart, row, column));
    draw_labels(canvas, chart, area);
    tl_color_bar_draw(canvas, tl_rect_right(area) + 8, area.y + 1, side - 2, &scale,
                      _("Share of the true class (%)"));
    return area;
}

static void clear(TlChart *base)
{
    ConfusionChart *chart = (void *)base;
    g_strfreev(chart->classes);
    g_free(chart->counts);
}

TlChart *tl_confusion_chart_new(const char *const *classes, const double *counts)
{
    ConfusionChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 230});
    const size_t n = g_strv_length((char **)classes);
    chart->classes = g_strdupv((char **)classes);
    chart->n_classes = n;
    chart->counts = g_memdup2(counts, n * n * sizeof(double));
    for (size_t i = 0; i < n * n; i++)
        tl_chart_say(&chart->base, _("%s taken for %s: %.0f."), classes[i / n], classes[i % n],
                     counts[i]);
    return &chart->base;
}
