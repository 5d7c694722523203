/* Draws the input as a picture, muted where heat lies on it, or as a line if it has one row. */
#include "tl-input-plot.h"

#include "tl-feature-table.h"
#include "tl-grid.h"
#include "tl-input-axis.h"
#include "tl-input-units.h"
#include "tl-mean-picture.h"
#include "tl-polyline.h"
#include "tl-ticks.h"
#include "tl-timeline.h"

#include <math.h>

typedef struct {
    TlInputAxis rows;
    TlInputAxis columns;
    size_t n_rows;
    size_t n_columns;
} Sides;

static Sides sides_of(const TlScene *scene)
{
    const TlRecipe *recipe = scene->analysis->model->recipe;
    const TlAxes *axes = &recipe->axes;
    const int32_t channel = tl_scene_model_channel(scene, scene->focus.channel);
    const int32_t partner = tl_scene_model_channel(scene, scene->focus.partner);
    return (Sides){
        {recipe, axes->rows, true, channel, scene->focus.band},
        {recipe, axes->columns, false, tl_axes_have_pairs(axes) ? partner : channel,
         scene->focus.band},
        tl_axes_length(axes, axes->rows),
        tl_axes_length(axes, axes->columns),
    };
}

static TlColorScale value_scale(const TlPlotStyle *style, const TlAxes *axes, const float *picture,
                                size_t count, bool under_heat)
{
    double low = axes->is_correlation ? -1 : INFINITY;
    double high = axes->is_correlation ? 1 : -INFINITY;
    for (size_t i = 0; !axes->is_correlation && i < count; i++) {
        low = fmin(low, picture[i]);
        high = fmax(high, picture[i]);
    }
    if (axes->is_signed) {
        high = MAX(high, -low);
        low = -high;
    }
    const TlColorMap *colored = axes->is_signed ? &style->diverging : &style->power;
    const TlColorMap *muted = axes->is_signed ? &style->muted_diverging : &style->muted_power;
    return (TlColorScale){under_heat ? muted : colored, low, high > low ? high : low + 1, 1};
}

static void draw_line(TlCanvas *canvas, TlRect area, const float *values, size_t count,
                      const TlColorScale *scale, const char *quantity)
{
    g_autofree TlPoint *points = g_new(TlPoint, count);
    for (size_t i = 0; i < count; i++) {
        const double height = (values[i] - scale->low) / (scale->high - scale->low);
        points[i] = (TlPoint){area.x + area.width * ((double)i + 0.5) / (double)count,
                              tl_rect_bottom(area) - 4 - (area.height - 8) * height};
    }
    tl_polyline_draw(canvas, area, points, count, 1.2, canvas->style->ink);
    g_autofree char *high = tl_format_number(scale->high, 2);
    g_autofree char *low = tl_format_number(scale->low, 2);
    const TlText text = {.align = 1, .size_px = 9.5};
    tl_canvas_text(canvas, area.x - 4, area.y + 4, text, high);
    tl_canvas_text(canvas, area.x - 4, tl_rect_bottom(area) - 4, text, low);
    tl_canvas_tag(canvas, area.x + 8, area.y + 10, (TlText){.size_px = 10, .max_width = area.width},
                  quantity);
}

static void draw_selection(TlCanvas *canvas, const Sides *sides, TlRect area)
{
    if (sides->rows.channel < 0)
        return;
    const double width = area.width / (double)sides->n_columns;
    const double height = area.height / (double)sides->n_rows;
    for (size_t top, bottom = 0; tl_input_axis_next_selected(&sides->rows, &top, &bottom);) {
        for (size_t left, right = 0; tl_input_axis_next_selected(&sides->columns, &left, &right);) {
            if ((bottom - top) * (right - left) == sides->n_rows * sides->n_columns)
                return;
            const TlRect rect = {area.x + width * (double)left, area.y + height * (double)top,
                                 width * (double)(right - left), height * (double)(bottom - top)};
            tl_canvas_outline(canvas, rect, sides->columns.channel >= 0 ? 2 : 1,
                              canvas->style->accent);
        }
    }
}

/* A matrix is square, and centred with its labels and colour bars. */
static TlRect place_picture(TlCanvas *canvas, const Sides *sides, TlRect bounds)
{
    const double left = sides->n_rows == 1 ? 44 : tl_input_axis_depth(canvas, &sides->rows);
    TlRect area = tl_rect_inset(bounds, left + 2, 6, TL_COLOR_BAR_WIDTH + 8,
                                tl_input_axis_depth(canvas, &sides->columns) + 2);
    if (sides->rows.kind == sides->columns.kind) {
        const double side = floor(MIN(area.width, area.height));
        area = (TlRect){area.x + floor((area.width - side) / 2),
                        area.y + floor((area.height - side) / 2), side, side};
    }
    return area;
}

