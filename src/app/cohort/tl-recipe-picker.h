/* The choice of a recipe, of its events, and of others to compare it with. Signals:
 *
 *   recipe-changed ()   the recordings must be read again
 *   rivals-changed () */
#pragma once

#include "tl-recipe.h"

#include <adwaita.h>

#define TL_TYPE_RECIPE_PICKER (tl_recipe_picker_get_type())
G_DECLARE_FINAL_TYPE(TlRecipePicker, tl_recipe_picker, TL, RECIPE_PICKER, AdwBin)

/* With the events that were entered. */
TlRecipe *tl_recipe_picker_get_recipe(TlRecipePicker *self);
/* Those events as a change for tl_recipe_change(), or NULL if they are the recipe's own. */
const char *tl_recipe_picker_get_change(TlRecipePicker *self);
/* The recipes ticked for comparison, as TlRecipe. Those that take events get the same ones. */
GPtrArray *tl_recipe_picker_dup_rivals(TlRecipePicker *self);
/* Does nothing for a name that is not on offer. */
void tl_recipe_picker_choose(TlRecipePicker *self, const char *name);
/* Enters events that were only typed. True if that changed the recipe. */
bool tl_recipe_picker_commit(TlRecipePicker *self);
