/* Forward passes of the folded network. */
#include "tl-runner.h"

#include "tl-fold.h"
#include "tl-merge.h"
#include "tl-parallel.h"
#include "tl-pass.h"

#define MAX_BATCH 96
/* Of a whole batch, before any layers are merged. */
#define MAX_BATCH_ACTIVATIONS ((size_t)1 << 26)

struct TlRunner {
    TlNetwork *network;
    int32_t n_threads;
    TlPass *pass;
    TlPass *batch; /* made when it is first needed */
};

size_t tl_runner_best_batch(const TlNetwork *network)
{
    for (int32_t n = 0; n < tl_graph_n_nodes(network); n++) {
        const TlCall call = tl_graph_call(network, tl_graph_node(network, n));
        if (tl_call_is_large_dense(&call))
            return CLAMP(MAX_BATCH_ACTIVATIONS / network->activation_elements, 1, MAX_BATCH);
    }
    return 1;
}

TlRunner *tl_runner_new(TlNetwork *network, int32_t n_threads)
{
    g_autoptr(TlNetwork) folded = tl_network_fold(network);
    TlRunner *runner = g_new0(TlRunner, 1);
    runner->network = tl_network_merge(folded);
    runner->n_threads = tl_thread_count(n_threads);
    runner->pass =
        tl_pass_new_alone(runner->network, &(TlPlanOptions){.n_threads = runner->n_threads});
    return runner;
}

void tl_runner_free(TlRunner *runner)
{
    if (runner == NULL)
        return;
    tl_pass_free(runner->pass);
    tl_pass_free(runner->batch);
    tl_network_unref(runner->network);
    g_free(runner);
}

const float *tl_runner_forward(TlRunner *runner, const float *input)
{
    tl_pass_forward(runner->pass, 0, input);
    return tl_pass_data(runner->pass, runner->network->output);
}

static const float *forward_batch(TlRunner *runner, const float *inputs, size_t count, size_t most)
{
    if (runner->batch == NULL)
        runner->batch = tl_pass_new_alone(
            runner->network, &(TlPlanOptions){.max_batch = most, .n_threads = runner->n_threads});
    memcpy(tl_pass_data(runner->batch, TL_INPUT_VALUE), inputs,
           count * tl_shape_size(&runner->network->input_shape) * sizeof(float));
    tl_pass_forward_batch(runner->batch, count, 0);
    return tl_pass_data(runner->batch, runner->network->output);
}

void tl_runner_forward_many(TlRunner *runner, const float *inputs, size_t count, float *logits)
{
    const size_t most = tl_runner_best_batch(runner->network);
    const size_t n_outputs = tl_network_n_outputs(runner->network);
    for (size_t done = 0; done < count; done += most) {
        const float *first = inputs + done * tl_shape_size(&runner->network->input_shape);
        const size_t taken = MIN(most, count - done);
        memcpy(logits + done * n_outputs,
               most > 1 ? forward_batch(runner, first, taken, most)
                        : tl_runner_forward(runner, first),
               taken * n_outputs * sizeof(float));
    }
}