static void draw_absence(TlCanvas *canvas, const TlScene *scene, const char *absence, TlRect bounds)
{
    const TlLeftOut *left_out = tl_scene_left_out(scene, scene->focus.time_s);
    g_autofree char *why = NULL;
    if (absence != NULL)
        why = g_strdup(absence);
    else if (scene->analysis == NULL)
        why = g_strdup(_("After Analyze, this shows what the model was given for the selected "
                         "segment, and which parts of it counted."));
    else if (left_out != NULL)
        why = g_strdup_printf(_("This segment was left out (%s). Select another."),
                              tl_left_out_title(left_out->reason));
    else if (tl_scene_segment(scene) < 0)
        why = g_strdup(_("No whole segment fits here. Select one in the overview."));
    else
        why = g_strdup(_("Computing…"));
    tl_canvas_placeholder(canvas, tl_rect_inset(bounds, 2, 4, 2, 6), why);
}

/* NULL until the selected segment is explained. */
static float *dup_relevance(const TlScene *scene)
{
    const TlRecipe *recipe = scene->analysis->model->recipe;
    const TlAttribution *attribution = tl_scene_attribution(scene, tl_scene_segment(scene));
    if (attribution == NULL)
        return NULL;
    float *relevance = g_new0(float, tl_recipe_input_size(recipe));
    tl_picture_add_heat(relevance, &recipe->axes, attribution->input);
    return relevance;
}

static TlFeatureTable table_of(const TlScene *scene, const float *picture, const float *relevance)
{
    const int32_t feature = tl_scene_feature(scene);
    double limit = 0;
    if (relevance != NULL)
        limit = feature < 0 ? scene->summary->spectral_scale : scene->summary->input_scale;
    return (TlFeatureTable){scene->analysis->model->recipe,
                            picture,
                            relevance,
                            feature,
                            limit,
                            _("Relevance"),
                            tl_scene_model_channel(scene, scene->focus.channel),
                            scene->focus.band};
}

TlRect tl_input_plot_draw(TlCanvas *canvas, const TlScene *scene, const float *picture,
                          const char *absence, TlRect bounds)
{
    const int64_t segment = tl_scene_segment(scene);
    if (picture == NULL || segment < 0) {
        draw_absence(canvas, scene, absence, bounds);
        return (TlRect){0};
    }
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    if (axes->columns == TL_AXIS_FEATURE) {
        g_autofree float *relevance = dup_relevance(scene);
        TlFeatureTable table = table_of(scene, picture, relevance);
        g_autofree char *title =
            g_strjoin(" · ", table.bar_title,
                      table.feature >= 0 ? _(axes->features[table.feature].title) : NULL, NULL);
        table.bar_title = title;
        return tl_feature_table_draw(canvas, &table, bounds);
    }
    const Sides sides = sides_of(scene);
    const TlRect area = place_picture(canvas, &sides, bounds);
    const TlAttribution *attribution = tl_scene_attribution(scene, segment);
    const bool heated = attribution != NULL && scene->focus.opacity > 0;
    const TlColorScale values =
        value_scale(canvas->style, axes, picture, sides.n_rows * sides.n_columns, heated);
    g_autofree char *quantity = tl_input_quantity(
        scene->analysis->model->recipe, tl_input_first_channel(scene->analysis, scene->recording));
    const double bar_x = tl_rect_right(area) + 7;
    const double bar_height = heated && sides.n_rows > 1 ? (area.height - 14) / 2 : area.height;
    if (sides.n_rows > 1) {
        (axes->rows == TL_AXIS_CHANNEL ? tl_grid_draw_apart : tl_grid_draw)(
            canvas, area, picture, sides.n_rows, sides.n_columns, &values);
        tl_color_bar_draw(canvas, bar_x, tl_rect_bottom(area) - bar_height, bar_height, &values,
                          quantity);
    }
    if (heated) {
        const TlColorScale heat =
            tl_scene_heat_scale(scene, canvas->style, scene->summary->input_scale);
        const size_t n_rows = attribution->input->n_rows;
        const size_t n_strips = axes->rows == TL_AXIS_CHANNEL ? n_rows : 1;
        const double height = area.height / (double)n_strips;
        for (size_t i = 0; i < n_strips; i++)
            tl_grid_draw_heat(canvas,
                              (TlRect){area.x, area.y + (double)i * height, area.width, height},
                              attribution->input, i, n_rows / n_strips, &heat);
        tl_color_bar_draw(canvas, bar_x, area.y, bar_height, &heat, _("Relevance"));
    }
    if (sides.n_rows > 1)
        tl_input_axis_draw(canvas, &sides.rows, area);
    else
        draw_line(canvas, area, picture, sides.n_columns, &values, quantity);
    tl_input_axis_draw(canvas, &sides.columns, area);
    tl_canvas_outline(canvas, area, 1, canvas->style->grid);
    draw_selection(canvas, &sides, area);
    return area;
}

