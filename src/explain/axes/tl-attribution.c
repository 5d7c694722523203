/* Sums a picture of relevance by channel, pair, band and time, and picks its strongest places. */
#include "tl-attribution.h"

#include "tl-matrix-time.h"

#include <math.h>

/* The finest grids kept, which bound what a stored explanation costs. */
#define MAX_TRACE_BINS 512
#define MAX_SPECTRAL_BINS 64
#define MAX_BLOCKED_CELLS 128
/* A picture as narrow as this keeps all its rows. */
#define MAX_NARROW_COLUMNS 32

typedef struct {
    const TlAxes *axes;
    const TlAttributionSource *source;
    size_t n_rows;
    size_t n_columns;
    size_t depth; /* rows of `places` for each channel: its frequencies, or 1 */
    size_t n_bins;
    float *places;     /* (channel, frequency) x bins */
    float *trace;      /* channels x bins */
    float *pair_bands; /* channels x channels x bands, as the picture has them; or NULL */
} Sums;

static TlBand band_at(const TlAxes *axes, int32_t frequency)
{
    return frequency < 0 ? TL_BAND_DELTA : tl_band_of(axes->frequencies_hz[frequency]);
}

static size_t place_of(const Sums *sums, int32_t channel, int32_t frequency)
{
    return (size_t)channel * sums->depth + (size_t)MAX(frequency, 0);
}

/* Eight running sums, which the compiler may keep in vectors. */
static float sum_of(const float *values, size_t count)
{
    float lanes[8] = {0};
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        for (size_t lane = 0; lane < 8; lane++)
            lanes[lane] += values[i + lane];
    float sum = 0;
    for (size_t lane = 0; lane < 8; lane++)
        sum += lanes[lane];
    for (; i < count; i++)
        sum += values[i];
    return sum;
}

static bool follows_matrix(const Sums *sums)
{
    return sums->source->standardised != NULL && sums->n_bins > 1;
}

static TlMatrixTime matrix_source(const Sums *sums)
{
    const TlAttributionSource *source = sums->source;
    return (TlMatrixTime){source->relevance, source->matrix, source->standardised, sums->n_rows,
                          sums->axes->n_times};
}

static void sum_over_time(Sums *sums, const float *relevance)
{
    const TlAxes *axes = sums->axes;
    for (size_t row = 0; row < sums->n_rows; row++) {
        const TlAxisPoint at = tl_axes_locate(axes, axes->rows, row);
        tl_add_binned(sums->places + place_of(sums, at.channel, at.frequency) * sums->n_bins,
                      sums->n_bins, relevance + row * axes->n_times, axes->n_times);
    }
}

static void sum_over_frequency(Sums *sums)
{
    const size_t n_channels = sums->axes->n_channels;
    /* A single row is a mean over the channels, so they share it evenly. */
    const bool shared = sums->axes->rows == TL_AXIS_NONE;
    for (size_t i = 0; i < n_channels * sums->depth; i++)
        sums->places[i] = shared ? sums->source->relevance[i % sums->depth] / (float)n_channels
                                 : sums->source->relevance[i];
}

/* Neighbours along an axis that belong to one channel and one band. */
typedef struct {
    size_t first, count;
    TlAxisPoint at; /* of the first */
    TlBand band;
} Run;

static size_t find_runs(const TlAxes *axes, TlAxisKind kind, Run *runs)
{
    size_t n_runs = 0;
    for (size_t i = 0, length = tl_axes_length(axes, kind); i < length; i++) {
        const TlAxisPoint at = tl_axes_locate(axes, kind, i);
        const TlBand band = band_at(axes, at.frequency);
        if (n_runs > 0 && kind == TL_AXIS_CHANNEL_FREQUENCY &&
            runs[n_runs - 1].at.channel == at.channel && runs[n_runs - 1].band == band)
            runs[n_runs - 1].count++;
        else
            runs[n_runs++] = (Run){i, 1, at, band};
    }
    return n_runs;
}

/* Adds a row to the columns' sums, and returns its own. */
static float add_row(const float *restrict values, size_t count, float *restrict sums)
{
    for (size_t i = 0; i < count; i++)
        sums[i] += values[i];
    return sum_of(values, count);
}

/* `values` are the sums of the run's columns over the rows of `row`. */
static void add_block(Sums *sums, const Run *row, const Run *column, const float *values)
{
    const bool has_own = column->at.frequency >= 0;
    const size_t place =
        place_of(sums, column->at.channel, has_own ? column->at.frequency : row->at.frequency);
    float total = 0;
    for (size_t i = 0; i < column->count; i++) {
        sums->places[(place + i) * sums->n_bins] += values[i] / 2;
        total += values[i];
    }
    float *pair = sums->pair_bands +
                  (row->at.channel * sums->axes->n_channels + column->at.channel) * TL_N_BANDS;
    pair[row->band] += total / 2;
    pair[has_own ? column->band : row->band] += total / 2;
}

