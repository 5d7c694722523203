/* Every operator's gradient by finite differences, and the fast paths against plain ones. */
#include "tl-fold.h"
#include "tl-pass.h"
#include "tl-test-network.h"

#include <math.h>

#define BATCH 3
#define STEP 2e-3F

/* The loss is the outputs' sum, weighted by `direction`. */
typedef struct {
    TlNetwork *network;
    TlPass *pass;
    bool training;
    float *input, *direction;
    size_t n_outputs;
} Probe;

static double loss(const Probe *probe)
{
    if (probe->training)
        tl_pass_forward_batch(probe->pass, BATCH, 5);
    else
        tl_pass_forward(probe->pass, 0, probe->input);
    const float *outputs = tl_pass_data(probe->pass, probe->network->output);
    double sum = 0;
    for (size_t k = 0; k < probe->n_outputs; k++)
        sum += (double)outputs[k] * probe->direction[k];
    return sum;
}

static void differentiate(const Probe *probe)
{
    loss(probe);
    tl_pass_clear_gradients(probe->pass);
    memcpy(tl_pass_gradient(probe->pass, probe->network->output), probe->direction,
           probe->n_outputs * sizeof(float));
    tl_pass_backward(probe->pass, 0);
}

/* Where the two one-sided slopes differ there is a kink or a sharp bend, and the gradient need only
 * lie between them. Most elements must be free of that. */
static void assert_slopes(const Probe *probe, int32_t value, size_t count)
{
    float *data = tl_pass_data(probe->pass, value);
    const float *gradient = tl_pass_gradient(probe->pass, value);
    const double here = loss(probe);
    size_t n_tried = 0, n_smooth = 0;
    for (size_t i = 0; i < count; i += count / 64 + 1, n_tried++) {
        const float original = data[i];
        data[i] = original + STEP;
        const double right = (loss(probe) - here) / (data[i] - original);
        data[i] = original - STEP;
        const double left = (loss(probe) - here) / (data[i] - original);
        data[i] = original;
        const double tolerance = 5e-3 * (1 + fabs(left));
        g_assert_cmpfloat_with_epsilon(gradient[i], (left + right) / 2,
                                       fabs(left - right) / 2 + tolerance);
        n_smooth += fabs(left - right) < 10 * tolerance;
    }
    g_assert_cmpuint(2 * n_smooth, >=, n_tried);
}

static void check_gradients(TlNetwork *network, bool training)
{
    const size_t n_samples = training ? BATCH : 1;
    const size_t n_inputs = n_samples * tl_graph_value_size(network, TL_INPUT_VALUE);
    const size_t n_outputs = n_samples * tl_network_n_outputs(network);
    const TlPlanOptions options = {.max_batch = training ? BATCH : 0,
                                   .training = training,
                                   .input_gradient = true,
                                   .weight_gradients = true,
                                   .unfused = true};
    g_autoptr(TlPass) pass = tl_pass_new_alone(network, &options);
    g_autofree float *input = tl_test_samples(network, n_samples);
    g_autofree float *direction = tl_test_noise(n_outputs, 3);
    if (training)
        memcpy(tl_pass_data(pass, TL_INPUT_VALUE), input, n_inputs * sizeof(float));
    const Probe probe = {network, pass, training, input, direction, n_outputs};
    differentiate(&probe);
    assert_slopes(&probe, TL_INPUT_VALUE, n_inputs);
    for (int32_t v = 0; v < tl_graph_n_values(network); v++)
        if (tl_graph_value(network, v)->constant != NULL && tl_pass_gradient(pass, v) != NULL)
            assert_slopes(&probe, v, tl_graph_value_size(network, v));
}

static void test_gradients(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_onnx(name);
    check_gradients(network, false);
    check_gradients(network, true);
}

static void test_graphs_use_every_operator(void)
{
    g_autoptr(GHashTable) used = g_hash_table_new(NULL, NULL);
    for (const char *const *name = tl_test_operator_graphs; *name != NULL; name++) {
        g_autoptr(TlNetwork) network = tl_test_onnx(*name);
        for (int32_t n = 0; n < tl_graph_n_nodes(network); n++)
            g_hash_table_add(used, (void *)tl_graph_node(network, n)->op);
    }
    /* As many as tl-operator.h declares, but for the seven of test-sequences.c and the trees. */
    g_assert_cmpuint(g_hash_table_size(used), ==, 31);
}

