/* Recurrent layers, attention, branches and large dense layers, on every instruction set. */
#include "tl-maths.h"
#include "tl-merge.h"
#include "tl-onnx.h"
#include "tl-pass.h"
#include "tl-runner.h"
#include "tl-test-network.h"
#include "tl-trainer.h"

#include <math.h>

#define BATCH 7
/* The fixtures hold every 7th element of each gradient. */
#define EVERY 7
/* Its weights are more than two patches wide and one high, with a part of each left over. */
#define LARGE_DENSE "{'type':'dense','units':135},{'type':'dense'}"
#define LARGE_INPUT 2100

static const int32_t LABELS[BATCH] = {0, 1, 2, 0, 1, 2, 0};

static void assert_matches(const char *name, const char *part, const float *actual, size_t count,
                           double tolerance)
{
    TlShape shape;
    g_autofree float *expected = tl_test_array("nn", name, part, &shape);
    g_assert_cmpuint(count, ==, tl_shape_size(&shape));
    tl_assert_close(actual, expected, count, tolerance);
}

static TlPass *differentiate(TlNetwork *network, bool input_gradient)
{
    const TlPlanOptions options = {.max_batch = BATCH + 1,
                                   .training = true,
                                   .input_gradient = input_gradient,
                                   .weight_gradients = true,
                                   .n_threads = 2};
    TlPass *pass = tl_pass_new_alone(network, &options);
    tl_test_pattern(tl_pass_data(pass, TL_INPUT_VALUE),
                    BATCH * tl_shape_size(&network->input_shape), 1, 1);
    tl_pass_forward_batch(pass, BATCH, 0);
    tl_test_pattern(tl_pass_gradient(pass, network->output), BATCH * 3, 101, 1);
    tl_pass_backward(pass, 0);
    return pass;
}

static void append_sampled(GArray *sampled, const float *values, size_t count)
{
    for (size_t i = 0; i < count; i += EVERY)
        g_array_append_vals(sampled, values + i, 1);
}

static void append_weight_gradients(GArray *sampled, const TlNetwork *network, const TlPass *pass)
{
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        for (int32_t i = 1; i <= tl_node_n_weights(node); i++)
            append_sampled(sampled, tl_pass_gradient(pass, node->inputs[i]),
                           tl_graph_value_size(network, node->inputs[i]));
    }
}

static void train(TlNetwork *network, int32_t n_threads, float *losses, size_t n_steps)
{
    g_autofree float *inputs = tl_test_samples(network, BATCH);
    const float *samples[BATCH], weights[BATCH] = {1, 1, 1, 1, 1, 1, 1};
    for (size_t i = 0; i < BATCH; i++)
        samples[i] = inputs + i * tl_shape_size(&network->input_shape);
    g_autoptr(TlTrainer) trainer =
        tl_trainer_new(network, &(TlTrainerOptions){BATCH, .n_threads = n_threads}, NULL);
    for (size_t i = 0; i < n_steps; i++)
        losses[i] = (float)tl_trainer_step(trainer, samples, LABELS, weights, BATCH, 1e-3);
}

static void test_matches_pytorch(const void *name)
{
    for (TlIsa isa = 0; tl_test_use_isa(isa); isa++) {
        g_autoptr(TlNetwork) network = tl_test_sequence_network(name);
        g_autofree float *inputs = tl_test_samples(network, BATCH);
        g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
        float logits[BATCH * 3], losses[4];
        tl_runner_forward_many(runner, inputs, BATCH, logits);
        assert_matches(name, "logits", logits, G_N_ELEMENTS(logits), 1e-5);

        g_autoptr(TlPass) pass = differentiate(network, true);
        g_autoptr(GArray) gradients = g_array_new(FALSE, FALSE, sizeof(float));
        append_sampled(gradients, tl_pass_gradient(pass, TL_INPUT_VALUE),
                       BATCH * tl_shape_size(&network->input_shape));
        append_weight_gradients(gradients, network, pass);
        assert_matches(name, "gradients", (void *)gradients->data, gradients->len, 2e-5);

        train(network, 2, losses, G_N_ELEMENTS(losses));
        assert_matches(name, "losses", losses, G_N_ELEMENTS(losses), 1e-4);
    }
}

