/* Every method and LRP rule against PyTorch, and the identities that they must obey. */
#include "tl-explainer.h"
#include "tl-pass.h"
#include "tl-random.h"
#include "tl-runner.h"
#include "tl-test-network.h"

#include <math.h>

/* In the order of fixtures/make_maps.py. FIRST stands for the first convolution's name. */
static const struct {
    const char *method, *layer, *rules;
    double tolerance; /* of the largest value */
} CASES[] = {
    {"gradcam", "", "", 1e-4},
    {"hirescam", "", "", 1e-4},
    {"gradcam", "FIRST", "", 1e-4},
    {"hirescam", "FIRST", "", 1e-4},
    /* 64 steps against 1,000 */
    {"integrated-gradients", "", "", 2e-2},
    {"occlusion", "", "", 1e-4},
    {"lrp-epsilon", "", "", 1e-4},
    {"lrp", "", "", 1e-4},
    {"lrp", "", "epsilon-gamma", 1e-4},
    {"lrp", "", "epsilon-alpha2-beta1", 1e-4},
    {"lrp", "", "epsilon-plus-flat", 1e-4},
    {"lrp", "", "epsilon-alpha2-beta1-flat", 1e-4},
    {"lrp", "", "epsilon-gamma-box:-1:2", 1e-4},
    {"lrp", "", "epsilon:0.1", 1e-4},
    {"lrp", "", "gamma:0.5", 1e-4},
    {"lrp", "", "alpha-beta:1.5", 1e-4},
    {"lrp", "", "z-plus", 1e-4},
    /* These two send relevance to residual sums that are near zero, which magnify rounding. */
    {"lrp", "", "z-box", 5e-3},
    {"lrp", "", "flat", 5e-3},
    {"lrp", "", "z-plus, FIRST = gamma:2", 1e-4},
};

static TlExplainer *new_explainer(TlNetwork *network, const char *name, const char *layer,
                                  const char *rules)
{
    g_autoptr(GError) error = NULL;
    TlMethod method = {0};
    tl_method_init(&method, name, layer, rules, &error);
    g_assert_no_error(error);
    const int32_t rank = tl_network_input_shape(network)->rank;
    for (int32_t axis = 0; axis < rank; axis++)
        method.patch[axis] = axis == rank - 1 ? 7 : 2;
    TlExplainer *explainer = tl_explainer_new(network, &method, &error);
    g_assert_no_error(error);
    return explainer;
}

static char *name_first(const char *text, const TlNetwork *network)
{
    g_auto(GStrv) layers = tl_explainer_layers(network);
    GString *named = g_string_new(text);
    g_string_replace(named, "FIRST", layers[0], 1);
    return g_string_free(named, FALSE);
}

static void test_matches_pytorch(const void *name)
{
    g_autoptr(TlNetwork) read = tl_test_onnx(name);
    g_autoptr(TlNetwork) network = tl_test_round_trip(read);
    const size_t input_size = tl_shape_size(tl_network_input_shape(network));
    g_autofree float *samples = tl_test_samples(network, 2);
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    TlShape shape;
    g_autofree float *maps = tl_test_array("explain", name, "maps", &shape);
    size_t used = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_autofree char *layer = name_first(CASES[i].layer, network);
        g_autofree char *rules = name_first(CASES[i].rules, network);
        g_autoptr(TlExplainer) explainer = new_explainer(network, CASES[i].method, layer, rules);
        const size_t count = tl_shape_size(&tl_explainer_resolution(explainer)->shape);
        g_assert_cmpuint(used + count, <=, tl_shape_size(&shape));
        /* An earlier run must leave nothing behind. */
        tl_explainer_run(explainer, samples + input_size, 1);
        const TlRelevance relevance = tl_explainer_run(explainer, samples, 0);
        g_test_message("%s %s%s: %.1e", CASES[i].method, layer, rules,
                       tl_test_relative_error(relevance.values, maps + used, count));
        tl_assert_close(relevance.values, maps + used, count, CASES[i].tolerance);
        tl_assert_close(relevance.logits, tl_runner_forward(runner, samples),
                        tl_network_n_outputs(network), 1e-5);
        const double sum = tl_floats_sum(relevance.values, count);
        g_assert_cmpfloat_with_epsilon(tl_floats_sum(relevance.spread, input_size), sum,
                                       1e-5 * (1 + fabs(sum)));
        if (g_str_has_prefix(CASES[i].method, "lrp"))
            g_assert_cmpfloat_with_epsilon(relevance.absorbed, relevance.logit - sum, 1e-6);
        else
            g_assert_true(isnan(relevance.absorbed));
        used += count;
    }
    g_assert_cmpuint(used, ==, tl_shape_size(&shape));
}