static void test_dropout(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){1, {4000}}, "{'type':'dropout','rate':0.2}", 4000);
    g_autoptr(TlPass) pass =
        tl_pass_new_alone(network, &(TlPlanOptions){.max_batch = 2, .training = true});
    for (size_t i = 0; i < 8000; i++)
        tl_pass_data(pass, TL_INPUT_VALUE)[i] = 1;
    tl_pass_forward_batch(pass, 2, 1);
    const float *output = tl_pass_data(pass, network->output);
    for (size_t i = 0; i < 8000; i++)
        g_assert_true(output[i] == 0 || output[i] == 1.25F);
    g_assert_cmpfloat_with_epsilon(tl_floats_sum(output, 8000) / 8000, 1, 0.02);
    g_assert_cmpfloat(tl_test_max_difference(output, output + 4000, 4000), >, 0);
}

/* The reference kernel: for one output, each product in turn. It adds to both gradients too. */
static float reference_conv(const TlCall *call, int64_t output)
{
    const int64_t *in = call->in[0].shape.dims, *weights = call->in[1].shape.dims;
    const int64_t *out = call->out.shape.dims, taps = weights[1] * weights[2] * weights[3];
    const TlSlide *down = &call->node->window[0], *across = &call->node->window[1];
    const int64_t filter = output / (out[2] * out[3]),
                  group = filter / (out[1] / call->node->groups);
    double sum = call->in[2].data[filter];
    for (int64_t tap = 0; tap < taps; tap++) {
        const int64_t channel = group * weights[1] + tap / (weights[2] * weights[3]);
        const int64_t y = output / out[3] % out[2] * down->stride - down->before +
                          tap / weights[3] % weights[2] * down->dilation;
        const int64_t x =
            output % out[3] * across->stride - across->before + tap % weights[3] * across->dilation;
        if (y < 0 || y >= in[2] || x < 0 || x >= in[3])
            continue;
        const int64_t i = (channel * in[2] + y) * in[3] + x, w = filter * taps + tap;
        sum += (double)call->in[0].data[i] * call->in[1].data[w];
        call->in[0].gradient[i] += call->out.gradient[output] * call->in[1].data[w];
        call->in[1].gradient[w] += call->out.gradient[output] * call->in[0].data[i];
    }
    return (float)sum;
}

static int64_t draw(TlRandom *random, int64_t low, int64_t high)
{
    return low + (int64_t)tl_random_below(random, high - low + 1);
}

static TlNetwork *random_conv(TlRandom *random, int64_t side)
{
    TlNode node = {&tl_op_conv, .n_inputs = 3, .groups = draw(random, 1, 3)};
    for (int32_t i = 0; i < 2; i++)
        node.window[i] = (TlSlide){draw(random, 1, 5), draw(random, 1, 3), draw(random, 1, 2),
                                   draw(random, 0, 4), draw(random, 0, 4)};
    const int64_t channels = draw(random, 1, 4), filters = node.groups * draw(random, 1, 5);
    const TlShape input = {3,
                           {channels * node.groups, draw(random, 9, side), draw(random, 9, side)}};
    const TlShape weights = {4, {filters, channels, node.window[0].kernel, node.window[1].kernel}};
    g_autofree float *values = tl_test_noise(tl_shape_size(&weights), tl_random_next(random));
    TlNetwork *network = tl_graph_new(&input, NULL);
    node.inputs[1] = tl_graph_add_constant(network, &weights, values, NULL);
    node.inputs[2] = tl_graph_add_constant(network, &(TlShape){1, {filters}}, values, NULL);
    tl_graph_finish(network, tl_graph_add_node(network, &node, NULL));
    return network;
}

