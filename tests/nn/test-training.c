/* The trainer: against PyTorch, across thread counts, and on tasks it must learn. */
#include "tl-onnx.h"
#include "tl-pass.h"
#include "tl-runner.h"
#include "tl-test-network.h"
#include "tl-trainer.h"

#include <math.h>

#define BATCH 6
#define SAMPLE_SIZE (70 * 66)
/* The fixtures hold every 13th element of each tensor. */
#define EVERY 13

static const TlShape INPUT = {3, {1, 70, 66}};
static const int32_t LABELS[BATCH] = {0, 1, 2, 1, 0, 1};
static const float WEIGHTS[BATCH] = {1, 0.5F, 2, 0.5F, 1, 0.5F};

/* The learned values, in PyTorch's order. */
static GArray *list_parameters(const TlNetwork *network)
{
    GArray *values = g_array_new(FALSE, FALSE, sizeof(int32_t));
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        g_array_append_vals(values, node->inputs + 1, tl_node_n_weights(node));
    }
    return values;
}

static TlNetwork *patterned_network(float *inputs)
{
    TlNetwork *network = tl_test_layers(&INPUT, TL_TEST_CWT_NET(0), 3);
    g_autoptr(GArray) parameters = list_parameters(network);
    for (guint p = 0; p < parameters->len; p++) {
        const TlValue *value = tl_graph_value(network, g_array_index(parameters, int32_t, p));
        const double fan_in = (double)tl_shape_span(&value->shape, 1, value->shape.rank);
        tl_test_pattern(value->constant, tl_shape_size(&value->shape), p,
                        value->shape.rank > 1 ? sqrt(6 / fan_in) : 0.25);
    }
    tl_test_pattern(inputs, BATCH * SAMPLE_SIZE, 102, 1);
    return network;
}

/* Of the weights or, with a pass, of their gradients. */
static GArray *sample_parameters(const TlNetwork *network, const TlPass *pass)
{
    g_autoptr(GArray) parameters = list_parameters(network);
    GArray *sampled = g_array_new(FALSE, FALSE, sizeof(float));
    for (guint p = 0; p < parameters->len; p++) {
        const int32_t value = g_array_index(parameters, int32_t, p);
        const float *values =
            pass != NULL ? tl_pass_gradient(pass, value) : tl_graph_value(network, value)->constant;
        for (size_t i = 0; i < tl_graph_value_size(network, value); i += EVERY)
            g_array_append_vals(sampled, values + i, 1);
    }
    return sampled;
}

static void assert_matches_fixture(const float *actual, size_t count, const char *part,
                                   double tolerance)
{
    TlShape shape;
    g_autofree float *expected = tl_test_array("nn", "training", part, &shape);
    g_assert_cmpuint(count, ==, tl_shape_size(&shape));
    tl_assert_close(actual, expected, count, tolerance);
}

static void test_gradients_match_pytorch(void)
{
    g_autofree float *inputs = g_new(float, BATCH *SAMPLE_SIZE);
    g_autoptr(TlNetwork) network = patterned_network(inputs);
    g_autoptr(TlPass) pass = tl_pass_new_alone(
        network, &(TlPlanOptions){.max_batch = BATCH, .training = true, .weight_gradients = true});
    memcpy(tl_pass_data(pass, TL_INPUT_VALUE), inputs, sizeof(float) * BATCH * SAMPLE_SIZE);
    tl_pass_forward_batch(pass, BATCH, 0);
    tl_test_pattern(tl_pass_gradient(pass, network->output), BATCH * 3, 101, 1);
    tl_pass_backward(pass, 0);
    g_autoptr(GArray) gradients = sample_parameters(network, pass);
    assert_matches_fixture((void *)gradients->data, gradients->len, "gradients", 1e-4);
}

static float step(TlTrainer *trainer, const float *inputs, size_t n)
{
    const float *samples[BATCH];
    for (size_t i = 0; i < n; i++)
        samples[i] = inputs + i * SAMPLE_SIZE;
    return (float)tl_trainer_step(trainer, samples, LABELS, WEIGHTS, n, 1e-3);
}

static void test_adam_matches_pytorch(void)
{
    g_autofree float *inputs = g_new(float, BATCH *SAMPLE_SIZE);
    g_autoptr(TlNetwork) network = patterned_network(inputs);
    const TlTrainerOptions options = {BATCH, .conv_l2 = 0.01, .weight_decay = 0.5, .n_threads = 2};
    g_autoptr(TlTrainer) trainer = tl_trainer_new(network, &options, NULL);
    float losses[4], logits[BATCH * 3];
    for (size_t i = 0; i < G_N_ELEMENTS(losses); i++)
        losses[i] = step(trainer, inputs, BATCH);
    assert_matches_fixture(losses, G_N_ELEMENTS(losses), "losses", 1e-5);
    g_autoptr(GArray) weights = sample_parameters(network, NULL);
    g_autofree float *expected = tl_test_array("nn", "training", "weights", NULL);
    /* Weights move by about 4e-3. Adam scales up the rounding of a gradient that is nearly zero,
     * so a few stray. */
    size_t n_stray = 0;
    for (guint i = 0; i < weights->len; i++)
        n_stray += !(fabsf(g_array_index(weights, float, i) - expected[i]) < 1e-5F);
    g_assert_cmpuint(n_stray, <, weights->len / 200);

    /* These depend on batch norm's running statistics, which a model file must keep. */
    g_autoptr(TlNetwork) saved = tl_test_round_trip(network);
    g_autoptr(TlRunner) runner = tl_runner_new(saved, 1);
    for (size_t i = 0; i < BATCH; i++)
        memcpy(logits + 3 * i, tl_runner_forward(runner, inputs + i * SAMPLE_SIZE),
               sizeof(float[3]));
    assert_matches_fixture(logits, G_N_ELEMENTS(logits), "logits", 1e-3);
}

