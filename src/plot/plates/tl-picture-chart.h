/* Figures on the axes of a model's input, drawn as those axes read best: a panel for each channel,
 * a table of features, curves or one grid. */
#pragma once

#include "tl-chart.h"
#include "tl-recipe.h"

typedef enum {
    TL_TINT_INPUT,      /* as the input itself is coloured */
    TL_TINT_DIFFERENCE, /* signed */
    TL_TINT_RELEVANCE,  /* signed, in the colours of heat */
    TL_TINT_POSITIVE_RELEVANCE,
} TlTint;

/* The arrays, rows x columns, are copied. */
typedef struct {
    TlRecipe *recipe;
    const float *figures;
    TlTint tint;
    const char *bar_title;
    bool channels_alike; /* the figures do not tell channels apart: show their mean alone */
    const float *values; /* for a table of features: the figures' inputs, or NULL */
    int32_t feature;     /* as in TlFeatureTable */
} TlPictureSource;

TlChart *tl_picture_chart_new(const TlPictureSource *source);
