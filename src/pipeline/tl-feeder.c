/* Chains representation, standardising and layout, keeping what attribution needs again. */
#include "tl-feeder.h"

#include "tl-representation.h"

#include <math.h>

struct TlFeeder {
    TlRecipe *recipe;
    TlLayout layout;
    const TlFitted *fitted;
    TlRepresentation *representation;
    float *signals;
    float *picture;
    float *standardised; /* these three only where the recipe or the layout needs them */
    float *rearranged_input;
    float *rearranged_relevance;
    const float *input;
    const float *rows; /* of the current signals, once asked for */
};

TlFeeder *tl_feeder_new(TlRecipe *recipe, const TlLayout *layout, const TlFitted *fitted)
{
    const size_t size = tl_recipe_input_size(recipe);
    TlFeeder *feeder = g_new(TlFeeder, 1);
    *feeder = (TlFeeder){
        .recipe = tl_recipe_ref(recipe),
        .layout = *layout,
        .fitted = fitted,
        .representation = tl_representation_new(recipe),
        .signals = tl_floats_new(recipe->n_channels * recipe->n_samples),
        .picture = tl_floats_new(size),
        .standardised = recipe->standardise ? tl_floats_new(size) : NULL,
        .rearranged_input = layout->transposed ? tl_floats_new(size) : NULL,
        .rearranged_relevance = layout->transposed ? tl_floats_new(size) : NULL,
    };
    return feeder;
}

void tl_feeder_free(TlFeeder *feeder)
{
    if (feeder == NULL)
        return;
    tl_representation_free(feeder->representation);
    tl_recipe_unref(feeder->recipe);
    tl_floats_free(feeder->signals);
    tl_floats_free(feeder->picture);
    tl_floats_free(feeder->standardised);
    tl_floats_free(feeder->rearranged_input);
    tl_floats_free(feeder->rearranged_relevance);
    g_free(feeder);
}

float *tl_feeder_signals(TlFeeder *feeder)
{
    return feeder->signals;
}

const float *tl_feeder_input(TlFeeder *feeder)
{
    tl_representation_run(feeder->representation, feeder->signals, feeder->picture);
    const float *picture =
        tl_fitted_standardise(feeder->fitted, feeder->picture, tl_recipe_input_size(feeder->recipe),
                              feeder->standardised);
    feeder->input = tl_layout_to_input(&feeder->layout, &feeder->recipe->axes, picture,
                                       feeder->rearranged_input);
    feeder->rows = NULL;
    return feeder->input;
}

TlAttribution *tl_feeder_explain(TlFeeder *feeder, TlExplainer *explainer, size_t class_index,
                                 TlRelevance *relevance)
{
    const TlAxes *axes = &feeder->recipe->axes;
    const TlResolution *resolution = tl_explainer_resolution(explainer);
    *relevance = tl_explainer_run(explainer, feeder->input, class_index);
    const size_t n_values = tl_shape_size(&resolution->shape);
    for (size_t i = 0; i < n_values; i++)
        if (!(fabsf(relevance->values[i]) < 1e25F))
            return NULL;

    TlAttributionSource source = {
        .relevance = tl_layout_to_picture(&feeder->layout, axes, relevance->spread,
                                          feeder->rearranged_relevance),
        .resolves = tl_layout_resolves(&feeder->layout, axes, resolution),
    };
    if (axes->is_correlation && (source.resolves & TL_RESOLVES_TIME)) {
        if (feeder->rows == NULL)
            feeder->rows = tl_representation_rows(feeder->representation, feeder->signals);
        source.matrix = feeder->picture;
        source.standardised = feeder->rows;
    }
    TlAttribution *attribution = tl_attribution_new(axes, &source);
    attribution->logit = (float)relevance->logit;
    attribution->absorbed = (float)relevance->absorbed;
    return attribution;
}
