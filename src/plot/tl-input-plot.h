/* What the model was given for the selected segment, under its heat, for any representation. */
#pragma once

#include "tl-scene.h"

/* `picture` is tl_inspect_picture()'s. Without one, `absence` says why; if that is NULL too, the
 * scene does. The area is empty when there is nothing to hit. */
TlRect tl_input_plot_draw(TlCanvas *canvas, const TlScene *scene, const float *picture,
                          const char *absence, TlRect bounds);
bool tl_input_plot_hit(const TlScene *scene, const float *picture, TlRect area, double x, double y,
                       TlHit *hit);
