/* Builds and loads networks for tests. */
#include "tl-test-network.h"

#include "tl-onnx.h"
#include "tl-trees.h"

#include <math.h>

const char *const tl_test_networks[] = {"eegnet", "shallow",    "resnet", "keras",
                                        "cwt",    "one-output", NULL};
const char *const tl_test_operator_graphs[] = {"operators/convolutions",
                                               "operators/one-axis",
                                               "operators/pools",
                                               "operators/axes-as-attributes",
                                               "operators/axes-as-inputs",
                                               "operators/settings-as-attributes",
                                               "operators/functions",
                                               "operators/arithmetic",
                                               "operators/products",
                                               "operators/foldable",
                                               "operators/layout",
                                               "operators/shapes",
                                               "operators/moved",
                                               "operators/fusable",
                                               NULL};

void tl_test_add_each(const char *prefix, const char *const *names, GTestDataFunc test)
{
    for (const char *const *name = names; *name != NULL; name++) {
        g_autofree char *path = g_strdup_printf("%s/%s", prefix, *name);
        g_test_add_data_func(path, *name, test);
    }
}

bool tl_test_use_isa(TlIsa isa)
{
    g_unsetenv("TRACELIGHT_ISA");
    return isa < TL_N_ISAS && tl_isa_is_supported(isa) &&
           g_setenv("TRACELIGHT_ISA", tl_isa_name(isa), TRUE);
}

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

const char *const tl_test_sequence_networks[] = {"hybrid", "stack", NULL};

#define NORM_AND_POOL "{'type':'batch-norm'},{'type':'max-pool','size':[2]},"

static const char HYBRID[] =
    "{'type':'branches','branches':["
    "[{'type':'conv','filters':35,'kernel':[3],'activation':'relu'}," NORM_AND_POOL
    "{'type':'flatten'},{'type':'dense','units':5,'activation':'relu'},{'type':'batch-norm'},"
    "{'type':'dense','units':6}],"
    "[{'type':'conv','filters':5,'kernel':[3],'padding':'same'}," NORM_AND_POOL
    "{'type':'lstm','units':18,'bidirectional':true},{'type':'dense','units':7}],"
    "[{'type':'gru','units':6,'sequences':true},"
    "{'type':'residual','layers':[{'type':'attention','heads':2}]},{'type':'layer-norm'},"
    "{'type':'flatten'}]]},"
    "{'type':'dense','units':9,'activation':'relu'},{'type':'dense'}";

static const char STACK[] =
    "{'type':'lstm','units':5,'bidirectional':true,'sequences':true},"
    "{'type':'gru','units':17,'bidirectional':true,'sequences':true},"
    "{'type':'lstm','units':4,'sequences':true},{'type':'gru','units':8,'bidirectional':true},"
    "{'type':'dense'}";

TlNetwork *tl_test_sequence_network(const char *name)
{
    TlNetwork *network = g_str_equal(name, "hybrid")
                             ? tl_test_layers(&(TlShape){2, {1, 37}}, HYBRID, 3)
                             : tl_test_layers(&(TlShape){3, {2, 3, 7}}, STACK, 3);
    uint32_t salt = 0;
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlNode *node = tl_graph_node(network, n);
        for (int32_t i = 1; i <= tl_node_n_weights(node); i++) {
            const TlValue *value = tl_graph_value(network, node->inputs[i]);
            const double width = (double)value->shape.dims[value->shape.rank - 1];
            tl_test_pattern(value->constant, tl_shape_size(&value->shape), salt++,
                            value->shape.rank > 1 ? sqrt(3 / width) : 0.75);
        }
    }
    return network;
}

TlNetwork *tl_test_trees(void)
{
    static const TlTreeNode nodes[] = {
        {TL_TREE_LEAF, 16, .target = 1},
        {2, -1, 6, 5},
        {0, 0.5F, 4, 1},
        {1, 0, 7, 0},
        {TL_TREE_LEAF, 1},
        {TL_TREE_LEAF, 4},
        {TL_TREE_LEAF, 2},
        {TL_TREE_LEAF, 8, .target = 1},
    };
    const TlTrees trees = {nodes, G_N_ELEMENTS(nodes), (int32_t[]){2, 3}, 2, (float[]){10, 20}, 2};
    TlNetwork *network = tl_graph_new(&(TlShape){1, {3}}, NULL);
    tl_graph_finish(network, tl_graph_add_trees(network, TL_INPUT_VALUE, &trees, NULL));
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

void tl_test_pattern(float *values, size_t count, uint32_t salt, double spread)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t bits = (i + salt * 1000003) * 2654435761U;
        bits = (bits ^ bits >> 15) * 2246822519U;
        values[i] = (float)(spread * (ldexp(bits >> 8, -23) - 1));
    }
}

float *tl_test_samples(const TlNetwork *network, size_t n_samples)
{
    const size_t count = n_samples * tl_shape_size(tl_network_input_shape(network));
    float *samples = g_new(float, count);
    tl_test_pattern(samples, count, 1, 1);
    return samples;
}

float *tl_test_noise(size_t count, uint64_t seed)
{
    TlRandom random = tl_random_stream(seed, 0);
    float *values = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)tl_random_normal(&random);
    return values;
}

double tl_test_relative_error(const float *actual, const float *expected, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = MAX(largest, fabsf(expected[i]));
    g_assert_cmpfloat(largest, >, 0);
    return tl_test_max_difference(actual, expected, count) / largest;
}
