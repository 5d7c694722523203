/* Planted relevance must show, and be hit, in the right place of every plot. */
#include "tl-easel.h"

#include "tl-figure.h"
#include "tl-input-plot.h"
#include "tl-input-units.h"
#include "tl-overview-plot.h"
#include "tl-representation.h"
#include "tl-scalogram-plot.h"
#include "tl-scalp-plot.h"
#include "tl-trace-plot.h"
#include "tl-wording.h"

#include <math.h>

#define EVERYTHING (TL_RESOLVES_CHANNELS | TL_RESOLVES_BANDS | TL_RESOLVES_TIME)
#define EVENT_LANE_HEIGHT 17
#define FP2 2
#define O2 4

/* The middle of a part of `area`, given in fractions. */
static TlRect part(TlRect area, double x, double y, double width, double height)
{
    return (TlRect){area.x + (x + 0.2 * width) * area.width,
                    area.y + (y + 0.2 * height) * area.height, 0.6 * width * area.width,
                    0.6 * height * area.height};
}

/* The block of Fp2's rows and O2's columns. */
static TlScene *planted_pair(void)
{
    TlScene *scene = tl_easel_scene("cwt-correlation");
    tl_easel_plant(scene, TL_METHOD_GRADCAM, TL_RESOLVES_CHANNELS, (TlRect){0.75, 0.25, 0.25, 0.25},
                   (const float[]){0.2f, 1, 0});
    return scene;
}

static TlRect draw_traces(TlEasel *easel, const TlScene *scene)
{
    return tl_trace_plot_draw(&easel->canvas, scene, NULL, (const double[]){1, 1, 1, 1, 1},
                              easel->bounds);
}

static void test_traces(void)
{
    TlScene *scene = tl_easel_scene("raw");
    /* The second half of Fp2: strong, weak and negative in turn. */
    tl_easel_plant(scene, TL_METHOD_LRP, TL_RESOLVES_CHANNELS | TL_RESOLVES_TIME,
                   (TlRect){0.5, 0.25, 0.5, 0.25}, (const float[]){1, 0.2f, -1});
    TlEasel *easel = tl_easel_new(900, 400, false);
    const TlRect area = tl_rect_inset(draw_traces(easel, scene), 0, 0, 0, EVENT_LANE_HEIGHT);
    const double strong = tl_easel_warmth(easel, part(area, 1 / 6.0, 0.4, 1 / 6.0, 0.2));
    const double weak = tl_easel_warmth(easel, part(area, 3 / 6.0, 0.4, 1 / 6.0, 0.2));
    g_assert_cmpfloat(strong, >, 0.6);
    g_assert_cmpfloat(weak, >, 0.05);
    g_assert_cmpfloat(weak, <, strong / 2);
    g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 5 / 6.0, 0.4, 1 / 6.0, 0.2)), <, -0.4);
    g_assert_cmpfloat(fabs(tl_easel_warmth(easel, part(area, 0, 0.4, 1 / 6.0, 0.2))), <, 0.01);
    g_assert_cmpfloat(fabs(tl_easel_warmth(easel, part(area, 1 / 6.0, 0.2, 1 / 6.0, 0.2))), <,
                      0.01);

    scene->focus.opacity = 0;
    tl_easel_wipe(easel);
    draw_traces(easel, scene);
    g_assert_cmpfloat(fabs(tl_easel_warmth(easel, part(area, 1 / 6.0, 0.4, 1 / 6.0, 0.2))), <,
                      0.01);
}

static void test_matrix(void)
{
    TlScene *scene = planted_pair();
    const float *picture = tl_easel_picture(scene);
    for (int32_t dark = 0; dark < 2; dark++) {
        TlEasel *easel = tl_easel_new(420, 280, dark);
        const TlRect area = tl_input_plot_draw(&easel->canvas, scene, picture, NULL, easel->bounds);
        g_assert_cmpfloat(area.width, ==, area.height);
        g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 0.75, 0.25, 0.25, 0.25)), >, 0.5);
        g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 0.25, 0.75, 0.25, 0.25)), <, 0.02);

        g_auto(TlHit) hit;
        tl_hit_init(&hit);
        /* Scale 12 of Fp2 is 6.4 Hz. */
        g_assert_true(tl_input_plot_hit(scene, picture, area, area.x + 0.9 * area.width,
                                        area.y + area.height * 41.5 / 120, &hit));
        g_assert_cmpint(hit.channel, ==, FP2);
        g_assert_cmpint(hit.partner, ==, O2);
        g_assert_cmpint(hit.band, ==, TL_BAND_THETA);
        tl_test_assert_contains(hit.readout->str, "Fp2  ·  6.4 Hz (theta)  ·  O2");
    }
}

