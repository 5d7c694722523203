/* A stretch of some channels, thinned for drawing without losing a spike. */
#pragma once

#include "tl-recording.h"

/* A `value` of NaN breaks the line: an invalid sample, or the end of a span. */
typedef struct {
    double time_s;
    double value;
} TlTracePoint;

typedef struct {
    size_t first_channel;
    size_t n_channels;
    GArray **points; /* TlTracePoint in time order, for each channel */
} TlTracePage;

/* Keeps the lowest and the highest sample of each of about `n_columns` bins. Its memory does not
 * grow with the stretch, but its time does: not for the main loop. */
TlTracePage *tl_trace_page_new(const TlRecording *recording, size_t first_channel,
                               size_t n_channels, double from_s, double to_s, size_t n_columns,
                               GCancellable *cancellable, GError **error);
void tl_trace_page_free(TlTracePage *page);

/* The points of a channel from the last before `from_s` to the first after `to_s`. Gives none
 * for a channel that the page lacks, or a NULL page. */
const TlTracePoint *tl_trace_page_slice(const TlTracePage *page, size_t channel, double from_s,
                                        double to_s, size_t *n_points);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTracePage, tl_trace_page_free)
