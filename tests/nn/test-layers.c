/* Networks from a recipe's layers: their shapes, their starting weights and their errors. */
#include "tl-runner.h"
#include "tl-test-network.h"
#include "tl-trees.h"

#include <math.h>

#define TO_CLASSES ",{'type':'flatten'},{'type':'dense'}"

static const struct {
    TlShape input;
    const char *layer;
    TlShape output; /* with its one row */
} SHAPES[] = {
    {{2, {1, 2000}}, "{'type':'conv','filters':8,'kernel':[3]}", {3, {1, 8, 1998}}},
    {{2, {4, 11}},
     "{'type':'conv','filters':6,'kernel':[4],'stride':[2],'groups':2,'padding':'same'}",
     {3, {1, 6, 6}}},
    {{3, {1, 9, 375}},
     "{'type':'conv','filters':6,'kernel':[4,10],'dilation':[1,2],'bias':false}",
     {4, {1, 6, 6, 357}}},
    {{2, {3, 997}}, "{'type':'max-pool','size':[2]}", {3, {1, 3, 498}}},
    {{3, {2, 5, 9}},
     "{'type':'avg-pool','size':[1,4],'stride':[1,2],'padding':'same'}",
     {4, {1, 2, 5, 5}}},
    {{3, {7, 5, 9}}, "{'type':'global-avg-pool'}", {2, {1, 7}}},
    {{2, {7, 5}}, "{'type':'activation','activation':'sigmoid'}", {3, {1, 7, 5}}},
};

static const struct {
    const char *layers;
    TlError code;
    const char *message;
} FAULTS[] = {
    {"", TL_ERROR_DAMAGED, "no layers"},
    {"3", TL_ERROR_UNSUPPORTED, "layer 0: unknown type “”"},
    {"{'type':'flatten'},{'type':'rnn'}", TL_ERROR_UNSUPPORTED,
     "layer 1: unknown type “rnn” (known: conv,"},
    {"{'type':'lstm'}", TL_ERROR_DAMAGED, "“units” is missing"},
    {"{'type':'flatten'},{'type':'gru','units':2}", TL_ERROR_MISMATCH, "its input is flat"},
    {"{'type':'lstm','units':9999999}", TL_ERROR_LIMIT, "past the limit"},
    {"{'type':'attention','heads':3}", TL_ERROR_MISMATCH, "must divide the 16 features"},
    {"{'type':'layer-norm','epsilon':0}", TL_ERROR_DAMAGED, "“epsilon”"},
    {"{'type':'residual','layers':[{'type':'flatten'}]}", TL_ERROR_MISMATCH, "keep the shape"},
    {"{'type':'branches','branches':[[],{}]}", TL_ERROR_DAMAGED, "2 to 7 lists"},
    {"{'type':'branches','branches':[[],[{'type':'flatten'}]]}", TL_ERROR_MISMATCH, "do not fit"},
    {"{'type':'branches','branches':[[],[{'type':'gru'}]]}", TL_ERROR_DAMAGED,
     "layer 0: branch 1: layer 0: “units”"},
    {"{'type':'conv','filters':2,'kernel':[3,3],'strides':[1,1]}", TL_ERROR_DAMAGED,
     "unknown setting “strides”"},
    {"{'type':'conv','kernel':[3,3]}", TL_ERROR_DAMAGED, "“filters” is missing"},
    {"{'type':'conv','filters':2,'kernel':null}", TL_ERROR_DAMAGED, "“kernel” is missing"},
    {"{'type':'conv','filters':2,'kernel':[3]}", TL_ERROR_DAMAGED, "of which there are 2"},
    {"{'type':'conv','filters':2,'kernel':[3,{}]}", TL_ERROR_DAMAGED, "“kernel” must list"},
    {"{'type':'conv','filters':2,'kernel':[3,3],'groups':3}", TL_ERROR_MISMATCH, "must divide"},
    {"{'type':'conv','filters':2,'kernel':[3,3],'padding':'full'}", TL_ERROR_DAMAGED, "“padding”"},
    {"{'type':'conv','filters':9999999,'kernel':[9999999,9999999]}", TL_ERROR_LIMIT,
     "past the limit"},
    {"{'type':'max-pool','size':[2,9]}", TL_ERROR_MISMATCH,
     "window of 9 is longer than an input axis of 8"},
    {"{'type':'flatten'},{'type':'max-pool','size':[2]}", TL_ERROR_UNSUPPORTED, "its input is 128"},
    {"{'type':'flatten'},{'type':'global-max-pool'}", TL_ERROR_MISMATCH, "no axis to pool"},
    {"{'type':'dropout','rate':1}", TL_ERROR_DAMAGED, "“rate”"},
    {"{'type':'dense'}", TL_ERROR_MISMATCH, "“flatten”"},
    {"{'type':'batch-norm','activation':'swish'}", TL_ERROR_UNSUPPORTED,
     "unknown activation “swish”"},
    {"{'type':'flatten'},{'type':'dense','units':5}", TL_ERROR_MISMATCH, "gives 5 values"},
};

