/* A random forest and leaf-wise boosting under a boosted combiner, all grown by XGBoost. */
#pragma once

#include "tl-network.h"
#include "tl-vectors.h"

/* A network from a row to logits. `table` is not balanced yet, and needs two people of each class.
 * A build without XGBoost fails with TL_ERROR_UNSUPPORTED. */
TlNetwork *tl_stack_fit(const TlVectors *table, TlBalance balance, uint64_t seed, int32_t n_threads,
                        const TlProgress *progress, GError **error);
