/* Computes the samples of traces: each channel less its reference, through the display filters. */
#pragma once

#include "tl-display.h"
#include "tl-montage.h"

/* Nothing is owned. */
typedef struct {
    const TlRecording *recording;
    const TlMontage *montage; /* NULL for the channels as recorded */
    TlDisplayFilters filters;
} TlTraceSource;

/* Some traces over a stretch of time. */
typedef struct {
    size_t first_row;
    size_t n_rows;
    double from_s;
    double to_s;
} TlTraceWindow;

/* Sample i lies at offset_s + (first + i) / rate_hz. */
typedef struct {
    size_t row;
    const double *samples; /* NaN where invalid */
    int64_t first;
    size_t count;
    double rate_hz;
    double offset_s;
    bool last; /* of its span, or of the window */
} TlTraceChunk;

typedef void (*TlChunkFunc)(const TlTraceChunk *chunk, void *user_data);

/* Gives each row's chunks in time order, from the last sample before the window to the first after
 * it. The values do not depend on the window, and no filter crosses a gap or an invalid sample.
 * Its memory does not grow with the window, but its time does: not for the main loop. */
bool tl_derive(const TlTraceSource *source, TlTraceWindow window, TlChunkFunc func, void *user_data,
               GCancellable *cancellable, GError **error);

/* What becomes of the wanted filters on one channel. Triggers and sensors that give no voltage
 * have none; one at or above Nyquist is off; a high-pass too slow for the rate is raised. */
TlDisplayFilters tl_display_filters_for(const TlDisplayFilters *wanted, const TlChannel *channel);
bool tl_display_filters_equal(const TlDisplayFilters *a, const TlDisplayFilters *b);
/* "0.5–70 Hz, notch 50 Hz", or "unfiltered". */
char *tl_display_filters_describe(const TlDisplayFilters *filters);
