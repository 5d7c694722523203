/* Forward passes of the folded network. */
#include "tl-runner.h"

#include "tl-fold.h"
#include "tl-parallel.h"
#include "tl-pass.h"

struct TlRunner {
    TlPass *pass;
    int32_t output;
};

TlRunner *tl_runner_new(TlNetwork *network, int32_t n_threads)
{
    g_autoptr(TlNetwork) folded = tl_network_fold(network);
    TlRunner *runner = g_new(TlRunner, 1);
    runner->pass =
        tl_pass_new_alone(folded, &(TlPlanOptions){.n_threads = tl_thread_count(n_threads)});
    runner->output = folded->output;
    return runner;
}

void tl_runner_free(TlRunner *runner)
{
    if (runner != NULL)
        tl_pass_free(runner->pass);
    g_free(runner);
}

const float *tl_runner_forward(TlRunner *runner, const float *input)
{
    tl_pass_forward(runner->pass, 0, input);
    return tl_pass_data(runner->pass, runner->output);
}
