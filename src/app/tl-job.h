/* One run of a model on worker threads, in two steps: prepare, then fill in segment by segment. */
#pragma once

#include "tl-exclusions.h"

/* An explanation to make. */
typedef struct {
    TlMethod method;
    size_t class_index;
    char *refusal; /* after preparing: why the method does not apply, or NULL */
} TlWish;

/* The main thread may touch it only between the steps. */
typedef struct {
    TlRecording *recording;
    char *location;
    TlAnalysis *analysis; /* if NULL, preparing makes one */
    GArray *exclusions;   /* for that */
    TlModel *model;
    GArray *wishes;
    GCancellable *cancellable;
    size_t first_segment;
    gint permille; /* of the second step; atomic */
} TlJob;

TlJob *tl_job_new(TlRecording *recording, const char *location, TlAnalysis *analysis,
                  GArray *exclusions);
void tl_job_free(TlJob *job);
void tl_job_wish(TlJob *job, const TlMethod *method, size_t class_index);

/* Finish both with g_task_propagate_boolean(). The job must outlive them. */
void tl_job_prepare_async(TlJob *job, void *source, GAsyncReadyCallback callback);
void tl_job_run_async(TlJob *job, void *source, GAsyncReadyCallback callback);