static void test_merging_changes_nothing(void)
{
    for (TlIsa isa = 0; tl_test_use_isa(isa); isa++) {
        g_autoptr(TlNetwork) plain = tl_test_sequence_network("hybrid");
        g_autoptr(TlNetwork) shown = tl_network_copy(plain);
        g_autoptr(TlNetwork) merged = tl_network_merge(shown);
        g_assert_cmpint(tl_graph_n_nodes(plain) - tl_graph_n_nodes(merged), ==, 3 + 2 + 2);
        g_autoptr(TlPass) first = differentiate(plain, false);
        g_autoptr(TlPass) second = differentiate(merged, false);
        g_autoptr(GArray) expected = g_array_new(FALSE, FALSE, sizeof(float));
        g_autoptr(GArray) actual = g_array_new(FALSE, FALSE, sizeof(float));
        append_weight_gradients(expected, plain, first);
        append_weight_gradients(actual, merged, second);
        tl_assert_close((void *)actual->data, (void *)expected->data, expected->len, 2e-5);
        /* The running statistics are among these. */
        for (int32_t v = 0; v < tl_graph_n_values(plain); v++)
            if (tl_graph_value(plain, v)->constant != NULL)
                tl_assert_close(tl_graph_value(shown, v)->constant,
                                tl_graph_value(plain, v)->constant, tl_graph_value_size(plain, v),
                                1e-5);
    }
}

static void test_long_attention_merges(void)
{
    g_autoptr(TlNetwork) plain = tl_test_layers(
        &(TlShape){2, {6, 101}},
        "{'type':'attention','heads':2,'weight_sd':1},{'type':'flatten'},{'type':'dense'}", 3);
    g_autoptr(TlNetwork) merged = tl_network_merge(plain);
    g_assert_cmpint(tl_graph_n_nodes(plain) - tl_graph_n_nodes(merged), ==, 2);
    g_autoptr(TlPass) first = differentiate(plain, true);
    g_autoptr(TlPass) second = differentiate(merged, true);
    tl_assert_close(tl_pass_data(second, merged->output), tl_pass_data(first, plain->output),
                    BATCH * 3, 1e-5);
    tl_assert_close(tl_pass_gradient(second, TL_INPUT_VALUE),
                    tl_pass_gradient(first, TL_INPUT_VALUE), BATCH * 6 * 101, 1e-5);
}

static void assert_threads_change_no_bit(const TlNetwork *start)
{
    g_autoptr(TlNetwork) alone = tl_network_copy(start);
    g_autoptr(TlNetwork) shared = tl_network_copy(start);
    float losses[2];
    train(alone, 1, losses, 2);
    train(shared, 3, losses, 2);
    g_autoptr(GBytes) one = tl_onnx_serialise(alone, NULL);
    g_autoptr(GBytes) three = tl_onnx_serialise(shared, NULL);
    g_assert_true(g_bytes_equal(one, three));
}

static void test_threads_change_no_bit(void)
{
    g_autoptr(TlNetwork) hybrid = tl_test_sequence_network("hybrid");
    g_autoptr(TlNetwork) large = tl_test_layers(&(TlShape){1, {3 * LARGE_INPUT}}, LARGE_DENSE, 3);
    g_autoptr(TlNetwork) line = tl_test_layers(&(TlShape){2, {1, 500}}, TL_TEST_ECG_NET, 3);
    assert_threads_change_no_bit(hybrid);
    assert_threads_change_no_bit(large);
    assert_threads_change_no_bit(line);
}

static double element(TlFactor factor, size_t row, size_t column)
{
    return factor
        .data[factor.transposed ? column * factor.stride + row : row * factor.stride + column];
}

