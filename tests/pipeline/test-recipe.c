/* Reading recipes, and laying their pictures into a network's input. */
#include "tl-attribution.h"
#include "tl-graph.h"
#include "tl-test-signals.h"

static TlRecipe *open_saved_as(const char *encoding, const char *title, GError **error)
{
    g_autofree char *text = g_strdup_printf(
        "{\"format\": \"tracelight-recipe\", \"version\": 1,\r\n\"title\": \"%s\","
        " \"channels\": [\"Cz\"], \"rate_hz\": 128, \"segments\": {\"length_s\": 2},"
        " \"representation\": {\"kind\": \"raw\"}}",
        title);
    size_t size = 0;
    g_autofree char *saved = g_convert(text, -1, encoding, "UTF-8", NULL, &size, NULL);
    return tl_recipe_open(tl_test_write("saved.json", saved, (gssize)size), error);
}

static void test_recipes_as_editors_save_them(void)
{
    const char *const encodings[] = {"UTF-16", "UTF-16BE", "WINDOWS-1252"};
    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        g_autoptr(TlRecipe) recipe = open_saved_as(encodings[i], "Niños", &error);
        g_assert_no_error(error);
        g_assert_cmpstr(recipe->title, ==, "Niños");
    }
    g_assert_null(open_saved_as("GBK", "儿童队列", &error));
    tl_test_assert_contains(error->message, "UTF-8");
}

