/* Reads channels at a chosen rate and through a filter, a stretch at a time and without seams. */
#pragma once

#include "tl-filter.h"
#include "tl-recording.h"

typedef struct {
    const TlRecording *recording;
    const TlSpan *span; /* nothing outside it is read */
    const size_t *channels;
    size_t n_channels;
    double rate_hz;
    const TlFilter *filter; /* may be NULL */
    bool mark_invalid;      /* give NaN for invalid samples, not the last valid value */
} TlSignal;

/* How many samples at `rate_hz` a span holds. */
int64_t tl_span_samples(const TlSpan *span, double rate_hz);
/* How many channels from the first on share its rate, and so can be read at once. */
size_t tl_same_rate_run(const TlRecording *recording, const size_t *channels, size_t n_channels);

/* Writes `count` samples of each channel, in its own unit. Sample 0 is at the span's onset. */
bool tl_signal_read(const TlSignal *signal, int64_t first, size_t count, double *out,
                    GError **error);
