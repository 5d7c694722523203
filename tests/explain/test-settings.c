/* Choosing methods, layers and rules; and where on the input a coarse map lies. */
#include "tl-explainer.h"
#include "tl-geometry.h"
#include "tl-pass.h"
#include "tl-test-network.h"

#define ECG_BLOCK "{'type':'conv','filters':2,'kernel':[3],'activation':'relu'},"
#define ECG_POOL "{'type':'max-pool','size':[2]},"
#define ENDING "{'type':'flatten'},{'type':'dense'}"

static void test_usage(void)
{
    static const char *const faults[][4] = {
        {"saliency", NULL, NULL, "unknown explanation method “saliency” (known: gradcam, "},
        {"lrp", "conv1", NULL, "only for gradcam"},
        {"gradcam", NULL, "flat", "only for lrp"},
        {"lrp", NULL, "delta", "unknown LRP rule “delta” (known: epsilon-plus, "},
        {"lrp", NULL, "conv1=", "unknown LRP rule “”"},
        {"lrp", NULL, "gamma:", "do not fit"},
        {"lrp", NULL, "gamma:nan", "do not fit"},
        {"lrp", NULL, "epsilon:0", "do not fit"},
        {"lrp", NULL, "flat:1", "do not fit"},
        {"lrp", NULL, "z-box:1:-1", "do not fit"},
        {"lrp", NULL, "gamma,flat", "“flat” must be a layer"},
        {"lrp", NULL, "gamma,", "“” must be a layer"},
        {"lrp", NULL, "conv1=epsilon-plus", "a single rule"},
    };
    TlMethod method;
    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_assert_false(tl_method_init(&method, faults[i][0], faults[i][1], faults[i][2], &error));
        tl_assert_failure(error, TL_ERROR_USAGE, faults[i][3]);
    }
    g_autofree char *long_name = g_strnfill(128, 'a');
    g_assert_false(tl_method_init(&method, "gradcam", long_name, NULL, &error));
    tl_assert_failure(error, TL_ERROR_USAGE, "longer than 127");
}

static void test_equality(void)
{
    const TlMethod lrp = {TL_METHOD_LRP};
    g_assert_true(
        tl_method_equal(&lrp, &(TlMethod){TL_METHOD_LRP, .rules = "epsilon-plus", .patch = {3}}));
    g_assert_false(tl_method_equal(&lrp, &(TlMethod){TL_METHOD_LRP, .rules = "flat"}));
    g_assert_false(tl_method_equal(&lrp, &(TlMethod){TL_METHOD_LRP_EPSILON}));
    g_assert_false(
        tl_method_equal(&(TlMethod){TL_METHOD_GRADCAM}, &(TlMethod){TL_METHOD_GRADCAM, "conv1"}));
}

