/* Tells whether a recording resembles those that a model was trained on. */
#pragma once

#include "tl-recipe.h"

/* A recording's profile is the shape of its spectrum, which shows the amplifier's filters, and
 * the correlations between its channels, which show the reference. */
size_t tl_profile_size(const TlRecipe *recipe);

typedef bool (*TlSegmentReader)(size_t segment, float *signals, const void *user_data,
                                GError **error);

/* Reads a few of the recording's `n_available` segments, spread evenly. */
bool tl_profile_measure(const TlRecipe *recipe, size_t n_available, TlSegmentReader read,
                        const void *user_data, double *profile, GError **error);

/* The usual range of `n_profiles` consecutive profiles; NULL if they are too few to tell. */
JsonObject *tl_familiarity_fit(const TlRecipe *recipe, const double *profiles, size_t n_profiles);
bool tl_familiarity_is_sound(JsonObject *familiarity, const TlRecipe *recipe);
bool tl_familiarity_accepts(JsonObject *familiarity, const double *profile);
