/* Runs a network forward, in memory that is planned once. */
#pragma once

#include "tl-network.h"

/* Use a runner on one thread at a time. It is stale once a trainer has changed the weights. */
typedef struct TlRunner TlRunner;

/* `n_threads` is how many share one sample; with many samples, give each thread its own runner. */
TlRunner *tl_runner_new(TlNetwork *network, int32_t n_threads);
void tl_runner_free(TlRunner *runner);

/* The logits of one sample, valid until the next call. */
const float *tl_runner_forward(TlRunner *runner, const float *input);

/* The same for `count` samples that lie one after another. Where reading the weights takes longer
 * than using them, this reads them once for tl_runner_best_batch() samples; elsewhere that is 1. */
void tl_runner_forward_many(TlRunner *runner, const float *inputs, size_t count, float *logits);
size_t tl_runner_best_batch(const TlNetwork *network);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRunner, tl_runner_free)