static void test_says_why_it_does_not_apply(void)
{
    g_autoptr(GError) error = NULL;
    const TlShape input = {2, {1, 12}};
    g_autoptr(TlNetwork) dense = tl_test_layers(&input, ENDING, 2);
    g_assert_null(tl_explainer_new(dense, &(TlMethod){TL_METHOD_HIRESCAM}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "HiResCAM needs a convolution");
    g_autoptr(TlNetwork) network = tl_test_layers(&input, ECG_BLOCK ECG_BLOCK ENDING, 2);
    g_assert_null(tl_explainer_new(network, &(TlMethod){TL_METHOD_GRADCAM, "dense1"}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "“dense1” (it can: conv1, conv2)");
    g_assert_null(
        tl_explainer_new(network, &(TlMethod){TL_METHOD_LRP, .rules = "relu1=flat"}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "(these do: conv1, conv2, dense1)");
}

static void assert_resolution(TlNetwork *network, const TlMethod *method,
                              const TlResolution *expected)
{
    g_autoptr(TlExplainer) explainer = tl_explainer_new(network, method, NULL);
    const TlResolution *found = tl_explainer_resolution(explainer);
    g_assert_true(tl_shape_equal(&found->shape, &expected->shape));
    for (int32_t axis = 0; axis < tl_network_input_shape(network)->rank; axis++) {
        g_assert_cmpint(found->cell[axis], ==, expected->cell[axis]);
        g_assert_cmpint(found->field[axis], ==, expected->field[axis]);
    }
}

static void test_resolutions(void)
{
    const TlMethod gradcam = {TL_METHOD_GRADCAM};
    const TlShape matrix = {3, {1, 360, 360}};
    g_autoptr(TlNetwork) cwt = tl_test_layers(&matrix, TL_TEST_CWT_NET(0.2), 2);
    assert_resolution(cwt, &gradcam, &(TlResolution){{2, {22, 22}}, {1, 16, 16}, {1, 78, 78}});
    assert_resolution(cwt, &(TlMethod){TL_METHOD_HIRESCAM, "conv2"},
                      &(TlResolution){{2, {180, 180}}, {1, 2, 2}, {1, 8, 8}});
    assert_resolution(cwt, &(TlMethod){TL_METHOD_LRP},
                      &(TlResolution){matrix, {1, 1, 1}, {1, 1, 1}});
    assert_resolution(cwt, &(TlMethod){TL_METHOD_OCCLUSION, .patch = {0, 30, 30}},
                      &(TlResolution){matrix, {1, 30, 30}, {1, 30, 30}});
    assert_resolution(cwt, &(TlMethod){TL_METHOD_OCCLUSION},
                      &(TlResolution){matrix, {1, 17, 16}, {1, 17, 16}});

    /* Its spatial filter mixes the six electrodes, so its last layer cannot name one. */
    g_autoptr(TlNetwork) eegnet = tl_test_onnx("eegnet");
    assert_resolution(eegnet, &gradcam, &(TlResolution){{2, {1, 12}}, {1, 6, 4}, {1, 6, 31}});
    g_autoptr(TlNetwork) shallow = tl_test_onnx("shallow");
    assert_resolution(shallow, &gradcam, &(TlResolution){{2, {1, 52}}, {5, 1}, {5, 9}});
    g_autoptr(TlNetwork) keras = tl_test_onnx("keras");
    assert_resolution(keras, &gradcam, &(TlResolution){{2, {4, 4}}, {2, 2, 2}, {6, 8, 2}});
    g_autoptr(TlNetwork) moved = tl_test_onnx("operators/moved");
    assert_resolution(moved, &gradcam, &(TlResolution){{2, {3, 12}}, {2, 2, 1}, {7, 2, 1}});
    /* The stem and two for each block: a projecting shortcut ends in its block's own activation. */
    g_autoptr(TlNetwork) resnet = tl_test_onnx("resnet");
    g_auto(GStrv) layers = tl_explainer_layers(resnet);
    g_assert_cmpuint(g_strv_length(layers), ==, 5);
}

static int32_t last_conv_output(const TlNetwork *network)
{
    int32_t last = tl_graph_n_nodes(network) - 1;
    while (tl_graph_node(network, last)->op != &tl_op_conv)
        last--;
    return tl_graph_node(network, last)->output;
}

/* Spreads a 1 in one cell of the last convolution, over an input of one channel. */
static void assert_cell(const char *layers, int64_t length, size_t cell, size_t first,
                        const float *shares, size_t count)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){2, {1, length}}, layers, 2);
    const TlGeometry geometry = tl_geometry_find(network, last_conv_output(network));
    g_autofree float *values = g_new0(float, tl_shape_size(&geometry.grid));
    g_autofree float *spread = g_new(float, length);
    g_autofree float *expected = g_new0(float, length);
    values[cell] = 1;
    memcpy(expected + first, shares, count * sizeof(float));
    tl_geometry_spread(&geometry, values, spread);
    tl_assert_close(spread, expected, length, 1e-6);
}

static void test_cells_lie_at_their_true_place(void)
{
    /* Cell 5 sees samples 20 to 37, and so stands for the four in their middle. */
    assert_cell(ECG_BLOCK ECG_POOL ECG_BLOCK ECG_POOL ECG_BLOCK ENDING, 100, 5, 27,
                (float[]){0.25F, 0.25F, 0.25F, 0.25F}, 4);
    /* Cell 0 sees samples 0 to 3, whose middle is between two. */
    assert_cell("{'type':'conv','filters':1,'kernel':[4]}," ENDING, 10, 0, 1, (float[]){0.5F, 0.5F},
                2);
    /* Cell 2 is centred on sample 4; cell 0 loses the half sample that lies in padding. */
    static const char strided[] =
        "{'type':'conv','filters':1,'kernel':[3],'stride':[2],'padding':'same'}," ENDING;
    assert_cell(strided, 9, 2, 3, (float[]){0.25F, 0.5F, 0.25F}, 3);
    assert_cell(strided, 9, 0, 0, (float[]){2.0F / 3, 1.0F / 3}, 2);
}

