/* Chooses the colours. Opposite ends differ along blue-yellow, which red-green deficiency spares,
 * and heat stops short of the traces' lightness so that they stay readable over it. */
#include "tl-plot-style.h"

#define N_HEAT_STOPS 7
#define N_STOPS 5

typedef struct {
    TlOklch heat[N_HEAT_STOPS]; /* the middle one is the background */
    TlOklch diverging[N_STOPS];
    TlOklch muted[3];
    TlOklch ink, dim, accent, event;
} Palette;

static const Palette light_palette = {
    .heat = {{0.64, 0.15, 255},
             {0.76, 0.115, 245},
             {0.88, 0.06, 238},
             {1, 0, 0},
             {0.88, 0.095, 75},
             {0.76, 0.16, 55},
             {0.64, 0.21, 32}},
    .diverging =
        {{0.42, 0.07, 215}, {0.70, 0.09, 200}, {0.98, 0, 0}, {0.70, 0.10, 75}, {0.42, 0.08, 55}},
    .muted = {{0.56, 0.08, 160}, {0.975, 0.004, 280}, {0.44, 0.045, 285}},
    .ink = {0.25, 0.02, 260},
    .dim = {0.52, 0.015, 260},
    .accent = {0.48, 0.17, 258},
    .event = {0.50, 0.11, 155},
};

static const Palette dark_palette = {
    .heat = {{0.64, 0.14, 245},
             {0.505, 0.12, 252},
             {0.37, 0.075, 258},
             {0.235, 0, 0},
             {0.37, 0.10, 25},
             {0.505, 0.16, 35},
             {0.64, 0.175, 48}},
    .diverging =
        {{0.84, 0.10, 200}, {0.54, 0.08, 210}, {0.24, 0, 0}, {0.54, 0.09, 65}, {0.84, 0.12, 85}},
    .muted = {{0.62, 0.08, 160}, {0.25, 0.008, 280}, {0.60, 0.045, 285}},
    .ink = {0.92, 0.008, 260},
    .dim = {0.70, 0.012, 260},
    .accent = {0.80, 0.10, 245},
    .event = {0.80, 0.13, 155},
};

static const TlOklch power_stops[] = {
    {0.20, 0.07, 290},  {0.385, 0.11, 268}, {0.57, 0.095, 215},
    {0.755, 0.15, 155}, {0.94, 0.16, 105},
};

static void init_style(TlPlotStyle *style, bool dark)
{
    const Palette *palette = dark ? &dark_palette : &light_palette;
    const size_t middle = N_HEAT_STOPS / 2;
    style->dark = dark;
    style->background = tl_color_from_oklch(palette->heat[middle]);
    style->ink = tl_color_from_oklch(palette->ink);
    style->dim = tl_color_from_oklch(palette->dim);
    style->grid = tl_color_fade(style->ink, 0.1);
    style->accent = tl_color_from_oklch(palette->accent);
    style->event = tl_color_from_oklch(palette->event);
    tl_color_map_init(&style->signed_heat, palette->heat, N_HEAT_STOPS);
    tl_color_map_make_translucent(&style->signed_heat, 0.5, style->background);
    tl_color_map_init(&style->heat, palette->heat + middle, middle + 1);
    tl_color_map_make_translucent(&style->heat, 0, style->background);
    tl_color_map_init(&style->power, power_stops, G_N_ELEMENTS(power_stops));
    tl_color_map_init(&style->diverging, palette->diverging, N_STOPS);
    tl_color_map_init(&style->muted_power, palette->muted + 1, 2);
    tl_color_map_init(&style->muted_diverging, palette->muted, 3);
}

const TlPlotStyle *tl_plot_style_get(bool dark)
{
    static TlPlotStyle styles[2];
    static gsize ready;
    if (g_once_init_enter(&ready)) {
        init_style(&styles[0], false);
        init_style(&styles[1], true);
        g_once_init_leave(&ready, 1);
    }
    return &styles[dark];
}

TlColor tl_plot_style_class_color(const TlPlotStyle *style, size_t class_index)
{
    static const TlOklch colors[] = {
        {0.52, 0.16, 305}, {0.66, 0.11, 180}, {0.72, 0.14, 90}, {0.58, 0.16, 0}, {0.50, 0.06, 240},
    };
    TlOklch place = colors[class_index % G_N_ELEMENTS(colors)];
    place.lightness += style->dark ? 0.13 : 0;
    return tl_color_from_oklch(place);
}
