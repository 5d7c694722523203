/* Trains one network, with everything that is fitted alongside it, on some of a dataset. */
#pragma once

#include "tl-dataset.h"
#include "tl-fitted.h"
#include "tl-layout.h"

/* What is to be predicted. Arrays are indexed by the cohort's people. */
typedef struct {
    const size_t *labels;
    size_t n_classes;
    const double *weights; /* may be NULL */
} TlTask;

typedef struct {
    size_t pass; /* from 0; it starts again when the network is retrained on fewer channels */
    size_t n_passes;
    double loss;
    double validation_loss; /* NaN without validation */
} TlPass;

/* How training runs and who watches. `on_pass` is called on the training thread. */
typedef struct {
    int32_t n_threads;
    TlProgress progress;
    void (*on_pass)(const TlPass *pass, void *user_data);
    void *user_data;
} TlWatch;

typedef struct {
    TlDataset *dataset; /* under the recipe that the network takes, which may have fewer channels */
    TlNetwork *network;
    TlLayout layout;
    TlFitted *fitted;
    size_t n_components; /* that its reduction keeps; 0 without one */
    GArray *history;     /* TlPass */
    GArray *validation;  /* the samples, as size_t, that chose the pass and were not trained on */
    double *channel_map; /* after channel selection: the mean |relevance| over the full picture */
} TlFit;

/* False for a classifier, which has no passes, losses or validation people. */
bool tl_trains_in_passes(const TlRecipe *recipe);

/* Sees only `samples`. The same arguments give the same weights, on any number of threads. */
TlFit *tl_fit_new(TlDataset *dataset, const TlTask *task, const size_t *samples, size_t n_samples,
                  uint64_t seed, const TlWatch *watch, GError **error);
void tl_fit_free(TlFit *fit);

/* Writes a row of logits for each of `samples`. */
bool tl_fit_predict(const TlFit *fit, const size_t *samples, size_t n_samples, float *logits,
                    int32_t n_threads, const TlProgress *progress, GError **error);

/* `whole`, reporting within a share of its progress. `part` must outlive the result. */
TlWatch tl_watch_part(TlProgressPart *part, const TlWatch *whole, double from, double to,
                      const char *stage);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlFit, tl_fit_free)
