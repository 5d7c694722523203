/* Fills an analysis: segments are spread over threads, each with memory for just one. */
#include "tl-analysis.h"

#include "tl-feeder.h"
#include "tl-model-methods.h"
#include "tl-npy.h"
#include "tl-parallel.h"
#include "tl-runner.h"

#include <math.h>

/* Its parts are made when first needed. */
typedef struct {
    TlFeeder *feeder;
    TlRunner *runner;
    TlExplainer **explainers; /* for the first explanation of each method */
} Worker;

typedef struct {
    TlAnalysis *analysis;
    const TlRecording *recording;
    const TlModel *model;
    const TlRun *run;
    Worker workers[TL_MAX_THREADS];
    TlNpyWriter *inputs;
    TlNpyWriter *logits;
    TlNpyWriter *relevances;
} Job;

static void job_clear(Job *job)
{
    for (size_t i = 0; i < TL_MAX_THREADS; i++) {
        Worker *worker = &job->workers[i];
        for (size_t e = 0; worker->explainers != NULL && e < job->run->n_explanations; e++)
            g_clear_pointer(&worker->explainers[e], tl_explainer_free);
        g_free(worker->explainers);
        g_clear_pointer(&worker->runner, tl_runner_free);
        tl_feeder_free(worker->feeder);
    }
    tl_npy_writer_free(job->inputs);
    tl_npy_writer_free(job->logits);
    tl_npy_writer_free(job->relevances);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Job, job_clear)

static TlExplainer *explainer_for(const Job *job, Worker *worker, size_t index, GError **error)
{
    const TlMethod *method = &job->run->explanations[index]->method;
    size_t first = 0;
    while (!tl_method_equal(&job->run->explanations[first]->method, method))
        first++;
    if (worker->explainers == NULL)
        worker->explainers = g_new0(TlExplainer *, job->run->n_explanations);
    if (worker->explainers[first] == NULL)
        worker->explainers[first] = tl_model_explainer_new(job->model, method, error);
    return worker->explainers[first];
}

static bool fail_not_finite(const Job *job, size_t segment, GError **error)
{
    return tl_fail(error, TL_ERROR_MISMATCH,
                   _("%s gives numbers that are not finite for the segment at %g s of %s"),
                   job->model->info->name, job->analysis->plan->segments[segment].start_s,
                   job->recording->path);
}

static bool keep_logits(const Job *job, size_t segment, const float *outputs, GError **error)
{
    const size_t n_outputs = tl_network_n_outputs(job->model->network);
    for (size_t k = 0; k < n_outputs; k++)
        if (!isfinite(outputs[k]))
            return fail_not_finite(job, segment, error);
    const float pair[] = {0, outputs[0]};
    tl_analysis_set_logits(job->analysis, segment, n_outputs == 1 ? pair : outputs);
    return job->logits == NULL || tl_npy_writer_put(job->logits, segment, outputs, error);
}

static bool wants_explanation(const Job *job, size_t index, size_t segment)
{
    return (index == 0 && job->relevances != NULL) ||
           tl_explanation_get(job->run->explanations[index], segment) == NULL;
}

static bool explain(const Job *job, Worker *worker, size_t index, size_t segment, GError **error)
{
    TlExplanation *explanation = job->run->explanations[index];
    TlExplainer *explainer = explainer_for(job, worker, index, error);
    if (explainer == NULL)
        return false;
    TlRelevance relevance;
    g_autoptr(TlAttribution) attribution =
        tl_feeder_explain(worker->feeder, explainer, explanation->class_index, &relevance);
    if (attribution == NULL)
        return fail_not_finite(job, segment, error);
    if (!keep_logits(job, segment, relevance.logits, error))
        return false;
    tl_explanation_set(explanation, segment, g_steal_pointer(&attribution));
    return index > 0 || job->relevances == NULL ||
           tl_npy_writer_put(job->relevances, segment, relevance.values, error);
}

static bool analyse_segment(size_t item, int32_t worker_index, void *user_data, GError **error)
{
    Job *job = user_data;
    const TlModel *model = job->model;
    const TlSegmentPlan *plan = job->analysis->plan;
    const size_t segment = (job->run->first_segment + item) % plan->n_segments;
    bool explains = false;
    for (size_t i = 0; i < job->run->n_explanations; i++)
        explains = explains || wants_explanation(job, i, segment);
    if (!explains && job->inputs == NULL && job->logits == NULL &&
        tl_analysis_logits(job->analysis, segment) != NULL)
        return true;

    Worker *worker = &job->workers[worker_index];
    if (worker->feeder == NULL)
        worker->feeder = tl_feeder_new(model->info->recipe, &model->layout, model->fitted);
    if (!tl_segment_plan_read(plan, job->recording, model->info->recipe, segment,
                              tl_feeder_signals(worker->feeder), error))
        return false;
    const float *input = tl_feeder_input(worker->feeder);
    if (job->inputs != NULL && !tl_npy_writer_put(job->inputs, segment, input, error))
        return false;

    if (!explains) {
        if (worker->runner == NULL)
            worker->runner = tl_runner_new(model->network, 1);
        return keep_logits(job, segment, tl_runner_forward(worker->runner, input), error);
    }
    for (size_t i = 0; i < job->run->n_explanations; i++)
        if (wants_explanation(job, i, segment) && !explain(job, worker, i, segment, error))
            return false;
    return true;
}

static bool open_dump(const Job *job, const char *path, const TlShape *row, TlNpyWriter **writer,
                      GError **error)
{
    if (path == NULL)
        return true;
    const TlShape shape = tl_shape_prepend(row, (int64_t)job->analysis->plan->n_segments);
    *writer = tl_npy_writer_new(path, &shape, error);
    return *writer != NULL;
}

static bool commit_dump(TlNpyWriter *writer, GError **error)
{
    return writer == NULL || tl_npy_writer_commit(writer, error);
}

bool tl_analysis_check_model(const TlAnalysis *analysis, const TlModel *model, GError **error)
{
    return strcmp(analysis->model->hash, model->info->hash) == 0 ||
           tl_fail(error, TL_ERROR_MISMATCH, _("%s is not the model that made this analysis"),
                   model->info->name);
}

bool tl_analysis_run(TlAnalysis *analysis, const TlRecording *recording, const TlModel *model,
                     const TlRun *run, GError **error)
{
    if (!tl_analysis_check_model(analysis, model, error))
        return false;
    g_auto(Job) job = {.analysis = analysis, .recording = recording, .model = model, .run = run};
    for (size_t i = 0; i < run->n_explanations; i++) {
        if (!tl_explanation_check_start(run->explanations[i], error))
            return false;
        const TlExplainer *explainer = explainer_for(&job, &job.workers[0], i, error);
        if (explainer == NULL || (i == 0 && !open_dump(&job, run->dump.relevance_path,
                                                       &tl_explainer_resolution(explainer)->shape,
                                                       &job.relevances, error)))
            return false;
    }
    const TlShape outputs = {1, {(int64_t)tl_network_n_outputs(model->network)}};
    return open_dump(&job, run->dump.input_path, &model->layout.shape, &job.inputs, error) &&
           open_dump(&job, run->dump.logits_path, &outputs, &job.logits, error) &&
           tl_parallel_try(analysis->plan->n_segments, run->n_threads, analyse_segment, &job,
                           &run->progress, _("Analysing"), error) &&
           commit_dump(job.inputs, error) && commit_dump(job.logits, error) &&
           commit_dump(job.relevances, error);
}
