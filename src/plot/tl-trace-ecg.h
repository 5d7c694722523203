/* What a cardiologist expects around an ECG lead: the millimetre grid, a calibration pulse, and
 * here also the beats that were found. */
#pragma once

#include "tl-trace-grid.h"

/* Behind the leads that have a set sensitivity, if the page has a set speed. */
void tl_trace_ecg_draw_paper(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid);
/* A tick over each R peak and, where there is room, the rate between two. */
void tl_trace_ecg_draw_beats(TlCanvas *canvas, const TlScene *scene, const TlTraceGrid *grid);
