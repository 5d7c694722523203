/* Colour maps, ticks, numbers and lines. */
#include "tl-easel.h"

#include "tl-grid.h"
#include "tl-polyline.h"
#include "tl-ticks.h"

#include <math.h>

static double linear(double value)
{
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

/* WCAG's relative luminance, which owes nothing to Oklab. */
static double luminance(TlColor color)
{
    return 0.2126 * linear(color.red) + 0.7152 * linear(color.green) + 0.0722 * linear(color.blue);
}

static double cie_lightness(TlColor color)
{
    return 116 * cbrt(luminance(color)) - 16;
}

static double contrast(TlColor a, TlColor b)
{
    return (fmax(luminance(a), luminance(b)) + 0.05) / (fmin(luminance(a), luminance(b)) + 0.05);
}

static TlColor seen(const TlPlotStyle *style, const TlColorMap *map, size_t index)
{
    const TlColor ink = tl_color_from_pixel(map->pixels[index]);
    const TlColor paper = style->background;
    return (TlColor){paper.red + ink.alpha * (ink.red - paper.red),
                     paper.green + ink.alpha * (ink.green - paper.green),
                     paper.blue + ink.alpha * (ink.blue - paper.blue), 1};
}

/* Each eighth of the stretch moves CIE L* the same way, and by about as much. */
static void assert_even(const TlPlotStyle *style, const TlColorMap *map, size_t from, size_t to)
{
    const double whole =
        cie_lightness(seen(style, map, to)) - cie_lightness(seen(style, map, from));
    g_assert_cmpfloat(fabs(whole), >, 30);
    for (size_t i = 0; i < 8; i++) {
        const double step = cie_lightness(seen(style, map, from + (to - from) * (i + 1) / 8)) -
                            cie_lightness(seen(style, map, from + (to - from) * i / 8));
        g_assert_cmpfloat_with_epsilon(8 * step / whole, 1, 0.3);
    }
}

static void test_oklab(void)
{
    /* The sRGB primaries, as CSS Color 4 gives them. */
    const TlColor red = tl_color_from_oklch((TlOklch){0.62796, 0.25768, 29.234});
    const TlColor blue = tl_color_from_oklch((TlOklch){0.45201, 0.31321, 264.052});
    g_assert_cmpfloat(1 - red.red + red.green + red.blue, <, 0.005);
    g_assert_cmpfloat(1 - blue.blue + blue.green + blue.red, <, 0.005);
}

static void test_maps(void)
{
    const size_t last = TL_COLOR_MAP_SIZE - 1;
    for (int32_t dark = 0; dark < 2; dark++) {
        const TlPlotStyle *style = tl_plot_style_get(dark);
        assert_even(style, &style->power, 0, last);
        assert_even(style, &style->muted_power, 0, last);
        assert_even(style, &style->muted_diverging, 0, last / 2);
        assert_even(style, &style->heat, 0, last);
        assert_even(style, &style->signed_heat, 0, last / 2);
        assert_even(style, &style->signed_heat, last / 2, last);
        assert_even(style, &style->diverging, 0, last / 2);
        assert_even(style, &style->diverging, last / 2, last);
        g_assert_cmphex(style->signed_heat.pixels[last / 2], ==, 0);
        /* Weak heat must not veil the picture under it. */
        for (size_t i = last / 2 - 8; i <= last / 2 + 8; i++)
            g_assert_cmpfloat(tl_color_from_pixel(style->signed_heat.pixels[i]).alpha, <, 0.2);
        for (size_t i = 0; i <= last; i++)
            g_assert_cmpfloat(contrast(style->ink, seen(style, &style->signed_heat, i)), >, 2.5);
        g_assert_cmpfloat(contrast(style->dim, style->background), >, 4.5);
        g_assert_cmpfloat(contrast(style->accent, style->background), >, 4.5);
        g_assert_cmpfloat(contrast(style->event, style->background), >, 4.5);
    }
}

static void assert_text(char *text, const char *expected)
{
    g_assert_cmpstr(text, ==, expected);
    g_free(text);
}

static void test_formats(void)
{
    assert_text(tl_format_time(111.4, 1), "1:51");
    assert_text(tl_format_time(59.96, 0.1), "1:00.0");
    assert_text(tl_format_time(3723, 1), "1:02:03");
    assert_text(tl_format_time(2.05, 0.05), "0:02.05");
    assert_text(tl_format_time_range(32, 36), "0:32–0:36");
    assert_text(tl_format_time_range(32.5, 33), "0:32.5–0:33.0");
    assert_text(tl_format_number(-0.0123, 2), "−0.012");
    assert_text(tl_format_number(1500, 2), "1500");
    assert_text(tl_format_number(99.7, 2), "100");
    assert_text(tl_format_number(2.5e-5, 2), "2.5e−5");
    assert_text(tl_format_number(9.99e-5, 2), "1e−4");
    assert_text(tl_format_number(NAN, 2), "—");
}

static void test_ticks(void)
{
    g_assert_cmpfloat(tl_round_down(499), ==, 200);
    g_assert_cmpfloat_with_epsilon(tl_round_down(0.05), 0.05, 1e-12);
    g_assert_cmpfloat(tl_time_step_s(11), ==, 15);
    const double falling_hz[] = {40, 20, 10, 5};
    g_assert_cmpfloat(tl_frequency_fraction(falling_hz, 4, 20), ==, 0.375);
    g_assert_cmpfloat(tl_frequency_fraction(falling_hz, 4, 15), ==, 0.5);
    g_assert_cmpfloat(tl_frequency_fraction(falling_hz, 4, INFINITY), ==, 0);
    TlFrequencyTick ticks[TL_MAX_FREQUENCY_TICKS];
    const size_t count = tl_frequency_ticks(falling_hz, 4, 0.2, ticks);
    g_assert_cmpuint(count, ==, 3);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < i; k++)
            g_assert_cmpfloat(fabs(ticks[i].fraction - ticks[k].fraction), >=, 0.2);
}

