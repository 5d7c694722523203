/* Fills the envelope a tile of bins at a time, and joins bins into a page's columns. */
#include "tl-envelope.h"

#include "tl-parallel.h"

#include <float.h>
#include <math.h>

#define MAX_BYTES (24 << 20)
#define MAX_BINS 65536
/* Pages with columns shorter than this are quick to read from the file. */
#define MIN_BIN_S 0.25
#define TILE_BINS 256
#define MAX_THREADS 4
/* Above it, a filter's margins take too much memory to be held by several threads. */
#define MAX_PARALLEL_RATE_HZ 2048

/* `low` is above `high` if it holds no valid sample. */
typedef struct {
    float low;
    float high;
} Bin;

static const Bin empty_bin = {INFINITY, -INFINITY};

struct TlEnvelope {
    TlTraceSource source;
    size_t n_rows;
    double bin_s;
    size_t n_tiles;
    Bin **tiles; /* rows x TILE_BINS; NULL until built */
    int32_t n_threads;
};

TlEnvelope *tl_envelope_new(const TlTraceSource *source)
{
    const TlRecording *recording = tl_recording_ref((TlRecording *)source->recording);
    if (source->montage != NULL)
        tl_montage_ref((TlMontage *)source->montage);
    const size_t n_rows = tl_montage_count(source->montage, recording);
    const size_t n_bins = MIN(MAX_BYTES / sizeof(Bin) / MAX(n_rows, 1), MAX_BINS);
    const double bin_s = MAX(recording->duration_s / (double)n_bins, MIN_BIN_S);
    const size_t n_tiles = (size_t)(recording->duration_s / bin_s / TILE_BINS) + 1;
    TlEnvelope *envelope = g_atomic_rc_box_new(TlEnvelope);
    *envelope = (TlEnvelope){*source,
                             n_rows,
                             bin_s,
                             n_tiles,
                             g_new0(Bin *, n_tiles),
                             MIN(tl_thread_count(0), MAX_THREADS)};
    for (size_t i = 0; i < recording->n_channels; i++)
        if (recording->channels[i].rate_hz > MAX_PARALLEL_RATE_HZ)
            envelope->n_threads = 1;
    return envelope;
}

static void clear_envelope(void *data)
{
    TlEnvelope *envelope = data;
    for (size_t i = 0; i < envelope->n_tiles; i++)
        g_free(envelope->tiles[i]);
    g_free(envelope->tiles);
    tl_recording_unref((TlRecording *)envelope->source.recording);
    if (envelope->source.montage != NULL)
        tl_montage_unref((TlMontage *)envelope->source.montage);
}

TlEnvelope *tl_envelope_ref(TlEnvelope *envelope)
{
    return g_atomic_rc_box_acquire(envelope);
}

void tl_envelope_unref(TlEnvelope *envelope)
{
    g_atomic_rc_box_release_full(envelope, clear_envelope);
}

bool tl_envelope_is_of(const TlEnvelope *envelope, const TlTraceSource *source)
{
    return envelope->source.recording == source->recording &&
           envelope->source.montage == source->montage &&
           tl_display_filters_equal(&envelope->source.filters, &source->filters);
}

/* Comparisons pass over NaN. Separate lanes keep one comparison from waiting for the last. */
static void widen(Bin *bin, const double *samples, size_t count)
{
    enum {
        N_LANES = 4
    };
    double low[N_LANES] = {INFINITY, INFINITY, INFINITY, INFINITY};
    double high[N_LANES] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i += N_LANES) {
        for (size_t k = 0; k < N_LANES; k++) {
            const double value = samples[MIN(i + k, count - 1)];
            low[k] = MIN(value, low[k]);
            high[k] = MAX(value, high[k]);
        }
    }
    for (size_t k = 0; k < N_LANES; k++) {
        if (low[k] <= high[k]) {
            bin->low = MIN(bin->low, (float)CLAMP(low[k], -FLT_MAX, FLT_MAX));
            bin->high = MAX(bin->high, (float)CLAMP(high[k], -FLT_MAX, FLT_MAX));
        }
    }
}

typedef struct {
    double bin_s;
    size_t first_bin;
    Bin *bins;
} Tile;

/* The first sample of the chunk that is not before a bin. Neighbours agree on it, so every sample
 * falls in one bin. */
static size_t sample_at(const TlTraceChunk *chunk, const Tile *tile, size_t bin)
{
    const double time_s = (double)(tile->first_bin + bin) * tile->bin_s;
    const double index = ceil((time_s - chunk->offset_s) * chunk->rate_hz) - (double)chunk->first;
    return (size_t)CLAMP(index, 0, (double)chunk->count);
}