static GBytes *train_briefly(const char *layers, int32_t n_threads, uint64_t seed)
{
    g_autofree float *inputs = tl_test_noise(BATCH * SAMPLE_SIZE, 1);
    g_autoptr(TlNetwork) network = tl_test_layers(&INPUT, layers, 3);
    const TlTrainerOptions options = {BATCH, .seed = seed, .n_threads = n_threads};
    g_autoptr(TlTrainer) trainer = tl_trainer_new(network, &options, NULL);
    step(trainer, inputs, BATCH);
    step(trainer, inputs, BATCH - 1);
    return tl_onnx_serialise(network, NULL);
}

static void test_threads_change_no_bit(const void *layers)
{
    g_autoptr(GBytes) one = train_briefly(layers, 1, 7);
    g_autoptr(GBytes) three = train_briefly(layers, 3, 7);
    g_autoptr(GBytes) other_seed = train_briefly(layers, 1, 8);
    g_assert_true(g_bytes_equal(one, three));
    g_assert_false(g_bytes_equal(one, other_seed));
}

/* Class 1 has a bump in its noise. */
static void make_bump(float *sample, size_t length, int32_t label, TlRandom *random)
{
    const size_t at = tl_random_below(random, length - 3);
    for (size_t i = 0; i < length; i++)
        sample[i] = (float)(0.3 * tl_random_normal(random)) + (label == 1 && i - at < 3 ? 2.0F : 0);
}

static void test_learns(const void *layers)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){2, {1, 24}}, layers, 2);
    g_autoptr(TlTrainer) trainer = tl_trainer_new(network, &(TlTrainerOptions){4}, NULL);
    TlRandom random = tl_random_stream(1, 0);
    float batch[4][24];
    const int32_t labels[] = {0, 1, 1, 0};
    for (int32_t i = 0; i < 400; i++) {
        for (size_t s = 0; s < 4; s++)
            make_bump(batch[s], 24, labels[s], &random);
        tl_trainer_step(trainer, (const float *[]){batch[0], batch[1], batch[2], batch[3]}, labels,
                        (float[]){1, 1, 1, 1}, 4, 0.01);
    }
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    int32_t n_right = 0;
    for (int32_t i = 0; i < 100; i++) {
        make_bump(batch[0], 24, i % 2, &random);
        const float *logits = tl_runner_forward(runner, batch[0]);
        n_right +=
            (tl_network_n_outputs(network) == 1 ? logits[0] > 0 : logits[1] > logits[0]) == i % 2;
    }
    g_assert_cmpint(n_right, >=, 95);
}

static void test_copy_keeps_its_weights(void)
{
    g_autofree float *inputs = tl_test_noise(BATCH * SAMPLE_SIZE, 1);
    g_autoptr(TlNetwork) network = tl_test_layers(&INPUT, TL_TEST_BLOCK(8) TL_TEST_HEAD(0.2), 3);
    g_autoptr(TlNetwork) copy = tl_network_copy(network);
    g_autoptr(GBytes) before = tl_onnx_serialise(network, NULL);
    g_autoptr(TlTrainer) trainer = tl_trainer_new(network, &(TlTrainerOptions){BATCH}, NULL);
    step(trainer, inputs, BATCH);
    g_autoptr(GBytes) after = tl_onnx_serialise(network, NULL);
    g_autoptr(GBytes) copied = tl_onnx_serialise(copy, NULL);
    g_assert_false(g_bytes_equal(before, after));
    g_assert_true(g_bytes_equal(before, copied));
}

static void test_refuses_batches(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){3, {1, 360, 360}}, TL_TEST_CWT_NET(0), 2);
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_trainer_new(network, &(TlTrainerOptions){1}, &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "2 to 4096");
    g_assert_null(tl_trainer_new(network, &(TlTrainerOptions){4096}, &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "4 GiB");
}

#define BUMP_FINDER "{'type':'conv','filters':4,'kernel':[3],'activation':'relu'},"

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/training/gradients-match-pytorch", test_gradients_match_pytorch);
    g_test_add_func("/training/adam-matches-pytorch", test_adam_matches_pytorch);
    g_test_add_data_func("/training/threads/fused", TL_TEST_CWT_NET(0.2),
                         test_threads_change_no_bit);
    g_test_add_data_func(
        "/training/threads/general",
        "{'type':'conv','filters':3,'kernel':[4,5],'activation':'elu'}," TL_TEST_HEAD(0.2),
        test_threads_change_no_bit);
    g_test_add_data_func("/training/learns/trunk-and-head", BUMP_FINDER TL_TEST_HEAD(0.1),
                         test_learns);
    g_test_add_data_func("/training/learns/trunk-alone",
                         BUMP_FINDER
                         "{'type':'conv','filters':2,'kernel':[1]},{'type':'global-max-pool'}",
                         test_learns);
    g_test_add_data_func("/training/learns/head-alone-with-one-output",
                         "{'type':'batch-norm'}," BUMP_FINDER
                         "{'type':'global-max-pool'},{'type':'dense','units':1}",
                         test_learns);
    g_test_add_func("/training/copy-keeps-its-weights", test_copy_keeps_its_weights);
    g_test_add_func("/training/refuses-batches", test_refuses_batches);
    return g_test_run();
}
