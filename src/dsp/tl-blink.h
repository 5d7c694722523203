/* Which independent components look as if the eyes made them. */
#pragma once

#include "tl-ica.h"

typedef struct {
    bool placed; /* x and y are known */
    double x, y; /* from above: x to the right, y to the nose, radius 1 through Fpz and T7 */
    bool is_eog;
} TlSite;

typedef enum {
    TL_OCULAR_NONE,
    TL_OCULAR_BLINK,
    TL_OCULAR_MOVEMENT,
} TlOcular;

/* Writes a verdict for each component. There is a site for each channel, and the channels share
 * one unit. `sources` are the components' time courses, high-passed at about 1 Hz. Without an EOG
 * channel or electrodes at the front of the head, nothing is found. */
void tl_blink_find(const TlIca *ica, const TlSite *sites, const double *sources, size_t n_samples,
                   double rate_hz, TlOcular *verdicts);
