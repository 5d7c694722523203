/* Unsupported, damaged and oversized ONNX files get a message, and weights stay in their folder. */
#include "tl-onnx.h"
#include "tl-runner.h"
#include "tl-test-network.h"

#include <sys/stat.h>
#include <unistd.h>

#define WEIGHTS "resnet.weights"

static const struct {
    const char *name;
    TlError code;
    const char *message;
} REFUSED[] = {
    {"unknown-operators", TL_ERROR_UNSUPPORTED, "operators: com.example.Relu, RNN, Gelu"},
    {"inner-softmax", TL_ERROR_UNSUPPORTED, "“LogSoftmax:1”: it is supported only as"},
    {"inner-softmax-axis", TL_ERROR_UNSUPPORTED, "only along the last axis"},
    {"softmax-axis", TL_ERROR_UNSUPPORTED, "not taken over the classes"},
    {"not-scores", TL_ERROR_UNSUPPORTED, "1 × 2 × 4, not one score for each class"},
    {"batch-mean", TL_ERROR_UNSUPPORTED, "across the batch axis"},
    {"batch-moved", TL_ERROR_UNSUPPORTED, "across the batch axis"},
    {"two-activations", TL_ERROR_MISMATCH, "1 × 2 × 4 and 1 × 2 × 4 do not fit"},
    {"lstm-across-batch", TL_ERROR_UNSUPPORTED, "second axis must be the batch"},
    {"lstm-wrong-weights", TL_ERROR_MISMATCH, "and 1 × 4 × 3 do not fit"},
    {"lstm-reverse", TL_ERROR_UNSUPPORTED, "“direction”"},
    {"gru-reset-first", TL_ERROR_UNSUPPORTED, "“linear_before_reset = 0”"},
    {"layer-norm-axis", TL_ERROR_UNSUPPORTED, "only along the last axis"},
    {"tree-cycle", TL_ERROR_DAMAGED, "reached twice"},
    {"tree-missing-node", TL_ERROR_DAMAGED, "node that does not exist"},
    {"tree-feature", TL_ERROR_DAMAGED, "feature that does not exist"},
    {"tree-short-list", TL_ERROR_DAMAGED, "“nodes_values” must list 3"},
    {"tree-split", TL_ERROR_UNSUPPORTED, "“BRANCH_EQ”"},
    {"computed-weights", TL_ERROR_UNSUPPORTED, "“x” must be a constant"},
    {"wrong-channels", TL_ERROR_MISMATCH, "Conv “first”: the shapes 1 × 2 × 4 and 1 × 3 × 2"},
    {"zero-stride", TL_ERROR_DAMAGED, "out of range"},
    {"only-padding", TL_ERROR_DAMAGED, "nothing but padding"},
    {"wrong-reshape", TL_ERROR_MISMATCH, "cannot be reshaped"},
    {"nan-weight", TL_ERROR_DAMAGED, "not a finite number"},
    {"float16", TL_ERROR_UNSUPPORTED, "“half” is float16"},
    {"short-tensor", TL_ERROR_DAMAGED, "“short” does not fit its shape"},
    {"loop", TL_ERROR_DAMAGED, "“Relu:0” is neither"},
    {"constant-output", TL_ERROR_DAMAGED, "does not depend on the input"},
    {"training-mode", TL_ERROR_UNSUPPORTED, "training mode"},
    {"huge-constant", TL_ERROR_LIMIT, "past the limit"},
    {"huge-activations", TL_ERROR_LIMIT, "activations"},
    {"huge-work", TL_ERROR_LIMIT, "operations"},
    {"new-opset", TL_ERROR_UNSUPPORTED, "opset 99"},
    {"two-outputs", TL_ERROR_UNSUPPORTED, "has 1 and 2"},
    {"free-length", TL_ERROR_INCOMPLETE, "2 × ?"},
};

static GBytes *read_fixture(const char *name, const char *suffix)
{
    g_autofree char *relative = g_strdup_printf("nn/fixtures/%s%s", name, suffix);
    char *bytes;
    size_t size;
    g_assert_true(g_file_get_contents(tl_test_fixture(relative), &bytes, &size, NULL));
    return g_bytes_new_take(bytes, size);
}

static TlNetwork *load(const void *data, size_t size, GError **error)
{
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    g_autoptr(TlOnnx) onnx = tl_onnx_parse(bytes, "model.onnx", error);
    TlNetwork *network = onnx != NULL ? tl_onnx_to_network(onnx, NULL, error) : NULL;
    g_assert_true((network == NULL) == (*error != NULL));
    if (network == NULL) {
        g_assert_true(g_str_has_prefix((*error)->message, "model.onnx: "));
        g_assert_true(g_utf8_validate((*error)->message, -1, NULL));
    }
    return network;
}

