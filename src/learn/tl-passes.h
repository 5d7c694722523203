/* The training loop. */
#pragma once

#include "tl-fit.h"
#include "tl-vectors.h"

/* Weighed rows that are trained on in place of the samples, and the network that made them. */
typedef struct {
    const TlNetwork *front;
    const TlVectors *table;
} TlReduced;

/* Builds the recipe's layers for `input` as the fit's network, and steps it over `samples`, pass
 * after pass. If the fit has validation samples, it ends with the weights of the pass that did best
 * on them. `reduced` may be NULL. */
bool tl_passes_run(TlFit *fit, const TlTask *task, const TlShape *input, const GArray *samples,
                   const TlReduced *reduced, uint64_t seed, const TlWatch *watch, GError **error);
