/* The whole recording in one strip: each segment's result, gaps, events and the page in view. */
#pragma once

#include "tl-scene.h"

TlRect tl_overview_plot_draw(TlCanvas *canvas, const TlScene *scene, TlRect bounds);
bool tl_overview_plot_hit(const TlScene *scene, TlRect area, double x, double y, TlHit *hit);