static void test_conv_matches_reference(void)
{
    TlRandom random = tl_random_stream(11, 0);
    for (int32_t round = 0; round < 120; round++) {
        /* The large ones are unfolded in several pieces. */
        g_autoptr(TlNetwork) network = random_conv(&random, round % 6 == 0 ? 150 : 20);
        const TlNode *node = tl_graph_node(network, 0);
        const size_t n_outputs = tl_network_n_outputs(network);
        const TlPlanOptions options = {
            .input_gradient = true, .weight_gradients = true, .n_threads = 1 + round % 3};
        g_autoptr(TlPass) pass = tl_pass_new_alone(network, &options);
        g_autofree float *input = tl_test_samples(network, 1);
        g_autofree float *direction = tl_test_noise(n_outputs, round);
        differentiate(&(Probe){network, pass, false, input, direction, n_outputs});

        TlCall call = tl_graph_call(network, node);
        g_autofree float *expected = g_new(float, n_outputs);
        for (int32_t i = 0; i < 3; i++) {
            call.in[i].data = tl_pass_data(pass, node->inputs[i]);
            call.in[i].gradient = g_new0(float, tl_shape_size(&call.in[i].shape));
            g_test_queue_free(call.in[i].gradient);
        }
        call.out.gradient = direction;
        for (size_t j = 0; j < n_outputs; j++)
            expected[j] = reference_conv(&call, (int64_t)j);
        tl_assert_close(tl_pass_data(pass, node->output), expected, n_outputs, 1e-5);
        for (int32_t i = 0; i < 2; i++)
            tl_assert_close(tl_pass_gradient(pass, node->inputs[i]), call.in[i].gradient,
                            tl_shape_size(&call.in[i].shape), 5e-5);
    }
}

static void assert_fused_weight_gradients(const TlPlan *plan, const TlPass *fused,
                                          const TlPass *plain)
{
    for (int32_t s = 0; s < plan->n_steps; s++) {
        const TlFusion *fusion = plan->steps[s].fusion;
        for (int32_t block = 0; fusion != NULL && block < fusion->n_blocks; block++) {
            const int32_t weights = fusion->convs[block]->inputs[1];
            const size_t count = tl_graph_value_size(plan->network, weights);
            const TlNode *conv = fusion->convs[block];
            const size_t n_filters = tl_graph_value(plan->network, weights)->shape.dims[0];
            g_autofree float *gradient = g_new(float, count + n_filters);
            tl_fusion_sum_gradients(fusion, block,
                                    (const float *[]){tl_pass_fused_gradient(fused, s)}, 1,
                                    gradient, gradient + count);
            tl_assert_close(gradient, tl_pass_gradient(plain, weights), count, 1e-4);
            if (conv->n_inputs > 2)
                tl_assert_close(gradient + count, tl_pass_gradient(plain, conv->inputs[2]),
                                n_filters, 1e-4);
        }
    }
}

static void assert_fusing_changes_nothing(TlNetwork *network, TlPlanOptions options,
                                          int32_t n_fused)
{
    g_autoptr(TlPlan) plan = tl_plan_new(network, &options);
    for (int32_t s = 0; s < plan->n_steps; s++)
        n_fused -= plan->steps[s].fusion != NULL ? plan->steps[s].fusion->n_blocks : 0;
    g_assert_cmpint(n_fused, ==, 0);

    options.unfused = true;
    g_autoptr(TlPass) fused = tl_pass_new(plan);
    g_autoptr(TlPass) plain = tl_pass_new_alone(network, &options);
    const size_t n_outputs = tl_network_n_outputs(network);
    g_autofree float *input = tl_test_samples(network, 1);
    g_autofree float *direction = tl_test_noise(n_outputs, 3);
    differentiate(&(Probe){network, fused, false, input, direction, n_outputs});
    differentiate(&(Probe){network, plain, false, input, direction, n_outputs});
    const size_t count = tl_graph_value_size(network, options.tap);
    tl_assert_close(tl_pass_data(fused, network->output), tl_pass_data(plain, network->output),
                    n_outputs, 1e-5);
    tl_assert_close(tl_pass_data(fused, options.tap), tl_pass_data(plain, options.tap), count,
                    1e-5);
    tl_assert_close(tl_pass_gradient(fused, options.tap), tl_pass_gradient(plain, options.tap),
                    count, 1e-4);
    if (options.weight_gradients)
        assert_fused_weight_gradients(plan, fused, plain);
}