static void test_bundled_recipes_build(void)
{
    const struct {
        const char *name;
        TlShape input;
    } cases[] = {
        {"band-net", {3, {6, 19, 19}}},      {"band-power", {1, {6}}},
        {"cwt-net", {3, {1, 360, 360}}},     {"cwt-net-clinic", {3, {1, 360, 360}}},
        {"spectrum-net", {3, {1, 17, 192}}}, {"ecg-net", {2, {1, 2000}}},
        {"ersp-net", {3, {7, 22, 20}}},      {"ersp-lstm", {3, {7, 22, 20}}},
        {"ersp-shallow", {3, {7, 22, 20}}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(TlRecipe) recipe = tl_test_recipe(cases[i].name, NULL);
        const TlLayout layout = tl_layout_default(recipe);
        g_assert_true(tl_shape_equal(&layout.shape, &cases[i].input));
        g_autoptr(TlNetwork) network =
            tl_network_new_from_layers(&layout.shape, recipe->layers, 3, 0, NULL);
        g_assert_cmpuint(tl_network_n_outputs(network), ==, 3);
    }
    g_autoptr(TlRecipe) clinic = tl_test_recipe("cwt-net-clinic", NULL);
    g_assert_cmpuint(clinic->n_samples, ==, 10625);
    g_assert_cmpfloat(clinic->axes.frequencies_hz[0], ==, 300);
}

static void test_spectrum_net_has_the_papers_shapes(void)
{
    /* At the paper's size, 9 x 375, the first dense layer takes 2,112 values. */
    g_autoptr(TlRecipe) recipe = tl_test_recipe("spectrum-net", NULL);
    g_autoptr(TlNetwork) network =
        tl_network_new_from_layers(&(TlShape){3, {1, 9, 375}}, recipe->layers, 2, 0, NULL);
    g_assert_cmpuint(tl_network_n_parameters(network), ==,
                     6 * 41 + 16 * 43 + 80 * 2113 + 30 * 81 + 2 * 31);
}

static void test_ecg_net_has_the_papers_shapes(void)
{
    static const int64_t expected[][2] = {{8, 1998}, {8, 999},  {16, 997}, {16, 498}, {32, 496},
                                          {32, 248}, {64, 246}, {64, 123}, {128, 121}};
    g_autoptr(TlRecipe) recipe = tl_test_recipe("ecg-net", NULL);
    const TlLayout layout = tl_layout_default(recipe);
    g_autoptr(TlNetwork) network =
        tl_network_new_from_layers(&layout.shape, recipe->layers, 3, 0, NULL);
    size_t n_found = 0;
    for (int32_t i = 0; i < tl_graph_n_nodes(network); i++) {
        const TlNode *node = tl_graph_node(network, i);
        if (node->op != &tl_op_conv && node->op != &tl_op_max_pool)
            continue;
        g_assert_cmpuint(n_found, <, G_N_ELEMENTS(expected));
        const TlShape shape = {3, {1, expected[n_found][0], expected[n_found][1]}};
        g_assert_true(tl_shape_equal(&tl_graph_value(network, node->output)->shape, &shape));
        n_found++;
    }
    g_assert_cmpuint(n_found, ==, G_N_ELEMENTS(expected));
    g_assert_cmpuint(tl_network_n_parameters(network), ==,
                     8 * 4 + 16 * 25 + 32 * 49 + 64 * 97 + 128 * 193 + 32 * 129 + 2 * 32 + 3 * 33);
}

static void test_ersp_net_has_the_papers_size(void)
{
    g_autoptr(TlRecipe) recipe = tl_test_recipe("ersp-net", NULL);
    g_autoptr(TlNetwork) network =
        tl_network_new_from_layers(&(TlShape){3, {7, 22, 20}}, recipe->layers, 2, 0, NULL);
    g_assert_cmpfloat_with_epsilon((double)tl_network_n_parameters(network), 75000, 3000);
}

static void test_faults_are_named(void)
{
    const char *const cases[][2] = {
        {"channels=[]", "“channels” must name"},
        {"channels=['T3','T7']", "“T7” is named twice"},
        {"rate_hz=fast", "“rate_hz” must be a number"},
        {"rate_hz=100", "a notch at 50 Hz does not fit"},
        {"segments.length_s=0.01", "at least 8 samples"},
        {"segments.length_s=3600", "more than"},
        {"segments.lenght_s=4", "unknown setting “lenght_s”"},
        {"representation.kind=wavelets", "cwt-correlation"},
        {"representation={'kind':'band-power','band_edges_hz':[8,4]}", "rising frequencies"},
        {"representation={'kind':'band-power','band_edges_hz':[8]}", "rising frequencies"},
        {"filter={'high_pass_hz':30,'low_pass_hz':20}", "“low_pass_hz” must be"},
        {"filter={'design':'fir'}", "elliptic or blackman"},
        {"representation={'kind':'ersp','high_hz':64}", "stay below 64 Hz"},
        {"training.take=last", "first or middle"},
        {"training.batch=1", "“batch” must be"},
        {"format=other", "“format” must be"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(
            tl_test_try_recipe("cwt-net", (const char *const[]){cases[i][0], NULL}, &error));
        tl_test_assert_contains(error->message, "cwt-net: ");
        tl_assert_failure(error, TL_ERROR_DAMAGED, cases[i][1]);
    }
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_test_try_recipe("cwt-net", (const char *const[]){"version=2", NULL}, &error));
    tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "newer version");
    g_assert_null(tl_recipe_open("cwt", &error));
    tl_assert_failure(error, TL_ERROR_IO, "cwt-net");
    g_assert_null(tl_recipe_open(tl_test_write("empty.json", "", 0), &error));
    tl_assert_failure(error, TL_ERROR_DAMAGED, "empty.json");
}

static TlRecipe *raw_recipe(void)
{
    return tl_test_recipe("band-power", TL_TEST_FOUR_CHANNELS, "representation={'kind':'raw'}");
}

static void test_layouts_fit(void)
{
    g_autoptr(TlRecipe) recipe = raw_recipe();
    const struct {
        TlShape declared;
        TlLayout fitted;
    } cases[] = {
        {{2, {4, 512}}, {{2, {4, 512}}, false}},
        {{3, {4, 512, 1}}, {{3, {4, 512, 1}}, false}},
        {{3, {1, 4, -1}}, {{3, {1, 4, 512}}, false}},
        {{3, {-1, -1, -1}}, {{3, {1, 4, 512}}, false}},
        {{2, {-1, 4}}, {{2, {512, 4}}, true}},
        {{1, {2048}}, {{1, {2048}}, false}},
    };
    TlLayout layout;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_assert_true(tl_layout_fit(&layout, recipe, &cases[i].declared, NULL));
        g_assert_true(tl_shape_equal(&layout.shape, &cases[i].fitted.shape));
        g_assert_cmpint(layout.transposed, ==, cases[i].fitted.transposed);
    }
    g_autoptr(GError) error = NULL;
    g_assert_false(tl_layout_fit(&layout, recipe, &(TlShape){2, {8, 256}}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "takes 8 × 256, but the recipe gives 4 × 512");
}

