/* Which explanations suit a recipe's models, beyond what their networks allow. */
#pragma once

#include "tl-explainer.h"
#include "tl-model.h"

/* LRP, but integrated gradients behind a PCA, and occlusion for a classical model. */
TlMethodKind tl_recipe_usual_method(const TlRecipe *recipe);
/* Fails with TL_ERROR_MISMATCH, saying why and what to use, if the method would mislead. */
bool tl_recipe_check_method(const TlRecipe *recipe, TlMethodKind kind, GError **error);
/* What is stored with this method's maps to tell them from those that start at zero, or NULL if
 * they need no mark. */
const char *tl_recipe_start_mark(const TlRecipe *recipe, TlMethodKind kind);
/* tl_explainer_new() after that check, with pieces that suit the recipe. */
TlExplainer *tl_model_explainer_new(const TlModel *model, const TlMethod *method, GError **error);