static void test_every_representation(void)
{
    g_auto(GStrv) names = tl_representation_names();
    for (size_t i = 0; names[i] != NULL; i++) {
        g_test_message("%s", names[i]);
        TlScene *scene = tl_easel_scene(names[i]);
        const TlAxes *axes = &scene->analysis->model->recipe->axes;
        tl_easel_plant(scene, TL_METHOD_LRP, TL_RESOLVES_CHANNELS, (TlRect){0.5, 0, 0.5, 1},
                       (const float[]){1, 1, 1});
        const float *picture = tl_easel_picture(scene);
        TlEasel *easel = tl_easel_new(420, 280, false);
        const TlRect area = tl_input_plot_draw(&easel->canvas, scene, picture, NULL, easel->bounds);
        if (axes->columns == TL_AXIS_FEATURE) {
            /* A table's cell sums its features, so half of them warm all of it. */
            g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 0, 0, 0.5, 1)), >, 0.4);
            g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 0.5, 0, 0.5, 1)), >, 0.4);
            continue;
        }
        g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 0.5, 0, 0.5, 1)), >, 0.4);
        g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 0, 0, 0.5, 1)), <, 0.02);
        /* Labels below it, and a colour bar beside it. */
        g_assert_cmpfloat(
            tl_easel_ink(easel, (TlRect){area.x, tl_rect_bottom(area) + 4, area.width, 12}), >,
            0.3);
        g_assert_cmpfloat(tl_easel_warmth(easel, (TlRect){tl_rect_right(area) + 22, area.y, 5, 5}),
                          >, 0.5);

        g_auto(TlHit) hit;
        tl_hit_init(&hit);
        g_assert_true(tl_input_plot_hit(scene, picture, area, tl_rect_right(area) - 1,
                                        tl_rect_bottom(area) - 1, &hit));
        g_assert_cmpint(hit.channel, ==, axes->rows == TL_AXIS_NONE ? -1 : O2);
        /* The segment runs from 4 to 8 s, and a column stands for its middle. */
        if (axes->columns == TL_AXIS_TIME)
            g_assert_cmpfloat_with_epsilon(hit.time_s, 8 - 2 / (double)axes->n_times, 0.02);
        else
            g_assert_true(isnan(hit.time_s));
        g_assert_cmpint(hit.band != TL_BAND_NONE, ==, axes->n_frequencies > 0);
    }
}

static TlRect draw_scalogram(TlEasel *easel, TlScene *scene, TlScalogram **scalogram)
{
    g_autoptr(GError) error = NULL;
    scene->focus.channel = FP2;
    *scalogram = tl_scalogram_new(scene->recording, scene->analysis->model->recipe, FP2, 0,
                                  TL_EASEL_SECONDS, 400, NULL, &error);
    g_assert_no_error(error);
    return tl_scalogram_plot_draw(&easel->canvas, scene, *scalogram, NULL, easel->bounds);
}

static void test_scalogram(void)
{
    TlScene *scene = tl_easel_scene("scalogram");
    /* The lower half of Fp2's frequencies, in the first half of the middle segment. */
    tl_easel_plant(scene, TL_METHOD_LRP, EVERYTHING, (TlRect){0, 0.375, 0.5, 0.125},
                   (const float[]){0, 1, 0});
    TlEasel *easel = tl_easel_new(900, 228, false);
    g_autoptr(TlScalogram) scalogram = NULL;
    const TlRect area = draw_scalogram(easel, scene, &scalogram);
    g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 2 / 6.0, 0.5, 1 / 6.0, 0.5)), >, 0.5);
    g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 2 / 6.0, 0, 1 / 6.0, 0.5)), <, 0.02);
    g_assert_cmpfloat(tl_easel_warmth(easel, part(area, 3 / 6.0, 0.5, 1 / 6.0, 0.5)), <, 0.02);

    const TlRect traces = draw_traces(tl_easel_new(900, 400, false), scene);
    g_assert_cmpfloat(area.x, ==, traces.x);
    g_assert_cmpfloat(area.width, ==, traces.width);
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    g_assert_true(tl_scalogram_plot_hit(scene, scalogram, area, area.x + 50, area.y + 1, &hit));
    tl_test_assert_contains(hit.readout->str, "76.8 Hz (above Nyquist)");
}

