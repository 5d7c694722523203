/* What the plots with time along the bottom share, so that they line up and mark time alike. */
#pragma once

#include "tl-scene.h"

#define TL_TIME_AXIS_HEIGHT 20

/* A stretch of time laid across an area. */
typedef struct {
    TlRect area;
    double from_s;
    double to_s;
    bool by_clock;  /* ticks are times of day, */
    double clock_s; /* with this one at the first sample */
} TlTimeline;

/* The scene's page within `bounds`, less room for labels, the axis and `top`. */
TlTimeline tl_timeline_new(TlCanvas *canvas, const TlScene *scene, TlRect bounds, double top);

double tl_timeline_x(const TlTimeline *timeline, double time_s);
double tl_timeline_time_s(const TlTimeline *timeline, double x);
/* A stretch over the area's whole height, even where it reaches outside. */
TlRect tl_timeline_rect(const TlTimeline *timeline, double from_s, double to_s);
/* The part of it that is inside; false if none is. */
bool tl_timeline_clip(const TlTimeline *timeline, double from_s, double to_s, TlRect *rect);

void tl_timeline_draw_grid(TlCanvas *canvas, const TlTimeline *timeline);
void tl_timeline_draw_axis(TlCanvas *canvas, const TlTimeline *timeline);
void tl_timeline_draw_gaps(TlCanvas *canvas, const TlTimeline *timeline,
                           const TlRecording *recording);
/* The edges of the selected segment. */
void tl_timeline_draw_segment(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene);
/* Frames the focus's marked stretch between two heights. */
void tl_timeline_draw_mark(TlCanvas *canvas, const TlTimeline *timeline, const TlFocus *focus,
                           double top, double bottom);
/* Draws `n_rows` rows of each segment's trace or spectral heat between two heights. */
void tl_timeline_draw_heat(TlCanvas *canvas, const TlTimeline *timeline, const TlScene *scene,
                           bool spectral, size_t first_row, size_t n_rows, double top,
                           double bottom);

/* Adds the hit's time to its readout, elapsed or by the clock. */
void tl_timeline_say_time(const TlScene *scene, TlHit *hit);
/* Adds the heat in one row at the hit's time to its readout. */
void tl_timeline_say_heat(const TlScene *scene, bool spectral, size_t row, TlHit *hit);
/* Adds the segment's result at the hit's time, or why it has none. */
void tl_timeline_say_segment(const TlScene *scene, TlHit *hit);
