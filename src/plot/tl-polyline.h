/* Draws a signal's line: as a path in SVG and PDF, and far faster than Cairo would in pixels. */
#pragma once

#include "tl-canvas.h"

/* A `y` of NaN breaks the line. */
typedef struct {
    double x;
    double y;
} TlPoint;

/* The points must run from left to right. Only `clip` limits the line, not Cairo's own clip. */
void tl_polyline_draw(TlCanvas *canvas, TlRect clip, const TlPoint *points, size_t n_points,
                      double width, TlColor color);
