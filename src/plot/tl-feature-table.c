/* A cell says as much as it has room for. */
#include "tl-feature-table.h"

#include "tl-grid.h"
#include "tl-input-axis.h"
#include "tl-ticks.h"

#include <math.h>

#define HEADER_HEIGHT 30
#define HEADER_GAP 4
#define FIGURE_GAP 9
#define FOOT_HEIGHT 4
#define LEAST_TEXT_HEIGHT 9

double tl_feature_table_relevance(const TlFeatureTable *table, size_t cell)
{
    const size_t n = table->recipe->axes.n_features;
    double sum = 0;
    for (size_t i = 0; i < n && table->relevance != NULL; i++)
        if (table->feature < 0 || (size_t)table->feature == i)
            sum += table->relevance[cell * n + i];
    return sum;
}

size_t tl_feature_table_feature(const TlFeatureTable *table, size_t cell)
{
    const size_t n = table->recipe->axes.n_features;
    if (table->feature >= 0 || table->relevance == NULL)
        return (size_t)MAX(table->feature, 0);
    const float *relevance = table->relevance + cell * n;
    const float sign = tl_feature_table_relevance(table, cell) < 0 ? -1 : 1;
    size_t best = 0;
    for (size_t i = 1; i < n; i++)
        if (sign * relevance[i] > sign * relevance[best])
            best = i;
    return best;
}

static char *signed_text(double value, double limit)
{
    const int32_t n_decimals = (int32_t)CLAMP(ceil(1 - log10(limit)), 0, 6);
    if (fabs(value) < 0.5 * pow(10, -n_decimals))
        return g_strdup("0");
    return g_strdup_printf("%s%.*f", value < 0 ? "−" : "+", n_decimals, fabs(value));
}

/* With fewer digits if need be: a number that is cut short reads as another. */
static char *value_text(TlCanvas *canvas, TlText text, const char *name, double value, double room)
{
    for (int32_t n_digits = 3; n_digits > 0; n_digits--) {
        g_autofree char *number = tl_format_number(value, n_digits);
        g_autofree char *whole =
            name != NULL ? g_strjoin(" ", name, number, NULL) : g_strdup(number);
        if (tl_canvas_measure(canvas, text, whole) <= room)
            return g_steal_pointer(&whole);
    }
    return g_strdup(name != NULL ? name : "…");
}

/* All cells give a figure or none does, so it goes by the longest there could be. Where only one
 * fits, a chosen feature's value comes first: the colour gives its relevance. */
static void draw_figures(TlCanvas *canvas, const TlFeatureTable *table, size_t cell, TlRect rect,
                         double limit)
{
    const TlAxes *axes = &table->recipe->axes;
    const double y = rect.y + rect.height / 2;
    TlText text = {.size_px = CLAMP(rect.height - 3, 8, 11), .color = &canvas->style->ink};
    const double value_width =
        tl_canvas_measure(canvas, text, table->feature < 0 ? "complexity 0.000" : "−0.000");
    double room = rect.width - 8;
    if (table->relevance != NULL) {
        TlText bold = text;
        bold.bold = true;
        g_autofree char *figure = signed_text(tl_feature_table_relevance(table, cell), limit);
        g_autofree char *widest = signed_text(limit, limit);
        const double width = tl_canvas_measure(canvas, bold, widest);
        const bool yields = table->feature >= 0 && table->values != NULL && value_width <= room &&
                            width + FIGURE_GAP + value_width > room;
        if (!yields && MAX(width, tl_canvas_measure(canvas, bold, figure)) <= room) {
            tl_canvas_text(canvas, rect.x + 4, y, bold, figure);
            room -= width + FIGURE_GAP;
        }
    }
    if (table->values == NULL || value_width > room)
        return;
    const size_t feature = tl_feature_table_feature(table, cell);
    g_autofree char *shown =
        value_text(canvas, text, table->feature < 0 ? _(axes->features[feature].title) : NULL,
                   table->values[cell * axes->n_features + feature], room);
    text.max_width = room;
    tl_canvas_text(canvas, tl_rect_right(rect) - 4 - room, y, text, shown);
}

static const TlText NAME_TEXT = {.align = 0.5, .bold = true};
static const TlText RANGE_TEXT = {.align = 0.5, .size_px = 9.5};

static char *range_text(const TlRecipe *recipe, size_t band)
{
    return g_strdup_printf(_("%g–%g Hz"), recipe->band_edges_hz[band],
                           recipe->band_edges_hz[band + 1]);
}

