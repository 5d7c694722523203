/* ONNX files give the logits that PyTorch and ONNX Runtime give, also after being written again. */
#include "tl-onnx.h"
#include "tl-pass.h"
#include "tl-runner.h"
#include "tl-test-network.h"

/* `text` lists the logits of the first samples. */
static void assert_logits(TlNetwork *network, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    const size_t n_outputs = tl_network_n_outputs(network);
    const size_t n_samples = g_strv_length(words) / n_outputs;
    g_assert_cmpuint(n_samples * n_outputs, ==, g_strv_length(words));
    g_autofree float *samples = tl_test_samples(network, n_samples);
    g_autoptr(TlRunner) runner = tl_runner_new(network, 2);
    g_autoptr(TlPass) plain = tl_pass_new_alone(network, &(TlPlanOptions){.unfused = true});
    for (size_t s = 0; s < n_samples; s++) {
        const float *sample = samples + s * tl_shape_size(tl_network_input_shape(network));
        const float *logits = tl_runner_forward(runner, sample);
        tl_pass_forward(plain, 0, sample);
        for (size_t k = 0; k < n_outputs; k++) {
            const double expected = g_ascii_strtod(words[s * n_outputs + k], NULL);
            g_assert_cmpfloat_with_epsilon(logits[k], expected, 2e-5);
            g_assert_cmpfloat_with_epsilon(tl_pass_data(plain, network->output)[k], expected, 2e-5);
        }
    }
}

/* With TRACELIGHT_TEST_ONNX_OUT set to a folder, fixtures/make_onnx.py can check what we write. */
static void keep_for_other_runtimes(const char *name, GBytes *bytes)
{
    const char *folder = g_getenv("TRACELIGHT_TEST_ONNX_OUT");
    if (folder == NULL)
        return;
    g_autofree char *stem = g_path_get_basename(name);
    g_autofree char *path = g_strdup_printf("%s/%s.onnx", folder, stem);
    g_assert_true(g_file_set_contents(path, g_bytes_get_data(bytes, NULL),
                                      (gssize)g_bytes_get_size(bytes), NULL));
}

static void test_fixture(const void *name)
{
    g_autofree char *relative = g_strdup_printf("nn/fixtures/%s.onnx", (const char *)name);
    g_autoptr(TlOnnx) onnx = tl_onnx_read(tl_test_fixture(relative), NULL);
    g_autoptr(TlNetwork) network = tl_test_onnx(name);
    const char *logits = tl_onnx_metadata(onnx, "logits");
    assert_logits(network, logits);

    g_autoptr(TlNetwork) again = tl_test_round_trip(network);
    assert_logits(again, logits);
    g_autoptr(GBytes) bytes = tl_onnx_serialise(network, (const char *[]){"logits", logits, NULL});
    keep_for_other_runtimes(name, bytes);
}

/* Writes the network, with our own logits for other runtimes to match, and reads it again. */
static void assert_survives_writing(const char *name, TlNetwork *network)
{
    g_autofree float *samples = tl_test_samples(network, 2);
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t s = 0; s < 2; s++) {
        const float *logits =
            tl_runner_forward(runner, samples + s * tl_shape_size(tl_network_input_shape(network)));
        for (size_t k = 0; k < tl_network_n_outputs(network); k++)
            g_string_append_printf(text, "%s%.9g", text->len > 0 ? " " : "", logits[k]);
    }
    g_autoptr(GBytes) bytes =
        tl_onnx_serialise(network, (const char *[]){"logits", text->str, NULL});
    keep_for_other_runtimes(name, bytes);
    g_autoptr(TlNetwork) again = tl_test_round_trip(network);
    assert_logits(again, text->str);
    g_assert_cmpuint(tl_network_n_parameters(again), ==, tl_network_n_parameters(network));
}

static void test_own_sequences(const void *name)
{
    g_autoptr(TlNetwork) network = tl_test_sequence_network(name);
    assert_survives_writing(name, network);
}

