/* The map on the axes of the model's input, with a mark beside each channel that was kept. */
#include "tl-selection-chart.h"

#include "tl-chart-marks.h"
#include "tl-grid.h"
#include "tl-input-axis.h"
#include "tl-stats.h"

#include <math.h>

#define MARK_ROOM 16
/* The colours end here, so that a few strong cells do not wash out the rest. */
#define TOP_QUANTILE 0.995

typedef struct {
    TlChart base;
    TlRecipe *recipe; /* with the kept channels only */
    GStrv channels;   /* all that there were to choose from */
    float *map;       /* in multiples of its mean */
    double top;
} SelectionChart;

static const TlLook kept_look = {TL_HUE_BLUE};

/* A view of `recipe` as it was before the selection. It owns nothing. */
static TlRecipe with_channels(const TlRecipe *recipe, GStrv channels)
{
    TlRecipe full = *recipe;
    full.channels = channels;
    full.n_channels = full.axes.n_channels = g_strv_length(channels);
    return full;
}

static bool is_by_channel(TlAxisKind kind)
{
    return kind == TL_AXIS_CHANNEL || kind == TL_AXIS_CHANNEL_FREQUENCY;
}

static void mark_kept(TlCanvas *canvas, const SelectionChart *chart, const TlAxes *axes,
                      TlRect area)
{
    for (size_t i = 0; i < axes->n_channels; i++) {
        if (!g_strv_contains((const char *const *)chart->recipe->channels, chart->channels[i]))
            continue;
        const double along = ((double)i + 0.5) / (double)axes->n_channels;
        if (is_by_channel(axes->rows))
            tl_look_mark(canvas, kept_look, area.x - MARK_ROOM / 2.0, area.y + along * area.height);
        else if (is_by_channel(axes->columns))
            tl_look_mark(canvas, kept_look, area.x + along * area.width, area.y - MARK_ROOM / 2.0);
    }
}

static TlRect draw(const TlChart *base, TlCanvas *canvas, TlRect bounds)
{
    const SelectionChart *chart = (const void *)base;
    const TlRecipe full = with_channels(chart->recipe, chart->channels);
    const TlAxes *axes = &full.axes;
    const TlInputAxis rows = {&full, axes->rows, true, -1, TL_BAND_NONE};
    const TlInputAxis columns = {&full, axes->columns, false, -1, TL_BAND_NONE};
    TlLegend legend = {bounds};
    g_autofree char *key =
        g_strdup_printf(_("Kept: %zu of %zu channels"), chart->recipe->n_channels, full.n_channels);
    tl_legend_add(&legend, canvas, TL_KEY_MARK, kept_look, key);

    const double beside = is_by_channel(axes->rows) ? MARK_ROOM - 3 : 0;
    const TlRect area = tl_rect_inset(bounds, tl_input_axis_depth(canvas, &rows) + beside,
                                      legend.height + (beside > 0 ? 6 : MARK_ROOM),
                                      TL_COLOR_BAR_WIDTH, tl_input_axis_depth(canvas, &columns));
    const TlColorScale scale = {&canvas->style->heat, 0, chart->top, 1};
    tl_grid_draw(canvas, area, chart->map, tl_axes_length(axes, axes->rows),
                 tl_axes_length(axes, axes->columns), &scale);
    tl_input_axis_draw(canvas, &rows, tl_rect_inset(area, -beside, 0, 0, 0));
    tl_input_axis_draw(canvas, &columns, area);
    tl_canvas_outline(canvas, area, 1, canvas->style->grid);
    mark_kept(canvas, chart, axes, area);
    tl_color_bar_draw(canvas, tl_rect_right(area) + 8, area.y, area.height, &scale,
                      _("Size of relevance (× the mean)"));
    return area;
}

static void clear(TlChart *base)
{
    SelectionChart *chart = (void *)base;
    tl_recipe_unref(chart->recipe);
    g_strfreev(chart->channels);
    g_free(chart->map);
}

TlChart *tl_selection_chart_new(const TlModelInfo *info)
{
    JsonObject *selection = tl_json_get_object(info->card, "selection", NULL);
    g_auto(GStrv) channels = tl_json_dup_strings(selection, "channels", NULL);
    size_t size = 0;
    g_autofree double *map = tl_json_dup_numbers(selection, "map", &size, NULL);
    if (channels == NULL || map == NULL)
        return NULL;
    const TlRecipe full = with_channels(info->recipe, channels);
    double mean = 0;
    for (size_t i = 0; i < size; i++)
        mean += fabs(map[i]) / (double)size;
    if (size != tl_recipe_input_size(&full) || !(mean > 0))
        return NULL;

    const double height_px = CLAMP(13 * (double)full.n_channels + 50, 200, 520);
    SelectionChart *chart = tl_chart_new(sizeof *chart, (TlChart){draw, clear, NULL, height_px});
    chart->recipe = tl_recipe_ref(info->recipe);
    chart->channels = g_steal_pointer(&channels);
    chart->map = g_new(float, size);
    for (size_t i = 0; i < size; i++) {
        map[i] = fabs(map[i]) / mean;
        chart->map[i] = (float)map[i];
    }
    chart->top = fmax(tl_quantile(map, size, TOP_QUANTILE), 1);
    g_autofree char *kept = g_strjoinv(", ", info->recipe->channels);
    tl_chart_say(&chart->base, _("Of %zu channels, these were kept: %s."), full.n_channels, kept);
    return &chart->base;
}
