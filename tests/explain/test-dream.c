/* DeepDream, and which methods a model with decision trees is refused. */
#include "tl-dream.h"
#include "tl-explainer.h"
#include "tl-runner.h"
#include "tl-test-network.h"

/* A linear logit has its weights as its gradient everywhere. */
static void test_linear(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){1, {5}}, "{'type':'dense','units':1}", 2);
    memcpy(tl_graph_value(network, tl_graph_node(network, 0)->inputs[1])->constant,
           (float[]){3, 0, -4, 0, 0}, sizeof(float[5]));
    g_autofree float *positive = tl_dream(network, 1, NULL, NULL, NULL);
    g_autofree float *negative = tl_dream(network, 0, NULL, NULL, NULL);
    tl_assert_close(positive, ((float[]){18, 0, -24, 0, 0}), 5, 1e-5);
    tl_assert_close(negative, ((float[]){-18, 0, 24, 0, 0}), 5, 1e-5);
}

static void test_raises_its_class(void)
{
    g_autoptr(TlNetwork) network = tl_test_onnx("cwt");
    const size_t size = tl_shape_size(tl_network_input_shape(network));
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    g_autofree float *zeros = g_new0(float, size);
    for (size_t k = 0; k < tl_network_n_outputs(network); k++) {
        g_autofree float *one = tl_dream(network, k, &(TlDreamOptions){1, 7, 1}, NULL, NULL);
        const float start = tl_runner_forward(runner, zeros)[k];
        g_assert_cmpfloat(tl_runner_forward(runner, one)[k], >, start);
    }
    g_autofree float *alone = tl_dream(network, 0, &(TlDreamOptions){3, 7, 1}, NULL, NULL);
    g_autofree float *shared = tl_dream(network, 0, &(TlDreamOptions){3, 7, 3}, NULL, NULL);
    g_autofree float *other = tl_dream(network, 0, &(TlDreamOptions){3, 8, 1}, NULL, NULL);
    g_assert_cmpfloat(tl_test_max_difference(alone, shared, size), ==, 0);
    g_assert_cmpfloat(tl_test_max_difference(alone, other, size), >, 0);
}

static void cancel_halfway(double fraction, const char *stage, void *cancellable)
{
    if (fraction >= 0.5)
        g_cancellable_cancel(cancellable);
}

static void test_cancels(void)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){1, {5}}, "{'type':'dense'}", 2);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_dream(network, 0, NULL,
                           &(TlProgress){cancel_halfway, cancellable, cancellable}, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void test_trees_take_only_occlusion(void)
{
    g_autoptr(TlNetwork) network = tl_test_trees();
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_dream(network, 0, NULL, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "occlusion applies");
    for (TlMethodKind kind = 0; kind < TL_METHOD_OCCLUSION; kind++) {
        g_assert_null(tl_explainer_new(network, &(TlMethod){kind}, &error));
        tl_assert_failure(error, TL_ERROR_MISMATCH, "decision trees; occlusion applies");
    }
    g_autoptr(TlExplainer) explainer =
        tl_explainer_new(network, &(TlMethod){TL_METHOD_OCCLUSION, .patch = {1}}, NULL);
    const TlRelevance relevance = tl_explainer_run(explainer, (float[]){1, 1, -2}, 0);
    tl_assert_close(relevance.values, ((float[]){1, 0, -2}), 3, 0);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/dream/linear", test_linear);
    g_test_add_func("/dream/raises-its-class", test_raises_its_class);
    g_test_add_func("/dream/cancels", test_cancels);
    g_test_add_func("/dream/trees-take-only-occlusion", test_trees_take_only_occlusion);
    return g_test_run();
}
