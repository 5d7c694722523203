/* The lanes beside the traces: the segments' results above them and the events below. */
#pragma once

#include "tl-trace-grid.h"

/* Also hatches the segments that were left out. It needs an analysis. */
void tl_trace_lanes_draw_segments(TlCanvas *canvas, const TlScene *scene,
                                  const TlTimeline *timeline);
void tl_trace_lanes_draw_events(TlCanvas *canvas, const TlRecording *recording,
                                const TlTimeline *timeline);
/* Adds the event at the hit's time to its readout. */
void tl_trace_lanes_say_event(const TlRecording *recording, double reach_s, TlHit *hit);
