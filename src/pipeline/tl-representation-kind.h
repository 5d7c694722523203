/* A representation is a row of the table in tl-representation.c. */
#pragma once

#include "tl-recipe.h"

typedef struct TlRepresentationKind {
    const char *name;
    const char *title;       /* marked with N_() */
    const char *const *keys; /* its settings in a recipe */
    bool keeps_amplitude;    /* a louder recording gives another picture */
    /* Reads the settings into the recipe and names its axes. Reports as the JSON getters do. */
    void (*configure)(TlRecipe *recipe, JsonObject *settings, GError **error);
    void *(*create)(const TlRecipe *recipe);
    GDestroyNotify destroy;
    void (*run)(void *state, const TlRecipe *recipe, const float *signals, float *picture);
    const float *(*rows)(void *state, const TlRecipe *recipe, const float *signals); /* or NULL */
    /* If the recipe has levels: adds this segment's to `sums`, which has them for each channel. */
    void (*add_levels)(void *state, const TlRecipe *recipe, const float *signals, double *sums);
} TlRepresentationKind;

extern const TlRepresentationKind tl_kind_cwt_correlation;
extern const TlRepresentationKind tl_kind_scalogram;
extern const TlRepresentationKind tl_kind_spectrum;
extern const TlRepresentationKind tl_kind_band_covariance;
extern const TlRepresentationKind tl_kind_band_power;
extern const TlRepresentationKind tl_kind_ersp;
extern const TlRepresentationKind tl_kind_features;

const TlRepresentationKind *tl_representation_kind_find(const char *name);
