/* What lies over the traces: the reviewer's marks and the marked range. */
#pragma once

#include "tl-trace-grid.h"

void tl_trace_marks_draw(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid);
/* Adds the marks at the hit's time and channel to its readout. */
void tl_trace_marks_say(const TlScene *scene, double reach_s, TlHit *hit);