static void test_integrated_gradients_are_complete(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_onnx(name);
    const size_t count = tl_shape_size(tl_network_input_shape(network));
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autofree float *zeros = g_new0(float, count);
    g_autoptr(TlExplainer) explainer = new_explainer(network, "integrated-gradients", NULL, NULL);
    const double at_zero = tl_explainer_run(explainer, zeros, 1).logit;
    const TlRelevance relevance = tl_explainer_run(explainer, sample, 1);
    const double rise = relevance.logit - at_zero, sum = tl_floats_sum(relevance.values, count);
    g_test_message("sum %.4f, rise %.4f", sum, rise);
    g_assert_cmpfloat_with_epsilon(sum, rise, 0.01 * fabs(rise) + 1e-3);
}

/* Between them these have every operator that is linear or piecewise so through zero. */
static const char *const RELU_NETWORKS[] = {"resnet",
                                            "keras",
                                            "cwt",
                                            "operators/pools",
                                            "operators/layout",
                                            "operators/foldable",
                                            "operators/products",
                                            "operators/axes-as-attributes",
                                            "operators/fusable",
                                            NULL};

static void test_epsilon_is_gradient_times_input(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_onnx(name);
    const size_t count = tl_shape_size(tl_network_input_shape(network));
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autoptr(TlExplainer) explainer = new_explainer(network, "lrp", NULL, "epsilon:1e-9");
    g_autoptr(TlPass) pass =
        tl_pass_new_alone(network, &(TlPlanOptions){.input_gradient = true, .unfused = true});
    tl_pass_forward(pass, 0, sample);
    for (size_t k = 0; k < tl_network_n_outputs(network); k++) {
        tl_pass_clear_gradients(pass);
        tl_pass_gradient(pass, network->output)[k] = 1;
        tl_pass_backward(pass, 0);
        const float *gradient = tl_pass_gradient(pass, TL_INPUT_VALUE);
        const float *relevance = tl_explainer_run(explainer, sample, k).values;
        for (size_t i = 0; i < count; i++)
            g_assert_cmpfloat_with_epsilon(relevance[i], gradient[i] * sample[i], 1e-3);
    }
}

static void test_no_bias_absorbs_nothing(void)
{
    g_autoptr(TlNetwork) network = tl_test_layers(
        &(TlShape){2, {3, 20}},
        "{'type':'conv','filters':8,'kernel':[5],'bias':false,'activation':'relu'},"
        "{'type':'avg-pool','size':[2]},{'type':'flatten'},{'type':'dense','bias':false}",
        2);
    g_autofree float *sample = tl_test_samples(network, 1);
    for (const char *const *rules = tl_method_rule_names(); *rules != NULL; rules++) {
        if (g_str_equal(*rules, "flat") || g_str_equal(*rules, "z-box"))
            continue;
        g_autoptr(TlExplainer) explainer = new_explainer(network, "lrp", NULL, *rules);
        const TlRelevance relevance = tl_explainer_run(explainer, sample, 0);
        g_assert_cmpfloat_with_epsilon(relevance.absorbed / relevance.logit, 0, 1e-3);
    }
}

/* Outputs 0 to 23 of this graph are x + c; then c - x, gate x, x x, x / gate. */
static void test_products_and_quotients_conserve(void)
{
    g_autoptr(TlNetwork) network = tl_test_onnx("operators/arithmetic");
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autoptr(TlExplainer) explainer = new_explainer(network, "lrp-epsilon", NULL, NULL);
    /* The gate is 2 plus the mean of elements 0, 4 and 8. */
    const float gate = 2 + (sample[0] + sample[4] + sample[8]) / 3;
    const TlRelevance gated = tl_explainer_run(explainer, sample, 2 * 24);
    g_assert_cmpfloat_with_epsilon(gated.values[4], gated.logit / 2 * sample[4] / 3 / gate, 1e-5);
    g_assert_cmpfloat_with_epsilon(gated.absorbed, gated.logit / 2 * 2 / gate, 1e-5);
    for (size_t k = 3 * 24; k <= 4 * 24; k += 24) {
        const TlRelevance whole = tl_explainer_run(explainer, sample, k);
        g_assert_cmpfloat_with_epsilon(whole.values[0], whole.logit, 1e-6);
    }
}

static void test_one_output_has_two_classes(void)
{
    g_autoptr(TlNetwork) network = tl_test_onnx("one-output");
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autoptr(TlExplainer) first = new_explainer(network, "lrp", NULL, NULL);
    g_autoptr(TlExplainer) second = new_explainer(network, "lrp", NULL, NULL);
    const TlRelevance against = tl_explainer_run(first, sample, 0);
    const TlRelevance in_favour = tl_explainer_run(second, sample, 1);
    g_assert_cmpfloat(in_favour.logit, ==, in_favour.logits[0]);
    g_assert_cmpfloat(against.logit, ==, -in_favour.logit);
    for (size_t i = 0; i < 4 * 50; i++)
        g_assert_cmpfloat(against.values[i], ==, -in_favour.values[i]);
}

