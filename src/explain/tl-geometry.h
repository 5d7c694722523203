/* Where on the input the cells of a convolution's grid lie. */
#pragma once

#include "tl-explainer.h"
#include "tl-graph.h"

/* How one axis of a tensor runs along the input. Element i is centred on centre + i step, where the
 * input's elements are centred on whole numbers. */
typedef struct {
    int32_t input_axis; /* of one sample; TL_NONE if it follows none */
    double centre, step;
    double field; /* how many elements of the input bear on one of its own */
} TlTrack;

typedef struct {
    TlShape input, grid;
    TlTrack tracks[TL_MAX_RANK]; /* for each axis of the grid; no two follow the same one */
} TlGeometry;

/* The grid of `value` is its axes without the channels, and without the rows if there is one. */
TlGeometry tl_geometry_find(const TlNetwork *network, int32_t value);
TlResolution tl_geometry_resolution(const TlGeometry *geometry);
/* Shares each of the grid's values evenly over its cell on the input. */
void tl_geometry_spread(const TlGeometry *geometry, const float *values, float *spread);
