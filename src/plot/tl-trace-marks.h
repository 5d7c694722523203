/* What lies over the traces: the reviewer's marks and the marked range. */
#pragma once

#include "tl-timeline.h"

/* Where the rows of a plot of traces lie. */
typedef struct {
    TlTimeline timeline;
    size_t first;
    size_t count;
    double row_height;
} TlTraceGrid;

static inline double tl_trace_grid_top(const TlTraceGrid *grid, size_t row)
{
    return grid->timeline.area.y + (double)(row - grid->first) * grid->row_height;
}

void tl_trace_marks_draw(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid);
/* Adds the marks at the hit's time and channel to its readout. */
void tl_trace_marks_say(const TlScene *scene, double reach_s, TlHit *hit);