/* On a recording surface the line is a path that Cairo strokes; both must ink the same pixels. */
static void test_line_matches_cairo(void)
{
    TlPoint points[60];
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (size_t i = 0; i < G_N_ELEMENTS(points); i++)
        points[i] =
            (TlPoint){3.3 * (double)i - 8, i == 30 ? NAN : g_rand_double_range(random, -5, 65)};
    TlEasel *ours = tl_easel_new(160, 60, false);
    TlEasel *theirs = tl_easel_new(160, 60, false);
    const TlRect clip = {10, 5, 140, 50};
    const TlColor black = {0, 0, 0, 1};
    tl_polyline_draw(&ours->canvas, clip, points, G_N_ELEMENTS(points), 1, black);

    cairo_surface_t *recording = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, NULL);
    g_auto(TlCanvas) canvas;
    tl_canvas_init(&canvas, cairo_create(recording), ours->canvas.style, NULL);
    tl_polyline_draw(&canvas, clip, points, G_N_ELEMENTS(points), 1, black);
    cairo_destroy(canvas.cr);
    cairo_set_source_surface(theirs->canvas.cr, recording, 0, 0);
    cairo_paint(theirs->canvas.cr);
    cairo_surface_destroy(recording);

    double difference = 0;
    double ink = 0;
    for (int32_t y = 0; y < 60; y++) {
        for (int32_t x = 0; x < 160; x++) {
            difference += fabs(tl_easel_pixel(ours, x, y).red - tl_easel_pixel(theirs, x, y).red);
            ink += 1 - tl_easel_pixel(theirs, x, y).red;
        }
    }
    g_assert_cmpfloat(difference / ink, <, 0.2);
    g_assert_cmpfloat(tl_easel_ink(ours, (TlRect){0, 0, 10, 60}), <, 0.01);
    g_assert_cmpfloat(tl_easel_ink(ours, (TlRect){90, 0, 3, 60}), <, 0.01);
}

static void test_coarse_cells_keep_their_edges(void)
{
    TlEasel *easel = tl_easel_new(100, 20, false);
    const TlColorScale scale = {&easel->canvas.style->heat, 0, 1, 1};
    tl_grid_draw(&easel->canvas, easel->bounds, (const float[]){0, 1, NAN, 0}, 1, 4, &scale);
    g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){0, 0, 25, 20}), <, 0.01);
    g_assert_cmpfloat(tl_easel_warmth(easel, (TlRect){25, 0, 1, 20}), >, 0.6);
    g_assert_cmpfloat(tl_easel_warmth(easel, (TlRect){49, 0, 1, 20}), >, 0.6);
    g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){50, 0, 50, 20}), <, 0.01);
}

static void test_line_follows_the_device_scale(void)
{
    TlEasel *easel = tl_easel_new(160, 80, false);
    cairo_surface_set_device_scale(easel->surface, 2, 2);
    g_auto(TlCanvas) canvas;
    tl_canvas_init(&canvas, cairo_create(easel->surface), easel->canvas.style, NULL);
    tl_polyline_draw(&canvas, (TlRect){0, 0, 80, 40}, (const TlPoint[]){{45, 30}, {75, 30}}, 2, 2,
                     (TlColor){0, 0, 0, 1});
    cairo_destroy(canvas.cr);
    g_assert_cmpfloat(tl_easel_pixel(easel, 120, 60).red, <, 0.2);
    g_assert_cmpfloat(tl_easel_pixel(easel, 60, 30).red, >, 0.9);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/color/oklab", test_oklab);
    g_test_add_func("/color/maps", test_maps);
    g_test_add_func("/ticks/formats", test_formats);
    g_test_add_func("/ticks/places", test_ticks);
    g_test_add_func("/line/matches-cairo", test_line_matches_cairo);
    g_test_add_func("/line/device-scale", test_line_follows_the_device_scale);
    g_test_add_func("/grid/coarse-cells", test_coarse_cells_keep_their_edges);
    return g_test_run();
}
