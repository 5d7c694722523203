/* Takes the median range over a few short stretches, which one artefact cannot move. */
#include "tl-trace-scales.h"

#include <math.h>

#define N_STRETCHES 7
#define STRETCH_S 2
#define MIN_STRETCH_SAMPLES 64
#define MAX_STRETCH_SAMPLES 8192
#define MAX_GROUP 32

static int compare_doubles(const void *a, const void *b)
{
    const double left = *(const double *)a;
    const double right = *(const double *)b;
    return (left > right) - (left < right);
}

/* Of the values above 0, which it moves; 0 if there is none. */
static double positive_median(double *values, size_t count)
{
    size_t n_kept = 0;
    for (size_t i = 0; i < count; i++)
        if (values[i] > 0 && isfinite(values[i]))
            values[n_kept++] = values[i];
    qsort(values, n_kept, sizeof *values, compare_doubles);
    return n_kept > 0 ? values[n_kept / 2] : 0;
}

static double range_of(const double *samples, size_t count)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = fmin(low, samples[i]);
        high = fmax(high, samples[i]);
    }
    return high - low;
}

static bool measure(const TlRecording *recording, const size_t *channels, size_t n_channels,
                    double *scales, GError **error)
{
    const TlChannel *channel = &recording->channels[channels[0]];
    const size_t count =
        (size_t)CLAMP(STRETCH_S * channel->rate_hz, MIN_STRETCH_SAMPLES, MAX_STRETCH_SAMPLES);
    const int64_t room = MAX(channel->n_samples - (int64_t)count, 0);
    g_autofree double *samples = g_new(double, n_channels *count);
    double ranges[MAX_GROUP][N_STRETCHES];
    for (int64_t i = 0; i < N_STRETCHES; i++) {
        if (!tl_recording_read(recording, channels, n_channels, room / N_STRETCHES * i, count,
                               samples, error))
            return false;
        for (size_t c = 0; c < n_channels; c++)
            ranges[c][i] = range_of(samples + c * count, count);
    }
    for (size_t c = 0; c < n_channels; c++)
        scales[channels[c]] = positive_median(ranges[c], N_STRETCHES);
    return true;
}

static bool share_a_scale(const TlChannel *a, const TlChannel *b)
{
    if (a->kind != b->kind || (a->kind != TL_CHANNEL_EEG && a->kind != TL_CHANNEL_ECG))
        return false;
    return (a->microvolts_per_unit > 0 && b->microvolts_per_unit > 0) ||
           g_str_equal(a->unit, b->unit);
}

static double to_common_unit(const TlChannel *channel)
{
    return channel->microvolts_per_unit > 0 ? channel->microvolts_per_unit : 1;
}

static void share_scales(const TlRecording *recording, double *scales)
{
    const TlChannel *channels = recording->channels;
    g_autofree bool *done = g_new0(bool, recording->n_channels);
    g_autofree double *members = g_new(double, recording->n_channels);
    for (size_t i = 0; i < recording->n_channels; i++) {
        if (done[i] || !share_a_scale(&channels[i], &channels[i]))
            continue;
        size_t n_members = 0;
        for (size_t k = i; k < recording->n_channels; k++)
            if (share_a_scale(&channels[i], &channels[k]))
                members[n_members++] = scales[k] * to_common_unit(&channels[k]);
        const double common = positive_median(members, n_members);
        for (size_t k = i; k < recording->n_channels; k++) {
            if (share_a_scale(&channels[i], &channels[k])) {
                scales[k] = common / to_common_unit(&channels[k]);
                done[k] = true;
            }
        }
    }
}

double *tl_trace_scales_new(const TlRecording *recording, GError **error)
{
    g_autofree double *scales = g_new0(double, recording->n_channels + 1);
    for (size_t i = 0; i < recording->n_channels;) {
        const double rate_hz = recording->channels[i].rate_hz;
        size_t channels[MAX_GROUP] = {i++};
        size_t count = 1;
        while (i < recording->n_channels && count < MAX_GROUP &&
               recording->channels[i].rate_hz == rate_hz)
            channels[count++] = i++;
        if (!measure(recording, channels, count, scales, error))
            return NULL;
    }
    share_scales(recording, scales);
    for (size_t i = 0; i < recording->n_channels; i++) {
        /* A QRS complex or a pulse lies to one side of the mean, so it needs more room than EEG. */
        const double room = recording->channels[i].kind == TL_CHANNEL_EEG ? 1.05 : 1.7;
        scales[i] = scales[i] > 0 ? room * scales[i] : 1;
    }
    return g_steal_pointer(&scales);
}

const char *tl_channel_unit(const TlChannel *channel)
{
    if (g_str_equal(channel->unit, "uV"))
        return "µV";
    /* Translators: arbitrary units. */
    return *channel->unit != '\0' ? channel->unit : _("a.u.");
}
