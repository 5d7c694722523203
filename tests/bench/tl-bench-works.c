/* The works, each through the same calls as the application makes. */
#include "tl-bench.h"

#include "tl-analysis.h"
#include "tl-correlation.h"
#include "tl-npy.h"
#include "tl-onnx.h"
#include "tl-runner.h"
#include "tl-trainer.h"

#include <malloc.h>

/* peers.py repeats these. */
#define N_SCALES 30

#define LEARNING_RATE 1e-4
#define COMPARED_STEPS 4

#define MAX_BATCH 64

typedef struct {
    const char *name;
    void (*set_up)(TlWork *work);
    void (*run)(TlWork *work);
    void (*describe)(TlWork *work, JsonObject *results);
} Kind;

struct TlWork {
    const Kind *kind;
    const char *folder;
    char *input_path, *network_path;
    int32_t n_threads;
    TlShape shape;
    float *input;
    /* Each kind uses its own. */
    TlCorrelation *correlation;
    float *matrix;
    TlRunner *runner;
    TlTrainer *trainer;
    size_t n_steps;
    TlModel *model;
};

static void add_floats(JsonObject *results, const char *key, const float *values, size_t count)
{
    JsonArray *array = tl_json_add_array(results, key);
    for (size_t i = 0; i < count; i++)
        json_array_add_double_element(array, values[i]);
}

static float *read_array(const char *path, TlShape *shape)
{
    g_autoptr(GError) error = NULL;
    float *values = tl_npy_read(path, shape, &error);
    tl_bench_check(error);
    return values;
}

static TlNetwork *read_network(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlOnnx) onnx = tl_onnx_read(path, &error);
    tl_bench_check(error);
    TlNetwork *network = tl_onnx_to_network(onnx, NULL, &error);
    tl_bench_check(error);
    return network;
}

static size_t matrix_size(const TlWork *work)
{
    return (size_t)(work->shape.dims[0] * work->shape.dims[0]) * N_SCALES * N_SCALES;
}

static void correlation_set_up(TlWork *work)
{
    double scales[N_SCALES];
    for (size_t s = 0; s < N_SCALES; s++)
        scales[s] = (double)s + 1;
    work->input = read_array(work->input_path, &work->shape);
    work->correlation = tl_correlation_new((size_t)work->shape.dims[0], scales, N_SCALES,
                                           (size_t)work->shape.dims[1]);
    work->matrix = tl_floats_new(matrix_size(work));
}

static void correlation_run(TlWork *work)
{
    tl_correlation_run(work->correlation, work->input, work->matrix);
}

static void correlation_describe(TlWork *work, JsonObject *results)
{
    correlation_run(work);
    add_floats(results, "matrix", work->matrix, matrix_size(work));
}

static void forward_set_up(TlWork *work)
{
    g_autoptr(TlNetwork) network = read_network(work->network_path);
    work->input = read_array(work->input_path, &work->shape);
    work->runner = tl_runner_new(network, work->n_threads);
}

static void forward_run(TlWork *work)
{
    tl_runner_forward(work->runner, work->input);
}

static void forward_describe(TlWork *work, JsonObject *results)
{
    add_floats(results, "logits", tl_runner_forward(work->runner, work->input), 2);
}

static void training_set_up(TlWork *work)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlNetwork) network = read_network(work->network_path);
    work->input = read_array(work->input_path, &work->shape);
    g_assert(work->shape.dims[0] <= MAX_BATCH);
    TlTrainerOptions options = {.max_batch = work->shape.dims[0], .n_threads = work->n_threads};
    work->trainer = tl_trainer_new(network, &options, &error);
    tl_bench_check(error);
}

/* The labels shift at every step, so that the batch is never learnt and the gradients stay real. */
static float training_step(TlWork *work)
{
    const size_t count = work->shape.dims[0];
    const float *inputs[MAX_BATCH];
    int32_t labels[MAX_BATCH];
    float weights[MAX_BATCH];
    for (size_t i = 0; i < count; i++) {
        inputs[i] = work->input + i * (tl_shape_size(&work->shape) / count);
        labels[i] = (int32_t)((i + work->n_steps) / 4 % 2);
        weights[i] = 1;
    }
    work->n_steps++;
    return (float)tl_trainer_step(work->trainer, inputs, labels, weights, count, LEARNING_RATE);
}

static void training_run(TlWork *work)
{
    training_step(work);
}