static void test_transposed_layout(void)
{
    g_autoptr(TlRecipe) recipe = raw_recipe();
    const TlLayout layout = {{2, {512, 4}}, true};
    g_autofree float *picture = tl_test_noisy_rows(4, 512, 0);
    float input[2048];
    float back[2048];
    tl_layout_to_input(&layout, &recipe->axes, picture, input);
    g_assert_cmpfloat(input[7 * 4 + 2], ==, picture[2 * 512 + 7]);
    g_assert_cmpmem(tl_layout_to_picture(&layout, &recipe->axes, input, back), sizeof back, picture,
                    sizeof back);
    g_assert_cmpuint(tl_layout_resolves(&layout, &recipe->axes, &(TlResolution){.cell = {16, 4}}),
                     ==, TL_RESOLVES_TIME);
    const TlMethod method = tl_layout_adapt_method(&layout, recipe, &(TlMethod){0});
    g_assert_cmpmem(method.patch, 2 * sizeof(int64_t), ((int64_t[]){64, 1}), 2 * sizeof(int64_t));
}

static void test_resolution_of_the_matrix(void)
{
    g_autoptr(TlRecipe) recipe = tl_test_recipe("cwt-net", NULL);
    const TlLayout layout = tl_layout_default(recipe);
    g_assert_cmpuint(tl_layout_resolves(&layout, &recipe->axes, &(TlResolution){.cell = {1, 1, 1}}),
                     ==, TL_RESOLVES_CHANNELS | TL_RESOLVES_BANDS | TL_RESOLVES_TIME);
    g_assert_cmpuint(
        tl_layout_resolves(&layout, &recipe->axes, &(TlResolution){.cell = {1, 16, 16}}), ==,
        TL_RESOLVES_CHANNELS);
    const TlMethod method = tl_layout_adapt_method(&layout, recipe, &(TlMethod){0});
    g_assert_cmpmem(method.patch, 3 * sizeof(int64_t), ((int64_t[]){1, 30, 30}),
                    3 * sizeof(int64_t));
}

/* band-net's convolution takes a whole row, and every band, at once. */
static void test_resolution_after_mixing(void)
{
    g_autoptr(TlRecipe) recipe = tl_test_recipe("band-net", NULL);
    const TlLayout layout = tl_layout_default(recipe);
    g_assert_cmpuint(
        tl_layout_resolves(&layout, &recipe->axes, &(TlResolution){.cell = {6, 1, 19}}), ==,
        TL_RESOLVES_CHANNELS);
}

static void test_start_of_integrated_gradients(void)
{
    static const char *const names[] = {"features-hybrid", "features-svm", "band-net", "cwt-net"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(TlRecipe) recipe = tl_recipe_open(names[i], NULL);
        const TlLayout layout = tl_layout_default(recipe);
        g_assert_cmpint(tl_layout_adapt_method(&layout, recipe, &(TlMethod){0}).random_starts, ==,
                        g_str_has_prefix(names[i], "features-"));
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/recipe/bundled", test_bundled_recipes_build);
    g_test_add_func("/recipe/spectrum-net", test_spectrum_net_has_the_papers_shapes);
    g_test_add_func("/recipe/as-saved", test_recipes_as_editors_save_them);
    g_test_add_func("/recipe/faults", test_faults_are_named);
    g_test_add_func("/layout/fit", test_layouts_fit);
    g_test_add_func("/layout/transposed", test_transposed_layout);
    g_test_add_func("/layout/matrix", test_resolution_of_the_matrix);
    g_test_add_func("/layout/mixed", test_resolution_after_mixing);
    g_test_add_func("/recipe/ecg-net-has-the-papers-shapes", test_ecg_net_has_the_papers_shapes);
    g_test_add_func("/recipe/ersp-net-has-the-papers-size", test_ersp_net_has_the_papers_size);
    g_test_add_func("/recipe/start-of-integrated-gradients", test_start_of_integrated_gradients);
    return g_test_run();
}
