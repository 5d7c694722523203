/* Adam steps on weighted cross-entropy. */
#pragma once

#include "tl-network.h"

typedef struct {
    size_t max_batch;
    double conv_l2;      /* adds conv_l2 x the sum of squared convolution weights to the loss */
    double weight_decay; /* decoupled, as in AdamW */
    uint64_t seed;       /* for dropout */
    int32_t n_threads;   /* does not change the result */
} TlTrainerOptions;

typedef struct TlTrainer TlTrainer;

TlTrainer *tl_trainer_new(TlNetwork *network, const TlTrainerOptions *options, GError **error);
void tl_trainer_free(TlTrainer *trainer);

/* Updates the network in place from `n` samples (at least 2) and returns the loss before the
 * update: the mean of their cross-entropies, weighted by `weights`. */
double tl_trainer_step(TlTrainer *trainer, const float *const *inputs, const int32_t *labels,
                       const float *weights, size_t n, double learning_rate);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTrainer, tl_trainer_free)
