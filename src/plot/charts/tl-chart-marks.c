/* Draws axes with round ticks, and gives each series a colour, a dash and a shape. */
#include "tl-chart-marks.h"

#include "tl-ticks.h"

#include <math.h>

#define MARK_RADIUS 4
#define KEY_WIDTH 22
#define KEY_GAP 16
#define LEGEND_LINE 18
#define MAX_TICKS 100

void tl_chart_axis_round(TlChartAxis *axis)
{
    if (!(axis->high - axis->low > 1e-12))
        axis->high = axis->low + 1;
    const double step = fmax(tl_round_down((axis->high - axis->low) / 4), axis->whole);
    axis->low = step * floor(axis->low / step + 1e-9);
    axis->high = step * ceil(axis->high / step - 1e-9);
}

double tl_chart_x(const TlChartAxis *axis, TlRect area, double value)
{
    return area.x + area.width * (value - axis->low) / (axis->high - axis->low);
}

double tl_chart_y(const TlChartAxis *axis, TlRect area, double value)
{
    return tl_rect_bottom(area) - area.height * (value - axis->low) / (axis->high - axis->low);
}

static void draw_tick(TlCanvas *canvas, const TlChartAxis *axis, TlRect area, bool vertical,
                      double value)
{
    const TlColor color = value == 0 ? tl_color_fade(canvas->style->ink, 0.3) : canvas->style->grid;
    g_autofree char *label = tl_format_number(value, 3);
    if (vertical) {
        const double y = tl_chart_y(axis, area, value);
        tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), y, color);
        tl_canvas_text(canvas, area.x - 7, y, (TlText){.align = 1}, label);
    } else {
        const double x = tl_chart_x(axis, area, value);
        tl_canvas_vertical(canvas, x, area.y, tl_rect_bottom(area), color);
        tl_canvas_text(canvas, x, tl_rect_bottom(area) + 12, (TlText){.align = 0.5}, label);
    }
}

void tl_chart_draw_axis(TlCanvas *canvas, const TlChartAxis *axis, TlRect area, bool vertical)
{
    const double length_px = vertical ? area.height : area.width;
    const double share = fmin((vertical ? 70 : 100) / length_px, 0.5);
    const double step = fmax(tl_round_down((axis->high - axis->low) * share), axis->whole);
    const double first = ceil(axis->low / step - 1e-9);
    for (int32_t i = 0; i < MAX_TICKS && (first + i) * step <= axis->high + 1e-9 * step; i++)
        draw_tick(canvas, axis, area, vertical, (first + i) * step);

    const TlText text = {
        .align = 0.5, .size_px = 11.5, .upward = vertical, .max_width = length_px + 36};
    if (vertical)
        tl_canvas_text(canvas, area.x - TL_Y_AXIS_DEPTH + 8, area.y + area.height / 2, text,
                       axis->title);
    else
        tl_canvas_text(canvas, area.x + area.width / 2, tl_rect_bottom(area) + TL_X_AXIS_DEPTH - 9,
                       text, axis->title);
}

TlColor tl_look_color(TlLook look, const TlPlotStyle *style)
{
    TlColor color = style->dim;
    if (look.hue >= 0)
        color = tl_plot_style_class_color(style, (size_t)look.hue);
    else if (look.hue == TL_HUE_BLUE)
        color = style->accent;
    else if (look.hue == TL_HUE_ORANGE)
        color = tl_color_from_oklch((TlOklch){0.69, 0.16, 52});
    return tl_color_fade(color, look.faint ? 0.4 : 1);
}

void tl_look_stroke(TlCanvas *canvas, TlLook look)
{
    static const double dashes[][4] = {{6, 4, 6, 4}, {2, 3, 2, 3}, {9, 3, 2, 3}};
    cairo_t *cr = canvas->cr;
    cairo_save(cr);
    if (look.dash > 0)
        cairo_set_dash(cr, dashes[(look.dash - 1) % G_N_ELEMENTS(dashes)], 4, 0);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width(cr, look.faint || look.hue == TL_HUE_GREY ? 1.25 : 2);
    tl_canvas_set_color(canvas, tl_look_color(look, canvas->style));
    cairo_stroke(cr);
    cairo_restore(cr);
}

void tl_look_mark(TlCanvas *canvas, TlLook look, double x, double y)
{
    /* A circle, a square, a triangle and a diamond, of about one area. */
    static const struct {
        int32_t n_corners;
        double first_rad;
        double radius;
    } shapes[] = {{20, 0, 1}, {4, G_PI_4, 1.25}, {3, -G_PI_2, 1.4}, {4, 0, 1.25}};
    const size_t shape = (size_t)(look.hue >= 0 ? look.hue : -1 - look.hue) % G_N_ELEMENTS(shapes);
    for (int32_t i = 0; i < shapes[shape].n_corners; i++) {
        const double angle = shapes[shape].first_rad + 2 * G_PI * i / shapes[shape].n_corners;
        const double radius = MARK_RADIUS * shapes[shape].radius;
        cairo_line_to(canvas->cr, x + radius * cos(angle), y + radius * sin(angle));
    }
    tl_canvas_set_color(canvas, tl_look_color(look, canvas->style));
    cairo_fill(canvas->cr);
}

static void draw_key(TlCanvas *canvas, TlKeyKind kind, TlLook look, double x, double y)
{
    if (kind == TL_KEY_BAR)
        tl_canvas_fill_rounded(canvas, (TlRect){x + KEY_WIDTH - 12, y - 5, 12, 10}, 2,
                               tl_look_color(look, canvas->style));
    if (kind == TL_KEY_LINE) {
        cairo_move_to(canvas->cr, x, y);
        cairo_line_to(canvas->cr, x + KEY_WIDTH, y);
        tl_look_stroke(canvas, look);
    }
    if (kind == TL_KEY_MARK || look.marked)
        tl_look_mark(canvas, look, x + KEY_WIDTH * (kind == TL_KEY_LINE ? 0.5 : 0.8), y);
}

void tl_legend_add(TlLegend *legend, TlCanvas *canvas, TlKeyKind kind, TlLook look,
                   const char *name)
{
    if (name == NULL)
        return;
    const TlText text = {.size_px = 11.5,
                         .max_width = fmax(legend->bounds.width - KEY_WIDTH - 6, 1),
                         .color = &canvas->style->ink};
    const double width = KEY_WIDTH + 6 + tl_canvas_measure(canvas, text, name);
    if (legend->height == 0 || legend->x + width > legend->bounds.width) {
        legend->x = 0;
        legend->height += LEGEND_LINE;
    }
    const double x = round(legend->bounds.x + legend->x);
    const double y = round(legend->bounds.y + legend->height - LEGEND_LINE / 2.0);
    draw_key(canvas, kind, look, x, y);
    tl_canvas_text(canvas, x + KEY_WIDTH + 6, y, text, name);
    legend->x += width + KEY_GAP;
}
