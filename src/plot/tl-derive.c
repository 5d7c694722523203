/* Reads in chunks with margins in which the filters settle, so that chunks meet without a seam. */
#include "tl-derive.h"

#include "tl-filter.h"
#include "tl-text.h"

#include <math.h>

#define MIN_CHUNK_SAMPLES 8192
#define MAX_GROUP 32
/* Rows read together hold no more samples than this, unless one row does. */
#define GROUP_SAMPLES (1 << 20)
/* As a share of the rate. Such a high-pass settles in about 240,000 samples. */
#define SLOWEST_HIGH_PASS 1.4e-5
#define HIGH_PASS_ORDER 1
#define LOW_PASS_ORDER 2
#define NOTCH_QUALITY 15

/* Neighbouring rows with one rate and one filter. */
typedef struct {
    const TlTraceSource *source;
    size_t first_row;
    size_t n_rows;
    size_t channels[MAX_GROUP];
    int32_t references[MAX_GROUP];
    double rate_hz;
    TlFilter filter;
    int64_t margin;
    int64_t chunk;
    double *rows;  /* these two have room for `n_rows` chunks with margins */
    double *spare; /* for references */
} Group;

TlDisplayFilters tl_display_filters_for(const TlDisplayFilters *wanted, const TlChannel *channel)
{
    const bool sensor = channel->kind == TL_CHANNEL_OTHER && channel->microvolts_per_unit == 0 &&
                        *channel->unit != '\0' &&
                        !tl_text_is_one_of(channel->unit, "a.u.|au|counts");
    if (channel->kind == TL_CHANNEL_TRIGGER || sensor)
        return (TlDisplayFilters){0};
    const double highest_hz = 0.49 * channel->rate_hz;
    const double slowest_hz = SLOWEST_HIGH_PASS * channel->rate_hz;
    TlDisplayFilters filters = *wanted;
    double *const all_hz[] = {&filters.high_pass_hz, &filters.low_pass_hz, &filters.notch_hz};
    for (size_t i = 0; i < G_N_ELEMENTS(all_hz); i++)
        *all_hz[i] = *all_hz[i] > 0 && *all_hz[i] < highest_hz ? MAX(*all_hz[i], slowest_hz) : 0;
    return filters;
}

bool tl_display_filters_equal(const TlDisplayFilters *a, const TlDisplayFilters *b)
{
    return a->high_pass_hz == b->high_pass_hz && a->low_pass_hz == b->low_pass_hz &&
           a->notch_hz == b->notch_hz;
}

char *tl_display_filters_describe(const TlDisplayFilters *filters)
{
    GString *text = g_string_new(NULL);
    if (filters->high_pass_hz > 0 && filters->low_pass_hz > 0)
        g_string_printf(text, _("%.3g–%.4g Hz"), filters->high_pass_hz, filters->low_pass_hz);
    else if (filters->high_pass_hz > 0)
        g_string_printf(text, _("above %.3g Hz"), filters->high_pass_hz);
    else if (filters->low_pass_hz > 0)
        g_string_printf(text, _("below %.4g Hz"), filters->low_pass_hz);
    if (filters->notch_hz > 0) {
        g_string_append(text, text->len > 0 ? ", " : "");
        g_string_append_printf(text, _("notch %g Hz"), filters->notch_hz);
    }
    if (text->len == 0)
        g_string_assign(text, _("unfiltered"));
    return g_string_free(text, FALSE);
}

/* Run both ways, a Butterworth filter has the gain 1 / (1 + (w / w0)^2n), with w = tan(pi f /
 * rate). This is the design frequency that puts -3 dB at `cutoff_hz`; `order` is negative for a
 * high-pass.
 */
static double design_hz(double cutoff_hz, double order, double rate_hz)
{
    return atan(tan(G_PI * cutoff_hz / rate_hz) / pow(G_SQRT2 - 1, 0.5 / order)) * rate_hz / G_PI;
}

