/* A legend, two axes and the curves. */
#include "tl-line-chart.h"

#include "tl-chart-marks.h"
#include "tl-polyline.h"

#include <math.h>

#define MAX_MARKS 60

typedef struct {
    char *name;
    TlLook look;
    GArray *points; /* TlPoint */
} Curve;

typedef struct {
    TlChart base;
    char *x_title;
    char *y_title;
    char *diagonal; /* NULL unless the axes run from 0 to 1 */
    TlPoint most;
    GArray *curves;
} LineChart;

static const TlLook diagonal_look = {TL_HUE_GREY, 2};

static void draw_curve(TlCanvas *canvas, const Curve *curve, const TlChartAxis axes[2], TlRect area)
{
    const TlPoint *points = (const void *)curve->points->data;
    const size_t n_points = curve->points->len;
    for (size_t i = 0; i < n_points; i++)
        cairo_line_to(canvas->cr, tl_chart_x(&axes[0], area, points[i].x),
                      tl_chart_y(&axes[1], area, points[i].y));
    tl_look_stroke(canvas, curve->look);
    const bool marked = n_points == 1 || (curve->look.marked && n_points <= MAX_MARKS);
    for (size_t i = 0; i < n_points && marked; i++)
        tl_look_mark(canvas, curve->look, tl_chart_x(&axes[0], area, points[i].x),
                     tl_chart_y(&axes[1], area, points[i].y));
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const LineChart *chart = (const void *)base;
    const Curve *curves = (const void *)chart->curves->data;
    TlLegend legend = {bounds};
    for (size_t i = chart->curves->len; i-- > 0;)
        tl_legend_add(&legend, canvas, TL_KEY_LINE, curves[i].look, curves[i].name);
    tl_legend_add(&legend, canvas, TL_KEY_LINE, diagonal_look, chart->diagonal);

    const bool unit = chart->diagonal != NULL;
    TlRect area = tl_rect_inset(bounds, TL_Y_AXIS_DEPTH, legend.height + 12, 12, TL_X_AXIS_DEPTH);
    if (unit) {
        const double side = floor(fmin(area.width, area.height));
        area = (TlRect){round(area.x + (area.width - side) / 2),
                        round(area.y + (area.height - side) / 2), side, side};
    }
    TlChartAxis axes[] = {
        {chart->x_title, unit ? 0 : 1, unit ? 1 : fmax(chart->most.x, 2), !unit},
        {chart->y_title, 0, unit ? 1 : chart->most.y},
    };
    tl_chart_axis_round(&axes[1]);
    tl_chart_draw_axis(canvas, &axes[0], area, false);
    tl_chart_draw_axis(canvas, &axes[1], area, true);
    if (unit) {
        cairo_move_to(canvas->cr, area.x, tl_rect_bottom(area));
        cairo_line_to(canvas->cr, tl_rect_right(area), area.y);
        tl_look_stroke(canvas, diagonal_look);
    }
    for (size_t i = 0; i < chart->curves->len; i++)
        draw_curve(canvas, &curves[i], axes, area);
    return area;
}

static void clear_curve(void *data)
{
    Curve *curve = data;
    g_free(curve->name);
    g_array_unref(curve->points);
}

static void clear(TlChart *base)
{
    LineChart *chart = (void *)base;
    g_free(chart->x_title);
    g_free(chart->y_title);
    g_free(chart->diagonal);
    g_array_unref(chart->curves);
}

static LineChart *new_chart(const char *x_title, const char *y_title)
{
    LineChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, .height_px = 230});
    chart->x_title = g_strdup(x_title);
    chart->y_title = g_strdup(y_title);
    chart->curves = g_array_new(FALSE, FALSE, sizeof(Curve));
    g_array_set_clear_func(chart->curves, clear_curve);
    tl_chart_say(&chart->base, _("Up: %s. Across: %s."), y_title, x_title);
    return chart;
}

TlChart *tl_line_chart_new_unit(const char *x_title, const char *y_title, const char *diagonal)
{
    LineChart *chart = new_chart(x_title, y_title);
    chart->diagonal = g_strdup(diagonal);
    return &chart->base;
}

TlChart *tl_line_chart_new_steps(const char *x_title, const char *y_title, size_t n_steps)
{
    LineChart *chart = new_chart(x_title, y_title);
    chart->most.x = (double)n_steps;
    return &chart->base;
}

void tl_line_chart_add(TlChart *chart, const char *name, TlLook look, const double *x,
                       const double *y, size_t n_points)
{
    LineChart *lines = (void *)chart;
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(TlPoint));
    for (size_t i = 0; i < n_points; i++) {
        const TlPoint point = {x != NULL ? x[i] : (double)i + 1, y[i]};
        if (!isfinite(point.x + point.y))
            continue;
        g_array_append_val(points, point);
        lines->most = (TlPoint){fmax(lines->most.x, point.x), fmax(lines->most.y, point.y)};
    }
    if (points->len == 0)
        return;
    if (name != NULL && lines->diagonal != NULL)
        tl_chart_say(chart, "%s.", name);
    else if (name != NULL)
        tl_chart_say(chart, _("%s: from %.3g to %.3g."), name, g_array_index(points, TlPoint, 0).y,
                     g_array_index(points, TlPoint, points->len - 1).y);
    const Curve curve = {g_strdup(name), look, g_steal_pointer(&points)};
    g_array_append_val(lines->curves, curve);
}
