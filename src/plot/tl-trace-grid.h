/* Where the rows of a plot of traces lie, for the layers that are drawn on them. */
#pragma once

#include "tl-montage.h"
#include "tl-timeline.h"

/* Above the rows, for the segments' results; below them, for events if there are any. */
#define TL_SEGMENT_LANE_HEIGHT 24
#define TL_EVENT_LANE_HEIGHT 17

/* Rows are counted in the montage, of which `count` from `first` on are in view. */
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

static inline TlTrace tl_scene_trace(const TlScene *scene, size_t row)
{
    return tl_montage_trace(scene->montage, scene->recording, row);
}

/* How a row's values become heights. */
typedef struct {
    double middle;
    double baseline;    /* the value at `middle` */
    double px_per_unit; /* below 0 where negative is up */
} TlTraceScale;

static inline double tl_trace_scale_y(const TlTraceScale *scale, double value)
{
    return scale->middle - (value - scale->baseline) * scale->px_per_unit;
}
