/* How a recipe's picture lies in a network's input tensor. */
#pragma once

#include "tl-explainer.h"
#include "tl-recipe.h"

typedef struct {
    TlShape shape;   /* of one sample */
    bool transposed; /* column by column, as channels-last networks take raw samples */
} TlLayout;

/* The layout for a network built from the recipe's own layers. */
TlLayout tl_layout_default(const TlRecipe *recipe);
/* Fits the picture to a declared shape, settling its free (negative) dimensions. */
bool tl_layout_fit(TlLayout *layout, const TlRecipe *recipe, const TlShape *declared,
                   GError **error);

/* Each returns its argument if the orders agree, and else `scratch`, rearranged. */
const float *tl_layout_to_input(const TlLayout *layout, const TlAxes *axes, const float *picture,
                                float *scratch);
const float *tl_layout_to_picture(const TlLayout *layout, const TlAxes *axes, const float *input,
                                  float *scratch);

/* What an explanation of this resolution can tell apart, as TlResolves bits. */
uint32_t tl_layout_resolves(const TlLayout *layout, const TlAxes *axes,
                            const TlResolution *resolution);
/* `method` with pieces for occlusion that mean something: a channel pair, a channel's moment.
 * Integrated gradients get the start that suits the recipe. */
TlMethod tl_layout_adapt_method(const TlLayout *layout, const TlRecipe *recipe,
                                const TlMethod *method);
