/* Labels blocks by channel or by frequency, and plain axes by round values. */
#include "tl-input-axis.h"

#include "tl-ticks.h"

#include <math.h>

#define MAX_LABEL_WIDTH 64
#define MIN_LABEL_PITCH 9

static bool has_channel_blocks(const TlInputAxis *axis)
{
    return axis->kind == TL_AXIS_CHANNEL || axis->kind == TL_AXIS_CHANNEL_FREQUENCY;
}

/* 0 for an axis that is a scale rather than a row of named blocks. */
static size_t count_blocks(const TlInputAxis *axis)
{
    const TlAxes *axes = &axis->recipe->axes;
    if (has_channel_blocks(axis))
        return axes->n_channels;
    const bool bands = axis->kind == TL_AXIS_FREQUENCY && axis->recipe->band_edges_hz != NULL;
    return bands || axis->kind == TL_AXIS_FREQUENCY_CHANNEL ? axes->n_frequencies : 0;
}

static char *block_label(const TlInputAxis *axis, size_t block)
{
    const TlRecipe *recipe = axis->recipe;
    if (has_channel_blocks(axis))
        return g_strdup(recipe->channels[block]);
    if (recipe->band_edges_hz != NULL)
        return g_strdup_printf(_("%g–%g Hz"), recipe->band_edges_hz[block],
                               recipe->band_edges_hz[block + 1]);
    return g_strdup_printf(_("%.3g Hz"), recipe->axes.frequencies_hz[block]);
}

double tl_input_axis_depth(TlCanvas *canvas, const TlInputAxis *axis)
{
    const size_t n_blocks = count_blocks(axis);
    if (n_blocks == 0)
        return axis->vertical ? 44 : 20;
    double widest = 0;
    for (size_t i = 0; i < n_blocks; i++) {
        g_autofree char *label = block_label(axis, i);
        const double width =
            tl_canvas_measure(canvas, (TlText){.size_px = 10.5, .bold = true}, label);
        widest = MAX(widest, width);
    }
    return MIN(widest, MAX_LABEL_WIDTH) + 6;
}

static void draw_label(TlCanvas *canvas, const TlInputAxis *axis, TlRect area, double fraction,
                       TlText text, const char *label)
{
    text.max_width = MAX_LABEL_WIDTH;
    text.align = axis->vertical || text.upward ? 1 : 0.5;
    if (axis->vertical)
        tl_canvas_text(canvas, area.x - 5, area.y + fraction * area.height, text, label);
    else
        tl_canvas_text(canvas, area.x + fraction * area.width,
                       tl_rect_bottom(area) + (text.upward ? 5 : 11), text, label);
}

static void draw_blocks(TlCanvas *canvas, const TlInputAxis *axis, TlRect area, size_t n_blocks)
{
    const double pitch = (axis->vertical ? area.height : area.width) / (double)n_blocks;
    const size_t step = (size_t)ceil(MIN_LABEL_PITCH / pitch);
    const bool upward = !axis->vertical && tl_input_axis_depth(canvas, axis) - 3 > pitch;
    const TlColor line = tl_color_fade(canvas->style->ink, 0.13);
    for (size_t i = 0; i < n_blocks; i++) {
        if (i > 0 && pitch >= 6 && axis->vertical)
            tl_canvas_horizontal(canvas, area.x, tl_rect_right(area), area.y + pitch * (double)i,
                                 line);
        else if (i > 0 && pitch >= 6)
            tl_canvas_vertical(canvas, area.x + pitch * (double)i, area.y, tl_rect_bottom(area),
                               line);
        /* Where only some labels fit, the selected channel's is among them. */
        const bool by_channel = has_channel_blocks(axis) && axis->channel >= 0;
        if (i % step != (by_channel ? (size_t)axis->channel % step : 0))
            continue;
        const bool selected = by_channel && (int32_t)i == axis->channel;
        g_autofree char *label = block_label(axis, i);
        draw_label(canvas, axis, area, ((double)i + 0.5) / (double)n_blocks,
                   (TlText){.size_px = pitch * (double)step < 12 ? 9 : 10.5,
                            .bold = selected,
                            .upward = upward,
                            .color = selected ? &canvas->style->accent : &canvas->style->ink},
                   label);
    }
}