/* The darkest and the lightest green along a line differ by this much. */
static double contrast_along(TlEasel *easel, TlRect line)
{
    double low = 1;
    double high = 0;
    for (int32_t i = 0; i < (int32_t)line.width; i++) {
        const double green = tl_easel_pixel(easel, line.x + i, line.y).green;
        low = fmin(low, green);
        high = fmax(high, green);
    }
    return high - low;
}

static void test_power_shows_through_heat(void)
{
    TlScene *scene = tl_easel_scene("scalogram");
    tl_easel_plant(scene, TL_METHOD_LRP, EVERYTHING, (TlRect){0, 0, 1, 1},
                   (const float[]){1, 1, 1});
    scene->focus.opacity = 1;
    TlEasel *easel = tl_easel_new(900, 228, false);
    g_autoptr(TlScalogram) scalogram = NULL;
    const TlRect line = part(draw_scalogram(easel, scene, &scalogram), 0.05, 0.7, 0.2, 0);
    g_assert_cmpfloat(contrast_along(easel, line), >, 0.1);
}

static void test_coarse_method_stays_off_the_scalogram(void)
{
    TlScene *scene = planted_pair();
    TlEasel *heated = tl_easel_new(900, 228, false);
    TlEasel *plain = tl_easel_new(900, 228, false);
    g_autoptr(TlScalogram) first = NULL;
    g_autoptr(TlScalogram) second = NULL;
    const TlRect area = draw_scalogram(heated, scene, &first);
    scene->explanation = NULL;
    draw_scalogram(plain, scene, &second);
    g_assert_cmpfloat(tl_easel_warmth(heated, area), ==, tl_easel_warmth(plain, area));
    g_assert_cmpfloat(tl_easel_warmth(heated, (TlRect){area.x + area.width / 2, area.y - 6, 20, 3}),
                      >, 0.5);
}

static void test_scalp(void)
{
    TlScene *scene = planted_pair();
    TlEasel *easel = tl_easel_new(360, 300, false);
    const TlRect area = tl_scalp_plot_draw(&easel->canvas, scene, easel->bounds);
    size_t n_arc_hits = 0;
    size_t n_electrode_hits[5] = {0};
    double warmth[5] = {0};
    for (int32_t y = 0; y < 300; y += 3) {
        for (int32_t x = 0; x < 360; x += 3) {
            g_auto(TlHit) hit;
            tl_hit_init(&hit);
            if (!tl_scalp_plot_hit(scene, area, x, y, &hit))
                continue;
            if (hit.partner >= 0) {
                tl_test_assert_contains(hit.readout->str, "Fp2–O2");
                n_arc_hits++;
                continue;
            }
            /* Nose up, and the right side of the head on the right. */
            g_assert_cmpint(y < 150, ==, hit.channel <= FP2);
            g_assert_cmpint(x > area.x + area.width / 2, ==,
                            hit.channel == FP2 || hit.channel == O2);
            n_electrode_hits[hit.channel]++;
            warmth[hit.channel] += tl_easel_warmth(easel, (TlRect){x, y, 1, 1});
        }
    }
    g_assert_cmpuint(n_arc_hits, >, 0);
    for (size_t i = 1; i < 5; i++) {
        g_assert_cmpuint(n_electrode_hits[i], >, 0);
        g_assert_cmpint(warmth[i] / (double)n_electrode_hits[i] > 0.3, ==, i == FP2 || i == O2);
    }

    tl_easel_plant(scene, TL_METHOD_HIRESCAM, 0, (TlRect){0, 0, 1, 1}, (const float[]){1, 1, 1});
    g_assert_cmpfloat(tl_scalp_plot_draw(&easel->canvas, scene, easel->bounds).width, ==, 0);
}

static void test_overview(void)
{
    TlScene *scene = tl_easel_scene("raw");
    scene->focus.to_s = 0.2;
    TlEasel *easel = tl_easel_new(900, 70, false);
    const TlRect area = tl_overview_plot_draw(&easel->canvas, scene, easel->bounds);
    for (int32_t segment = 0; segment < 3; segment++)
        for (int32_t lane = 0; lane < 2; lane++)
            g_assert_cmpint(
                tl_easel_ink(easel, part(area, segment / 3.0, lane / 2.0, 1 / 3.0, 0.5)) > 0.3, ==,
                lane == (segment == 1));
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    g_assert_true(tl_overview_plot_hit(scene, area, area.x + area.width / 2, area.y, &hit));
    tl_test_assert_contains(hit.readout->str, "B-like pattern, 0.99");
    const TlResult result = tl_analysis_result(scene->analysis);
    g_autofree char *tally = tl_wording_tally(scene->analysis, &result);
    tl_test_assert_contains(tally, "2 of 3 segments");
}

