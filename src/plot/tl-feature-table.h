/* Features as a table of channels by bands: each cell is coloured by its relevance, and gives a
 * feature's value in figures. */
#pragma once

#include "tl-canvas.h"
#include "tl-recipe.h"

/* Nothing is owned. The arrays are rows x columns of the recipe's axes. */
typedef struct {
    const TlRecipe *recipe;
    const float *values;    /* or NULL, to give the colours' own figures */
    const float *relevance; /* or NULL */
    int32_t feature;        /* -1: the sum of relevance, and the feature that gave most of it */
    double limit;           /* where the colours end; 0 for the strongest cell */
    const char *bar_title;
    int32_t channel; /* the selected one, or -1 */
    TlBand band;
} TlFeatureTable;

/* `cell` counts the bands of each channel in turn. */
double tl_feature_table_relevance(const TlFeatureTable *table, size_t cell);
/* The feature whose value the cell gives. */
size_t tl_feature_table_feature(const TlFeatureTable *table, size_t cell);

/* At which every channel is named, and has its figures. */
double tl_feature_table_least_height(const TlRecipe *recipe);
/* Returns the area of the cells. */
TlRect tl_feature_table_draw(TlCanvas *canvas, const TlFeatureTable *table, TlRect bounds);
