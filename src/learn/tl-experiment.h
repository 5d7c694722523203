/* One cross-validation within a study: the main one, a control of its audit, or one channel's. */
#pragma once

#include "tl-study.h"

typedef struct {
    const TlStudy *study;
    TlDataset *dataset;
    const char *name;  /* tells its folds on disk from those of the study's other experiments */
    const char *title; /* for progress */
    TlTask task;
    const char *const *classes;
    size_t positive;
    bool by_length;          /* predict from the length of a person's recordings, with no network */
    const TlMethod *explain; /* or NULL */
    GPtrArray *fold_paths;   /* gets the file of every fold that was read or written */
} TlExperiment;

JsonObject *tl_experiment_run(const TlExperiment *experiment, const TlWatch *watch, GError **error);

/* The parts of an experiment follow. A finished fold is {logits, weights, unfamiliar, loss,
 * validation_loss, channels, relevance}; its logits are those of tl_split_test(), row after row. */

/* Sums of relevance over the tested people, for each class. */
JsonArray *tl_fold_explain(const TlExperiment *experiment, const TlFit *fit, const GArray *test,
                           const TlWatch *watch, GError **error);
/* The means over all folds. */
JsonObject *tl_folds_join_relevance(const TlExperiment *experiment, const GPtrArray *folds);

/* Scores `folds`, which are those from `first_fold` on. */
JsonObject *tl_folds_score(const TlExperiment *experiment, const TlSplit *split,
                           const GPtrArray *folds, size_t first_fold);
