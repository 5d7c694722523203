/* The traces over their heat, with segments, events, gaps and a scale bar. */
#pragma once

#include "tl-timeline.h"
#include "tl-trace-page.h"

/* The rows of the montage that fit a plot of some height. */
typedef struct {
    size_t first;
    size_t count;
} TlTraceRows;

TlTraceRows tl_trace_plot_rows(const TlScene *scene, double height);

/* `page` may be NULL or cover only part of the plot; `scales` are tl_trace_scales_new()'s.
 * Returns the area of the data, as every plot's _draw() does, for its _hit(). */
TlRect tl_trace_plot_draw(TlCanvas *canvas, const TlScene *scene, const TlTracePage *page,
                          const double *scales, TlRect bounds);
bool tl_trace_plot_hit(const TlScene *scene, const TlTracePage *page, TlRect area, double x,
                       double y, TlHit *hit);
