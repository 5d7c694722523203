/* Colours the electrodes and only a halo round each: nothing was measured between them. */
#include "tl-scalp-plot.h"

#include "tl-contrast-style.h"
#include "tl-electrodes.h"
#include "tl-grid.h"
#include "tl-polyline.h"

#include <math.h>

#define MAX_ARCS 5
/* A pair is drawn if it has this share of the strongest one's relevance. */
#define MIN_ARC_SHARE 0.2
#define ARC_POINTS 24
#define ARC_REACH_PX 5
#define MIN_LABELLED_RADIUS 8
/* In units of the circle through Fpz, T7 and Oz. */
#define HEAD_RADIUS 1.22
#define NOSE_RADIUS 1.36

typedef struct {
    size_t a;
    size_t b;
    double relevance;
} Arc;

typedef struct {
    const char *const *labels;
    size_t n_channels;
    bool on_head;
    TlPoint centre;
    double unit_px;
    double disc_px;
    TlPoint *places;
    double *relevance; /* NULL without heat for single channels */
    double limit;
    Arc arcs[MAX_ARCS]; /* strongest first */
    size_t n_arcs;
    double arc_limit;
} Map;

static void map_clear(Map *map)
{
    g_free(map->places);
    g_free(map->relevance);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Map, map_clear)

static void map_init(Map *map, const char *const *labels, TlRect area)
{
    *map = (Map){labels, g_strv_length((char **)labels)};
    map->places = g_new(TlPoint, map->n_channels);
    map->on_head = true;
    for (size_t i = 0; i < map->n_channels && map->on_head; i++)
        map->on_head = tl_electrode_position(labels[i], &map->places[i].x, &map->places[i].y);
    map->unit_px = area.width / (2 * NOSE_RADIUS);
    map->centre =
        (TlPoint){area.x + area.width / 2, area.y + area.height / 2 + 0.05 * map->unit_px};
    double nearest = INFINITY;
    for (size_t i = 0; i < map->n_channels; i++) {
        TlPoint *place = &map->places[i];
        const double angle = 2 * G_PI * (double)i / (double)map->n_channels;
        if (!map->on_head)
            *place = map->n_channels > 1 ? (TlPoint){sin(angle), cos(angle)} : (TlPoint){0, 0};
        *place = (TlPoint){map->centre.x + place->x * map->unit_px,
                           map->centre.y - place->y * map->unit_px};
        for (size_t k = 0; k < i; k++)
            nearest =
                fmin(nearest, hypot(place->x - map->places[k].x, place->y - map->places[k].y));
    }
    map->disc_px = CLAMP(0.48 * nearest, 2, CLAMP(0.18 * map->unit_px, 11, 16));
}

static void offer_arc(Map *map, Arc arc)
{
    size_t place = map->n_arcs;
    while (place > 0 && map->arcs[place - 1].relevance < arc.relevance)
        place--;
    if (place == MAX_ARCS || !(arc.relevance > 0))
        return;
    map->n_arcs = MIN(map->n_arcs + 1, MAX_ARCS);
    memmove(map->arcs + place + 1, map->arcs + place, (map->n_arcs - 1 - place) * sizeof arc);
    map->arcs[place] = arc;
}

/* `pairs` may be NULL. Arcs are as wide as can be at `pair_limit`, or else at the strongest. */
static void take_values(Map *map, const double *relevance, const double *pairs, double pair_limit)
{
    const size_t n = map->n_channels;
    map->relevance = g_memdup2(relevance, n * sizeof *relevance);
    for (size_t a = 0; pairs != NULL && a < n; a++)
        for (size_t b = a + 1; b < n; b++)
            offer_arc(map, (Arc){a, b, pairs[a * n + b]});
    while (map->n_arcs > 0 &&
           map->arcs[map->n_arcs - 1].relevance < MIN_ARC_SHARE * map->arcs[0].relevance)
        map->n_arcs--;
    map->arc_limit = fmax(pair_limit, map->arcs[0].relevance);
}

static double *widen(const float *values, size_t count)
{
    double *wide = values != NULL ? g_new(double, count) : NULL;
    for (size_t i = 0; values != NULL && i < count; i++)
        wide[i] = values[i];
    return wide;
}

