/* Takes the crests of the slope's envelope, and keeps those that are high for their surroundings.
 */
#include "tl-qrs.h"

#include "tl-stats.h"

#include <math.h>

#define LOW_HZ 5
#define HIGH_HZ 20
#define ENVELOPE_S 0.1
#define REFRACTORY_S 0.2
#define T_WAVE_S 0.36
#define PEAK_REACH_S 0.08
/* The level is the median of the highest crests of so many windows, which each hold a beat. */
#define WINDOW_S 2
#define N_WINDOWS 11
#define MIN_PROMINENCE 2.5
#define BEAT_SHARE 0.4
#define SEARCH_BACK_SHARE 0.2
#define T_WAVE_SHARE 0.5
#define LONG_PAUSE 1.66

typedef struct {
    size_t at;
    double height;
    double share; /* of the level around it */
    bool beat;
} Crest;

void tl_qrs_add_filter(TlFilter *filter, double rate_hz)
{
    tl_filter_add_band_pass(filter, 2, LOW_HZ, HIGH_HZ, rate_hz);
}

/* The root mean square of the slope. */
static double *find_envelope(const double *signal, size_t count, double rate_hz)
{
    const size_t half = (size_t)(ENVELOPE_S * rate_hz / 2);
    g_autofree double *sums = g_new0(double, count + 1);
    for (size_t i = 0; i < count; i++) {
        const double slope = signal[MIN(i + 1, count - 1)] - signal[MAX(i, 1) - 1];
        sums[i + 1] = sums[i] + (isfinite(slope) ? slope * slope : 0);
    }
    double *envelope = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        envelope[i] = sqrt(fmax(sums[MIN(i + half + 1, count)] - sums[MAX(i, half) - half], 0));
    return envelope;
}

static double median_around(const double *values, size_t count, size_t index)
{
    double near[N_WINDOWS];
    const size_t first = MAX(index, N_WINDOWS / 2) - N_WINDOWS / 2;
    const size_t n_near = MIN(index + N_WINDOWS / 2 + 1, count) - first;
    memcpy(near, values + first, n_near * sizeof(double));
    return tl_quantile(near, n_near, 0.5);
}

/* For each window, how high a beat is; infinite where there is nothing but noise. */
static double *find_levels(const double *envelope, size_t count, size_t window)
{
    const size_t n_windows = (count + window - 1) / window;
    g_autofree double *tops = g_new(double, n_windows);
    g_autofree double *floors = g_new(double, n_windows);
    g_autofree double *sorted = g_new(double, window);
    for (size_t w = 0; w < n_windows; w++) {
        const size_t length = MIN(window, count - w * window);
        memcpy(sorted, envelope + w * window, length * sizeof(double));
        floors[w] = tl_quantile(sorted, length, 0.5);
        tops[w] = sorted[length - 1];
    }
    double *levels = g_new(double, n_windows);
    for (size_t w = 0; w < n_windows; w++) {
        const double top = median_around(tops, n_windows, w);
        levels[w] = top > MIN_PROMINENCE * median_around(floors, n_windows, w) ? top : INFINITY;
    }
    return levels;
}

static bool is_crest(const double *envelope, size_t count, size_t at, size_t reach)
{
    for (size_t step = 1; step <= reach; step++)
        if ((step <= at && envelope[at - step] >= envelope[at]) ||
            (at + step < count && envelope[at + step] > envelope[at]))
            return false;
    return true;
}

static GArray *find_crests(const double *signal, size_t count, double rate_hz)
{
    const size_t window = (size_t)(WINDOW_S * rate_hz);
    g_autofree double *envelope = find_envelope(signal, count, rate_hz);
    g_autofree double *levels = find_levels(envelope, count, window);
    GArray *crests = g_array_new(FALSE, FALSE, sizeof(Crest));
    Crest last = {0};
    for (size_t i = 0; i < count; i++) {
        Crest crest = {i, envelope[i], envelope[i] / levels[i / window]};
        if (!(crest.share > SEARCH_BACK_SHARE) || isnan(signal[i]) ||
            !is_crest(envelope, count, i, (size_t)(REFRACTORY_S * rate_hz)))
            continue;
        if ((double)(i - last.at) < T_WAVE_S * rate_hz && crest.height < T_WAVE_SHARE * last.height)
            continue;
        crest.beat = crest.share > BEAT_SHARE;
        last = crest.beat ? crest : last;
        g_array_append_val(crests, crest);
    }
    return crests;
}

/* In a pause that is long for its surroundings, the highest crest is a weak beat. */
static void search_back(Crest *crests, size_t count)
{
    g_autofree size_t *beats = g_new(size_t, count + 1);
    g_autofree double *intervals = g_new(double, count + 1);
    size_t n_beats = 0;
    for (size_t i = 0; i < count; i++)
        if (crests[i].beat)
            beats[n_beats++] = i;
    for (size_t b = 0; b + 1 < n_beats; b++)
        intervals[b] = (double)(crests[beats[b + 1]].at - crests[beats[b]].at);
    for (size_t b = 0; b + 1 < n_beats; b++) {
        size_t best = beats[b] + 1;
        for (size_t i = best; i < beats[b + 1]; i++)
            best = crests[i].height > crests[best].height ? i : best;
        if (intervals[b] > LONG_PAUSE * median_around(intervals, n_beats - 1, b))
            crests[best].beat = true;
    }
}

static size_t find_extreme(const double *signal, size_t count, size_t at, size_t reach, double sign)
{
    size_t best = at;
    for (size_t i = MAX(at, reach) - reach; i < MIN(at + reach + 1, count); i++)
        best = sign * signal[i] > sign * signal[best] ? i : best;
    return best;
}

/* Between samples, by the parabola through three. */
static double refine(const double *signal, size_t count, size_t at)
{
    if (at == 0 || at + 1 == count)
        return (double)at;
    const double shift = (signal[at - 1] - signal[at + 1]) /
                         (2 * (signal[at - 1] - 2 * signal[at] + signal[at + 1]));
    return (double)at + (fabs(shift) <= 0.5 ? shift : 0);
}

GArray *tl_qrs_find(const double *filtered, size_t count, double rate_hz)
{
    g_autoptr(GArray) found = find_crests(filtered, count, rate_hz);
    Crest *crests = (void *)found->data;
    search_back(crests, found->len);
    /* One polarity for all, or peaks would hop between R and S and seem irregular. */
    const size_t reach = (size_t)(PEAK_REACH_S * rate_hz);
    int64_t n_upward = 0;
    for (guint i = 0; i < found->len; i++) {
        const double up = filtered[find_extreme(filtered, count, crests[i].at, reach, 1)];
        const double down = filtered[find_extreme(filtered, count, crests[i].at, reach, -1)];
        n_upward += crests[i].beat ? (up >= -down ? 1 : -1) : 0;
    }
    GArray *peaks = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < found->len; i++) {
        const double at =
            refine(filtered, count,
                   find_extreme(filtered, count, crests[i].at, reach, n_upward >= 0 ? 1 : -1));
        if (crests[i].beat)
            g_array_append_val(peaks, at);
    }
    return peaks;
}