static void test_shapes(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SHAPES); i++) {
        g_autofree char *layers = g_strconcat(SHAPES[i].layer, TO_CLASSES, NULL);
        g_autoptr(TlNetwork) network = tl_test_layers(&SHAPES[i].input, layers, 3);
        const TlValue *output = tl_graph_value(network, tl_graph_node(network, 0)->output);
        g_assert_true(tl_shape_equal(&output->shape, &SHAPES[i].output));
        g_assert_cmpuint(tl_network_n_outputs(network), ==, 3);
    }
}

static void test_starting_weights(void)
{
    const TlShape input = {3, {1, 360, 360}};
    g_autoptr(TlNetwork) network = tl_test_layers(&input, TL_TEST_CWT_NET(0.2), 2);
    g_assert_cmpuint(tl_network_n_parameters(network), ==,
                     80 + 1168 + 4640 + 18496 + 73856 + 4128 + 64 + 66);
    const TlNode *conv = tl_graph_node(network, 12);
    g_assert_cmpstr(conv->name, ==, "conv5");
    const float *weights = tl_graph_value(network, conv->inputs[1])->constant;
    const double bound = 1 / sqrt(64 * 9), count = 128 * 64 * 9;
    double squares = 0;
    for (size_t i = 0; i < (size_t)count; i++) {
        g_assert_cmpfloat(fabsf(weights[i]), <=, (float)bound);
        squares += weights[i] * weights[i];
    }
    g_assert_cmpfloat_with_epsilon(sqrt(3 * squares / count) / bound, 1, 0.01);
    g_assert_cmpfloat_with_epsilon(tl_floats_sum(weights, (size_t)count) / count / bound, 0, 0.01);
}

static void test_weight_sd(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){1, {4000}}, "{'type':'dense','weight_sd':0.1}", 5);
    const TlNode *dense = tl_graph_node(network, 0);
    const float *weights = tl_graph_value(network, dense->inputs[1])->constant;
    double squares = 0, fourths = 0;
    for (size_t i = 0; i < 20000; i++) {
        squares += pow(weights[i], 2) / 20000;
        fourths += pow(weights[i], 4) / 20000;
    }
    g_assert_cmpfloat_with_epsilon(sqrt(squares), 0.1, 0.002);
    g_assert_cmpfloat_with_epsilon(fourths / squares / squares, 3, 0.15);
    const float zeros[5] = {0}, *biases = tl_graph_value(network, dense->inputs[2])->constant;
    g_assert_cmpfloat(tl_test_max_difference(biases, zeros, 5), ==, 0);
}

/* 1 and 7 have a mean of 4 and a variance of 9. */
static void test_layer_norm_epsilon(void)
{
    g_autoptr(TlNetwork) built =
        tl_test_layers(&(TlShape){1, {2}}, "{'type':'layer-norm','epsilon':16}", 2);
    g_autoptr(TlNetwork) saved = tl_test_round_trip(built);
    g_autoptr(TlRunner) runner = tl_runner_new(saved, 1);
    float logits[2];
    tl_runner_forward_many(runner, (const float[]){1, 7}, 1, logits);
    tl_assert_close(logits, ((const float[]){-0.6F, 0.6F}), 2, 1e-6);
}

