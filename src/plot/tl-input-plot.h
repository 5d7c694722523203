/* What the model was given for the selected segment, under its heat, for any representation. */
#pragma once

#include "tl-scene.h"

/* `picture` is tl_inspect_picture()'s. Without one, `absence` says why; if that is NULL too, the
 * scene does. The area is empty when there is nothing to hit. */
TlRect tl_input_plot_draw(TlCanvas *canvas, const TlScene *scene, const float *picture,
                          const char *absence, TlRect bounds);
bool tl_input_plot_hit(const TlScene *scene, const float *picture, TlRect area, double x, double y,
                       TlHit *hit);

/* The unit of a channel's samples as the recipe prepares them; for NULL, of any in volts. */
const char *tl_input_unit(const TlRecipe *recipe, const TlChannel *channel);
/* Of one feature's values, such as "ln µV"; empty if they have none. */
char *tl_input_feature_unit(const TlAnalysis *analysis, const TlRecording *recording,
                            size_t feature);
/* What that feature measures, and in which unit. */
char *tl_input_describe_feature(const TlAnalysis *analysis, const TlRecording *recording,
                                size_t feature);
/* What the input's values are, with that unit if they are samples: "Amplitude (mV)". */
char *tl_input_quantity(const TlRecipe *recipe, const TlChannel *channel);
