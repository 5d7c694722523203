/* Runs the detector over a lead in overlapping blocks, and sums up the intervals. */
#include "tl-beats.h"

#include "tl-qrs.h"
#include "tl-signal.h"
#include "tl-stats.h"

#include <math.h>

#define MAX_RATE_HZ 1000
#define BLOCK_S 300
#define MIN_BEAT_GAP_S 0.1
#define MIN_REGULAR_S 0.3
#define MAX_REGULAR_S 2
#define REGULAR_SHARE 0.2
#define N_NEIGHBOURS 5
#define MIN_FOR_VARIABILITY 3

int64_t tl_beats_find_lead(const TlRecording *recording)
{
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlChannel *channel = &recording->channels[i];
        if (channel->kind == TL_CHANNEL_ECG && channel->usable &&
            channel->rate_hz >= TL_QRS_MIN_RATE_HZ)
            return (int64_t)i;
    }
    return -1;
}

/* Adds the beats of the samples from `first` to `end`. `last_s` is the beat before them, or NaN. */
static bool add_block(const TlSignal *signal, int64_t first, int64_t end, double *last_s,
                      GArray *beats, GError **error)
{
    const int64_t margin = (int64_t)(TL_QRS_REACH_S * signal->rate_hz);
    const int64_t from = MAX(first - margin, 0);
    const size_t count =
        (size_t)(MIN(end + margin, tl_span_samples(signal->span, signal->rate_hz)) - from);
    g_autofree double *samples = g_new(double, count);
    if (!tl_signal_read(signal, from, count, samples, error))
        return false;
    g_autoptr(GArray) peaks = tl_qrs_find(samples, count, signal->rate_hz);
    guint next = 0;
    for (int64_t i = first; i < end; i++) {
        if (isnan(samples[i - from]))
            *last_s = NAN;
        for (; next < peaks->len && g_array_index(peaks, double, next) < (double)(i + 1 - from);
             next++) {
            const double at = (double)from + g_array_index(peaks, double, next);
            const double time_s = signal->span->onset_s + at / signal->rate_hz;
            const TlBeat beat = {time_s, time_s - *last_s};
            if (at < (double)first || beat.interval_s < MIN_BEAT_GAP_S)
                continue;
            g_array_append_val(beats, beat);
            *last_s = time_s;
        }
    }
    return true;
}

TlBeats *tl_beats_new(const TlRecording *recording, size_t channel, const TlProgress *progress,
                      GError **error)
{
    const TlChannel *lead = &recording->channels[channel];
    if (lead->rate_hz < TL_QRS_MIN_RATE_HZ)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: %s is sampled at %g Hz, and finding beats needs %d Hz"),
                            recording->path, lead->label, lead->rate_hz, TL_QRS_MIN_RATE_HZ);
    const double rate_hz = MIN(lead->rate_hz, MAX_RATE_HZ);
    const int64_t block = (int64_t)(BLOCK_S * rate_hz);
    TlFilter filter = {0};
    tl_qrs_add_filter(&filter, rate_hz);
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(TlBeat));
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSpan *span = &recording->spans[i];
        const TlSignal signal = {recording, span, &channel, 1, rate_hz, &filter, true};
        const int64_t count = tl_span_samples(span, rate_hz);
        double last_s = NAN;
        for (int64_t first = 0; first < count; first += block)
            if (!tl_progress_step(progress,
                                  (span->onset_s + (double)first / rate_hz) / recording->duration_s,
                                  _("Finding heartbeats"), error) ||
                !add_block(&signal, first, MIN(first + block, count), &last_s, found, error))
                return NULL;
    }
    TlBeats *beats = g_atomic_rc_box_new(TlBeats);
    gsize count;
    *beats = (TlBeats){channel, g_array_steal(found, &count)};
    beats->n_beats = count;
    return beats;
}

static void clear_beats(void *beats)
{
    g_free(((TlBeats *)beats)->beats);
}

