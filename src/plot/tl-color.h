/* Colours, and colour maps that are computed in Oklab so that equal steps look equal. */
#pragma once

#include "tl-base.h"

#define TL_COLOR_MAP_SIZE 255

/* sRGB from 0 to 1, not premultiplied. */
typedef struct {
    double red;
    double green;
    double blue;
    double alpha;
} TlColor;

/* A place in Oklab, in polar form. */
typedef struct {
    double lightness;
    double chroma;
    double hue_deg;
} TlOklch;

typedef struct {
    uint32_t pixels[TL_COLOR_MAP_SIZE]; /* premultiplied ARGB, as Cairo stores it */
} TlColorMap;

/* Values from `low` to `high` run through the map; those beyond take its ends. */
typedef struct {
    const TlColorMap *map;
    double low;
    double high;
    double opacity;
} TlColorScale;

TlColor tl_color_from_oklch(TlOklch place);
TlColor tl_color_from_pixel(uint32_t pixel);
TlColor tl_color_fade(TlColor color, double alpha);

/* Joins evenly spaced stops by straight lines in Oklab. */
void tl_color_map_init(TlColorMap *map, const TlOklch *stops, size_t n_stops);
/* Makes the map clear at `zero` (0 to 1) and more opaque away from it, in such a way that over
 * `background` it looks as it did. */
void tl_color_map_make_translucent(TlColorMap *map, double zero, TlColor background);

/* Clear for NaN. The scale's opacity is left to the caller. */
uint32_t tl_color_scale_pixel(const TlColorScale *scale, double value);
