/* Keeps each bin's extremes in the order in which they came. Bins are counted
 * from the first stored sample, so the line does not shimmer as the page moves. */
#include "tl-trace-page.h"

#include <math.h>

typedef struct {
    int64_t low_at; /* -1 while the bin holds no valid sample */
    int64_t high_at;
    double low;
    double high;
    bool broken;
} Bin;

static const Bin empty_bin = {-1, -1, INFINITY, -INFINITY, false};

typedef struct {
    TlTracePage *page;
    double column_s;
    Bin *bins; /* the open one of each row */
} Thinner;

void tl_trace_page_add(TlTracePage *page, size_t row, double time_s, double value)
{
    GArray *points = page->points[row - page->first_row];
    if (isnan(value) &&
        (points->len == 0 || isnan(g_array_index(points, TlTracePoint, points->len - 1).value)))
        return;
    const TlTracePoint point = {time_s, value};
    g_array_append_val(points, point);
}

static double time_of(const TlTraceChunk *chunk, int64_t sample)
{
    return chunk->offset_s + (double)sample / chunk->rate_hz;
}

static void flush_bin(TlTracePage *page, const TlTraceChunk *chunk, Bin *bin, int64_t last)
{
    if (bin->low_at >= 0) {
        const bool rising = bin->low_at <= bin->high_at;
        tl_trace_page_add(page, chunk->row, time_of(chunk, MIN(bin->low_at, bin->high_at)),
                          rising ? bin->low : bin->high);
        if (bin->low_at != bin->high_at)
            tl_trace_page_add(page, chunk->row, time_of(chunk, MAX(bin->low_at, bin->high_at)),
                              rising ? bin->high : bin->low);
    }
    if (bin->broken)
        tl_trace_page_add(page, chunk->row, time_of(chunk, last), NAN);
    *bin = empty_bin;
}

static void add_extremes(TlTracePage *page, const TlTraceChunk *chunk, int64_t bin_samples,
                         Bin *bin)
{
    const double *samples = chunk->samples;
    int64_t left_in_bin = bin_samples - chunk->first % bin_samples;
    for (size_t i = 0; i < chunk->count; i++) {
        const int64_t at = chunk->first + (int64_t)i;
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
            flush_bin(page, chunk, bin, at);
            left_in_bin = bin_samples;
        }
    }
}

static void add_all(GArray *points, const TlTraceChunk *chunk)
{
    guint count = points->len;
    TlTracePoint *all = (void *)g_array_set_size(points, count + (guint)chunk->count)->data;
    for (size_t i = 0; i < chunk->count; i++) {
        const bool valid = isfinite(chunk->samples[i]);
        if (valid || (count > 0 && !isnan(all[count - 1].value)))
            all[count++] = (TlTracePoint){time_of(chunk, chunk->first + (int64_t)i),
                                          valid ? chunk->samples[i] : NAN};
    }
    g_array_set_size(points, count);
}

static void thin(const TlTraceChunk *chunk, void *data)
{
    const Thinner *thinner = data;
    TlTracePage *page = thinner->page;
    Bin *bin = &thinner->bins[chunk->row - page->first_row];
    const int64_t bin_samples = (int64_t)MIN(thinner->column_s * chunk->rate_hz, 1e15);
    /* Bins of two samples would keep both. */
    if (bin_samples > 2)
        add_extremes(page, chunk, bin_samples, bin);
    else
        add_all(page->points[chunk->row - page->first_row], chunk);
    if (chunk->last) {
        bin->broken = true;
        flush_bin(page, chunk, bin, chunk->first + (int64_t)chunk->count - 1);
    }
}

TlTracePage *tl_trace_page_new_empty(TlTraceWindow window)
{
    TlTracePage *page = g_new(TlTracePage, 1);
    *page = (TlTracePage){window.first_row, window.n_rows, g_new(GArray *, window.n_rows)};
    for (size_t i = 0; i < window.n_rows; i++)
        page->points[i] = g_array_new(FALSE, FALSE, sizeof(TlTracePoint));
    return page;
}

TlTracePage *tl_trace_page_derive(const TlTraceSource *source, TlTraceWindow window,
                                  size_t n_columns, GCancellable *cancellable, GError **error)
{
    g_autoptr(TlTracePage) page = tl_trace_page_new_empty(window);
    g_autofree Bin *bins = g_new(Bin, window.n_rows);
    for (size_t i = 0; i < window.n_rows; i++)
        bins[i] = empty_bin;
    Thinner thinner = {page, (window.to_s - window.from_s) / (double)n_columns, bins};
    if (!tl_derive(source, window, thin, &thinner, cancellable, error))
        return NULL;
    return g_steal_pointer(&page);
}

TlTracePage *tl_trace_page_new(const TlRecording *recording, size_t first_channel,
                               size_t n_channels, double from_s, double to_s, size_t n_columns,
                               GCancellable *cancellable, GError **error)
{
    return tl_trace_page_derive(&(TlTraceSource){recording},
                                (TlTraceWindow){first_channel, n_channels, from_s, to_s}, n_columns,
                                cancellable, error);
}

void tl_trace_page_free(TlTracePage *page)
{
    for (size_t i = 0; i < page->n_rows; i++)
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

const TlTracePoint *tl_trace_page_slice(const TlTracePage *page, size_t row, double from_s,
                                        double to_s, size_t *n_points)
{
    *n_points = 0;
    if (page == NULL || row < page->first_row || row >= page->first_row + page->n_rows)
        return NULL;
    const GArray *points = page->points[row - page->first_row];
    if (points->len == 0)
        return NULL;
    const size_t first = MAX(count_before(points, from_s), 1) - 1;
    *n_points = MIN(count_before(points, to_s) + 1, points->len) - first;
    return &g_array_index(points, TlTracePoint, first);
}
