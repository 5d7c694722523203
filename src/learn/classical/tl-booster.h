/* Trees grown by XGBoost, on the calling thread. Only in builds with TL_HAVE_XGBOOST. */
#pragma once

#include "tl-vectors.h"
#include "tl-wiring.h"

typedef struct TlBooster TlBooster;

/* `settings` is name, value, ..., NULL. */
TlBooster *tl_booster_train(const TlVectors *table, const char *const *settings, int32_t n_rounds,
                            uint64_t seed, GCancellable *cancellable, GError **error);
void tl_booster_free(TlBooster *booster);

/* A margin for each class; with two classes, just the log odds of class 1. */
static inline size_t tl_booster_n_margins(size_t n_classes)
{
    return n_classes > 2 ? n_classes : 1;
}

/* XGBoost's own margins, row after row. */
float *tl_booster_predict(const TlBooster *booster, const TlVectors *table, GError **error);
/* The same as a node of a graph. */
int32_t tl_booster_wire(const TlBooster *booster, TlWiring *wiring, int32_t input);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlBooster, tl_booster_free)