static void take_point(const TlScene *scene, TlAxisPoint point, TlHit *hit)
{
    const TlRecipe *recipe = scene->analysis->model->recipe;
    if (point.channel >= 0) {
        const int32_t channel = tl_scene_recording_channel(scene, point.channel);
        if (hit->channel < 0)
            hit->channel = channel;
        else if (channel != hit->channel)
            hit->partner = channel;
        tl_hit_say(hit, "%s", recipe->channels[point.channel]);
    }
    if (point.frequency >= 0) {
        const double frequency_hz = recipe->axes.frequencies_hz[point.frequency];
        if (hit->band == TL_BAND_NONE)
            hit->band = tl_band_of(frequency_hz);
        tl_hit_say_frequency(hit, frequency_hz, recipe->axes.rate_hz / 2);
    }
    if (point.time >= 0) {
        hit->time_s = scene->analysis->plan->segments[tl_scene_segment(scene)].start_s +
                      (point.time + 0.5) * recipe->segment_s / (double)recipe->axes.n_times;
        tl_timeline_say_time(scene, hit);
    }
}

static void hit_table(const TlScene *scene, const float *picture, double down, double across,
                      TlHit *hit)
{
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    const size_t band = tl_grid_index(across, axes->n_frequencies);
    const size_t channel = tl_grid_index(down, axes->n_channels);
    const size_t cell = channel * axes->n_frequencies + band;
    take_point(scene, (TlAxisPoint){(int32_t)channel, -1, -1}, hit);
    hit->band = tl_band_of(axes->frequencies_hz[band]);
    tl_hit_say(hit, "%s", tl_band_title(hit->band));
    const int32_t only = tl_scene_feature(scene);
    for (size_t i = 0; i < axes->n_features; i++) {
        if (only >= 0 && i != (size_t)only)
            continue;
        g_autofree char *value = tl_format_number(picture[cell * axes->n_features + i], 3);
        g_autofree char *unit = tl_input_feature_unit(scene->analysis, scene->recording, i);
        tl_hit_say(hit, "%s %s%s%s", _(axes->features[i].title), value, *unit != '\0' ? " " : "",
                   unit);
    }
    g_autofree float *relevance = dup_relevance(scene);
    const TlFeatureTable table = table_of(scene, picture, relevance);
    if (relevance != NULL)
        tl_hit_say_relevance(hit, tl_feature_table_relevance(&table, cell));
}

bool tl_input_plot_hit(const TlScene *scene, const float *picture, TlRect area, double x, double y,
                       TlHit *hit)
{
    const int64_t segment = tl_scene_segment(scene);
    if (picture == NULL || segment < 0 || !tl_rect_contains(area, x, y))
        return false;
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    const Sides sides = sides_of(scene);
    const double down = (y - area.y) / area.height;
    const double across = (x - area.x) / area.width;
    if (axes->columns == TL_AXIS_FEATURE) {
        hit_table(scene, picture, down, across, hit);
        return true;
    }
    const size_t row = tl_grid_index(down, sides.n_rows);
    const size_t column = tl_grid_index(across, sides.n_columns);
    take_point(scene, tl_axes_locate(axes, axes->rows, row), hit);
    take_point(scene, tl_axes_locate(axes, axes->columns, column), hit);
    g_autofree char *value = tl_format_number(picture[row * sides.n_columns + column], 3);
    tl_hit_say(hit, "%s %s", _(axes->quantity), value);
    const TlAttribution *attribution = tl_scene_attribution(scene, segment);
    if (attribution != NULL) {
        const TlHeat *heat = attribution->input;
        tl_hit_say_relevance(hit, tl_heat_get(heat, tl_grid_index(down, heat->n_rows),
                                              tl_grid_index(across, heat->n_columns)));
    }
    return true;
}