/* The hybrid's first dense layer is of this size. */
static void test_weights_may_outgrow_activations(void)
{
    const TlShape wide = {2, {128, 161792}};
    g_autoptr(GError) error = NULL;
    g_assert_true(tl_shape_check_weights(&wide, NULL));
    g_assert_false(tl_shape_check_size(&wide, NULL));
    g_assert_false(tl_shape_check_weights(&(TlShape){1, {TL_MAX_ELEMENTS + 1}}, NULL));
    g_assert_false(tl_shape_check_weights(&(TlShape){2, {512, 161792}}, &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "past the limit of 67108864");
}

static void test_chain(void)
{
    g_autoptr(TlNetwork) front = tl_test_layers(&(TlShape){1, {4}}, "{'type':'dense'}", 12);
    g_autoptr(TlNetwork) back = tl_test_layers(
        &(TlShape){2, {2, 6}}, "{'type':'conv','filters':3,'kernel':[3]}" TO_CLASSES, 2);
    g_autoptr(TlNetwork) chain = tl_network_chain(front, back, NULL);
    g_autoptr(TlRunner) first = tl_runner_new(front, 1);
    g_autoptr(TlRunner) second = tl_runner_new(back, 1);
    g_autoptr(TlRunner) both = tl_runner_new(chain, 1);
    const float input[] = {1, -2, 3, 0.5F};
    tl_assert_close(tl_runner_forward(both, input),
                    tl_runner_forward(second, tl_runner_forward(first, input)), 2, 1e-6);
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_network_chain(back, front, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "1 × 2 cannot be reshaped to 1 × 4");
}

static void test_faulty_trees(void)
{
    static const struct {
        TlTreeNode root;
        const char *message;
    } faults[] = {
        {{0, 0, 1, 0}, "reached twice"},         {{0, 0, 1, 1}, "reached twice"},
        {{0, 0, 1, 3}, "node that does not"},    {{0, 0, -1, 2}, "node that does not"},
        {{3, 0, 1, 2}, "feature that does not"}, {{-2, 0, 1, 2}, "feature that does not"},
        {{0, NAN, 1, 2}, "not a finite number"}, {{TL_TREE_LEAF, .target = 1}, "target that"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        const TlTreeNode nodes[] = {faults[i].root, {TL_TREE_LEAF}, {TL_TREE_LEAF}};
        g_autoptr(TlNetwork) network = tl_graph_new(&(TlShape){1, {3}}, NULL);
        g_autoptr(GError) error = NULL;
        const TlTrees trees = {nodes, 3, (int32_t[]){0}, 1, NULL, 1};
        g_assert_cmpint(tl_graph_add_trees(network, TL_INPUT_VALUE, &trees, &error), ==, TL_NONE);
        tl_assert_failure(error, TL_ERROR_DAMAGED, faults[i].message);
    }
}

static void test_faults(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(FAULTS); i++) {
        g_autoptr(GError) error = NULL;
        g_test_message("%s", FAULTS[i].layers);
        g_assert_null(tl_test_try_layers(&(TlShape){3, {2, 8, 8}}, FAULTS[i].layers, 3, &error));
        tl_assert_failure(error, (int)FAULTS[i].code, FAULTS[i].message);
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/layers/shapes", test_shapes);
    g_test_add_func("/layers/starting-weights", test_starting_weights);
    g_test_add_func("/layers/weight-sd", test_weight_sd);
    g_test_add_func("/layers/layer-norm-epsilon", test_layer_norm_epsilon);
    g_test_add_func("/layers/weights-may-outgrow-activations",
                    test_weights_may_outgrow_activations);
    g_test_add_func("/layers/chain", test_chain);
    g_test_add_func("/layers/faulty-trees", test_faulty_trees);
    g_test_add_func("/layers/faults", test_faults);
    return g_test_run();
}
