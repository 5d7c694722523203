/* The heat behind the traces. A bipolar row has its first electrode's in the upper half and its
 * second's in the lower, so an electrode's heat lies between the two traces that share it. */
#pragma once

#include "tl-trace-grid.h"

/* Draw it first: in pixels it replaces what is under it. */
void tl_trace_heat_draw(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid);
