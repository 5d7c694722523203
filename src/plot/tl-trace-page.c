/* Reads in chunks and keeps each bin's extremes in the order in which they came. Bins are counted
 * from the first stored sample, so the line does not shimmer as the page moves. */
#include "tl-trace-page.h"

#include <math.h>

#define CHUNK_SAMPLES 8192
#define MAX_GROUP 32

typedef struct {
    int64_t low_at; /* -1 while the bin holds no valid sample */
    int64_t high_at;
    double low;
    double high;
    bool broken;
} Bin;

static const Bin empty_bin = {-1, -1, INFINITY, -INFINITY, false};

/* Neighbouring channels of one rate, read together, within one span. */
typedef struct {
    const TlRecording *recording;
    size_t channels[MAX_GROUP];
    size_t n_channels;
    GArray **points;
    double rate_hz;
    double offset_s; /* true time less stored time */
    int64_t bin_samples;
} Group;

static void add_point(GArray *points, double time_s, double value)
{
    if (isnan(value) &&
        (points->len == 0 || isnan(g_array_index(points, TlTracePoint, points->len - 1).value)))
        return;
    const TlTracePoint point = {time_s, value};
    g_array_append_val(points, point);
}

static void flush_bin(const Group *group, Bin *bin, int64_t last, GArray *points)
{
    if (bin->low_at >= 0) {
        const bool rising = bin->low_at <= bin->high_at;
        const int64_t first_at = MIN(bin->low_at, bin->high_at);
        const int64_t second_at = MAX(bin->low_at, bin->high_at);
        add_point(points, group->offset_s + (double)first_at / group->rate_hz,
                  rising ? bin->low : bin->high);
        if (second_at != first_at)
            add_point(points, group->offset_s + (double)second_at / group->rate_hz,
                      rising ? bin->high : bin->low);
    }
    if (bin->broken)
        add_point(points, group->offset_s + (double)last / group->rate_hz, NAN);
    *bin = empty_bin;
}

static void thin(const Group *group, const double *samples, int64_t first, size_t count, Bin *bin,
                 GArray *points)
{
    int64_t left_in_bin = group->bin_samples - first % group->bin_samples;
    for (size_t i = 0; i < count; i++) {
        const int64_t at = first + (int64_t)i;
        if (!isfinite(samples[i])) {
            bin->broken = true;
        } else {
            if (samples[i] < bin->low) {
                bin->low = samples[i];
                bin->low_at = at;
            }
            if (samples[i] > bin->high) {
                bin->high = samples[i];
                bin->high_at = at;
            }
        }
        if (--left_in_bin == 0) {
            flush_bin(group, bin, at, points);
            left_in_bin = group->bin_samples;
        }
    }
}

static bool read_range(const Group *group, int64_t first, int64_t end, GCancellable *cancellable,
                       GError **error)
{
    g_autofree double *samples = g_new(double, group->n_channels *MIN(end - first, CHUNK_SAMPLES));
    Bin bins[MAX_GROUP];
    for (size_t c = 0; c < group->n_channels; c++)
        bins[c] = empty_bin;
    for (int64_t at = first; at < end; at += CHUNK_SAMPLES) {
        const size_t count = (size_t)MIN(end - at, CHUNK_SAMPLES);
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !tl_recording_read(group->recording, group->channels, group->n_channels, at, count,
                               samples, error))
            return false;
        for (size_t c = 0; c < group->n_channels; c++)
            thin(group, samples + c * count, at, count, &bins[c], group->points[c]);
    }
    for (size_t c = 0; c < group->n_channels; c++) {
        bins[c].broken = true;
        flush_bin(group, &bins[c], end - 1, group->points[c]);
    }
    return true;
}

static bool read_group(Group *group, double from_s, double to_s, GCancellable *cancellable,
                       GError **error)
{
    for (size_t i = 0; i < group->recording->n_spans; i++) {
        const TlSpan *span = &group->recording->spans[i];
        group->offset_s = span->onset_s - span->stored_s;
        /* One sample more on each side carries the line to the edge of the page. */
        const double first = MAX(floor((from_s - group->offset_s) * group->rate_hz),
                                 round(span->stored_s * group->rate_hz));
        const double end = MIN(ceil((to_s - group->offset_s) * group->rate_hz) + 1,
                               round((span->stored_s + span->duration_s) * group->rate_hz));
        if (first < end && !read_range(group, (int64_t)first, (int64_t)end, cancellable, error))
            return false;
    }
    return true;
}

TlTracePage *tl_trace_page_new(const TlRecording *recording, size_t first_channel,
                               size_t n_channels, double from_s, double to_s, size_t n_columns,
                               GCancellable *cancellable, GError **error)
{
    g_autoptr(TlTracePage) page = g_new(TlTracePage, 1);
    *page = (TlTracePage){first_channel, n_channels, g_new(GArray *, n_channels)};
    for (size_t i = 0; i < n_channels; i++)
        page->points[i] = g_array_new(FALSE, FALSE, sizeof(TlTracePoint));

    const TlChannel *channels = recording->channels + first_channel;
    for (size_t i = 0; i < n_channels;) {
        Group group = {recording, .points = page->points + i, .rate_hz = channels[i].rate_hz};
        while (i < n_channels && group.n_channels < MAX_GROUP &&
               channels[i].rate_hz == group.rate_hz)
            group.channels[group.n_channels++] = first_channel + i++;
        group.bin_samples = (int64_t)MAX((to_s - from_s) * group.rate_hz / (double)n_columns, 1);
        if (!read_group(&group, from_s, to_s, cancellable, error))
            return NULL;
    }
    return g_steal_pointer(&page);
}

void tl_trace_page_free(TlTracePage *page)
{
    for (size_t i = 0; i < page->n_channels; i++)
        g_array_unref(page->points[i]);
    g_free(page->points);
    g_free(page);
}

static size_t count_before(const GArray *points, double time_s)
{
    size_t low = 0;
    size_t high = points->len;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (g_array_index(points, TlTracePoint, middle).time_s < time_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const TlTracePoint *tl_trace_page_slice(const TlTracePage *page, size_t channel, double from_s,
                                        double to_s, size_t *n_points)
{
    *n_points = 0;
    if (page == NULL || channel < page->first_channel ||
        channel >= page->first_channel + page->n_channels)
        return NULL;
    const GArray *points = page->points[channel - page->first_channel];
    if (points->len == 0)
        return NULL;
    const size_t first = MAX(count_before(points, from_s), 1) - 1;
    *n_points = MIN(count_before(points, to_s) + 1, points->len) - first;
    return &g_array_index(points, TlTracePoint, first);
}
