/* Two curves that differ in dash and marker as well as in colour, with axes and a legend. */
#include "tl-deletion-plot.h"

#include "tl-ticks.h"

#include <math.h>

#define LEGEND_LINE_PX 28

typedef struct {
    TlRect rect;
    double last_fraction;
    double low;
    double high;
    double step;
} Frame;

typedef struct {
    const char *title;
    const double *logits;
    TlColor color;
    bool dashed;
} Curve;

static Frame frame_for(TlRect rect, const TlCheck *check, const Curve curves[2])
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < 2 * TL_DELETION_POINTS; i++) {
        const double logit = curves[i % 2].logits[i / 2];
        low = isfinite(logit) ? MIN(low, logit) : low;
        high = isfinite(logit) ? MAX(high, logit) : high;
    }
    if (!(high - low > 1e-6 * MAX(fabs(high), 1e-6))) {
        const double middle = isfinite(low) ? low : 0;
        low = middle - MAX(1, fabs(middle) / 10);
        high = 2 * middle - low;
    }
    const double step = tl_round_down((high - low) / 3);
    const double last = check->deletion.fraction[TL_DELETION_POINTS - 1];
    return (Frame){rect, last > 0 ? last : 1, floor(low / step) * step, ceil(high / step) * step,
                   step};
}

static double x_of(const Frame *frame, double fraction)
{
    return frame->rect.x + frame->rect.width * fraction / frame->last_fraction;
}

static double y_of(const Frame *frame, double logit)
{
    return frame->rect.y + frame->rect.height * (frame->high - logit) / (frame->high - frame->low);
}

static void draw_axes(TlCanvas *canvas, const Frame *frame)
{
    const TlRect rect = frame->rect;
    const double bottom = tl_rect_bottom(rect);
    for (int64_t i = llround(frame->low / frame->step); i <= llround(frame->high / frame->step);
         i++) {
        const double logit = (double)i * frame->step;
        g_autofree char *text = tl_format_number(logit, 4);
        tl_canvas_horizontal(canvas, rect.x, tl_rect_right(rect), y_of(frame, logit),
                             canvas->style->grid);
        tl_canvas_text(canvas, rect.x - 8, y_of(frame, logit), (TlText){.align = 1}, text);
    }
    const double step = tl_round_down(frame->last_fraction / 4);
    for (int32_t i = 0; i * step <= frame->last_fraction * 1.001; i++) {
        g_autofree char *text = g_strdup_printf(_("%g%%"), 100 * i * step);
        tl_canvas_vertical(canvas, x_of(frame, i * step), bottom, bottom + 4, canvas->style->dim);
        tl_canvas_text(canvas, x_of(frame, i * step), bottom + 14, (TlText){.align = 0.5}, text);
    }
    tl_canvas_horizontal(canvas, rect.x, tl_rect_right(rect), bottom, canvas->style->dim);
    tl_canvas_text(canvas, rect.x + rect.width / 2, bottom + 33, (TlText){.align = 0.5},
                   _("Share of the model’s input removed"));
    tl_canvas_text(canvas, rect.x - 52, rect.y + rect.height / 2,
                   (TlText){.align = 0.5, .upward = true}, _("Score for the class (logit)"));
}

static void stroke(TlCanvas *canvas, const Curve *curve)
{
    static const double dashes[] = {5, 4};
    tl_canvas_set_color(canvas, curve->color);
    cairo_set_line_width(canvas->cr, 2);
    cairo_set_dash(canvas->cr, dashes, curve->dashed ? 2 : 0, 0);
    cairo_stroke(canvas->cr);
}

static void mark(TlCanvas *canvas, const Curve *curve, double x, double y)
{
    if (!curve->dashed)
        tl_canvas_fill_rounded(canvas, (TlRect){x - 3.5, y - 3.5, 7, 7}, 3.5, curve->color);
}

static void draw_curve(TlCanvas *canvas, const Frame *frame, const double *fractions,
                       const Curve *curve)
{
    cairo_new_path(canvas->cr);
    for (size_t i = 0; i < TL_DELETION_POINTS; i++)
        if (isfinite(curve->logits[i]))
            cairo_line_to(canvas->cr, x_of(frame, fractions[i]), y_of(frame, curve->logits[i]));
    stroke(canvas, curve);
    for (size_t i = 0; i < TL_DELETION_POINTS; i++)
        if (isfinite(curve->logits[i]))
            mark(canvas, curve, x_of(frame, fractions[i]), y_of(frame, curve->logits[i]));
}

/* Returns where the next entry may start. */
static double draw_legend_entry(TlCanvas *canvas, double x, double y, const Curve *curve)
{
    cairo_new_path(canvas->cr);
    cairo_move_to(canvas->cr, x, y);
    cairo_rel_line_to(canvas->cr, LEGEND_LINE_PX, 0);
    stroke(canvas, curve);
    mark(canvas, curve, x + LEGEND_LINE_PX / 2.0, y);
    x += LEGEND_LINE_PX + 6;
    return x + 18 +
           tl_canvas_text(canvas, x, y, (TlText){.color = &canvas->style->ink}, curve->title);
}

void tl_deletion_plot_draw(TlCanvas *canvas, TlRect area, const TlCheck *check)
{
    const Curve curves[] = {
        {_("Most relevant first"), check->deletion.by_relevance, canvas->style->accent, false},
        {_("In random order"), check->deletion.by_chance, canvas->style->dim, true},
    };
    const Frame frame = frame_for(tl_rect_inset(area, 70, 46, 26, 50), check, curves);
    draw_axes(canvas, &frame);
    double legend_x = frame.rect.x;
    for (size_t i = 0; i < G_N_ELEMENTS(curves); i++) {
        draw_curve(canvas, &frame, check->deletion.fraction, &curves[i]);
        legend_x = draw_legend_entry(canvas, legend_x, area.y + 22, &curves[i]);
    }
}
