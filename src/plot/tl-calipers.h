/* Measures time, frequency and amplitude between two points of a trace. */
#pragma once

#include "tl-trace-grid.h"
#include "tl-trace-page.h"

/* The ends are the samples nearest to the calipers', the earlier first. Values are NaN if the page
 * has no valid sample at an end. */
typedef struct {
    TlTracePoint ends[2];
    double low; /* of all between the ends */
    double high;
} TlMeasurement;

/* `reach_s` is how far beyond a sample's own length an end may move to meet one. */
TlMeasurement tl_calipers_measure(const TlScene *scene, const TlTracePage *page, double reach_s);
/* "102 ms · 9.85 Hz · Δ 12 µV · 48 µV peak to peak". */
char *tl_measurement_describe(const TlMeasurement *measurement, const TlChannel *channel);

/* The calipers' row must be in the grid. */
void tl_calipers_draw(TlCanvas *canvas, const TlScene *scene, const TlTracePage *page,
                      const TlTraceGrid *grid, const TlTraceScale *scale);
