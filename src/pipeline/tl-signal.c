/* A stretch is read with margins, resampled and filtered, then cut back to what was asked for. */
#include "tl-signal.h"

#include "tl-resample.h"

#include <math.h>

/* The longest margin for a filter; beyond it a seam is less than the filter's own droop. */
#define MAX_MARGIN_SAMPLES (1 << 18)

/* Samples [first, first + count) on a grid that starts at the span's onset. */
typedef struct {
    int64_t first;
    size_t count;
} Range;

int64_t tl_span_samples(const TlSpan *span, double rate_hz)
{
    return (int64_t)floor(span->duration_s * rate_hz + 1e-4);
}

size_t tl_same_rate_run(const TlRecording *recording, const size_t *channels, size_t n_channels)
{
    const double rate_hz = recording->channels[channels[0]].rate_hz;
    size_t count = 1;
    while (count < n_channels && recording->channels[channels[count]].rate_hz == rate_hz)
        count++;
    return count;
}

static Range range_between(int64_t first, int64_t end)
{
    return (Range){first, (size_t)MAX(end - first, 1)};
}

/* The resampler's output starts at its first input, so that should be a sample of both grids. */
static int64_t shared_sample_before(int64_t source, double ratio)
{
    int64_t best = 0;
    double least = INFINITY;
    for (int64_t at = MAX(source, 0); at >= 0 && at > source - 2048 && least > 1e-6; at--) {
        const double miss = fabs((double)at * ratio - round((double)at * ratio));
        if (miss < least) {
            least = miss;
            best = at;
        }
    }
    return best;
}

static void hold_over_invalid(double *row, size_t count)
{
    size_t first = 0;
    while (first < count && !isfinite(row[first]))
        first++;
    double held = first < count ? row[first] : 0;
    for (size_t i = 0; i < count; i++) {
        if (isfinite(row[i]))
            held = row[i];
        row[i] = held;
    }
}

static void resample_row(const double *in, size_t n_in, double from_hz, double *out, size_t n_out,
                         double to_hz)
{
    /* The resampler works in single precision, which a large offset would use up. */
    const double offset = in[0];
    g_autofree float *narrow = g_new(float, n_in + n_out);
    for (size_t i = 0; i < n_in; i++)
        narrow[i] = (float)(in[i] - offset);
    tl_resample(narrow, n_in, from_hz, narrow + n_in, n_out, to_hz);
    for (size_t i = 0; i < n_out; i++)
        out[i] = narrow[n_in + i] + offset;
}

static bool read_same_rate(const TlSignal *signal, const size_t *channels, size_t n_channels,
                           Range wanted, double *out, GError **error)
{
    const double from_hz = signal->recording->channels[channels[0]].rate_hz;
    const double ratio = signal->rate_hz / from_hz;
    const bool resampled = fabs(ratio - 1) > 1e-9;
    const int64_t margin =
        signal->filter != NULL
            ? (int64_t)MIN(tl_filter_settling_samples(signal->filter), MAX_MARGIN_SAMPLES)
            : 0;
    const int64_t wanted_end = wanted.first + (int64_t)wanted.count;
    const int64_t end =
        MAX(MIN(wanted_end + margin, tl_span_samples(signal->span, signal->rate_hz)), wanted_end);
    Range wide = range_between(MAX(wanted.first - margin, 0), end);
    Range source = wide;
    if (resampled) {
        const int64_t reach = (int64_t)tl_resample_margin_samples(from_hz, signal->rate_hz);
        source = range_between(
            shared_sample_before((int64_t)((double)wide.first / ratio) - reach, ratio),
            MIN((int64_t)ceil((double)end / ratio) + reach,
                tl_span_samples(signal->span, from_hz)));
        wide = range_between(MIN(llround((double)source.first * ratio), wanted.first), end);
    }

    g_autofree double *stored = g_new(double, n_channels *source.count);
    g_autofree double *converted = resampled ? g_new(double, n_channels *wide.count) : NULL;
    double *rows = resampled ? converted : stored;
    if (!tl_recording_read(signal->recording, channels, n_channels,
                           llround(signal->span->stored_s * from_hz) + source.first, source.count,
                           stored, error))
        return false;
    for (size_t c = 0; c < n_channels; c++) {
        double *row = stored + c * source.count;
        /* `out` starts as 0 or NaN, and the signal is added to it. */
        for (size_t i = 0; i < wanted.count; i++) {
            const int64_t at =
                (int64_t)((double)(wanted.first + (int64_t)i) / ratio) - source.first;
            const bool invalid =
                signal->mark_invalid && !isfinite(row[CLAMP(at, 0, (int64_t)source.count - 1)]);
            out[c * wanted.count + i] = invalid ? NAN : 0;
        }
        hold_over_invalid(row, source.count);
        if (resampled)
            resample_row(row, source.count, from_hz, rows + c * wide.count, wide.count,
                         signal->rate_hz);
    }
    if (signal->filter != NULL)
        tl_filter_run(signal->filter, rows, n_channels, wide.count);
    for (size_t c = 0; c < n_channels; c++)
        for (size_t i = 0; i < wanted.count; i++)
            out[c * wanted.count + i] += rows[c * wide.count + (wanted.first - wide.first) + i];
    return true;
}

bool tl_signal_read(const TlSignal *signal, int64_t first, size_t count, double *out,
                    GError **error)
{
    for (size_t done = 0; done < signal->n_channels;) {
        const size_t *channels = signal->channels + done;
        const size_t run = tl_same_rate_run(signal->recording, channels, signal->n_channels - done);
        const TlChannel *channel = &signal->recording->channels[*channels];
        if (!tl_resample_is_possible(channel->rate_hz, signal->rate_hz))
            return tl_fail(error, TL_ERROR_MISMATCH,
                           _("%s: channel %s, at %g Hz, cannot be resampled to %g Hz"),
                           signal->recording->path, channel->label, channel->rate_hz,
                           signal->rate_hz);
        if (!read_same_rate(signal, channels, run, (Range){first, count}, out + done * count,
                            error))
            return false;
        done += run;
    }
    return true;
}
