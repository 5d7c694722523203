/* `infer`: a bare network on a batch of tensors. */
#include "tl-commands.h"

#include "tl-cli-options.h"
#include "tl-model.h"
#include "tl-npy.h"
#include "tl-parallel.h"
#include "tl-runner.h"

#include <math.h>

typedef struct {
    TlNetwork *network;
    const float *inputs;
    float *logits;
    const TlMethod *method; /* or NULL */
    int64_t class_index;    /* -1 for each sample's likeliest */
    size_t *explained;      /* the class of each sample */
    int32_t threads_each;
    TlNpyWriter *relevances;
    TlRunner *runners[TL_MAX_THREADS];
    TlExplainer *explainers[TL_MAX_THREADS];
} Job;

static void job_clear(Job *job)
{
    for (size_t i = 0; i < TL_MAX_THREADS; i++) {
        g_clear_pointer(&job->runners[i], tl_runner_free);
        g_clear_pointer(&job->explainers[i], tl_explainer_free);
    }
    tl_npy_writer_free(job->relevances);
    g_free(job->explained);
    g_free(job->logits);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Job, job_clear)

static size_t likeliest_of(const float *logits, size_t n_outputs)
{
    size_t best = n_outputs == 1 && logits[0] > 0;
    for (size_t k = 1; k < n_outputs; k++)
        if (logits[k] > logits[best])
            best = k;
    return best;
}

static bool infer_sample(size_t sample, int32_t worker, void *user_data, GError **error)
{
    Job *job = user_data;
    const size_t n_outputs = tl_network_n_outputs(job->network);
    const float *input = job->inputs + sample * tl_shape_size(tl_network_input_shape(job->network));
    float *logits = job->logits + sample * n_outputs;
    if (job->runners[worker] == NULL)
        job->runners[worker] = tl_runner_new(job->network, job->threads_each);
    memcpy(logits, tl_runner_forward(job->runners[worker], input), n_outputs * sizeof(float));
    if (job->method == NULL)
        return true;
    if (job->explainers[worker] == NULL)
        job->explainers[worker] = tl_explainer_new(job->network, job->method, error);
    if (job->explainers[worker] == NULL)
        return false;
    job->explained[sample] =
        job->class_index >= 0 ? (size_t)job->class_index : likeliest_of(logits, n_outputs);
    const TlRelevance relevance =
        tl_explainer_run(job->explainers[worker], input, job->explained[sample]);
    return tl_npy_writer_put(job->relevances, sample, relevance.values, error);
}

static bool open_relevances(Job *job, const char *dump, int64_t n_samples, GError **error)
{
    job->explainers[0] = tl_explainer_new(job->network, job->method, error);
    g_autofree char *path =
        job->explainers[0] != NULL ? tl_cli_dump_path(dump, "relevance.npy", error) : NULL;
    if (path == NULL)
        return false;
    const TlShape shape =
        tl_shape_prepend(&tl_explainer_resolution(job->explainers[0])->shape, n_samples);
    job->relevances = tl_npy_writer_new(path, &shape, error);
    return job->relevances != NULL;
}

static void print_logits(const TlCli *cli, const Job *job, size_t n_samples)
{
    const size_t n_outputs = tl_network_n_outputs(job->network);
    g_autoptr(JsonObject) json = json_object_new();
    JsonArray *rows = tl_json_add_array(json, "logits");
    JsonArray *explained = tl_json_add_array(json, "explained");
    for (size_t i = 0; i < n_samples; i++) {
        JsonArray *row = json_array_new();
        for (size_t k = 0; k < n_outputs; k++) {
            const double logit = job->logits[i * n_outputs + k];
            if (!cli->json)
                tl_cli_print("%.8g%c", logit, k + 1 < n_outputs ? ' ' : '\n');
            else if (isfinite(logit))
                json_array_add_double_element(row, logit);
            else
                json_array_add_null_element(row);
        }
        json_array_add_array_element(rows, row);
        if (job->method != NULL)
            json_array_add_int_element(explained, (int64_t)job->explained[i]);
    }
    if (cli->json)
        tl_cli_print_json(json);
}

static bool check_batch(const char *path, const TlShape *shape, const float *values, GError **error)
{
    const size_t size = tl_shape_size(shape);
    if (shape->rank < 2 || size == 0)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: the array must be a batch: its first axis counts the samples"), path);
    for (size_t i = 0; i < size; i++)
        if (!isfinite(values[i]))
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("%s: the array holds numbers that are not finite"), path);
    return true;
}

static bool infer(const TlCli *cli, Job *job, int64_t n_samples, const char *dump, GError **error)
{
    const TlShape shape = {2, {n_samples, (int64_t)tl_network_n_outputs(job->network)}};
    job->logits = g_new(float, tl_shape_size(&shape));
    job->explained = g_new(size_t, n_samples);
    job->threads_each = n_samples == 1 ? cli->n_threads : 1;
    g_autofree char *path = tl_cli_dump_path(dump, "logits.npy", error);
    if (path == NULL || (job->method != NULL && !open_relevances(job, dump, n_samples, error)) ||
        !tl_parallel_try(n_samples, cli->n_threads, infer_sample, job, NULL, NULL, error) ||
        (job->method != NULL && !tl_npy_writer_commit(job->relevances, error)) ||
        !tl_npy_write(path, &shape, job->logits, error))
        return false;
    print_logits(cli, job, n_samples);
    return true;
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliMethod) explain = {0};
    g_autofree char *class_text = NULL;
    g_autofree char *dump = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_METHOD_ENTRIES(&explain),
        TL_CLI_TEXT("class", &class_text,
                    N_("The class to explain, from 0 (default: each sample's likeliest)"), "K"),
        TL_CLI_TEXT("dump", &dump, N_("The folder for logits.npy and relevance.npy"), "DIR"),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_require_option("--dump", dump, error) ||
        !tl_cli_parse_method(&explain, error))
        return false;
    TlShape batch;
    g_autofree float *inputs = tl_npy_read(cli->arguments[1], &batch, error);
    if (inputs == NULL || !check_batch(cli->arguments[1], &batch, inputs, error))
        return false;
    const TlShape sample = tl_shape_drop_first(&batch);
    g_autoptr(TlNetwork) network = tl_model_open_network(cli->arguments[0], &sample, error);
    uint64_t class_index = 0;
    if (network == NULL ||
        !tl_cli_parse_integer("--class", class_text, 0, MAX(tl_network_n_outputs(network), 2) - 1,
                              &class_index, error))
        return false;
    g_auto(Job) job = {
        .network = network,
        .inputs = inputs,
        .method = explain.name != NULL ? &explain.method : NULL,
        .class_index = class_text != NULL ? (int64_t)class_index : -1,
    };
    return infer(cli, &job, batch.dims[0], dump, error);
}

const TlCommand tl_command_infer = {
    "infer",
    "MODEL.onnx INPUT.npy",
    2,
    N_("Run a bare network on a batch of tensors"),
    TL_CLI_COMPUTES,
    run,
};
