/* Leaves the same margins in every chart, so that their times line up. */
#include "tl-epoch-axes.h"

TlChartAxis tl_epoch_time_axis(const TlEpochs *epochs)
{
    return (TlChartAxis){_("Time from the event, ms"), 1000 * tl_epochs_time_s(epochs, 0),
                         1000 * tl_epochs_time_s(epochs, epochs->n_samples - 1)};
}

TlRect tl_epoch_frame(TlCanvas *canvas, TlRect bounds, const char *title, double title_width)
{
    tl_canvas_text(canvas, bounds.x + 4, bounds.y + 10,
                   (TlText){.size_px = 12,
                            .bold = true,
                            .max_width = MAX(title_width - 8, 1),
                            .color = &canvas->style->ink},
                   title);
    return tl_rect_inset(bounds, TL_Y_AXIS_DEPTH, TL_EPOCH_TITLE_HEIGHT + 4, 10, TL_X_AXIS_DEPTH);
}

void tl_epoch_draw_onset(TlCanvas *canvas, const TlChartAxis *time, TlRect area, TlColor color)
{
    if (time->low <= 0 && time->high >= 0)
        tl_canvas_vertical(canvas, tl_chart_x(time, area, 0), area.y, tl_rect_bottom(area),
                           tl_color_fade(color, 0.7));
}