/* The factors end where their memory does, so that a sanitizer sees any read past them. */
static void check_product(TlRandom *random, size_t side)
{
    const size_t m = 1 + tl_random_below(random, side), n = 1 + tl_random_below(random, 700);
    const size_t k = 1 + tl_random_below(random, 700), form = tl_random_below(random, 8);
    g_autofree float *a = g_new(float, m *k), *b = g_new(float, k *n);
    g_autofree float *c = g_new(float, m *(n + 1)), *expected = g_new(float, m *(n + 1));
    tl_test_pattern(a, m * k, 1, 1);
    tl_test_pattern(b, k * n, 2, 1);
    tl_test_pattern(c, m * (n + 1), 3, 1);
    const bool turn_a = (form & 1) != 0, turn_b = (form & 2) != 0;
    const TlProduct product = {
        m, n, k, {a, turn_a ? m : k, turn_a}, {b, turn_b ? k : n, turn_b}, c, n + 1, form >= 4};
    for (size_t i = 0; i < m * (n + 1); i++) {
        const size_t row = i / (n + 1), column = i % (n + 1);
        double sum = product.add || column == n ? c[i] : 0;
        for (size_t term = 0; column < n && term < k; term++)
            sum += element(product.a, row, term) * element(product.b, term, column);
        expected[i] = (float)sum;
    }
    tl_multiply(&product, 3);
    tl_assert_close(c, expected, m * (n + 1), 5e-6);
}

static void test_products(void)
{
    for (TlIsa isa = 0; tl_test_use_isa(isa); isa++) {
        TlRandom random = tl_random_stream(5, 0);
        for (int32_t round = 0; round < 30; round++)
            check_product(&random, round % 10 == 0 ? 300 : 15);
    }
}

/* Adam's first step moves each weight by the learning rate, against its gradient's sign. */
static void test_large_dense_is_updated(void)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){1, {LARGE_INPUT}}, LARGE_DENSE, 3);
    g_autoptr(TlNetwork) before = tl_network_copy(network);
    const TlCall call = tl_graph_call(network, tl_graph_node(network, 0));
    g_assert_true(tl_call_is_large_dense(&call));
    float loss;
    train(network, 2, &loss, 1);

    g_autoptr(TlPass) pass = differentiate(before, false);
    tl_pass_clear_gradients(pass);
    const float *logits = tl_pass_data(pass, before->output);
    for (int32_t i = 0; i < BATCH * 3; i++) {
        const float *row = logits + i - i % 3;
        const float chance = expf(logits[i]) / (expf(row[0]) + expf(row[1]) + expf(row[2]));
        tl_pass_gradient(pass, before->output)[i] =
            (chance - (float)(i % 3 == LABELS[i / 3])) / BATCH;
    }
    tl_pass_backward(pass, 0);
    const int32_t value = call.node->inputs[1];
    const size_t count = tl_graph_value_size(network, value);
    const float *gradient = tl_pass_gradient(pass, value),
                *old = tl_graph_value(before, value)->constant;
    size_t n_checked = 0;
    for (size_t i = 0; i < count; i++) {
        if (fabsf(gradient[i]) < 1e-5F)
            continue;
        g_assert_cmpfloat_with_epsilon(tl_graph_value(network, value)->constant[i] - old[i],
                                       gradient[i] > 0 ? -1e-3 : 1e-3, 1e-5);
        n_checked++;
    }
    g_assert_cmpuint(n_checked, >, count * 9 / 10);
}

static void test_many_at_once(void)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){1, {LARGE_INPUT}}, LARGE_DENSE, 3);
    const size_t count = tl_runner_best_batch(network) + 3;
    g_assert_cmpuint(count, >, 4);
    g_autofree float *inputs = tl_test_samples(network, count), *logits = g_new(float, 3 * count);
    g_autoptr(TlRunner) runner = tl_runner_new(network, 2);
    tl_runner_forward_many(runner, inputs, count, logits);
    for (size_t i = 0; i < count; i++)
        g_assert_cmpfloat(
            tl_test_max_difference(logits + 3 * i,
                                   tl_runner_forward(runner, inputs + i * LARGE_INPUT), 3),
            <, 1e-5);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    tl_test_add_each("/sequences/pytorch", tl_test_sequence_networks, test_matches_pytorch);
    g_test_add_func("/sequences/merging-changes-nothing", test_merging_changes_nothing);
    g_test_add_func("/sequences/long-attention-merges", test_long_attention_merges);
    g_test_add_func("/sequences/threads-change-no-bit", test_threads_change_no_bit);
    g_test_add_func("/sequences/products", test_products);
    g_test_add_func("/sequences/large-dense-is-updated", test_large_dense_is_updated);
    g_test_add_func("/sequences/many-at-once", test_many_at_once);
    return g_test_run();
}