static void training_describe(TlWork *work, JsonObject *results)
{
    float losses[COMPARED_STEPS];
    for (size_t i = 0; i < COMPARED_STEPS; i++)
        losses[i] = training_step(work);
    add_floats(results, "losses", losses, COMPARED_STEPS);
}

static void recording_set_up(TlWork *work)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecipe) recipe = tl_recipe_open("cwt-net", &error);
    tl_bench_check(error);
    work->model =
        tl_model_attach(work->network_path, recipe, (const char *[]){"a", "b", NULL}, NULL, &error);
    tl_bench_check(error);
}

static TlAnalysis *analyse(const TlWork *work, TlDump dump)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) recording = tl_recording_open(work->input_path, NULL, &error);
    tl_bench_check(error);
    TlAnalysis *analysis = tl_analysis_prepare(recording, work->model, NULL, &error);
    tl_bench_check(error);
    TlExplanation *explanation =
        tl_analysis_explanation(analysis, &(TlMethod){.kind = TL_METHOD_GRADCAM}, 0);
    TlRun run = {
        .explanations = &explanation,
        .n_explanations = 1,
        .n_threads = work->n_threads,
        .dump = dump,
    };
    tl_analysis_run(analysis, recording, work->model, &run, &error);
    tl_bench_check(error);
    return analysis;
}

static void recording_run(TlWork *work)
{
    tl_analysis_unref(analyse(work, (TlDump){0}));
}

static void add_dumped(JsonObject *results, const char *key, const char *path)
{
    TlShape shape;
    g_autofree float *values = read_array(path, &shape);
    add_floats(results, key, values, tl_shape_size(&shape));
}

static void recording_describe(TlWork *work, JsonObject *results)
{
    g_autofree char *logits = g_build_filename(work->folder, "logits.npy", NULL);
    g_autofree char *maps = g_build_filename(work->folder, "relevance.npy", NULL);
    tl_analysis_unref(analyse(work, (TlDump){.logits_path = logits, .relevance_path = maps}));
    add_dumped(results, "logits", logits);
    add_dumped(results, "maps", maps);
}

static const Kind kinds[] = {
    {"correlation", correlation_set_up, correlation_run, correlation_describe},
    {"forward", forward_set_up, forward_run, forward_describe},
    {"training", training_set_up, training_run, training_describe},
    {"recording", recording_set_up, recording_run, recording_describe},
};

TlWork *tl_work_new(const char *name, const char *folder, const char *input, int32_t n_threads)
{
    for (const Kind *kind = kinds; kind < kinds + G_N_ELEMENTS(kinds); kind++) {
        if (!g_str_equal(kind->name, name))
            continue;
        TlWork *work = g_new(TlWork, 1);
        *work = (TlWork){
            .kind = kind,
            .folder = folder,
            .input_path = g_build_filename(folder, input, NULL),
            .network_path = g_build_filename(folder, "network.onnx", NULL),
            .n_threads = n_threads,
        };
        kind->set_up(work);
        return work;
    }
    return NULL;
}

void tl_work_describe(TlWork *work, JsonObject *results)
{
    work->kind->describe(work, results);
}

void tl_work_run(TlWork *work)
{
    work->kind->run(work);
}

void tl_work_free(TlWork *work)
{
    g_free(work->input_path);
    g_free(work->network_path);
    g_free(work->input);
    g_clear_pointer(&work->correlation, tl_correlation_free);
    g_clear_pointer(&work->matrix, tl_floats_free);
    g_clear_pointer(&work->runner, tl_runner_free);
    g_clear_pointer(&work->trainer, tl_trainer_free);
    g_clear_pointer(&work->model, tl_model_unref);
    g_free(work);
}

static double allocated_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

/* getrusage() would count the memory of the process that started this one. */
static double peak_resident_bytes(void)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *status = NULL;
    g_file_get_contents("/proc/self/status", &status, NULL, &error);
    tl_bench_check(error);
    const char *line = strstr(status, "VmHWM:");
    g_assert(line != NULL);
    return 1024 * g_ascii_strtod(line + strlen("VmHWM:"), NULL);
}

void tl_bench_measure_memory(TlWork *work, JsonObject *figures)
{
    TlAnalysis *analysis = analyse(work, (TlDump){0});
    tl_json_set_number(figures, "segments", (double)tl_analysis_result(analysis).n_done);
    tl_json_set_number(figures, "peak_bytes", peak_resident_bytes());
    double with_results = allocated_bytes();
    tl_analysis_unref(analysis);
    tl_json_set_number(figures, "result_bytes", with_results - allocated_bytes());
}