/* Half of an element goes to its row's place and half to its column's. */
static void sum_pairs(Sums *sums)
{
    const TlAxes *axes = sums->axes;
    const size_t n_columns = sums->n_columns;
    g_autofree float *by_column = g_new(float, n_columns);
    g_autofree Run *rows = g_new(Run, sums->n_rows);
    g_autofree Run *columns = g_new(Run, n_columns);
    const Run *rows_end = rows + find_runs(axes, axes->rows, rows);
    const Run *columns_end = columns + find_runs(axes, axes->columns, columns);
    sums->pair_bands = g_new0(float, axes->n_channels * axes->n_channels * TL_N_BANDS);
    for (const Run *row = rows; row < rows_end; row++) {
        const size_t place = place_of(sums, row->at.channel, row->at.frequency);
        const float *values = sums->source->relevance + row->first * n_columns;
        memset(by_column, 0, n_columns * sizeof(float));
        for (size_t i = 0; i < row->count; i++)
            sums->places[(place + i) * sums->n_bins] +=
                add_row(values + i * n_columns, n_columns, by_column) / 2;
        for (const Run *column = columns; column < columns_end; column++)
            add_block(sums, row, column, by_column + column->first);
    }
}

static void sum_places(Sums *sums)
{
    const TlAxes *axes = sums->axes;
    if (axes->columns == TL_AXIS_TIME)
        sum_over_time(sums, sums->source->relevance);
    else if (axes->columns == TL_AXIS_FEATURE)
        for (size_t row = 0; row < sums->n_rows; row++)
            sums->places[row] =
                sum_of(sums->source->relevance + row * sums->n_columns, sums->n_columns);
    else if (tl_axes_have_pairs(axes))
        sum_pairs(sums);
    else
        sum_over_frequency(sums);

    if (follows_matrix(sums)) {
        const TlMatrixTime matrix = matrix_source(sums);
        g_autofree float *by_sample = g_new(float, sums->n_rows * axes->n_times);
        tl_matrix_time_share(&matrix, 0, sums->n_rows, 0, sums->n_rows, by_sample);
        memset(sums->places, 0, sums->n_rows * sums->n_bins * sizeof(float));
        sum_over_time(sums, by_sample);
    }
}

static void fill_totals(TlAttribution *attribution, const Sums *sums)
{
    const TlAxes *axes = sums->axes;
    const size_t n = axes->n_channels;
    attribution->channels = g_new0(float, n);
    attribution->bands = axes->n_frequencies > 0 ? g_new0(float, n *TL_N_BANDS) : NULL;
    for (size_t place = 0; place < n * sums->depth; place++) {
        const size_t channel = place / sums->depth;
        const float *bins = sums->places + place * sums->n_bins;
        const float total = sum_of(bins, sums->n_bins);
        tl_add_binned(sums->trace + channel * sums->n_bins, sums->n_bins, bins, sums->n_bins);
        attribution->channels[channel] += total;
        if (attribution->bands != NULL)
            attribution
                ->bands[channel * TL_N_BANDS + band_at(axes, (int32_t)(place % sums->depth))] +=
                total;
    }
    if (sums->pair_bands == NULL)
        return;
    attribution->pairs = g_new0(float, n *n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            const float total = sum_of(sums->pair_bands + (i * n + j) * TL_N_BANDS, TL_N_BANDS);
            attribution->pairs[i * n + j] += total;
            if (i != j)
                attribution->pairs[j * n + i] += total;
        }
}

static void offer_clue(TlAttribution *attribution, int32_t channel, int32_t partner,
                       float relevance)
{
    size_t at = attribution->n_clues;
    while (at > 0 && relevance > attribution->clues[at - 1].relevance)
        at--;
    if (!(relevance > 0) || at == TL_MAX_CLUES)
        return;
    attribution->n_clues = MIN(attribution->n_clues + 1, TL_MAX_CLUES);
    memmove(attribution->clues + at + 1, attribution->clues + at,
            (attribution->n_clues - at - 1) * sizeof(TlClue));
    attribution->clues[at] = (TlClue){channel, partner, TL_BAND_NONE, 0, 1, relevance};
}

static bool clue_covers(const TlClue *clue, size_t channel)
{
    return clue->channel < 0 || (size_t)clue->channel == channel;
}

static void name_band(TlClue *clue, const TlAttribution *attribution, const Sums *sums)
{
    const size_t n = sums->axes->n_channels;
    const size_t other = clue->partner >= 0 ? clue->partner : clue->channel;
    float best = 0;
    for (TlBand band = 0; band < TL_N_BANDS; band++) {
        float total = 0;
        if (sums->pair_bands != NULL && clue->channel >= 0)
            total = sums->pair_bands[(clue->channel * n + other) * TL_N_BANDS + band] +
                    sums->pair_bands[(other * n + clue->channel) * TL_N_BANDS + band];
        else
            for (size_t channel = 0; channel < n; channel++)
                if (clue_covers(clue, channel))
                    total += attribution->bands[channel * TL_N_BANDS + band];
        if (total > best) {
            best = total;
            clue->band = band;
        }
    }
}