static void design(TlFilter *filter, const TlDisplayFilters *wanted, double rate_hz)
{
    if (wanted->high_pass_hz > 0)
        tl_filter_add_high_pass(filter, HIGH_PASS_ORDER,
                                design_hz(wanted->high_pass_hz, -HIGH_PASS_ORDER, rate_hz),
                                rate_hz);
    if (wanted->low_pass_hz > 0)
        tl_filter_add_low_pass(filter, LOW_PASS_ORDER,
                               design_hz(wanted->low_pass_hz, LOW_PASS_ORDER, rate_hz), rate_hz);
    if (wanted->notch_hz > 0)
        tl_filter_add_notch(filter, wanted->notch_hz, NOTCH_QUALITY, rate_hz);
}

static double common_unit(const Group *group, size_t channel)
{
    const double microvolts = group->source->recording->channels[channel].microvolts_per_unit;
    return microvolts > 0 ? microvolts : 1;
}

/* `reference` is in a unit of this size. */
static void subtract(const Group *group, size_t row, const double *reference, double unit,
                     size_t length)
{
    const double factor = unit / common_unit(group, group->channels[row]);
    double *samples = group->rows + row * length;
    for (size_t i = 0; i < length; i++)
        samples[i] -= factor * reference[i];
}

static bool subtract_electrodes(const Group *group, int64_t first, size_t length, GError **error)
{
    size_t channels[MAX_GROUP];
    size_t rows[MAX_GROUP];
    size_t count = 0;
    for (size_t row = 0; row < group->n_rows; row++) {
        if (group->references[row] >= 0) {
            rows[count] = row;
            channels[count++] = (size_t)group->references[row];
        }
    }
    if (count > 0 && !tl_recording_read(group->source->recording, channels, count, first, length,
                                        group->spare, error))
        return false;
    for (size_t i = 0; i < count; i++)
        subtract(group, rows[i], group->spare + i * length, common_unit(group, channels[i]),
                 length);
    return true;
}

/* The mean is over the channels that are valid at each time, so one dead lead blanks no other. */
static bool subtract_pool(const Group *group, int32_t reference, int64_t first, size_t length,
                          GError **error)
{
    bool wanted = false;
    for (size_t row = 0; row < group->n_rows; row++)
        wanted |= group->references[row] == reference;
    if (!wanted)
        return true;
    const TlMontage *montage = group->source->montage;
    const GArray *pool = reference == TL_AVERAGE_REFERENCE ? montage->average : montage->ears;
    g_autofree double *means = g_new0(double, 2 * length);
    double *counts = means + length;
    for (size_t done = 0; done < pool->len; done += group->n_rows) {
        const size_t *channels = &g_array_index(pool, size_t, done);
        const size_t count = MIN(pool->len - done, group->n_rows);
        if (!tl_recording_read(group->source->recording, channels, count, first, length,
                               group->spare, error))
            return false;
        for (size_t c = 0; c < count; c++) {
            const double unit = common_unit(group, channels[c]);
            for (size_t i = 0; i < length; i++) {
                const double value = unit * group->spare[c * length + i];
                means[i] += isnan(value) ? 0 : value;
                counts[i] += isnan(value) ? 0 : 1;
            }
        }
    }
    for (size_t i = 0; i < length; i++)
        means[i] /= counts[i];
    for (size_t row = 0; row < group->n_rows; row++)
        if (group->references[row] == reference)
            subtract(group, row, means, 1, length);
    return true;
}

static size_t count_valid(const double *samples, size_t length)
{
    size_t count = 0;
    while (count < length && isfinite(samples[count]))
        count++;
    return count;
}

static void filter_rows(const Group *group, size_t length)
{
    const size_t total = group->n_rows * length;
    if (count_valid(group->rows, total) == total) {
        tl_filter_run(&group->filter, group->rows, group->n_rows, length);
        return;
    }
    for (size_t row = 0; row < group->n_rows; row++) {
        double *samples = group->rows + row * length;
        for (size_t at = 0, run = 0; at < length; at += run + 1) {
            run = count_valid(samples + at, length - at);
            tl_filter_run(&group->filter, samples + at, 1, run);
        }
    }
}