/* The first and the last place on `axis` of the input that one cell's gradient ever reaches. */
static void find_reach(TlNetwork *network, size_t cell, int32_t axis, int64_t reach[2])
{
    const TlShape *input = tl_network_input_shape(network);
    const int64_t stride = tl_shape_span(input, axis + 1, input->rank);
    g_autoptr(TlPass) pass = tl_pass_new_alone(network, &(TlPlanOptions){.input_gradient = true});
    reach[0] = INT64_MAX;
    reach[1] = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        g_autofree float *sample = tl_test_noise(tl_shape_size(input), seed);
        tl_pass_forward(pass, 0, sample);
        tl_pass_clear_gradients(pass);
        tl_pass_gradient(pass, network->output)[cell] = 1;
        tl_pass_backward(pass, 0);
        for (int64_t i = 0; i < (int64_t)tl_shape_size(input); i++) {
            if (tl_pass_gradient(pass, TL_INPUT_VALUE)[i] == 0)
                continue;
            reach[0] = MIN(reach[0], i / stride % input->dims[axis]);
            reach[1] = MAX(reach[1], i / stride % input->dims[axis]);
        }
    }
}

static void test_geometry_matches_gradients(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_onnx(name);
    tl_graph_finish(network, last_conv_output(network));
    const TlGeometry geometry = tl_geometry_find(network, network->output);
    const TlTrack *track = &geometry.tracks[geometry.grid.rank - 1];
    const int64_t cell = geometry.grid.dims[geometry.grid.rank - 1] / 2;
    int64_t reach[2];
    find_reach(network, cell, track->input_axis, reach);
    g_assert_cmpfloat((double)(reach[0] + reach[1]) / 2, ==,
                      track->centre + (double)cell * track->step);
    g_assert_cmpfloat((double)(reach[1] - reach[0] + 1), ==, track->field);
}

/* With positive weights and no biases, ecg-net answers a spike and nothing else. Its 121 cells,
 * stretched over the input, would put the first and the last spike about 30 samples out. */
static void test_ecg_heat_lands_on_its_cause(void)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){2, {1, 2000}}, TL_TEST_ECG_NET, 2);
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        for (int32_t i = 1; i <= tl_node_n_weights(node); i++)
            for (size_t w = 0; w < tl_graph_value_size(network, node->inputs[i]); w++)
                tl_graph_value(network, node->inputs[i])->constant[w] = i == 1 ? 0.1F : 0;
    }
    static const TlMethodKind kinds[] = {TL_METHOD_GRADCAM, TL_METHOD_HIRESCAM, TL_METHOD_LRP};
    /* A cell is 16 samples wide. HiResCAM shows only the first of those that tie for the pool. */
    static const double tolerances[] = {8, 16, 0.01};
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_autoptr(TlExplainer) explainer = tl_explainer_new(network, &(TlMethod){kinds[i]}, NULL);
        for (size_t spike = 100; spike < 2000; spike += 299) {
            float input[2000] = {0};
            input[spike] = 1;
            const float *heat = tl_explainer_run(explainer, input, 1).spread;
            double moment = 0;
            for (size_t t = 0; t < 2000; t++)
                moment += heat[t] * (double)t;

            g_assert_cmpfloat_with_epsilon(moment / tl_floats_sum(heat, 2000), (double)spike,
                                           tolerances[i]);
        }
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/settings/usage", test_usage);
    g_test_add_func("/settings/equality", test_equality);
    g_test_add_func("/settings/says-why-it-does-not-apply", test_says_why_it_does_not_apply);
    g_test_add_func("/settings/resolutions", test_resolutions);
    g_test_add_func("/settings/cells-lie-at-their-true-place", test_cells_lie_at_their_true_place);
    g_test_add_func("/settings/ecg-heat-lands-on-its-cause", test_ecg_heat_lands_on_its_cause);
    static const char *const geometric[] = {"eegnet", "keras", "one-output", "operators/moved",
                                            NULL};
    tl_test_add_each("/settings/geometry", geometric, test_geometry_matches_gradients);
    return g_test_run();
}
