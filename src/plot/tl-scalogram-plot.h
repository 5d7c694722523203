/* The selected channel's scalogram on the traces' time axis, with relevance on top. */
#pragma once

#include "tl-scalogram.h"
#include "tl-scene.h"

/* Without a `scalogram`, `absence` says why; it may be NULL while one is on its way. */
TlRect tl_scalogram_plot_draw(TlCanvas *canvas, const TlScene *scene, const TlScalogram *scalogram,
                              const char *absence, TlRect bounds);
bool tl_scalogram_plot_hit(const TlScene *scene, const TlScalogram *scalogram, TlRect area,
                           double x, double y, TlHit *hit);
