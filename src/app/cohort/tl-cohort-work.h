/* The Cohort page's three errands: open a cohort, prepare its segments, and run on them. */
#pragma once

#include "tl-run-log.h"
#include "tl-train.h"

typedef struct {
    char *path;
    TlCohort *cohort;
    TlRecording *incomplete; /* one that lacks something, such as its rate; or NULL */
    bool must_ask;           /* most cannot be read until the user says what they lack */
} TlCohortOpening;

typedef struct {
    TlCohort *cohort;
    TlRecipe *recipe;
    TlImportSettings *import; /* may be NULL */
    TlRunLog *log;
    TlDataset *dataset;
} TlCohortReading;

typedef struct {
    TlDataset *dataset;
    GStrv changes;     /* to its recipe's training settings, for tl_recipe_change() */
    GPtrArray *rivals; /* TlRecipe, to evaluate on the same folds */
    TlStudy study;
    char *weight_by;
    char *model_name; /* NULL to evaluate only */
    bool evaluate_first;
    TlRunLog *log;
    JsonObject *result;     /* NULL after training without evaluation */
    JsonObject *comparison; /* in its place, if there are rivals */
    TlModel *model;
} TlCohortRun;

/* The work and the release of each, as a TlErrandKind takes them. */
bool tl_cohort_opening_work(void *data, const TlProgress *progress, GError **error);
void tl_cohort_opening_free(void *data);
bool tl_cohort_reading_work(void *data, const TlProgress *progress, GError **error);
void tl_cohort_reading_free(void *data);
bool tl_cohort_run_work(void *data, const TlProgress *progress, GError **error);
void tl_cohort_run_free(void *data);