static void test_trees(void)
{
    static const float cases[][5] = {
        {0, -1, 0, 11, 28}, {0.5F, 0, -1, 14, 36}, {1, 3, -2, 12, 36}, {0.49F, 0, -2, 11, 36}};
    g_autoptr(TlNetwork) built = tl_test_trees();
    g_autoptr(TlNetwork) read = tl_test_round_trip(built);
    g_autoptr(TlRunner) first = tl_runner_new(built, 1);
    g_autoptr(TlRunner) second = tl_runner_new(read, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        tl_assert_close(tl_runner_forward(first, cases[i]), cases[i] + 3, 2, 0);
        tl_assert_close(tl_runner_forward(second, cases[i]), cases[i] + 3, 2, 0);
    }
    g_autoptr(TlNetwork) front =
        tl_test_layers(&(TlShape){1, {9}}, "{'type':'dense','weight_sd':1}", 3);
    g_autoptr(TlNetwork) chain = tl_network_chain(front, built, NULL);
    assert_survives_writing("own-trees", chain);
}

static void test_own_model(void)
{
    const TlShape input = {3, {1, 40, 36}};
    g_autoptr(TlNetwork) network = tl_test_layers(&input, TL_TEST_CWT_NET(0.2), 3);
    g_autofree float *sample = tl_test_samples(network, 1);
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    const float *logits = tl_runner_forward(runner, sample);
    char numbers[3][G_ASCII_DTOSTR_BUF_SIZE];
    for (size_t k = 0; k < 3; k++)
        g_ascii_dtostr(numbers[k], sizeof numbers[k], logits[k]);
    g_autofree char *text = g_strjoin(" ", numbers[0], numbers[1], numbers[2], NULL);
    const char *const metadata[] = {"logits", text, "card", "µV \xff", NULL};
    g_autoptr(GBytes) bytes = tl_onnx_serialise(network, metadata);
    keep_for_other_runtimes("cwt-net", bytes);

    g_autoptr(TlOnnx) onnx = tl_onnx_parse(bytes, "own", NULL);
    g_assert_cmpstr(tl_onnx_metadata(onnx, "card"), ==, "µV \ufffd");
    g_assert_null(tl_onnx_metadata(onnx, "recipe"));
    g_assert_true(tl_shape_equal(tl_onnx_input_shape(onnx), &input));
    g_autofree char *hash = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, bytes);
    g_assert_cmpstr(tl_onnx_hash(onnx), ==, hash);

    g_autoptr(TlNetwork) read = tl_onnx_to_network(onnx, &input, NULL);
    assert_logits(read, text);
    g_autoptr(GBytes) rewritten = tl_onnx_serialise(read, metadata);
    g_assert_true(g_bytes_equal(bytes, rewritten));
}

static void test_free_dimension(void)
{
    g_autoptr(TlOnnx) onnx =
        tl_onnx_read(tl_test_fixture("nn/fixtures/refused/free-length.onnx"), NULL);
    g_assert_true(tl_shape_equal(tl_onnx_input_shape(onnx), &(TlShape){2, {2, -1}}));
    g_autoptr(TlNetwork) network = tl_onnx_to_network(onnx, &(TlShape){2, {2, 3}}, NULL);
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    const float greatest[] = {5, -1};
    g_assert_cmpmem(tl_runner_forward(runner, (float[]){1, 5, 2, -3, -2, -1}), sizeof greatest,
                    greatest, sizeof greatest);

    g_autoptr(GError) error = NULL;
    g_assert_null(tl_onnx_to_network(onnx, &(TlShape){2, {3, 3}}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "takes an input of 2 × ?, not 3 × 3");
    g_assert_null(tl_onnx_to_network(onnx, &(TlShape){3, {2, 3, 1}}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "not 2 × 3 × 1");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    tl_test_add_each("/onnx", tl_test_networks, test_fixture);
    tl_test_add_each("/onnx", tl_test_operator_graphs, test_fixture);
    tl_test_add_each("/onnx", (const char *[]){"lstm", "gru", NULL}, test_fixture);
    tl_test_add_each("/onnx", tl_test_sequence_networks, test_own_sequences);
    g_test_add_func("/onnx/trees", test_trees);
    g_test_add_func("/onnx/own-model", test_own_model);
    g_test_add_func("/onnx/free-dimension", test_free_dimension);
    return g_test_run();
}
