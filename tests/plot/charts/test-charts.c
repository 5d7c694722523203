/* Each chart puts its figures where its axes say, in light and dark, and survives bad ones. */
#include "../tl-easel.h"

#include "tl-chart-marks.h"
#include "tl-confusion-chart.h"
#include "tl-line-chart.h"
#include "tl-row-chart.h"
#include "tl-scalp-chart.h"
#include "tl-selection-chart.h"

#include <math.h>

static const char *const classes[] = {"<b>A</b>", "B & C", "D", NULL};

typedef struct {
    TlEasel *easel;
    TlRect area;
} Drawn;

static Drawn draw(const TlChart *chart, const void *dark)
{
    TlEasel *easel = tl_easel_new(520, 340, dark != NULL);
    return (Drawn){easel, chart->draw(chart, &easel->canvas, easel->bounds)};
}

/* Places are fractions of the area, from its top left. */
static TlRect spot(Drawn drawn, double across, double down)
{
    return (TlRect){drawn.area.x + across * drawn.area.width - 1,
                    drawn.area.y + down * drawn.area.height - 1, 3, 3};
}

static bool has_color(Drawn drawn, double across, double down, TlLook look)
{
    const TlColor wanted = tl_look_color(look, drawn.easel->canvas.style);
    const TlRect rect = spot(drawn, across, down);
    for (int32_t y = 0; y < 3; y++)
        for (int32_t x = 0; x < 3; x++) {
            const TlColor found = tl_easel_pixel(drawn.easel, rect.x + x, rect.y + y);
            const double distance = fabs(found.red - wanted.red) +
                                    fabs(found.green - wanted.green) +
                                    fabs(found.blue - wanted.blue);
            if (distance < 0.1)
                return true;
        }
    return false;
}

static void assert_labelled(Drawn drawn)
{
    const TlRect area = drawn.area;
    const TlRect margins[] = {
        {0, area.y, area.x - 6, area.height},
        {area.x, tl_rect_bottom(area) + 6, area.width, 12},
        {0, 0, 300, 16},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(margins); i++)
        g_assert_cmpfloat(tl_easel_ink(drawn.easel, margins[i]), >, 0.3);
}

static void test_unit_curves(const void *dark)
{
    const TlLook look = {TL_HUE_BLUE};
    g_autoptr(TlChart) chart = tl_line_chart_new_unit("x", "y", "Chance");
    tl_line_chart_add(chart, "People", look, (const double[]){0, 0.13, 0.13, 1},
                      (const double[]){0, 0, 0.87, 0.87}, 4);
    const Drawn drawn = draw(chart, dark);
    g_assert_true(has_color(drawn, 0.13, 0.45, look));
    g_assert_true(has_color(drawn, 0.55, 0.13, look));
    g_assert_false(has_color(drawn, 0.55, 0.87, look));
    assert_labelled(drawn);
}

static void test_steps(const void *dark)
{
    const TlLook look = {TL_HUE_ORANGE, .marked = true};
    g_autoptr(TlChart) chart = tl_line_chart_new_steps("Pass", "Loss", 5);
    tl_line_chart_add(chart, "Training", look, NULL, (const double[]){2, NAN, 0.5}, 3);
    tl_line_chart_add(chart, "Validation", look, NULL, (const double[]){NAN, INFINITY}, 2);
    const Drawn drawn = draw(chart, dark);
    g_assert_true(has_color(drawn, 0, 0, look));
    g_assert_true(has_color(drawn, 0.5, 0.75, look));
    g_assert_false(has_color(drawn, 0.75, 0.75, look));
    tl_test_assert_contains(chart->description->str, "Training: from 2 to 0.5.");
    g_assert_null(strstr(chart->description->str, "Validation"));
}

static void test_bars(const void *dark)
{
    g_autoptr(TlChart) chart = tl_row_chart_new_bars("Share", classes, false);
    tl_row_chart_add_bars(chart, "first", (const double[]){0, 30, 0});
    tl_row_chart_add_bars(chart, "second", (const double[]){0, -10, NAN});
    const Drawn drawn = draw(chart, dark);
    const TlLook second_class = {1};
    g_assert_true(has_color(drawn, 0.97, 0.25, second_class));
    g_assert_false(has_color(drawn, 0.2, 0.25, second_class));
    g_assert_true(has_color(drawn, 0.03, 0.75, second_class));
    g_assert_false(has_color(drawn, 0.4, 0.75, second_class));
    assert_labelled(drawn);
    tl_test_assert_contains(chart->description->str, "second, B & C: −10.");
}

static void test_estimates(const void *dark)
{
    g_autoptr(TlChart) chart = tl_row_chart_new_estimates("AUC", 0.5);
    tl_row_chart_add_estimate(chart, "Model", (TlEstimate){0.9, NAN, NAN}, true);
    tl_row_chart_add_estimate(chart, "Control", (TlEstimate){0.45, 0.3, 0.65}, false);
    const Drawn drawn = draw(chart, dark);
    const TlLook control = {TL_HUE_BLUE};
    g_assert_true(has_color(drawn, 0.9, 0.25, (TlLook){TL_HUE_ORANGE}));
    g_assert_true(has_color(drawn, 0.32, 0.75, control));
    g_assert_true(has_color(drawn, 0.63, 0.75, control));
    g_assert_false(has_color(drawn, 0.28, 0.75, control));
    g_assert_false(has_color(drawn, 0.67, 0.75, control));
    assert_labelled(drawn);
}

