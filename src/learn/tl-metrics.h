/* Scores predictions, as scikit-learn does. */
#pragma once

#include "tl-json.h"

/* Predictions for segments, blocks or people. */
typedef struct {
    size_t n_classes;
    size_t positive;       /* with two classes, the one that sensitivity refers to */
    GArray *items;         /* TlScored */
    GArray *probabilities; /* a row of doubles for each item */
} TlScores;

typedef struct {
    size_t label;
    size_t predicted;
    size_t person;
    double weight;
} TlScored;

TlScores *tl_scores_new(size_t n_classes, size_t positive);
void tl_scores_add(TlScores *scores, const TlScored *item, const double *probabilities);
const double *tl_scores_row(const TlScores *scores, size_t index);
void tl_scores_free(TlScores *scores);

typedef enum {
    TL_METRIC_ACCURACY,
    TL_METRIC_SENSITIVITY,
    TL_METRIC_SPECIFICITY,
    TL_METRIC_PRECISION,
    TL_METRIC_F1,
    TL_METRIC_AUC,
    TL_N_METRICS,
} TlMetric;

const char *tl_metric_name(TlMetric metric);
const char *tl_metric_title(TlMetric metric);

/* {n, chance, accuracy, sensitivity, specificity, precision, f1, auc, confusion}, with null for
 * what is undefined. Beyond two classes each is the mean over the classes, one against the rest.
 * The rows of `confusion` are the true classes. With `intervals`, that key holds a 95% range for
 * each metric, from resampling people. */
JsonObject *tl_scores_to_json(const TlScores *scores, bool intervals);
/* [{class, false_positive_rate: [], true_positive_rate: []}]: the positive class, or else each. */
JsonArray *tl_scores_roc(const TlScores *scores);
/* {predicted: [], observed: [], n: [], brier} over equal bins of the positive class's probability;
 * beyond two classes, of the likeliest's. Empty bins are left out. */
JsonObject *tl_scores_calibration(const TlScores *scores, size_t n_bins);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlScores, tl_scores_free)
