/* Each channel's relevance at its place on the head, and the strongest pairs as arcs. Channels
 * that have no place there, such as ECG leads, are set in a ring instead. */
#pragma once

#include "tl-scene.h"

TlRect tl_scalp_plot_draw(TlCanvas *canvas, const TlScene *scene, TlRect bounds);
bool tl_scalp_plot_hit(const TlScene *scene, TlRect area, double x, double y, TlHit *hit);

/* The same map of any values: one for each of the NULL-terminated `labels`. `pairs` is labels x
 * labels, or NULL. */
void tl_scalp_plot_draw_values(TlCanvas *canvas, TlRect bounds, const char *const *labels,
                               const double *relevance, const double *pairs,
                               const TlColorScale *scale, const char *bar_title);

/* Whether the scene's model has channels to tell apart, as one of a single lead has not. */
static inline bool tl_scalp_plot_applies(const TlScene *scene)
{
    return scene->analysis->model->recipe->n_channels > 1;
}
