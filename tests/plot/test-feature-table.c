/* The table of features gives the right figures and units, as far as it has room. */
#include "tl-easel.h"

#include "tl-feature-table.h"
#include "tl-input-plot.h"
#include "tl-input-units.h"
#include "tl-ticks.h"

/* The later three of the six features are given all the relevance. */
static void test_one_feature(void)
{
    TlScene *scene = tl_easel_scene("features");
    tl_easel_plant(scene, TL_METHOD_LRP, TL_RESOLVES_CHANNELS, (TlRect){0.5, 0, 0.5, 1},
                   (const float[]){1, 1, 1});
    const float *picture = tl_easel_picture(scene);
    const TlAxes *axes = &scene->analysis->model->recipe->axes;
    for (size_t i = 0; i < axes->n_features; i++) {
        scene->focus.feature = i + 1;
        TlEasel *easel = tl_easel_new(420, 280, false);
        const TlRect area = tl_input_plot_draw(&easel->canvas, scene, picture, NULL, easel->bounds);
        const double warmth = tl_easel_warmth(easel, area);
        g_assert_true(i < 3 ? warmth < 0.02 : warmth > 0.4);
        g_auto(TlHit) hit;
        tl_hit_init(&hit);
        g_assert_true(tl_input_plot_hit(scene, picture, area, area.x + 1, area.y + 1, &hit));
        g_autofree char *value = tl_format_number(picture[i], 3);
        g_autofree char *phrase = g_strjoin(" ", axes->features[i].title, value, NULL);
        tl_test_assert_contains(hit.readout->str, phrase);
    }
}

static void test_features_have_units(void)
{
    static const char *const units[] = {"ln µV", "", "", "per sample", "", ""};
    TlScene *scene = tl_easel_scene("features");
    const float *picture = tl_easel_picture(scene);
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        g_autofree char *unit = tl_input_feature_unit(scene->analysis, scene->recording, i);
        g_assert_cmpstr(unit, ==, units[i]);
        g_autofree char *meaning = tl_input_describe_feature(scene->analysis, scene->recording, i);
        g_assert_true(g_str_has_suffix(meaning, *unit != '\0' ? unit : "."));
    }
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    g_assert_true(tl_input_plot_hit(scene, picture, (TlRect){0, 0, 99, 99}, 1, 1, &hit));
    g_autofree char *value = tl_format_number(picture[0], 3);
    g_autofree char *phrase = g_strdup_printf("log SD %s ln µV", value);
    tl_test_assert_contains(hit.readout->str, phrase);
}

/* Names do not run into each other, and no cell has a figure while a longer one has no room. */
static void test_narrow_table(void)
{
    static const float relevance[19 * 4 * 6] = {0};
    g_autoptr(TlRecipe) recipe = tl_recipe_open("features-svm", NULL);
    TlEasel *easel = tl_easel_new(210, (int32_t)tl_feature_table_least_height(recipe), false);
    const TlFeatureTable table = {recipe, NULL, relevance, 0, 3e-4, "", -1, TL_BAND_NONE};
    const TlRect area = tl_feature_table_draw(&easel->canvas, &table, easel->bounds);
    const double width = area.width / 4;
    const double height = area.height / 19;
    for (int32_t band = 0; band < 4; band++) {
        const TlRect name = {area.x + band * width, area.y - 27, width, 11};
        g_assert_cmpfloat(tl_easel_ink(easel, name), >, 0.3);
        g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){name.x, name.y, 4, name.height}), <, 1e-3);
    }
    for (int32_t row = 0; row < 19; row++)
        g_assert_cmpfloat(
            tl_easel_ink(easel, (TlRect){0, area.y + row * height + 3, area.x - 3, height - 6}), >,
            0.3);
    g_assert_cmpfloat(tl_easel_ink(easel, (TlRect){area.x + 3, area.y + 2, width - 6, height - 4}),
                      <, 0.1);
}

/* Two tables that differ in their values alone. A cell has room for one figure, not two. */
static void test_chosen_value_comes_first(void)
{
    static const float relevance[19 * 4 * 6] = {0};
    static const float values[2][19 * 4 * 6] = {{1}, {7}};
    g_autoptr(TlRecipe) recipe = tl_recipe_open("features-svm", NULL);
    const int32_t height = (int32_t)tl_feature_table_least_height(recipe);
    const unsigned char *pixels[2];
    size_t size = 0;
    for (size_t i = 0; i < 2; i++) {
        TlEasel *easel = tl_easel_new(290, height, false);
        const TlFeatureTable table = {recipe, values[i], relevance, 0, 0.3, "", -1, TL_BAND_NONE};
        tl_feature_table_draw(&easel->canvas, &table, easel->bounds);
        cairo_surface_flush(easel->surface);
        pixels[i] = cairo_image_surface_get_data(easel->surface);
        size = (size_t)height * (size_t)cairo_image_surface_get_stride(easel->surface);
    }
    g_assert_cmpint(memcmp(pixels[0], pixels[1], size), !=, 0);
}

/* The pixels of a table of one cell, whose skewness has this value and all the relevance. */
static GBytes *draw_skewness(const TlRecipe *recipe, int32_t width, float value)
{
    TlEasel *easel = tl_easel_new(width, 60, false);
    const TlFeatureTable table = {
        recipe, (const float[6]){0, value}, (const float[6]){0, 1}, -1, 0, "", -1, TL_BAND_NONE};
    tl_feature_table_draw(&easel->canvas, &table, easel->bounds);
    cairo_surface_flush(easel->surface);
    return g_bytes_new(cairo_image_surface_get_data(easel->surface),
                       60 * (size_t)cairo_image_surface_get_stride(easel->surface));
}

/* Cut short, both values would read "−0.00…". */
static void test_feature_is_rounded_to_fit(void)
{
    g_autoptr(TlRecipe) recipe = tl_recipe_parse(
        "{\"format\": \"tracelight-recipe\", \"version\": 1, \"channels\": [\"Cz\"],"
        " \"rate_hz\": 128, \"segments\": {\"length_s\": 2},"
        " \"representation\": {\"kind\": \"features\", \"band_edges_hz\": [4, 8]}}",
        -1, "one cell", NULL);
    size_t n_rounded = 0;
    for (int32_t width = 200; width < 320; width += 4) {
        g_autoptr(GBytes) seven = draw_skewness(recipe, width, -0.00688F);
        g_autoptr(GBytes) round_seven = draw_skewness(recipe, width, -0.007F);
        g_autoptr(GBytes) nine = draw_skewness(recipe, width, -0.00888F);
        n_rounded += g_bytes_equal(seven, round_seven) && !g_bytes_equal(seven, nine);
    }
    g_assert_cmpuint(n_rounded, >, 0);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/feature-table/one-feature", test_one_feature);
    g_test_add_func("/feature-table/features-have-units", test_features_have_units);
    g_test_add_func("/feature-table/chosen-value-comes-first", test_chosen_value_comes_first);
    g_test_add_func("/feature-table/narrow-table", test_narrow_table);
    g_test_add_func("/feature-table/feature-is-rounded-to-fit", test_feature_is_rounded_to_fit);
    return g_test_run();
}