/* Shade follows the share of the true class, and not the count. */
static void test_confusion(const void *dark)
{
    g_autoptr(TlChart) chart =
        tl_confusion_chart_new(classes, (const double[]){0, 2, 0, 25, 25, 0, 0, 0, 0});
    const Drawn drawn = draw(chart, dark);
    const double whole = tl_easel_ink(drawn.easel, spot(drawn, 0.37, 0.04));
    const double half = tl_easel_ink(drawn.easel, spot(drawn, 0.04, 0.37));
    const double none = tl_easel_ink(drawn.easel, spot(drawn, 0.04, 0.71));
    g_assert_cmpfloat(whole, >, half + 0.15);
    g_assert_cmpfloat(half, >, none + 0.15);
    tl_test_assert_contains(chart->description->str, "<b>A</b> taken for B & C: 2.");
}

static void test_scalp(const void *dark)
{
    g_autoptr(TlChart) chart = tl_scalp_chart_new((const char *const[]){"Fz", "Pz", NULL},
                                                  (const double[]){4, -4}, NULL, 4, "Relevance");
    const Drawn drawn = draw(chart, dark);
    g_assert_cmpfloat(tl_easel_warmth(drawn.easel, (TlRect){200, 90, 70, 70}), >, 0.03);
    g_assert_cmpfloat(tl_easel_warmth(drawn.easel, (TlRect){200, 195, 70, 70}), <, -0.03);
}

/* Of Fp1, Fp2, O1 and O2, the model kept O1, whose upper frequencies were relevant. */
static TlChart *selection_chart(int32_t n_extra_values)
{
    static const char text[] =
        "{\"format\": \"tracelight-recipe\", \"version\": 1, \"name\": \"kept\", \"channels\": "
        "[\"O1\"], \"rate_hz\": 128, \"segments\": {\"length_s\": 1}, \"representation\": "
        "{\"kind\": \"spectrum\"}}";
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecipe) recipe = tl_recipe_parse(text, -1, "kept", &error);
    g_assert_no_error(error);
    double map[4 * 64 + 1] = {0};
    for (size_t i = 32; i < 64; i++)
        map[2 * 64 + i] = 1e-5;
    g_autoptr(JsonObject) card = tl_card_new("kept", classes);
    JsonObject *selection = tl_json_add_object(card, "selection");
    tl_json_set_strings(selection, "channels",
                        (const char *const[]){"Fp1", "Fp2", "O1", "O2", NULL});
    tl_json_set_numbers(selection, "map", map, 4 * 64 + (size_t)n_extra_values);
    g_autoptr(TlModelInfo) info = tl_model_info_new(recipe, card, "0", &error);
    g_assert_no_error(error);
    return tl_selection_chart_new(info);
}

static void test_selection(const void *dark)
{
    g_autoptr(TlChart) chart = selection_chart(0);
    const Drawn drawn = draw(chart, dark);
    g_assert_cmpfloat(tl_easel_warmth(drawn.easel, spot(drawn, 0.75, 0.625)), >, 0.4);
    g_assert_cmpfloat(tl_easel_ink(drawn.easel, spot(drawn, 0.25, 0.625)), <, 0.05);
    g_assert_cmpfloat(tl_easel_ink(drawn.easel, spot(drawn, 0.75, 0.375)), <, 0.05);
    for (int32_t row = 0; row < 4; row++)
        g_assert_cmpint(
            has_color(drawn, -8 / drawn.area.width, (row + 0.5) / 4, (TlLook){TL_HUE_BLUE}), ==,
            row == 2);
    assert_labelled(drawn);
    g_assert_null(selection_chart(1));
    g_assert_null(selection_chart(-4 * 64));
}

static void test_no_room_and_no_data(const void *dark)
{
    TlChart *charts[] = {
        tl_line_chart_new_steps("x", "y", 0),
        tl_row_chart_new_bars("x", classes, true),
        tl_row_chart_new_estimates("x", 0.5),
        tl_confusion_chart_new(classes, (const double[9]){0}),
        tl_scalp_chart_new(classes, (const double[3]){0}, (const double[9]){0}, 0, "x"),
        selection_chart(0),
    };
    TlEasel *easel = tl_easel_new(300, 200, dark != NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++) {
        charts[i]->draw(charts[i], &easel->canvas, (TlRect){0, 0, 1, 1});
        tl_easel_wipe(easel);
        charts[i]->draw(charts[i], &easel->canvas, easel->bounds);
        g_assert_cmpint(cairo_status(easel->canvas.cr), ==, CAIRO_STATUS_SUCCESS);
        g_assert_cmpfloat(tl_easel_ink(easel, easel->bounds), >, 0.3);
        tl_chart_free(charts[i]);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        GTestDataFunc run;
    } tests[] = {
        {"unit-curves", test_unit_curves},
        {"steps", test_steps},
        {"bars", test_bars},
        {"estimates", test_estimates},
        {"confusion", test_confusion},
        {"scalp", test_scalp},
        {"selection", test_selection},
        {"no-room-and-no-data", test_no_room_and_no_data},
    };
    tl_test_init(&argc, &argv);
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(tests); i++) {
        g_autofree char *path =
            g_strconcat("/charts/", tests[i / 2].name, i % 2 == 1 ? "/dark" : "/light", NULL);
        g_test_add_data_func(path, i % 2 == 1 ? tests : NULL, tests[i / 2].run);
    }
    return g_test_run();
}
