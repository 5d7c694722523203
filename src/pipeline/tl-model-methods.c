/* A classical model is stored as a graph, through which LRP would run and mean nothing. */
#include "tl-model-methods.h"

TlMethodKind tl_recipe_usual_method(const TlRecipe *recipe)
{
    if (recipe->classical.kind != TL_CLASSIFIER_LAYERS)
        return TL_METHOD_OCCLUSION;
    return recipe->classical.variance > 0 ? TL_METHOD_INTEGRATED_GRADIENTS : TL_METHOD_LRP;
}

bool tl_recipe_check_method(const TlRecipe *recipe, TlMethodKind kind, GError **error)
{
    const bool cam = kind == TL_METHOD_GRADCAM || kind == TL_METHOD_HIRESCAM;
    const bool lrp = kind == TL_METHOD_LRP || kind == TL_METHOD_LRP_EPSILON;
    if ((cam || lrp) && recipe->classical.kind != TL_CLASSIFIER_LAYERS)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s needs the layers of a neural network, and this model is none. "
                         "Occlusion applies to it."),
                       tl_method_title(kind));
    if (cam && recipe->classical.variance > 0)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s would mark principal components, which lie nowhere in the recording. "
                         "Integrated gradients reach the channels and bands."),
                       tl_method_title(kind));
    return true;
}

const char *tl_recipe_start_mark(const TlRecipe *recipe, TlMethodKind kind)
{
    return kind == TL_METHOD_INTEGRATED_GRADIENTS && tl_recipe_has_random_starts(recipe)
               ? "random-starts"
               : NULL;
}

TlExplainer *tl_model_explainer_new(const TlModel *model, const TlMethod *method, GError **error)
{
    const TlRecipe *recipe = model->info->recipe;
    if (!tl_recipe_check_method(recipe, method->kind, error))
        return NULL;
    const TlMethod adapted = tl_layout_adapt_method(&model->layout, recipe, method);
    return tl_explainer_new(model->network, &adapted, error);
}