static void map_init_for_scene(Map *map, const TlScene *scene, TlRect area)
{
    const TlSummary *summary = scene->summary;
    const TlAttribution *segment = tl_scene_attribution(scene, tl_scene_segment(scene));
    map_init(map, (const char *const *)scene->analysis->model->recipe->channels, area);
    const size_t n = map->n_channels;
    if (!tl_scene_has_heat(scene) || (summary->resolves & TL_RESOLVES_CHANNELS) == 0)
        return;
    if (scene->focus.whole_recording) {
        take_values(map, summary->channels, summary->pairs, 0);
        for (size_t i = 0; i < n; i++)
            map->limit = fmax(map->limit, fabs(summary->channels[i]));
    } else if (segment != NULL) {
        g_autofree double *channels = widen(segment->channels, n);
        g_autofree double *pairs = widen(segment->pairs, n * n);
        take_values(map, channels, pairs, summary->pair_scale);
        map->limit = summary->channel_scale;
    }
}

/* A quadratic curve that bows toward the middle of the head, clear of the electrodes between. */
static TlPoint arc_point(const Map *map, size_t a, size_t b, int32_t step)
{
    const TlPoint from = map->places[MIN(a, b)];
    const TlPoint to = map->places[MAX(a, b)];
    const TlPoint middle = {(from.x + to.x) / 2, (from.y + to.y) / 2};
    TlPoint bow = {0.14 * (to.y - from.y), 0.14 * (from.x - to.x)};
    if (bow.x * (map->centre.x - middle.x) + bow.y * (map->centre.y - middle.y) < 0)
        bow = (TlPoint){-bow.x, -bow.y};
    const double t = (double)step / ARC_POINTS;
    const double lift = 4 * t * (1 - t);
    return (TlPoint){from.x + t * (to.x - from.x) + lift * bow.x,
                     from.y + t * (to.y - from.y) + lift * bow.y};
}

static void draw_arc(TlCanvas *canvas, const Map *map, size_t a, size_t b, double width,
                     TlColor color)
{
    for (int32_t step = 0; step <= ARC_POINTS; step++) {
        const TlPoint point = arc_point(map, a, b, step);
        cairo_line_to(canvas->cr, point.x, point.y);
    }
    tl_canvas_set_color(canvas, color);
    cairo_set_line_width(canvas->cr, width);
    cairo_stroke(canvas->cr);
}

static void draw_arcs(TlCanvas *canvas, const Map *map, int32_t channel, int32_t partner)
{
    bool drawn = channel < 0 || partner < 0;
    for (size_t i = map->n_arcs; i-- > 0;) {
        const Arc *arc = &map->arcs[i];
        const double share = arc->relevance / map->arc_limit;
        const bool selected =
            (int32_t)arc->a == MIN(channel, partner) && (int32_t)arc->b == MAX(channel, partner);
        drawn = drawn || selected;
        draw_arc(canvas, map, arc->a, arc->b, 1 + 4 * share,
                 selected ? canvas->style->accent
                          : tl_color_fade(canvas->style->ink, 0.3 + 0.45 * share));
    }
    if (drawn)
        return;
    /* A selected pair that is not among the strongest is dashed. */
    cairo_set_dash(canvas->cr, (const double[]){3, 3}, 2, 0);
    draw_arc(canvas, map, (size_t)channel, (size_t)partner, 1.5, canvas->style->accent);
    cairo_set_dash(canvas->cr, NULL, 0, 0);
}