static void test_flat_input_gives_finite_maps(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_onnx(name);
    const size_t count = tl_shape_size(tl_network_input_shape(network));
    g_autofree float *zeros = g_new0(float, count);
    for (size_t i = 0; i < G_N_ELEMENTS(CASES) - 1; i++) {
        g_autoptr(TlExplainer) explainer =
            new_explainer(network, CASES[i].method, NULL, CASES[i].rules);
        g_assert_true(isfinite(tl_floats_sum(tl_explainer_run(explainer, zeros, 0).spread, count)));
    }
}

/* Only a CAM may decline, and only for want of a convolution. */
static void test_every_operator_is_explainable(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_onnx(name);
    g_auto(GStrv) layers = tl_explainer_layers(network);
    const size_t count = tl_shape_size(tl_network_input_shape(network));
    g_autofree float *sample = tl_test_samples(network, 1);
    for (TlMethodKind kind = 0; kind < TL_N_METHODS; kind++) {
        if (layers[0] == NULL && !tl_method_is_signed(kind))
            continue;
        g_autoptr(TlExplainer) explainer = new_explainer(network, tl_method_name(kind), NULL, NULL);
        const size_t n_values = tl_shape_size(&tl_explainer_resolution(explainer)->shape);
        for (size_t k = 0; k < tl_network_n_outputs(network); k += 7) {
            const TlRelevance relevance = tl_explainer_run(explainer, sample, k);
            const double sum = tl_floats_sum(relevance.values, n_values);
            g_assert_cmpfloat_with_epsilon(tl_floats_sum(relevance.spread, count), sum,
                                           1e-5 * (1 + fabs(sum)));
        }
    }
}

static void test_signal_takes_all(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_sequence_network(name);
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autofree float *expected = tl_test_array("nn", name, "relevance", NULL);
    g_autoptr(TlExplainer) explainer =
        tl_explainer_new(network, &(TlMethod){TL_METHOD_LRP_EPSILON}, NULL);
    tl_assert_close(tl_explainer_run(explainer, sample, 1).values, expected,
                    tl_shape_size(&network->input_shape), 2e-3);
}

static void assert_complete(TlNetwork *network)
{
    const size_t count = tl_shape_size(&network->input_shape);
    g_autofree float *sample = tl_test_samples(network, 1), *zeros = g_new0(float, count);
    g_autoptr(TlExplainer) explainer =
        tl_explainer_new(network, &(TlMethod){TL_METHOD_INTEGRATED_GRADIENTS}, NULL);
    const double start = tl_explainer_run(explainer, zeros, 1).logit;
    const TlRelevance relevance = tl_explainer_run(explainer, sample, 1);
    g_assert_cmpfloat_with_epsilon(tl_floats_sum(relevance.values, count), relevance.logit - start,
                                   0.05 * fabs(relevance.logit - start));
}

static void test_sequences_take_the_methods(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_sequence_network(name);
    g_autofree float *sample = tl_test_samples(network, 1);
    assert_complete(network);
    for (TlMethodKind kind = 0; kind < TL_N_METHODS; kind++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(TlExplainer) explainer = tl_explainer_new(network, &(TlMethod){kind}, &error);
        if (g_str_equal(name, "stack") && !tl_method_is_signed(kind)) {
            tl_assert_failure(error, TL_ERROR_MISMATCH, "needs a convolution");
            continue;
        }
        const double sum = tl_floats_sum(tl_explainer_run(explainer, sample, 1).spread,
                                         tl_shape_size(&network->input_shape));
        g_assert_true(isfinite(sum) && (sum != 0 || !tl_method_is_signed(kind)));
    }
}

/* The path goes through a large dense layer in batches. */
static void test_batched_path_is_complete(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){1, {2100}},
                       "{'type':'dense','units':125,'activation':'tanh'},{'type':'dense'}", 3);
    assert_complete(network);
}

/* Without a bend, each piece's fall is its part of gradient x input. */
static void test_batched_occlusion(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){1, {100}}, "{'type':'dense','units':2700},{'type':'dense'}", 3);
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autoptr(TlExplainer) occlusion =
        tl_explainer_new(network, &(TlMethod){TL_METHOD_OCCLUSION, .patch = {1}}, NULL);
    g_autoptr(TlExplainer) gradients =
        tl_explainer_new(network, &(TlMethod){TL_METHOD_INTEGRATED_GRADIENTS}, NULL);
    tl_assert_close(tl_explainer_run(occlusion, sample, 2).values,
                    tl_explainer_run(gradients, sample, 2).values, 100, 1e-4);
}