static void test_no_size_breaks_a_plot(void)
{
    TlScene *scene = planted_pair();
    const float *picture = tl_easel_picture(scene);
    for (int32_t side = 1; side < 200; side = 2 * side + 1) {
        TlEasel *easel = tl_easel_new(side, side, false);
        g_autoptr(TlScalogram) scalogram = NULL;
        draw_traces(easel, scene);
        draw_scalogram(easel, scene, &scalogram);
        tl_overview_plot_draw(&easel->canvas, scene, easel->bounds);
        tl_input_plot_draw(&easel->canvas, scene, picture, NULL, easel->bounds);
        tl_scalp_plot_draw(&easel->canvas, scene, easel->bounds);
        g_assert_cmpint(cairo_status(easel->canvas.cr), ==, CAIRO_STATUS_SUCCESS);
    }
}

static const char *write_figure(const TlScene *scene, const TlExplanation *second, int64_t segment,
                                const char *name, GError **error)
{
    const char *path = tl_test_scratch(name);
    tl_figure_write(scene->recording, scene->analysis, scene->explanation, second, segment, path,
                    error);
    return path;
}

static void test_figure(void)
{
    const TlScene *scene = planted_pair();
    g_autoptr(GError) error = NULL;
    cairo_surface_t *one = cairo_image_surface_create_from_png(
        write_figure(scene, NULL, TL_FIGURE_STRONGEST, "one.PNG", &error));
    cairo_surface_t *two = cairo_image_surface_create_from_png(
        write_figure(scene, scene->explanation, 0, "two.png", &error));
    g_assert_no_error(error);
    TlEasel easel = {one, .bounds = {0, 0, cairo_image_surface_get_width(one),
                                     cairo_image_surface_get_height(one)}};
    /* The strongest segment is drawn, so two of the five traces lie on full heat. */
    g_assert_cmpfloat(tl_easel_warmth(&easel, part(easel.bounds, 0.4, 0.1, 0.1, 0.4)), >, 0.1);
    g_assert_cmpfloat(cairo_image_surface_get_width(two), >, 1.9 * easel.bounds.width);
    cairo_surface_destroy(one);
    cairo_surface_destroy(two);

    g_autofree char *svg = NULL;
    g_file_get_contents(write_figure(scene, NULL, 1, "one.svg", &error), &svg, NULL, NULL);
    tl_test_assert_contains(svg, "</svg>");
    write_figure(scene, NULL, 1, "one.jpg", &error);
    tl_assert_failure(error, TL_ERROR_USAGE, ".png or .svg");
    g_assert_false(
        g_file_test(write_figure(scene, NULL, 3, "late.png", &error), G_FILE_TEST_EXISTS));
    tl_assert_failure(error, TL_ERROR_USAGE, "segment 3");
}

static void test_samples_have_a_unit(void)
{
    const TlRecipe *raw = tl_easel_scene("raw")->analysis->model->recipe;
    g_autofree char *in_volts = tl_input_quantity(raw, NULL);
    g_autofree char *unknown = tl_input_quantity(raw, &(TlChannel){0});
    g_autofree char *computed =
        tl_input_quantity(tl_easel_scene("cwt-correlation")->analysis->model->recipe, NULL);
    g_assert_cmpstr(in_volts, ==, "Amplitude (µV)");
    g_assert_cmpstr(unknown, ==, "Amplitude (a.u.)");
    g_assert_cmpstr(computed, ==, "Correlation r");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/heat/traces", test_traces);
    g_test_add_func("/heat/matrix", test_matrix);
    g_test_add_func("/heat/every-representation", test_every_representation);
    g_test_add_func("/heat/scalogram", test_scalogram);
    g_test_add_func("/heat/power-shows-through", test_power_shows_through_heat);
    g_test_add_func("/heat/coarse-method", test_coarse_method_stays_off_the_scalogram);
    g_test_add_func("/heat/scalp", test_scalp);
    g_test_add_func("/heat/overview", test_overview);
    g_test_add_func("/heat/samples-have-a-unit", test_samples_have_a_unit);
    g_test_add_func("/heat/any-size", test_no_size_breaks_a_plot);
    g_test_add_func("/heat/figure", test_figure);
    return g_test_run();
}
