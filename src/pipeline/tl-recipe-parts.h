/* What the readers of a recipe's sections share. They keep the first complaint and go on, as the
 * JSON getters do. */
#pragma once

#include "tl-recipe.h"

#define TL_RECIPE_MAX_VALUES (1 << 25)

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define complain(error, ...)                                                                       \
    (*(error) == NULL ? tl_set_error((error), TL_ERROR_DAMAGED, __VA_ARGS__) : (void)0)

/* NULL if the recipe has no such section. */
JsonObject *tl_recipe_section(const TlRecipe *recipe, const char *name, const char *const *keys,
                              GError **error);

void tl_recipe_read_filter(TlRecipe *recipe, GError **error);
void tl_recipe_read_segments(TlRecipe *recipe, GError **error);
/* Reads "band_edges_hz" and makes the bands the frequency axis. */
void tl_recipe_read_bands(TlRecipe *recipe, JsonObject *settings, const double *usual_hz,
                          size_t n_usual, GError **error);
