/* Cross-validation of a recipe on a cohort. docs/evaluation.md describes the result's keys. */
#pragma once

#include "tl-method.h"
#include "tl-split.h"

typedef enum {
    TL_STUDY_RUN,      /* compute the folds that are not on disk, and join them all */
    TL_STUDY_ONE_FOLD, /* compute `fold` alone, and keep it on disk */
    TL_STUDY_MERGE,    /* join the folds on disk; fail if one is missing */
} TlStudyMode;

typedef struct {
    TlSplitKind split;
    size_t n_folds; /* 0 for the split's default */
    uint64_t seed;
    bool sets_aside; /* fold `aside` stays unseen, to confirm what is chosen on the rest */
    size_t aside;
    const char *positive;    /* the class that sensitivity refers to; NULL to have one chosen */
    const char *weight_by;   /* a column for inverse probability weighting, or NULL */
    const TlMethod *explain; /* for mean relevance by class on held-out people, or NULL */
    bool explain_suitably;   /* instead, by tl_recipe_usual_method() */
    bool audit;
    size_t n_audit_folds; /* fewer, for a slow network; 0 for the study's own */
    bool each_channel;
    TlStudyMode mode;
    size_t fold;
    /* Where finished folds are kept, so that an interrupted study resumes. With NULL they go to
     * the user's cache, and are removed once the study is whole. */
    const char *work_folder;
    /* For a study among others; both may be NULL. */
    GPtrArray *spent_folds; /* gets the paths of the folds that would have been removed */
    const char *stage_lead; /* comes before each stage of its progress */
} TlStudy;

JsonObject *tl_study_run(TlDataset *dataset, const TlStudy *study, const TlWatch *watch,
                         GError **error);
/* How many cross-validations the study amounts to. */
double tl_study_cost(const TlDataset *dataset, const TlStudy *study);
/* A result's figures alone: no curves, folds or names of people. */
JsonObject *tl_study_abridge(JsonObject *result);

/* Each person's class, for a TlTask. Fails if some class has no usable recording. */
size_t *tl_study_labels(const TlDataset *dataset, GError **error);
