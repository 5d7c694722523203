/* The worker side of an analysis. */
#include "tl-job.h"

#include "tl-model-methods.h"

#include "tl-explainer.h"

static void clear_wish(void *wish)
{
    g_free(((TlWish *)wish)->refusal);
}

TlJob *tl_job_new(TlRecording *recording, const char *location, TlAnalysis *analysis,
                  GArray *exclusions)
{
    TlJob *job = g_new(TlJob, 1);
    *job = (TlJob){.recording = tl_recording_ref(recording),
                   .location = g_strdup(location),
                   .analysis = analysis != NULL ? tl_analysis_ref(analysis) : NULL,
                   .exclusions = g_array_ref(exclusions),
                   .wishes = g_array_new(FALSE, FALSE, sizeof(TlWish)),
                   .cancellable = g_cancellable_new()};
    g_array_set_clear_func(job->wishes, clear_wish);
    /* The program must not exit under its workers. */
    if (g_application_get_default() != NULL)
        g_application_hold(g_application_get_default());
    return job;
}

void tl_job_free(TlJob *job)
{
    if (g_application_get_default() != NULL)
        g_application_release(g_application_get_default());
    tl_recording_unref(job->recording);
    g_free(job->location);
    g_clear_pointer(&job->analysis, tl_analysis_unref);
    g_clear_pointer(&job->model, tl_model_unref);
    g_array_unref(job->exclusions);
    g_array_unref(job->wishes);
    g_object_unref(job->cancellable);
    g_free(job);
}

void tl_job_wish(TlJob *job, const TlMethod *method, size_t class_index)
{
    const TlWish wish = {*method, class_index, NULL};
    g_array_append_val(job->wishes, wish);
}

static void start_step(TlJob *job, void *source, GAsyncReadyCallback callback, GTaskThreadFunc step)
{
    g_autoptr(GTask) task = g_task_new(source, job->cancellable, callback, NULL);
    g_task_set_task_data(task, job, NULL);
    g_task_run_in_thread(task, step);
}

static void end_step(GTask *task, GError *error)
{
    if (error != NULL)
        g_task_return_error(task, error);
    else
        g_task_return_boolean(task, TRUE);
}

static void prepare(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    TlJob *job = data;
    GError *error = NULL;
    job->model = tl_model_open(job->location, &error);
    if (job->model != NULL && job->analysis == NULL)
        job->analysis =
            tl_analysis_prepare_excluding(job->recording, job->model, job->exclusions,
                                          &(TlProgress){.cancellable = cancellable}, &error);
    for (guint i = 0; job->model != NULL && error == NULL && i < job->wishes->len; i++) {
        TlWish *wish = &g_array_index(job->wishes, TlWish, i);
        g_autoptr(GError) refusal = NULL;
        g_autoptr(TlExplainer) explainer =
            tl_model_explainer_new(job->model, &wish->method, &refusal);
        if (explainer == NULL)
            wish->refusal = g_strdup(refusal->message);
    }
    end_step(task, error);
}

void tl_job_prepare_async(TlJob *job, void *source, GAsyncReadyCallback callback)
{
    start_step(job, source, callback, prepare);
}

static void report(double fraction, const char *stage, void *job)
{
    g_atomic_int_set(&((TlJob *)job)->permille, (gint)(1000 * fraction));
}

static void run(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    TlJob *job = data;
    g_autoptr(GPtrArray) explanations = g_ptr_array_new();
    for (guint i = 0; i < job->wishes->len; i++) {
        const TlWish *wish = &g_array_index(job->wishes, TlWish, i);
        if (wish->refusal != NULL)
            continue;
        TlExplanation *explanation =
            tl_analysis_explanation(job->analysis, &wish->method, wish->class_index);
        if (!g_ptr_array_find(explanations, explanation, NULL))
            g_ptr_array_add(explanations, explanation);
    }
    const TlRun options = {.explanations = (TlExplanation **)explanations->pdata,
                           .n_explanations = explanations->len,
                           .first_segment = job->first_segment,
                           .progress = {report, job, cancellable}};
    GError *error = NULL;
    tl_analysis_run(job->analysis, job->recording, job->model, &options, &error);
    end_step(task, error);
}

void tl_job_run_async(TlJob *job, void *source, GAsyncReadyCallback callback)
{
    start_step(job, source, callback, run);
}