static void test_fused_matches_unfused(void)
{
    const TlPlanOptions all = {.input_gradient = true, .weight_gradients = true};
    g_autoptr(TlNetwork) branching = tl_test_onnx("operators/fusable");
    assert_fusing_changes_nothing(branching, all, 3);
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){3, {1, 45, 38}}, TL_TEST_CWT_NET(0), 2);
    assert_fusing_changes_nothing(network, all, 5);
    /* Tapping a convolution before its ReLU takes that block out. */
    for (int32_t n = 0; n < 15; n++)
        assert_fusing_changes_nothing(
            network, (TlPlanOptions){.tap = tl_graph_node(network, n)->output}, n % 3 == 0 ? 4 : 5);
}

/* One to four blocks with any channels that the kernel takes, odd and even lengths and either end.
 */
static TlNetwork *random_line(TlRandom *random, int32_t n_blocks)
{
    static const int32_t channels[] = {8, 16, 24, 32, 48, 64, 72, 128};
    g_autoptr(GString) layers = g_string_new(NULL);
    const bool ends_globally = draw(random, 0, 1) == 1;
    for (int32_t block = 0; block < n_blocks; block++)
        g_string_append_printf(layers,
                               "{'type':'conv','filters':%d,'kernel':[3],'weight_sd':0.3,'bias':%s,"
                               "'activation':'relu'},%s,",
                               channels[draw(random, 0, 7)], block == 2 ? "false" : "true",
                               ends_globally && block == n_blocks - 1
                                   ? "{'type':'global-max-pool'}"
                                   : "{'type':'max-pool','size':[2]}");
    g_string_append(layers, "{'type':'flatten'},{'type':'dense'}");
    const TlShape input = {2,
                           {draw(random, 0, 2) > 0 ? 1 : channels[draw(random, 0, 3)],
                            (3 << n_blocks) - 2 + draw(random, 0, 60)}};
    TlNetwork *network = tl_test_layers(&input, layers->str, 3);
    for (int32_t v = 0; v < tl_graph_n_values(network); v++) {
        const TlValue *value = tl_graph_value(network, v);
        if (value->constant != NULL && value->shape.rank == 1)
            tl_test_pattern(value->constant, value->shape.dims[0], v, 0.3);
    }
    return network;
}

static void test_lines_match_unfused(void)
{
    for (TlIsa isa = 0; tl_test_use_isa(isa); isa++) {
        TlRandom random = tl_random_stream(12, 0);
        for (int32_t round = 0; round < 32; round++) {
            const int32_t n_blocks = 1 + round % 4;
            g_autoptr(TlNetwork) network = random_line(&random, n_blocks);
            const int32_t relu = 3 * (int32_t)draw(&random, 0, n_blocks - 1) + 1;
            assert_fusing_changes_nothing(
                network, (TlPlanOptions){.input_gradient = true, .weight_gradients = true},
                n_blocks);
            assert_fusing_changes_nothing(
                network, (TlPlanOptions){.tap = tl_graph_node(network, relu)->output}, n_blocks);
        }
    }
}

static int32_t count_nodes(const TlNetwork *network, TlFamily family)
{
    int32_t count = 0;
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++)
        count += tl_graph_node(network, n)->op->family == family;
    return count;
}

/* test-onnx.c shows that the logits stay the same. */
static void test_folding(void)
{
    g_autoptr(TlNetwork) network = tl_test_onnx("operators/foldable");
    g_autoptr(TlNetwork) folded = tl_network_fold(network);
    /* One is before a padded layer, and one after a layer that a sum reads too. */
    g_assert_cmpint(count_nodes(folded, TL_FAMILY_BATCH_NORM), ==, 2);
    /* That sum, and a scaling along time. */
    g_assert_cmpint(count_nodes(folded, TL_FAMILY_BINARY), ==, 2);
    g_assert_cmpint(count_nodes(network, TL_FAMILY_BATCH_NORM), ==, 4);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    tl_test_add_each("/gradients", tl_test_operator_graphs, test_gradients);
    g_test_add_func("/operators/graphs-use-every-operator", test_graphs_use_every_operator);
    g_test_add_func("/operators/dropout", test_dropout);
    g_test_add_func("/operators/conv-matches-reference", test_conv_matches_reference);
    g_test_add_func("/operators/fused-matches-unfused", test_fused_matches_unfused);
    g_test_add_func("/operators/lines-match-unfused", test_lines_match_unfused);
    g_test_add_func("/operators/folding", test_folding);
    return g_test_run();
}
