/* The lowest and highest value of every trace in short steps through the whole recording. It is
 * built as long pages ask for it, and kept, so that hours are read only once. */
#pragma once

#include "tl-trace-page.h"

/* Counted. One thread at a time may take pages from it. */
typedef struct TlEnvelope TlEnvelope;

/* Reads nothing yet, and keeps the source's recording and montage alive. */
TlEnvelope *tl_envelope_new(const TlTraceSource *source);
TlEnvelope *tl_envelope_ref(TlEnvelope *envelope);
void tl_envelope_unref(TlEnvelope *envelope);
bool tl_envelope_is_of(const TlEnvelope *envelope, const TlTraceSource *source);

/* tl_trace_page_derive() for a window too short for the envelope. For a long one it builds for
 * about `patience_s`, and the page may be incomplete: ask again for more. */
TlTracePage *tl_envelope_page(TlEnvelope *envelope, TlTraceWindow window, size_t n_columns,
                              double patience_s, GCancellable *cancellable, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEnvelope, tl_envelope_unref)
