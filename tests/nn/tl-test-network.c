/* Builds and loads networks for tests. */
#include "tl-test-network.h"

#include "tl-onnx.h"

#include <math.h>

TlNetwork *tl_test_try_layers(const TlShape *input, const char *layers, size_t n_classes,
                              GError **error)
{
    g_autofree char *text = g_strdelimit(g_strdup_printf("{'layers':[%s]}", layers), "'", '"');
    g_autoptr(JsonObject) recipe = tl_json_parse(text, -1, "layers", NULL);
    g_assert_nonnull(recipe);
    return tl_network_new_from_layers(input, tl_json_get_array(recipe, "layers", NULL), n_classes,
                                      1, error);
}

TlNetwork *tl_test_layers(const TlShape *input, const char *layers, size_t n_classes)
{
    g_autoptr(GError) error = NULL;
    TlNetwork *network = tl_test_try_layers(input, layers, n_classes, &error);
    g_assert_no_error(error);
    return network;
}

static TlNetwork *convert(TlOnnx *parsed, GError **error)
{
    g_autoptr(TlOnnx) onnx = parsed;
    g_assert_no_error(*error);
    TlNetwork *network = tl_onnx_to_network(onnx, NULL, error);
    g_assert_no_error(*error);
    return network;
}

TlNetwork *tl_test_onnx(const char *name)
{
    g_autofree char *relative = g_strdup_printf("nn/fixtures/%s.onnx", name);
    g_autoptr(GError) error = NULL;
    return convert(tl_onnx_read(tl_test_fixture(relative), &error), &error);
}

float *tl_test_array(const char *folder, const char *name, const char *part, TlShape *shape)
{
    g_autofree char *relative = g_strdup_printf("%s/fixtures/%s-%s.npy", folder, name, part);
    return tl_test_load_npy(relative, shape);
}

TlNetwork *tl_test_round_trip(const TlNetwork *network)
{
    g_autoptr(GBytes) bytes = tl_onnx_serialise(network, NULL);
    g_autoptr(GError) error = NULL;
    return convert(tl_onnx_parse(bytes, "written", &error), &error);
}

float *tl_test_noise(size_t count, uint64_t seed)
{
    TlRandom random = tl_random_stream(seed, 0);
    float *values = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)tl_random_normal(&random);
    return values;
}

double tl_test_sum(const float *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

double tl_test_relative_error(const float *actual, const float *expected, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = MAX(largest, fabsf(expected[i]));
    g_assert_cmpfloat(largest, >, 0);
    return tl_test_max_difference(actual, expected, count) / largest;
}