static void test_refused(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(REFUSED); i++) {
        g_autofree char *name = g_strconcat("refused/", REFUSED[i].name, NULL);
        g_autoptr(GBytes) bytes = read_fixture(name, ".onnx");
        g_autoptr(GError) error = NULL;
        g_test_message("%s", name);
        g_assert_null(load(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &error));
        tl_assert_failure(error, (int)REFUSED[i].code, REFUSED[i].message);
    }
}

static void test_cut_at_every_byte(void)
{
    g_autoptr(TlNetwork) network = tl_test_onnx("one-output");
    g_autoptr(GBytes) bytes = tl_onnx_serialise(network, NULL);
    for (size_t size = 0; size < g_bytes_get_size(bytes); size++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(load(g_bytes_get_data(bytes, NULL), size, &error));
        g_assert_error(error, TL_ERROR, TL_ERROR_DAMAGED);
    }
}

/* Whatever still loads must run, and must load again after being written. */
static void test_changed_bytes(const void *name)
{
    g_autoptr(GBytes) bytes = read_fixture(name, ".onnx");
    TlRandom random = tl_random_stream(g_str_hash(name), 0);
    size_t size, n_refused = 0;
    const void *original = g_bytes_get_data(bytes, &size);
    for (int32_t round = 0; round < (g_test_thorough() ? 3000 : 300); round++) {
        g_autofree uint8_t *changed = g_memdup2(original, size);
        for (int32_t i = 0; i <= round % 3; i++)
            changed[tl_random_below(&random, size)] =
                (uint8_t)tl_random_below(&random, round % 2 == 0 ? 8 : 256);
        g_autoptr(GError) error = NULL;
        g_autoptr(TlNetwork) network = load(changed, size, &error);
        n_refused += network == NULL;
        if (network == NULL || network->work > 1e6)
            continue;
        g_autofree float *sample = tl_test_samples(network, 1);
        g_autoptr(TlNetwork) again = tl_test_round_trip(network);
        g_autoptr(TlRunner) first = tl_runner_new(network, 1);
        g_autoptr(TlRunner) second = tl_runner_new(again, 1);
        const int n_bytes = (int)(tl_network_n_outputs(network) * sizeof(float));
        g_assert_cmpmem(tl_runner_forward(first, sample), n_bytes,
                        tl_runner_forward(second, sample), n_bytes);
    }
    g_assert_cmpuint(n_refused, >, 0);
}

static void prepend_field(GByteArray *message, uint8_t number)
{
    uint8_t header[8] = {(uint8_t)(number << 3 | 2)};
    guint count = 1;
    for (guint rest = message->len; count == 1 || rest > 0; rest >>= 7)
        header[count++] = (uint8_t)((rest & 127) | (rest > 127 ? 128 : 0));
    g_byte_array_prepend(message, header, count);
}

/* Fields 7, 1, 5 and 6 are a model's graph, its nodes, their attributes and a graph in those. */
static void test_nested_and_numerous_parts(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GByteArray) nested = g_byte_array_new();
    for (int32_t depth = 0; depth < 3 * 10000; depth++)
        prepend_field(nested, (const uint8_t[]){6, 5, 1}[depth % 3]);
    prepend_field(nested, 7);
    g_assert_null(load(nested->data, nested->len, &error));
    tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "one input and one output");

    g_autoptr(GByteArray) numerous = g_byte_array_new();
    for (int32_t i = 0; i < 1000000; i++)
        g_byte_array_append(numerous, (const uint8_t[]){1 << 3 | 2, 0}, 2);
    prepend_field(numerous, 7);
    g_assert_null(load(numerous->data, numerous->len, &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "too many parts");
}

static void test_not_a_model(void)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_onnx_read(tl_test_write("text.onnx", "not a model", -1), &error));
    tl_assert_failure(error, TL_ERROR_DAMAGED, "text.onnx: not an ONNX model");
    g_assert_null(tl_onnx_read(tl_test_scratch("absent.onnx"), &error));
    tl_assert_failure(error, TL_ERROR_IO, "absent.onnx: ");
    g_assert_no_errno(mkfifo(tl_test_scratch("pipe.onnx"), 0600));
    g_assert_null(tl_onnx_read(tl_test_scratch("pipe.onnx"), &error));
    tl_assert_failure(error, TL_ERROR_IO, "not a regular file");
    g_assert_no_errno(truncate(tl_test_write("sparse.onnx", "", 0), 600 << 20));
    g_assert_null(tl_onnx_read(tl_test_scratch("sparse.onnx"), &error));
    tl_assert_failure(error, TL_ERROR_LIMIT, "512 MiB");
}

