/* A slow high-pass needs margins many times an epoch's length, so filtered signal is read well
 * ahead and serves the trials that follow. */
#include "tl-trial-reader.h"

#include "tl-scalp-channels.h"
#include "tl-signal.h"

#include <math.h>

#define MAX_HELD_VALUES (1 << 22)
/* Rows are filtered this many at a time, which bounds what their margins take. */
#define ROWS_AT_ONCE 32

void tl_trial_reader_clear(TlTrialReader *reader)
{
    g_clear_pointer(&reader->held, g_free);
    reader->n_held = 0;
}

/* Samples [first, end) lie within the span. */
static bool hold(TlTrialReader *reader, size_t span, int64_t first, int64_t end, GError **error)
{
    if (reader->held != NULL && span == reader->held_span && first >= reader->held_first &&
        end <= reader->held_first + (int64_t)reader->n_held)
        return true;
    const TlEpochs *epochs = reader->epochs;
    const TlFilter *filter =
        reader->filtered && epochs->filter.n_sections > 0 ? &epochs->filter : NULL;
    TlSignal signal = {epochs->recording, &epochs->recording->spans[span],
                       .rate_hz = epochs->rate_hz, .filter = filter, .mark_invalid = true};
    const size_t ahead =
        filter != NULL ? 8 * MIN(tl_filter_settling_samples(filter), MAX_HELD_VALUES) : 0;
    const int64_t wanted_end = first + (int64_t)MIN(ahead, MAX_HELD_VALUES / reader->n_rows);
    const size_t count =
        (size_t)(MIN(MAX(end, wanted_end), tl_span_samples(signal.span, epochs->rate_hz)) - first);
    tl_trial_reader_clear(reader);
    reader->held = g_new(double, reader->n_rows *count);
    for (size_t row = 0; row < reader->n_rows; row += ROWS_AT_ONCE) {
        signal.channels = epochs->channels + reader->first_row + row;
        signal.n_channels = MIN(reader->n_rows - row, ROWS_AT_ONCE);
        if (!tl_signal_read(&signal, first, count, reader->held + row * count, error))
            return false;
    }
    reader->n_held = count;
    reader->held_first = first;
    reader->held_span = span;
    return true;
}

bool tl_trial_reader_read(TlTrialReader *reader, const TlTrial *trial, int64_t offset, size_t count,
                          double *out, GError **error)
{
    const TlEpochs *epochs = reader->epochs;
    const int64_t start = trial->sample + offset;
    const int64_t first = MAX(start, 0);
    const int64_t end =
        MIN(start + (int64_t)count,
            tl_span_samples(&epochs->recording->spans[trial->span], epochs->rate_hz));
    const bool any = first < end;
    if (any && !hold(reader, trial->span, first, end, error))
        return false;
    for (size_t row = 0; row < reader->n_rows; row++) {
        const double gain =
            tl_scalp_channel_gain(tl_epochs_channel(epochs, reader->first_row + row));
        for (int64_t at = start; at < start + (int64_t)count; at++)
            *out++ = any && at >= first && at < end
                         ? gain * reader->held[row * reader->n_held + (at - reader->held_first)]
                         : NAN;
    }
    return true;
}

static double mean_of(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

bool tl_trial_reader_epoch(TlTrialReader *reader, const TlTrial *trial, double *out, GError **error)
{
    const TlEpochs *epochs = reader->epochs;
    if (!tl_trial_reader_read(reader, trial, epochs->first_sample, epochs->n_samples, out, error))
        return false;
    for (size_t row = 0; epochs->settings->baseline && row < reader->n_rows; row++) {
        double *values = out + row * epochs->n_samples;
        const double level = mean_of(values + epochs->baseline_first, epochs->baseline_count);
        for (size_t t = 0; t < epochs->n_samples; t++)
            values[t] -= level;
    }
    return true;
}

float *tl_epochs_read_image(const TlEpochs *epochs, size_t row, size_t n_columns,
                            const TlProgress *progress, GError **error)
{
    const size_t n_trials = epochs->trials->len, n_samples = epochs->n_samples;
    g_auto(TlTrialReader) reader = {epochs, row, 1, true};
    g_autofree double *values = g_new(double, n_samples);
    g_autofree float *image = g_new(float, n_trials *n_columns);
    for (size_t i = 0; i < n_trials; i++) {
        if (!tl_progress_step(progress, (double)i / (double)n_trials, _("Reading trials"), error) ||
            !tl_trial_reader_epoch(&reader, tl_epochs_trial(epochs, i), values, error))
            return NULL;
        for (size_t column = 0; column < n_columns; column++) {
            const size_t first = column * n_samples / n_columns;
            image[i * n_columns + column] =
                (float)mean_of(values + first, (column + 1) * n_samples / n_columns - first);
        }
    }
    return g_steal_pointer(&image);
}