/* As on an axis, and only those that do not touch. */
static void draw_edges(TlCanvas *canvas, const TlRecipe *recipe, TlRect area)
{
    const size_t n_bands = recipe->axes.n_frequencies;
    tl_canvas_text(canvas, tl_rect_right(area) + 12, area.y - 8, (TlText){.size_px = 9.5}, _("Hz"));
    double free_from = -INFINITY;
    for (size_t i = 0; i <= n_bands; i++) {
        g_autofree char *edge = g_strdup_printf("%g", recipe->band_edges_hz[i]);
        const double x = area.x + area.width * (double)i / (double)n_bands;
        const double reach = (tl_canvas_measure(canvas, RANGE_TEXT, edge) + HEADER_GAP) / 2;
        if (x - reach < free_from)
            continue;
        tl_canvas_text(canvas, x, area.y - 8, RANGE_TEXT, edge);
        free_from = x + reach;
    }
}

static bool header_fits(TlCanvas *canvas, const TlRecipe *recipe, double room)
{
    for (size_t i = 0; i < recipe->axes.n_frequencies; i++) {
        const char *name = tl_band_title(tl_band_of(recipe->axes.frequencies_hz[i]));
        g_autofree char *range = range_text(recipe, i);
        if (tl_canvas_measure(canvas, NAME_TEXT, name) > room ||
            tl_canvas_measure(canvas, RANGE_TEXT, range) > room)
            return false;
    }
    return true;
}

/* Names and ranges, or else symbols and edges. */
static void draw_header(TlCanvas *canvas, const TlFeatureTable *table, TlRect area)
{
    const TlRecipe *recipe = table->recipe;
    const double width = area.width / (double)recipe->axes.n_frequencies;
    const bool wide = header_fits(canvas, recipe, width - HEADER_GAP);
    for (size_t i = 0; i < recipe->axes.n_frequencies; i++) {
        const TlBand band = tl_band_of(recipe->axes.frequencies_hz[i]);
        const double x = area.x + width * ((double)i + 0.5);
        TlText text = NAME_TEXT;
        text.color = band == table->band ? &canvas->style->accent : &canvas->style->ink;
        tl_canvas_text(canvas, x, area.y - 21, text,
                       wide ? tl_band_title(band) : tl_band_symbol(band));
        if (wide) {
            g_autofree char *range = range_text(recipe, i);
            tl_canvas_text(canvas, x, area.y - 8, RANGE_TEXT, range);
        }
    }
    if (!wide)
        draw_edges(canvas, recipe, area);
}

double tl_feature_table_least_height(const TlRecipe *recipe)
{
    return HEADER_HEIGHT + FOOT_HEIGHT + (LEAST_TEXT_HEIGHT + 1) * (double)recipe->axes.n_channels;
}

TlRect tl_feature_table_draw(TlCanvas *canvas, const TlFeatureTable *table, TlRect bounds)
{
    const TlAxes *axes = &table->recipe->axes;
    const TlInputAxis rows = {table->recipe, TL_AXIS_CHANNEL, true, table->channel, TL_BAND_NONE};
    const TlRect area = tl_rect_inset(bounds, tl_input_axis_depth(canvas, &rows) + 2, HEADER_HEIGHT,
                                      TL_COLOR_BAR_WIDTH + 6, FOOT_HEIGHT);
    const size_t n_cells = axes->n_channels * axes->n_frequencies;
    double limit = table->limit;
    for (size_t cell = 0; cell < n_cells && table->limit <= 0; cell++)
        limit = fmax(limit, fabs(tl_feature_table_relevance(table, cell)));
    limit = limit > 0 ? limit : 1;
    /* Light enough at its ends for the figures to be read. */
    const TlColorScale scale = {&canvas->style->signed_heat, -limit, limit, 0.7};
    const double width = area.width / (double)axes->n_frequencies;
    const double height = area.height / (double)axes->n_channels;
    for (size_t cell = 0; cell < n_cells; cell++) {
        const TlAxisPoint at = tl_axes_locate(axes, axes->rows, cell);
        const TlRect rect = {area.x + width * at.frequency, area.y + height * at.channel, width,
                             height};
        const float relevance = (float)tl_feature_table_relevance(table, cell);
        tl_grid_draw(canvas, rect, &relevance, 1, 1, &scale);
        if (at.channel == 0 && at.frequency > 0)
            tl_canvas_vertical(canvas, rect.x, area.y, tl_rect_bottom(area), canvas->style->grid);
        if (height >= LEAST_TEXT_HEIGHT)
            draw_figures(canvas, table, cell, rect, limit);
        if (at.channel == table->channel &&
            tl_band_of(axes->frequencies_hz[at.frequency]) == table->band)
            tl_canvas_outline(canvas, rect, 2, canvas->style->accent);
    }
    tl_input_axis_draw(canvas, &rows, area);
    draw_header(canvas, table, area);
    tl_canvas_outline(canvas, area, 1, canvas->style->grid);
    if (table->relevance != NULL)
        tl_color_bar_draw(canvas, tl_rect_right(area) + 7, area.y, area.height, &scale,
                          table->bar_title);
    return area;
}
