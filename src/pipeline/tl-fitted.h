/* What training learns besides the weights. */
#pragma once

#include "tl-recipe.h"
#include "tl-recording.h"

typedef struct {
    double *mean; /* of each element of the picture, if the recipe standardises; else NULL */
    double *deviation;
    JsonObject *familiarity; /* see tl-familiarity.h; may be NULL */
    GStrv trained_on;        /* the tl_fitted_mark() of each training recording; may be NULL */
} TlFitted;

TlFitted *tl_fitted_new(void);
void tl_fitted_free(TlFitted *fitted);
JsonObject *tl_fitted_to_json(const TlFitted *fitted, const TlRecipe *recipe);
/* `json` may be NULL, for a network that was trained elsewhere. */
TlFitted *tl_fitted_from_json(JsonObject *json, const TlRecipe *recipe, GError **error);

/* Returns `picture` if there is nothing to do, and else `out`, which may be the same. */
const float *tl_fitted_standardise(const TlFitted *fitted, const float *picture, size_t size,
                                   float *out);

/* Recognises a recording again without telling whose it is: its length and part of its digest. */
char *tl_fitted_mark(const TlRecording *recording, GCancellable *cancellable, GError **error);
bool tl_fitted_was_trained_on(const TlFitted *fitted, const TlRecording *recording,
                              GCancellable *cancellable);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlFitted, tl_fitted_free)