static const char *copy_weights(const char *name, size_t bytes_left_out)
{
    g_autoptr(GBytes) bytes = read_fixture(WEIGHTS, "");
    return tl_test_write(name, g_bytes_get_data(bytes, NULL),
                         (gssize)(g_bytes_get_size(bytes) - bytes_left_out));
}

/* Reads a copy of the ResNet in the folder "model" whose weights are said to be at `location`. */
static TlOnnx *read_with_weights_at(const char *location, GError **error)
{
    size_t size;
    g_autofree char *bytes = g_bytes_unref_to_data(read_fixture("resnet", ".onnx"), &size);
    const size_t length = strlen(WEIGHTS);
    g_assert_cmpuint(strlen(location), ==, length);
    for (size_t i = 0; i + length <= size; i++)
        if (memcmp(bytes + i, WEIGHTS, length) == 0)
            memmove(bytes + i, location, length);
    return tl_onnx_read(tl_test_write("model/net.onnx", bytes, (gssize)size), error);
}

static void test_weights_stay_in_the_folder(void)
{
    const char *outside = copy_weights("out.weights", 0);
    g_assert_no_errno(symlink(outside, tl_test_scratch("model/linked.weights")));
    g_assert_no_errno(symlink("..", tl_test_scratch("model/up")));
    /* A folder whose name only starts like the model's. */
    g_assert_no_errno(
        symlink(copy_weights("model2/w", 0), tl_test_scratch("model/nearby.weights")));
    static const char *const escapes[] = {"../out.weights", "linked.weights", "up/out.weights",
                                          "nearby.weights", "/absent/weight"};
    g_autoptr(GError) error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(escapes); i++) {
        g_assert_null(read_with_weights_at(escapes[i], &error));
        tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "outside the model’s folder");
    }
    copy_weights("model/in/own.weights", 0);
    g_assert_no_errno(symlink("in/own.weights", tl_test_scratch("model/inside.weights")));
    g_autoptr(TlOnnx) inside = read_with_weights_at("inside.weights", &error);
    g_assert_no_error(error);
}

static void test_weights_missing_or_changed(void)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = read_fixture("resnet", ".onnx");
    g_assert_null(tl_onnx_parse(bytes, "bundled", &error));
    tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "must hold its own weights");
    g_assert_null(read_with_weights_at(WEIGHTS, &error));
    tl_assert_failure(error, TL_ERROR_IO, "cannot read weights from “" WEIGHTS "”");
    const char *path = copy_weights("model/" WEIGHTS, 1);
    g_assert_null(read_with_weights_at(WEIGHTS, &error));
    tl_assert_failure(error, TL_ERROR_DAMAGED, "cut short");

    g_autoptr(GBytes) weights = read_fixture(WEIGHTS, "");
    g_assert_no_errno(truncate(path, (off_t)g_bytes_get_size(weights)));
    g_autoptr(TlOnnx) changed = read_with_weights_at(WEIGHTS, NULL);
    g_autoptr(TlOnnx) original = tl_onnx_read(tl_test_fixture("nn/fixtures/resnet.onnx"), NULL);
    g_assert_cmpstr(tl_onnx_hash(changed), !=, tl_onnx_hash(original));
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/onnx/refused", test_refused);
    g_test_add_func("/onnx/cut-at-every-byte", test_cut_at_every_byte);
    tl_test_add_each("/onnx/changed-bytes", tl_test_networks, test_changed_bytes);
    tl_test_add_each("/onnx/changed-bytes", tl_test_operator_graphs, test_changed_bytes);
    /* The seeds are files that test-onnx.c writes with TRACELIGHT_TEST_ONNX_OUT set. */
    static const char *const others[] = {"lstm", "gru", "../../fuzz/seeds/trees",
                                         "../../fuzz/seeds/hybrid", NULL};
    for (const char *const *name = others; *name != NULL; name++) {
        g_autofree char *stem = g_path_get_basename(*name);
        g_autofree char *path = g_strconcat("/onnx/changed-bytes/", stem, NULL);
        g_test_add_data_func(path, *name, test_changed_bytes);
    }
    g_test_add_func("/onnx/nested-and-numerous-parts", test_nested_and_numerous_parts);
    g_test_add_func("/onnx/not-a-model", test_not_a_model);
    g_test_add_func("/onnx/weights-stay-in-the-folder", test_weights_stay_in_the_folder);
    g_test_add_func("/onnx/weights-missing-or-changed", test_weights_missing_or_changed);
    return g_test_run();
}