static void draw_head(TlCanvas *canvas, const Map *map)
{
    cairo_t *cr = canvas->cr;
    cairo_save(cr);
    cairo_translate(cr, map->centre.x, map->centre.y);
    cairo_scale(cr, map->unit_px, map->unit_px);
    cairo_arc(cr, 0, 0, HEAD_RADIUS, 0, 2 * G_PI);
    tl_canvas_set_color(canvas, tl_color_fade(canvas->style->ink, 0.035));
    cairo_fill_preserve(cr);
    cairo_move_to(cr, -0.16, 0.01 - HEAD_RADIUS);
    cairo_line_to(cr, 0, -NOSE_RADIUS - 0.02);
    cairo_line_to(cr, 0.16, 0.01 - HEAD_RADIUS);
    for (int32_t side = -1; side <= 1; side += 2) {
        cairo_move_to(cr, side * (HEAD_RADIUS - 0.015), -0.2);
        cairo_curve_to(cr, side * 1.38, -0.3, side * 1.36, 0.26, side * (HEAD_RADIUS - 0.02), 0.23);
    }
    cairo_restore(cr);
    tl_canvas_set_color(canvas, tl_color_fade(canvas->style->dim, 0.7));
    cairo_set_line_width(cr, 1.25);
    cairo_stroke(cr);
    const TlText text = {.align = 0.5, .size_px = 10};
    const double offset = 1.15 * map->unit_px;
    tl_canvas_text(canvas, map->centre.x - offset, map->centre.y - offset, text, C_("side", "L"));
    tl_canvas_text(canvas, map->centre.x + offset, map->centre.y - offset, text, C_("side", "R"));
}

static void draw_halos(TlCanvas *canvas, const Map *map, const TlColorScale *scale)
{
    cairo_t *cr = canvas->cr;
    cairo_save(cr);
    cairo_arc(cr, map->centre.x, map->centre.y, HEAD_RADIUS * map->unit_px, 0, 2 * G_PI);
    cairo_clip(cr);
    for (size_t i = 0; i < map->n_channels; i++) {
        const TlPoint at = map->places[i];
        const TlColor color = tl_color_from_pixel(tl_color_scale_pixel(scale, map->relevance[i]));
        cairo_pattern_t *halo =
            cairo_pattern_create_radial(at.x, at.y, map->disc_px, at.x, at.y, 2.6 * map->disc_px);
        for (int32_t stop = 0; stop <= 4; stop++)
            cairo_pattern_add_color_stop_rgba(halo, stop / 4.0, color.red, color.green, color.blue,
                                              0.6 * color.alpha * pow(1 - stop / 4.0, 2));
        cairo_set_source(cr, halo);
        cairo_paint(cr);
        cairo_pattern_destroy(halo);
    }
    cairo_restore(cr);
}

static void draw_electrode(TlCanvas *canvas, const Map *map, size_t index, TlColor fill,
                           bool selected, const char *label)
{
    cairo_t *cr = canvas->cr;
    const TlPlotStyle *style = canvas->style;
    const TlPoint at = map->places[index];
    cairo_arc(cr, at.x, at.y, map->disc_px, 0, 2 * G_PI);
    tl_canvas_set_color(canvas, style->background);
    cairo_fill_preserve(cr);
    tl_canvas_set_color(canvas, fill);
    cairo_fill_preserve(cr);
    tl_canvas_set_color(canvas, selected ? style->accent : tl_color_fade(style->dim, 0.6));
    cairo_set_line_width(cr, selected ? 2.5 : 1);
    /* So that the sign does not rest on colour. */
    if (style == tl_contrast_style_get(style->dark) && map->relevance != NULL &&
        map->relevance[index] < 0)
        cairo_set_dash(cr, (const double[]){2, 2}, 2, 0);
    cairo_stroke(cr);
    cairo_set_dash(cr, NULL, 0, 0);
    const TlText text = {.align = 0.5,
                         .size_px = CLAMP(0.8 * map->disc_px, 8, 11),
                         .bold = selected,
                         .max_width = 4 * MAX(map->disc_px, MIN_LABELLED_RADIUS),
                         .color = &style->ink};
    if (map->disc_px >= MIN_LABELLED_RADIUS)
        tl_canvas_text(canvas, at.x, at.y, text, label);
    else if (selected)
        tl_canvas_tag(canvas, at.x, at.y - map->disc_px - 8, text, label);
}

/* A square, centred together with the colour bar. */
static TlRect place_head(TlRect bounds)
{
    const double bar_width = TL_COLOR_BAR_WIDTH - 2;
    const double side = floor(MAX(MIN(bounds.width - bar_width, bounds.height - 4), 20));
    return (TlRect){bounds.x + floor((bounds.width - bar_width - side) / 2),
                    bounds.y + floor((bounds.height - side) / 2), side, side};
}