TlBeats *tl_beats_ref(TlBeats *beats)
{
    return g_atomic_rc_box_acquire(beats);
}

void tl_beats_unref(TlBeats *beats)
{
    g_atomic_rc_box_release_full(beats, clear_beats);
}

size_t tl_beats_count_before(const TlBeats *beats, double time_s)
{
    size_t low = 0;
    for (size_t high = beats->n_beats; low < high;) {
        const size_t middle = (low + high) / 2;
        if (beats->beats[middle].time_s < time_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_regular(const TlBeats *beats, size_t index)
{
    const double interval_s = beats->beats[index].interval_s;
    double near_s[2 * N_NEIGHBOURS + 1];
    size_t count = 0;
    for (size_t i = MAX(index, N_NEIGHBOURS) - N_NEIGHBOURS;
         i < MIN(index + N_NEIGHBOURS + 1, beats->n_beats); i++)
        if (!isnan(beats->beats[i].interval_s))
            near_s[count++] = beats->beats[i].interval_s;
    return interval_s >= MIN_REGULAR_S && interval_s <= MAX_REGULAR_S &&
           fabs(interval_s / tl_quantile(near_s, count, 0.5) - 1) <= REGULAR_SHARE;
}

TlRhythm tl_beats_rhythm(const TlBeats *beats, double from_s, double to_s)
{
    const size_t first = tl_beats_count_before(beats, from_s);
    const size_t end = MAX(tl_beats_count_before(beats, to_s), first);
    TlRhythm rhythm = {end - first, 0, 0, NAN, NAN, NAN};
    double total_s = 0;
    double mean_s = 0;
    double squares = 0;
    double step_squares = 0;
    size_t n_steps = 0;
    double previous_s = NAN; /* the interval before, if it was regular */
    for (size_t i = first + 1; i < end; i++) {
        const double interval_s = beats->beats[i].interval_s;
        const bool regular = is_regular(beats, i);
        rhythm.n_intervals += !isnan(interval_s);
        total_s += isnan(interval_s) ? 0 : interval_s;
        if (regular) {
            const double step_s = interval_s - mean_s;
            mean_s += step_s / (double)++rhythm.n_regular;
            squares += step_s * (interval_s - mean_s);
        }
        if (regular && !isnan(previous_s)) {
            step_squares += pow(interval_s - previous_s, 2);
            n_steps++;
        }
        previous_s = regular ? interval_s : NAN;
    }
    if (rhythm.n_intervals > 0)
        rhythm.rate_per_min = 60 * (double)rhythm.n_intervals / total_s;
    if (rhythm.n_regular >= MIN_FOR_VARIABILITY)
        rhythm.sdnn_ms = 1000 * sqrt(squares / (double)(rhythm.n_regular - 1));
    if (n_steps + 1 >= MIN_FOR_VARIABILITY)
        rhythm.rmssd_ms = 1000 * sqrt(step_squares / (double)n_steps);
    return rhythm;
}

char *tl_rhythm_describe(const TlRhythm *rhythm)
{
    if (rhythm->n_intervals == 0)
        return g_strdup(_("Too few beats were found"));
    GString *text = g_string_new(NULL);
    g_string_printf(text, _("%.0f a minute"), rhythm->rate_per_min);
    if (!isnan(rhythm->sdnn_ms))
        g_string_append_printf(text, _(" · SDNN %.0f ms"), rhythm->sdnn_ms);
    if (!isnan(rhythm->rmssd_ms))
        g_string_append_printf(text, _(" · RMSSD %.0f ms"), rhythm->rmssd_ms);
    if (rhythm->n_regular < rhythm->n_intervals)
        g_string_append_printf(text, _(" · %zu of %zu intervals irregular"),
                               rhythm->n_intervals - rhythm->n_regular, rhythm->n_intervals);
    return g_string_free(text, FALSE);
}
