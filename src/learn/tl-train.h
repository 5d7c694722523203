/* Trains a model on a whole cohort and writes its card. */
#pragma once

#include "tl-model.h"
#include "tl-study.h"

typedef struct {
    const char *name; /* the texts go to the card; all but this may be NULL */
    const char *title;
    const char *description; /* of the data */
    const char *credit;
    const char *notice; /* shown beside every result */
    const char *command;
    /* Cross-validate first: by person (which also calibrates), by group where the cohort allows,
     * and by segment. Without it the card says "not evaluated". */
    bool evaluate;
    TlStudy study; /* its seed, folds, weighting, audit, explanation and work folder are used */
} TlTrain;

/* `by_person` may be NULL; else it gets that evaluation whole, or NULL if there was none. */
TlModel *tl_train(TlDataset *dataset, const TlTrain *options, const TlWatch *watch,
                  JsonObject **by_person, GError **error);
