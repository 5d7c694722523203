/* Turns a segment's signals into the picture that a network takes. */
#pragma once

#include "tl-recipe.h"

/* Holds scratch memory: use it on one thread at a time. */
typedef struct TlRepresentation TlRepresentation;

TlRepresentation *tl_representation_new(TlRecipe *recipe);
void tl_representation_free(TlRepresentation *representation);

/* From channels x samples to the rows x columns of the recipe's axes. */
void tl_representation_run(TlRepresentation *representation, const float *signals, float *picture);

/* For a recipe with levels: adds a segment's share of them to `sums`, channels x levels. */
void tl_representation_add_levels(TlRepresentation *representation, const float *signals,
                                  double *sums);
/* The standardised rows that a correlation picture correlates, valid until the next call; NULL
 * for other kinds. */
const float *tl_representation_rows(TlRepresentation *representation, const float *signals);

/* The kinds, as recipes name them; and a translated title for one. */
GStrv tl_representation_names(void);
const char *tl_representation_title(const char *name);
const char *tl_representation_name_of(const TlRecipe *recipe);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRepresentation, tl_representation_free)