static void trace_clue(const TlClue *clue, const Sums *sums, float *course)
{
    if (!follows_matrix(sums) || clue->channel < 0) {
        for (size_t channel = 0; channel < sums->axes->n_channels; channel++)
            if (clue_covers(clue, channel))
                tl_add_binned(course, sums->n_bins, sums->trace + channel * sums->n_bins,
                              sums->n_bins);
        return;
    }
    const TlMatrixTime matrix = matrix_source(sums);
    const size_t depth = sums->depth;
    const size_t other = clue->partner >= 0 ? clue->partner : clue->channel;
    g_autofree float *rows = g_new(float, depth *matrix.n_times);
    tl_matrix_time_share(&matrix, clue->channel * depth, depth, other * depth, depth, rows);
    for (size_t row = 0; row < depth; row++)
        tl_add_binned(course, sums->n_bins, rows + row * matrix.n_times, matrix.n_times);
}

/* The stretch that gathers the most relevance above an even spread (a maximum subarray). */
static void name_time(TlClue *clue, const Sums *sums)
{
    g_autofree float *course = g_new0(float, sums->n_bins);
    trace_clue(clue, sums, course);
    const float even = sum_of(course, sums->n_bins) / (float)sums->n_bins;
    float best = 0;
    float running = 0;
    size_t from = 0;
    for (size_t bin = 0; bin < sums->n_bins; bin++) {
        if (running <= 0) {
            running = 0;
            from = bin;
        }
        running += course[bin] - even;
        if (running > best) {
            best = running;
            clue->from = (float)from / (float)sums->n_bins;
            clue->to = (float)(bin + 1) / (float)sums->n_bins;
        }
    }
}

static void find_clues(TlAttribution *attribution, const Sums *sums)
{
    const int32_t n = (int32_t)sums->axes->n_channels;
    if (!(attribution->resolves & TL_RESOLVES_CHANNELS))
        offer_clue(attribution, -1, -1, sum_of(attribution->channels, n));
    else if (attribution->pairs == NULL)
        for (int32_t i = 0; i < n; i++)
            offer_clue(attribution, i, -1, attribution->channels[i]);
    else
        for (int32_t i = 0; i < n; i++)
            for (int32_t j = i; j < n; j++)
                offer_clue(attribution, i, j == i ? -1 : j, attribution->pairs[i * n + j]);

    for (size_t i = 0; i < attribution->n_clues; i++) {
        if (attribution->resolves & TL_RESOLVES_BANDS)
            name_band(&attribution->clues[i], attribution, sums);
        if (attribution->resolves & TL_RESOLVES_TIME)
            name_time(&attribution->clues[i], sums);
    }
}

static size_t time_bins(const TlAxes *axes)
{
    return MIN(axes->n_times, axes->n_frequencies > 0 ? MAX_SPECTRAL_BINS : MAX_TRACE_BINS);
}

static size_t kept_cells(const TlAxes *axes, TlAxisKind kind)
{
    if (kind == TL_AXIS_TIME)
        return time_bins(axes);
    if (kind == TL_AXIS_FREQUENCY)
        return MIN(axes->n_frequencies, MAX_TRACE_BINS);
    if (kind == TL_AXIS_CHANNEL_FREQUENCY &&
        tl_axes_length(axes, axes->columns) > MAX_NARROW_COLUMNS)
        return axes->n_channels *
               CLAMP(MAX_BLOCKED_CELLS / axes->n_channels, 1, axes->n_frequencies);
    return tl_axes_length(axes, kind);
}

TlAttribution *tl_attribution_new(const TlAxes *axes, const TlAttributionSource *source)
{
    const size_t depth = MAX(axes->n_frequencies, 1);
    const size_t n_bins = source->resolves & TL_RESOLVES_TIME ? time_bins(axes) : 1;
    g_autofree float *places = g_new0(float, axes->n_channels *depth *n_bins);
    g_autofree float *trace = g_new0(float, axes->n_channels *n_bins);
    Sums sums = {
        .axes = axes,
        .source = source,
        .n_rows = tl_axes_length(axes, axes->rows),
        .n_columns = tl_axes_length(axes, axes->columns),
        .depth = depth,
        .n_bins = n_bins,
        .places = places,
        .trace = trace,
    };
    sum_places(&sums);

    TlAttribution *attribution = g_new0(TlAttribution, 1);
    attribution->resolves = source->resolves;
    attribution->absorbed = NAN;
    fill_totals(attribution, &sums);
    find_clues(attribution, &sums);
    attribution->input =
        tl_heat_new_reduced(source->relevance, sums.n_rows, sums.n_columns,
                            kept_cells(axes, axes->rows), kept_cells(axes, axes->columns));
    attribution->trace = tl_heat_new(trace, axes->n_channels, n_bins);
    if (axes->n_frequencies > 0)
        attribution->spectral = tl_heat_new(places, axes->n_channels * depth, n_bins);
    g_free(sums.pair_bands);
    return attribution;
}

void tl_attribution_free(TlAttribution *attribution)
{
    if (attribution == NULL)
        return;
    g_free(attribution->input);
    g_free(attribution->trace);
    g_free(attribution->spectral);
    g_free(attribution->channels);
    g_free(attribution->pairs);
    g_free(attribution->bands);
    g_free(attribution);
}