static void draw_map(TlCanvas *canvas, const Map *map, TlRect area, const TlColorScale *scale,
                     const char *bar_title, int32_t channel, int32_t partner)
{
    if (map->on_head)
        draw_head(canvas, map);
    if (map->on_head && map->relevance != NULL)
        draw_halos(canvas, map, scale);
    if (map->relevance != NULL)
        tl_color_bar_draw(canvas, tl_rect_right(area) + 2, area.y + 0.22 * area.height,
                          0.6 * area.height, scale, bar_title);
    draw_arcs(canvas, map, channel, partner);
    for (size_t i = 0; i < map->n_channels; i++) {
        const uint32_t fill =
            map->relevance != NULL ? tl_color_scale_pixel(scale, map->relevance[i]) : 0;
        draw_electrode(canvas, map, i, tl_color_from_pixel(fill),
                       (int32_t)i == channel || (int32_t)i == partner, map->labels[i]);
    }
}

void tl_scalp_plot_draw_values(TlCanvas *canvas, TlRect bounds, const char *const *labels,
                               const double *relevance, const double *pairs,
                               const TlColorScale *scale, const char *bar_title)
{
    const TlRect area = place_head(bounds);
    g_auto(Map) map;
    map_init(&map, labels, area);
    take_values(&map, relevance, pairs, 0);
    draw_map(canvas, &map, area, scale, bar_title, -1, -1);
}

TlRect tl_scalp_plot_draw(TlCanvas *canvas, const TlScene *scene, TlRect bounds)
{
    const bool heated = tl_scene_has_heat(scene);
    if (scene->analysis == NULL || (heated && !(scene->summary->resolves & TL_RESOLVES_CHANNELS))) {
        tl_canvas_placeholder(canvas, tl_rect_inset(bounds, 2, 4, 2, 6),
                              heated ? _("In this model, this method cannot tell channels apart. "
                                         "LRP can.")
                                     : _("The electrodes and pairs that counted will show here."));
        return (TlRect){0};
    }
    const TlRect area = place_head(bounds);
    g_auto(Map) map;
    map_init_for_scene(&map, scene, area);
    TlColorScale scale = {0};
    if (heated)
        scale = tl_scene_heat_scale(scene, canvas->style, map.limit);
    scale.opacity = 1;
    draw_map(canvas, &map, area, &scale, _("Relevance"),
             tl_scene_model_channel(scene, scene->focus.channel),
             tl_scene_model_channel(scene, scene->focus.partner));
    return area;
}

static const Arc *arc_at(const Map *map, double x, double y)
{
    for (size_t i = 0; i < map->n_arcs; i++) {
        for (int32_t step = 0; step <= ARC_POINTS; step++) {
            const TlPoint point = arc_point(map, map->arcs[i].a, map->arcs[i].b, step);
            if (hypot(point.x - x, point.y - y) <= ARC_REACH_PX)
                return &map->arcs[i];
        }
    }
    return NULL;
}

bool tl_scalp_plot_hit(const TlScene *scene, TlRect area, double x, double y, TlHit *hit)
{
    if (scene->analysis == NULL || !tl_rect_contains(area, x, y))
        return false;
    char *const *labels = scene->analysis->model->recipe->channels;
    g_auto(Map) map;
    map_init_for_scene(&map, scene, area);
    for (size_t i = 0; i < map.n_channels; i++) {
        if (hypot(map.places[i].x - x, map.places[i].y - y) > map.disc_px + 1)
            continue;
        hit->channel = tl_scene_recording_channel(scene, (int32_t)i);
        tl_hit_say(hit, "%s", labels[i]);
        if (map.relevance != NULL)
            tl_hit_say_relevance(hit, map.relevance[i]);
        return true;
    }
    const Arc *arc = arc_at(&map, x, y);
    if (arc == NULL)
        return false;
    hit->channel = tl_scene_recording_channel(scene, (int32_t)arc->a);
    hit->partner = tl_scene_recording_channel(scene, (int32_t)arc->b);
    tl_hit_say(hit, "%s–%s", labels[arc->a], labels[arc->b]);
    tl_hit_say_relevance(hit, arc->relevance);
    return true;
}
