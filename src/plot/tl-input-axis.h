/* One side of the picture of a model's input, labelled from what its TlAxisKind says. */
#pragma once

#include "tl-scene.h"

typedef struct {
    const TlRecipe *recipe;
    TlAxisKind kind;
    bool vertical;
    int32_t channel; /* the selected one on this side, among the recipe's; or -1 */
    TlBand band;
} TlInputAxis;

/* The room that its labels need beside or below the picture. */
double tl_input_axis_depth(TlCanvas *canvas, const TlInputAxis *axis);
/* The labels, and the lines between blocks. */
void tl_input_axis_draw(TlCanvas *canvas, const TlInputAxis *axis, TlRect area);
/* "Fz, 5.4 Hz, 0.1 s": what an element of the picture stands for. */
char *tl_input_element_title(const TlRecipe *recipe, size_t element, bool with_channel);
/* Finds the next run of selected elements from *end on, as [*first, *end). */
bool tl_input_axis_next_selected(const TlInputAxis *axis, size_t *first, size_t *end);
