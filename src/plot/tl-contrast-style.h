/* The colours of every plot when the desktop asks for high contrast. */
#pragma once

#include "tl-plot-style.h"

const TlPlotStyle *tl_contrast_style_get(bool dark);

/* In high contrast, heat below zero is crossed by a line of background at every so many pixels, so
 * that its sign does not rest on colour. */
#define TL_STRIPE_PITCH 3
bool tl_scale_is_striped(const TlColorScale *scale, const TlPlotStyle *style);
