/* Each channel's relevance at its place on the head, and the strongest pairs as arcs. Channels
 * that have no place there, such as ECG leads, are set in a ring instead. */
#pragma once

#include "tl-scene.h"

TlRect tl_scalp_plot_draw(TlCanvas *canvas, const TlScene *scene, TlRect bounds);
bool tl_scalp_plot_hit(const TlScene *scene, TlRect area, double x, double y, TlHit *hit);