static void add_chunk(const TlTraceChunk *chunk, void *data)
{
    const Tile *tile = data;
    const double start_s = chunk->offset_s + (double)chunk->first / chunk->rate_hz;
    size_t bin = (size_t)MAX(start_s / tile->bin_s - (double)tile->first_bin - 1, 0);
    for (size_t at = sample_at(chunk, tile, bin); bin < TILE_BINS && at < chunk->count; bin++) {
        const size_t end = sample_at(chunk, tile, bin + 1);
        widen(&tile->bins[chunk->row * TILE_BINS + bin], chunk->samples + at, end - at);
        at = end;
    }
}

typedef struct {
    TlEnvelope *envelope;
    size_t first_tile;
    int64_t deadline_us;
    gint n_built; /* atomic */
    GCancellable *cancellable;
} Build;

static bool build_tile(size_t item, int32_t worker, void *data, GError **error)
{
    Build *build = data;
    TlEnvelope *envelope = build->envelope;
    const size_t index = build->first_tile + item;
    if (envelope->tiles[index] != NULL ||
        (g_atomic_int_get(&build->n_built) > 0 && g_get_monotonic_time() >= build->deadline_us))
        return true;
    const size_t n_bins = envelope->n_rows * TILE_BINS;
    g_autofree Bin *bins = g_new(Bin, n_bins);
    for (size_t i = 0; i < n_bins; i++)
        bins[i] = empty_bin;
    Tile tile = {envelope->bin_s, index * TILE_BINS, bins};
    const TlTraceWindow window = {0, envelope->n_rows, (double)tile.first_bin * tile.bin_s,
                                  (double)(tile.first_bin + TILE_BINS) * tile.bin_s};
    if (!tl_derive(&envelope->source, window, add_chunk, &tile, build->cancellable, error))
        return false;
    envelope->tiles[index] = g_steal_pointer(&bins);
    g_atomic_int_inc(&build->n_built);
    return true;
}

/* Columns are counted from the start of the recording, so they do not shimmer as the page moves. */
static void add_columns(const TlEnvelope *envelope, size_t row, size_t first_bin, size_t end_bin,
                        size_t column_bins, TlTracePage *page)
{
    for (size_t at = first_bin - first_bin % column_bins; at < end_bin; at += column_bins) {
        Bin column = empty_bin;
        for (size_t i = at; i < MIN(at + column_bins, envelope->n_tiles * TILE_BINS); i++) {
            const Bin *tile = envelope->tiles[i / TILE_BINS];
            const Bin bin = tile != NULL ? tile[row * TILE_BINS + i % TILE_BINS] : empty_bin;
            column = (Bin){MIN(column.low, bin.low), MAX(column.high, bin.high)};
        }
        const double time_s = (double)at * envelope->bin_s;
        const double length_s = (double)column_bins * envelope->bin_s;
        const bool filled = column.low <= column.high;
        /* Alternating ends keep the line between two columns from crossing both. */
        const bool rising = at / column_bins % 2 == 0;
        const double ends[] = {column.low, column.high};
        tl_trace_page_add(page, row, time_s + 0.25 * length_s, filled ? ends[!rising] : NAN);
        tl_trace_page_add(page, row, time_s + 0.75 * length_s, filled ? ends[rising] : NAN);
    }
}

TlTracePage *tl_envelope_page(TlEnvelope *envelope, TlTraceWindow window, size_t n_columns,
                              double patience_s, GCancellable *cancellable, GError **error)
{
    const double bin_s = envelope->bin_s;
    const size_t column_bins = (size_t)((window.to_s - window.from_s) / (double)n_columns / bin_s);
    if (column_bins == 0)
        return tl_trace_page_derive(&envelope->source, window, n_columns, cancellable, error);
    const double last_bin = (double)(envelope->n_tiles * TILE_BINS - 1);
    const size_t first_bin = (size_t)CLAMP(window.from_s / bin_s, 0, last_bin);
    const size_t end_bin = (size_t)CLAMP(window.to_s / bin_s, 0, last_bin) + 1;
    Build build = {envelope, first_bin / TILE_BINS,
                   g_get_monotonic_time() + (int64_t)(patience_s * G_USEC_PER_SEC), 0, cancellable};
    const size_t n_tiles = (end_bin - 1) / TILE_BINS + 1 - build.first_tile;
    if (!tl_parallel_try(n_tiles, envelope->n_threads, build_tile, &build, NULL, NULL, error))
        return NULL;

    TlTracePage *page = tl_trace_page_new_empty(window);
    size_t n_missing = 0;
    for (size_t i = 0; i < n_tiles; i++)
        n_missing += envelope->tiles[build.first_tile + i] == NULL;
    page->missing = (double)n_missing / (double)n_tiles;
    for (size_t row = window.first_row; row < window.first_row + window.n_rows; row++)
        add_columns(envelope, row, first_bin, end_bin, column_bins, page);
    return page;
}
