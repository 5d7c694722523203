/* Moves lines and text away from the background, to 7:1 or more (WCAG's enhanced contrast). The
 * colour maps stay, so that a colour stands for the same value in every style and in the report. */
#include "tl-contrast-style.h"

static void init_style(TlPlotStyle *style, bool dark)
{
    *style = *tl_plot_style_get(dark);
    style->ink = tl_color_from_oklch((TlOklch){dark ? 1 : 0, 0, 0});
    style->dim = tl_color_from_oklch((TlOklch){dark ? 0.86 : 0.33, 0.01, 260});
    style->grid = tl_color_fade(style->ink, 0.3);
    style->accent = tl_color_from_oklch((TlOklch){dark ? 0.84 : 0.40, dark ? 0.08 : 0.16, 258});
    style->event = tl_color_from_oklch((TlOklch){dark ? 0.86 : 0.39, 0.09, 155});
}

const TlPlotStyle *tl_contrast_style_get(bool dark)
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

bool tl_scale_is_striped(const TlColorScale *scale, const TlPlotStyle *style)
{
    return scale->map == &style->signed_heat && style == tl_contrast_style_get(style->dark);
}