static void draw_frequencies(TlCanvas *canvas, const TlInputAxis *axis, TlRect area)
{
    const TlAxes *axes = &axis->recipe->axes;
    TlFrequencyTick ticks[TL_MAX_FREQUENCY_TICKS];
    const size_t n_ticks =
        tl_frequency_ticks(axes->frequencies_hz, axes->n_frequencies,
                           axis->vertical ? 14 / area.height : 38 / area.width, ticks);
    for (size_t i = 0; i < n_ticks; i++) {
        g_autofree char *label = g_strdup_printf(_("%g Hz"), ticks[i].frequency_hz);
        draw_label(canvas, axis, area, ticks[i].fraction, (TlText){.size_px = 10.5}, label);
    }
}

static void draw_times(TlCanvas *canvas, const TlInputAxis *axis, TlRect area)
{
    const double length_s = axis->recipe->segment_s;
    const double step_s =
        tl_time_step_s(length_s * (axis->vertical ? 24 / area.height : 44 / area.width));
    for (int32_t i = 0; i * step_s <= length_s * (1 + 1e-9); i++) {
        g_autofree char *label = g_strdup_printf(_("%g s"), i * step_s);
        draw_label(canvas, axis, area, i * step_s / length_s, (TlText){.size_px = 10.5}, label);
    }
}

void tl_input_axis_draw(TlCanvas *canvas, const TlInputAxis *axis, TlRect area)
{
    const size_t n_blocks = count_blocks(axis);
    if (n_blocks > 0)
        draw_blocks(canvas, axis, area, n_blocks);
    else if (axis->kind == TL_AXIS_FREQUENCY)
        draw_frequencies(canvas, axis, area);
    else if (axis->kind == TL_AXIS_TIME)
        draw_times(canvas, axis, area);
}

char *tl_input_element_title(const TlRecipe *recipe, size_t element, bool with_channel)
{
    const TlAxes *axes = &recipe->axes;
    const size_t n_columns = tl_axes_length(axes, axes->columns);
    const TlAxisPoint points[] = {tl_axes_locate(axes, axes->rows, element / n_columns),
                                  tl_axes_locate(axes, axes->columns, element % n_columns)};
    g_autoptr(GPtrArray) parts = g_ptr_array_new_null_terminated(4, g_free, TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(points); i++) {
        if (points[i].channel >= 0 && with_channel)
            g_ptr_array_add(parts, g_strdup(recipe->channels[points[i].channel]));
        if (points[i].frequency >= 0)
            g_ptr_array_add(
                parts, block_label(&(TlInputAxis){recipe, TL_AXIS_FREQUENCY}, points[i].frequency));
        if (points[i].frequency >= 0 &&
            axes->frequencies_hz[points[i].frequency] > axes->rate_hz / 2)
            g_ptr_array_add(parts, g_strdup(_("above Nyquist")));
        if (points[i].time >= 0)
            g_ptr_array_add(parts, tl_format_duration((points[i].time + 0.5) * recipe->segment_s /
                                                      (double)axes->n_times));
    }
    if (axes->columns == TL_AXIS_FEATURE)
        g_ptr_array_add(parts, g_strdup(_(axes->features[element % n_columns].title)));
    return g_strjoinv(", ", (char **)parts->pdata);
}

static bool is_selected(const TlInputAxis *axis, size_t index)
{
    const TlAxes *axes = &axis->recipe->axes;
    const TlAxisPoint point = tl_axes_locate(axes, axis->kind, index);
    if (point.channel >= 0 && axis->channel >= 0 && point.channel != axis->channel)
        return false;
    /* A channel's block is too small on screen for a band to be framed within it. */
    return axis->kind == TL_AXIS_CHANNEL_FREQUENCY || point.frequency < 0 ||
           axis->band == TL_BAND_NONE ||
           tl_band_of(axes->frequencies_hz[point.frequency]) == axis->band;
}

bool tl_input_axis_next_selected(const TlInputAxis *axis, size_t *first, size_t *end)
{
    const size_t length = tl_axes_length(&axis->recipe->axes, axis->kind);
    *first = *end;
    while (*first < length && !is_selected(axis, *first))
        ++*first;
    *end = *first;
    while (*end < length && is_selected(axis, *end))
        ++*end;
    return *end > *first;
}
