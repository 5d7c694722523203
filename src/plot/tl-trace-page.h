/* A stretch of some traces, thinned for drawing without losing a spike. */
#pragma once

#include "tl-derive.h"

/* A `value` of NaN breaks the line: an invalid sample, or the end of a span. */
typedef struct {
    double time_s;
    double value;
} TlTracePoint;

typedef struct {
    size_t first_row;
    size_t n_rows;
    GArray **points; /* TlTracePoint in time order, for each row */
    double missing;  /* the share of its time that is yet to be read */
} TlTracePage;

/* Keeps the lowest and the highest sample of each of about `n_columns` bins. Its memory does not
 * grow with the stretch, but its time does: not for the main loop. */
TlTracePage *tl_trace_page_derive(const TlTraceSource *source, TlTraceWindow window,
                                  size_t n_columns, GCancellable *cancellable, GError **error);
/* The same for channels as recorded. */
TlTracePage *tl_trace_page_new(const TlRecording *recording, size_t first_channel,
                               size_t n_channels, double from_s, double to_s, size_t n_columns,
                               GCancellable *cancellable, GError **error);
TlTracePage *tl_trace_page_new_empty(TlTraceWindow window);
void tl_trace_page_add(TlTracePage *page, size_t row, double time_s, double value);
void tl_trace_page_free(TlTracePage *page);

/* The points of a row from the last before `from_s` to the first after `to_s`. Gives none
 * for a row that the page lacks, or a NULL page. */
const TlTracePoint *tl_trace_page_slice(const TlTracePage *page, size_t row, double from_s,
                                        double to_s, size_t *n_points);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTracePage, tl_trace_page_free)
