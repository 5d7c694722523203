/* A cohort's segments, prepared by a recipe and kept on disk. Nothing in it is fitted: each
 * segment depends on its own recording alone. */
#pragma once

#include "tl-cohort.h"
#include "tl-representation.h"

typedef struct {
    size_t file;
    size_t person;
    size_t row;       /* in the spool of signals; with a parent, its sample */
    bool in_training; /* among the person's `segments_per_person` */
} TlSample;

typedef struct {
    char *problem; /* why it cannot be used, or NULL; a sidecar has no problem and no samples */
    char *mark;    /* see tl_fitted_mark() */
    double duration_s;
    size_t first_sample;
    size_t n_samples;
    size_t n_left_out;
    bool synthetic;
    double *profile; /* see tl-familiarity.h */
} TlDatasetFile;

/* Immutable, and counted. */
typedef struct TlDataset {
    TlCohort *cohort;
    TlRecipe *recipe;
    TlImportSettings *import;
    TlDatasetFile *files; /* one for each of the cohort's */
    TlSample *samples;    /* file by file, in time order */
    size_t n_samples;
    size_t *people; /* those with samples, rising */
    size_t n_people;

    struct TlDataset *parent; /* whose signals it draws on, or NULL */
    int32_t *parent_channels; /* for each channel, the parent's; -1 for a blank one */
    struct TlSpool *signals;
    struct TlSpool *pictures; /* or NULL, if they would take too much room */
} TlDataset;

/* Files that cannot be used get a `problem`; it fails if no file can. `import` may be NULL. */
TlDataset *tl_dataset_new(TlCohort *cohort, TlRecipe *recipe, const TlImportSettings *import,
                          int32_t n_threads, const TlProgress *progress, GError **error);
/* The same segments under a recipe whose channels are `parent_channels` of the parent's; with
 * NULL, all of them. */
TlDataset *tl_dataset_derive(TlDataset *parent, TlRecipe *recipe, const int32_t *parent_channels,
                             int32_t n_threads, const TlProgress *progress, GError **error);
/* Without the people, indexed as in the cohort, who are not `kept`. */
TlDataset *tl_dataset_restrict(TlDataset *parent, const bool *kept, int32_t n_threads,
                               const TlProgress *progress, GError **error);
TlDataset *tl_dataset_ref(TlDataset *dataset);
void tl_dataset_unref(TlDataset *dataset);

bool tl_dataset_signals(const TlDataset *dataset, size_t sample, float *signals, GError **error);
/* `signals` is scratch memory for one segment. */
bool tl_dataset_picture(const TlDataset *dataset, size_t sample, TlRepresentation *representation,
                        float *signals, float *picture, GError **error);

/* {people, segments, left_out, classes: [{name, people, segments}], groups: [{name,
 * people_by_class}], unusable: [{file, person, problem}]} */
JsonObject *tl_dataset_describe(const TlDataset *dataset);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlDataset, tl_dataset_unref)
