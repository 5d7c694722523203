/* Makes network inputs from a dataset's samples, with scratch memory for each thread. */
#pragma once

#include "tl-dataset.h"
#include "tl-fitted.h"
#include "tl-random.h"

typedef struct TlInputs TlInputs;

/* Both arguments must outlive it. */
TlInputs *tl_inputs_new(const TlDataset *dataset, const TlFitted *fitted);
void tl_inputs_free(TlInputs *inputs);

/* The standardised input, in `out` or else in the worker's own memory. NULL on failure. */
float *tl_inputs_get(TlInputs *inputs, int32_t worker, size_t sample, float *out, GError **error);

/* The recipe's channel dropout and noise, in place. */
void tl_augment(const TlRecipe *recipe, TlRandom *random, float *input);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlInputs, tl_inputs_free)