static bool compute(const Group *group, int64_t first, size_t length, GError **error)
{
    if (!tl_recording_read(group->source->recording, group->channels, group->n_rows, first, length,
                           group->rows, error) ||
        !subtract_electrodes(group, first, length, error) ||
        !subtract_pool(group, TL_AVERAGE_REFERENCE, first, length, error) ||
        !subtract_pool(group, TL_EARS_REFERENCE, first, length, error))
        return false;
    if (group->filter.n_sections > 0)
        filter_rows(group, length);
    return true;
}

static bool run_group(const Group *group, TlTraceWindow window, TlChunkFunc func, void *user_data,
                      GCancellable *cancellable, GError **error)
{
    const TlRecording *recording = group->source->recording;
    const double rate_hz = group->rate_hz;
    for (size_t i = 0; i < recording->n_spans; i++) {
        const TlSpan *span = &recording->spans[i];
        const double offset_s = span->onset_s - span->stored_s;
        const double span_first = round(span->stored_s * rate_hz);
        const double span_end = round((span->stored_s + span->duration_s) * rate_hz);
        const int64_t first =
            (int64_t)CLAMP(floor((window.from_s - offset_s) * rate_hz), span_first, span_end);
        const int64_t end =
            (int64_t)CLAMP(ceil((window.to_s - offset_s) * rate_hz) + 1, span_first, span_end);
        for (int64_t at = first; at < end; at += group->chunk) {
            const int64_t stop = MIN(at + group->chunk, end);
            const int64_t from = MAX(at - group->margin, (int64_t)span_first);
            const size_t length = (size_t)(MIN(stop + group->margin, (int64_t)span_end) - from);
            if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
                !compute(group, from, length, error))
                return false;
            for (size_t row = 0; row < group->n_rows; row++)
                func(&(TlTraceChunk){group->first_row + row,
                                     group->rows + row * length + (at - from), at,
                                     (size_t)(stop - at), rate_hz, offset_s, stop == end},
                     user_data);
        }
    }
    return true;
}

/* Takes the rows from the group's first on that can go together. Returns the longest read. */
static size_t gather(Group *group, TlTraceWindow window)
{
    const TlTraceSource *source = group->source;
    const TlRecording *recording = source->recording;
    const TlChannel *leader =
        &recording
             ->channels[tl_montage_trace(source->montage, recording, group->first_row).channel];
    const TlDisplayFilters filters = tl_display_filters_for(&source->filters, leader);
    group->rate_hz = leader->rate_hz;
    design(&group->filter, &filters, group->rate_hz);
    group->margin = (int64_t)tl_filter_settling_samples(&group->filter);
    /* Long chunks spend less on their margins, as far as memory allows. */
    const int64_t chunk = MAX(MIN(16 * group->margin, GROUP_SAMPLES / 4), MIN_CHUNK_SAMPLES);
    group->chunk =
        (int64_t)CLAMP((window.to_s - window.from_s) * group->rate_hz + 4, 1, (double)chunk);
    const size_t length = (size_t)(group->chunk + 2 * group->margin);
    const size_t most = CLAMP(GROUP_SAMPLES / length, 1, MAX_GROUP);
    for (size_t row = group->first_row;
         row < window.first_row + window.n_rows && group->n_rows < most; row++) {
        const TlTrace trace = tl_montage_trace(source->montage, recording, row);
        const TlChannel *channel = &recording->channels[trace.channel];
        const TlDisplayFilters own = tl_display_filters_for(&source->filters, channel);
        if (channel->rate_hz != group->rate_hz || !tl_display_filters_equal(&own, &filters))
            break;
        group->channels[group->n_rows] = (size_t)trace.channel;
        group->references[group->n_rows++] = trace.reference;
    }
    return length;
}

bool tl_derive(const TlTraceSource *source, TlTraceWindow window, TlChunkFunc func, void *user_data,
               GCancellable *cancellable, GError **error)
{
    for (size_t row = window.first_row; row < window.first_row + window.n_rows;) {
        Group group = {source, row};
        const size_t length = gather(&group, window);
        g_autofree double *room = g_new(double, 2 * group.n_rows * length);
        group.rows = room;
        group.spare = room + group.n_rows * length;
        if (!run_group(&group, window, func, user_data, cancellable, error))
            return false;
        row += group.n_rows;
    }
    return true;
}