static const TlMethod from_random = {TL_METHOD_INTEGRATED_GRADIENTS, .random_starts = true};

static void test_random_starts_match_pytorch(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_sequence_network(name);
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autofree float *expected = tl_test_array("nn", name, "expected-gradients", NULL);
    g_autoptr(TlExplainer) explainer = tl_explainer_new(network, &from_random, NULL);
    tl_assert_close(tl_explainer_run(explainer, sample, 1).values, expected,
                    tl_shape_size(&network->input_shape), 1e-4);
}

/* The wider layer takes the path in batches. */
static void test_random_starts_cancel(void)
{
    static const char *const layers[] = {"{'type':'dense','units':5},{'type':'dense'}",
                                         "{'type':'dense','units':2700},{'type':'dense'}"};
    for (size_t i = 0; i < G_N_ELEMENTS(layers); i++) {
        g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){1, {100}}, layers[i], 3);
        g_autofree float *sample = tl_test_samples(network, 1);
        g_autoptr(TlExplainer) occlusion =
            tl_explainer_new(network, &(TlMethod){TL_METHOD_OCCLUSION, .patch = {1}}, NULL);
        g_autoptr(TlExplainer) gradients = tl_explainer_new(network, &from_random, NULL);
        tl_assert_close(tl_explainer_run(occlusion, sample, 2).values,
                        tl_explainer_run(gradients, sample, 2).values, 100, 1e-4);
    }
}

/* A map adds up to the logit less that of a typical input, which here is far from zero's. */
static void test_random_starts_are_complete(void)
{
    enum {
        SIZE = 60,
        N_DRAWS = 1000
    };
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){2, {1, SIZE}},
                                                  "{'type':'conv','filters':1,'kernel':[1]},"
                                                  "{'type':'global-max-pool'},{'type':'dense'}",
                                                  3);
    g_autoptr(TlExplainer) quick =
        tl_explainer_new(network, &(TlMethod){TL_METHOD_LRP_EPSILON}, NULL);
    g_autoptr(TlExplainer) explainer = tl_explainer_new(network, &from_random, NULL);
    TlRandom random = tl_random_stream(7, 0);
    float input[SIZE] = {0};
    const double at_zero = tl_explainer_run(quick, input, 1).logit;
    double typical = 0;
    for (size_t draw = 0; draw < N_DRAWS; draw++) {
        for (size_t i = 0; i < SIZE; i++)
            input[i] = (float)tl_random_normal(&random);
        typical += tl_explainer_run(quick, input, 1).logit / N_DRAWS;
    }
    const TlRelevance relevance = tl_explainer_run(explainer, input, 1);
    g_test_message("at zero %.3f, typical %.3f, logit %.3f, sum %.3f", at_zero, typical,
                   relevance.logit, tl_floats_sum(relevance.values, SIZE));
    g_assert_cmpfloat_with_epsilon(tl_floats_sum(relevance.values, SIZE), relevance.logit - typical,
                                   0.1 * fabs(typical - at_zero));
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    tl_test_add_each("/methods/match-pytorch", tl_test_networks, test_matches_pytorch);
    tl_test_add_each("/methods/complete", tl_test_networks, test_integrated_gradients_are_complete);
    tl_test_add_each("/methods/gradient-times-input", RELU_NETWORKS,
                     test_epsilon_is_gradient_times_input);
    tl_test_add_each("/methods/flat-input", tl_test_networks, test_flat_input_gives_finite_maps);
    g_test_add_func("/methods/no-bias-absorbs-nothing", test_no_bias_absorbs_nothing);
    g_test_add_func("/methods/products-and-quotients", test_products_and_quotients_conserve);
    g_test_add_func("/methods/one-output-has-two-classes", test_one_output_has_two_classes);
    tl_test_add_each("/methods/explainable", tl_test_operator_graphs,
                     test_every_operator_is_explainable);
    tl_test_add_each("/methods/signal-takes-all", tl_test_sequence_networks, test_signal_takes_all);
    tl_test_add_each("/methods/sequences", tl_test_sequence_networks,
                     test_sequences_take_the_methods);
    g_test_add_func("/methods/batched-path", test_batched_path_is_complete);
    tl_test_add_each("/methods/random-starts/pytorch", tl_test_sequence_networks,
                     test_random_starts_match_pytorch);
    g_test_add_func("/methods/random-starts/cancel", test_random_starts_cancel);
    g_test_add_func("/methods/random-starts/complete", test_random_starts_are_complete);
    g_test_add_func("/methods/batched-occlusion", test_batched_occlusion);
    return g_test_run();
}
