/* The calls with which a reader describes a recording, within the limits. */
#include "tl-reader.h"

#include <math.h>

#define MAX_WARNINGS 50
#define PLACEHOLDER_RATE_HZ 256

bool tl_reader_set_channels(TlRecording *recording, int64_t count, GError **error)
{
    if (count < 0 || count > TL_MAX_CHANNELS)
        return tl_fail(error, TL_ERROR_LIMIT, _("%s: has %lld channels; the limit is %d"),
                       recording->path, (long long)count, TL_MAX_CHANNELS);
    recording->n_channels = (size_t)count;
    recording->channels = g_new0(TlChannel, recording->n_channels);
    recording->source->layouts = g_new0(TlLayout, recording->n_channels);
    for (size_t i = 0; i < recording->n_channels; i++) {
        recording->channels[i].usable = true;
        recording->channels[i].kind = TL_CHANNEL_OTHER;
    }
    return true;
}

bool tl_reader_check_event_count(const TlRecording *recording, int64_t count, GError **error)
{
    return count <= TL_MAX_EVENTS ||
           tl_fail(error, TL_ERROR_LIMIT, _("%s: has more events than the limit of %d"),
                   recording->path, TL_MAX_EVENTS);
}

bool tl_reader_add_event(TlRecording *recording, double onset_s, double duration_s,
                         const char *text, TlEventSource source, GError **error)
{
    GArray *events = recording->source->events;
    if (!(fabs(onset_s) <= TL_MAX_TIME_S)) {
        tl_reader_warn(recording, _("An event with no valid time was skipped."));
        return true;
    }
    recording->source->event_text_bytes += strlen(text);
    if (recording->source->event_text_bytes > TL_MAX_EVENT_TEXT_BYTES)
        return tl_fail(error, TL_ERROR_LIMIT, _("%s: has more event text than the limit of %d MiB"),
                       recording->path, TL_MAX_EVENT_TEXT_BYTES >> 20);
    if (!tl_reader_check_event_count(recording, events->len + 1, error))
        return false;
    const bool lasts = duration_s > 0 && duration_s <= TL_MAX_TIME_S;
    const TlEvent event = {onset_s, lasts ? duration_s : 0, g_strdup(text), source};
    g_array_append_val(events, event);
    return true;
}

bool tl_reader_add_span(TlRecording *recording, double onset_s, double duration_s, GError **error)
{
    GArray *spans = recording->source->spans;
    if (spans->len >= TL_MAX_SPANS)
        return tl_fail(error, TL_ERROR_LIMIT, _("%s: has more gaps or epochs than the limit of %d"),
                       recording->path, TL_MAX_SPANS);
    TlSpan span = {onset_s, duration_s, 0};
    if (spans->len > 0) {
        const TlSpan *last = &g_array_index(spans, TlSpan, spans->len - 1);
        span.onset_s = MAX(onset_s, last->onset_s + last->duration_s);
        span.stored_s = last->stored_s + last->duration_s;
    }
    if (duration_s > 0)
        g_array_append_val(spans, span);
    return true;
}

bool tl_reader_add_epochs(TlRecording *recording, int64_t per_epoch, GError **error)
{
    const TlChannel *channel = recording->channels;
    for (int64_t first = 0; first < channel->n_samples; first += per_epoch)
        if (!tl_reader_add_span(
                recording, (double)first / channel->rate_hz,
                (double)MIN(per_epoch, channel->n_samples - first) / channel->rate_hz, error))
            return false;
    return true;
}

/* The last span that starts by a stored or a true time. */
static TlSpan find_span(const TlRecording *recording, double time_s, bool stored)
{
    const GArray *spans = recording->source->spans;
    size_t low = 0;
    for (size_t high = spans->len; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        const TlSpan *span = &g_array_index(spans, TlSpan, middle);
        if ((stored ? span->stored_s : span->onset_s) < time_s + 1e-7)
            low = middle;
        else
            high = middle;
    }
    return spans->len > 0 ? g_array_index(spans, TlSpan, low) : (TlSpan){0};
}

double tl_reader_true_time_s(const TlRecording *recording, double stored_s)
{
    const TlSpan span = find_span(recording, stored_s, true);
    return span.onset_s + stored_s - span.stored_s;
}

void tl_reader_add_blank(TlRecording *recording, size_t channel, double onset_s, double duration_s)
{
    const TlSpan span = find_span(recording, onset_s, false);
    const double from_s = span.stored_s + onset_s - span.onset_s;
    g_array_append_val(recording->source->blanks,
                       ((TlBlank){channel, from_s, from_s + duration_s}));
}

void tl_reader_add_break(TlRecording *recording, double time_s)
{
    if (isfinite(time_s))
        g_array_append_val(recording->source->breaks, time_s);
}

void tl_reader_warn(TlRecording *recording, const char *format, ...)
{
    GPtrArray *warnings = recording->source->warnings;
    va_list args;
    va_start(args, format);
    g_autofree char *text = g_strdup_vprintf(format, args);
    va_end(args);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    if (warnings->len < MAX_WARNINGS &&
        !g_ptr_array_find_with_equal_func(warnings, valid, g_str_equal, NULL))
        g_ptr_array_add(warnings, g_steal_pointer(&valid));
}

void tl_reader_warn_length(TlRecording *recording, int64_t declared, int64_t present)
{
    tl_reader_warn(recording,
                   _("The header promises %lld samples but the data hold %lld; the file may be "
                     "truncated. Those present were read."),
                   (long long)declared, (long long)present);
}

double tl_reader_fallback_rate(TlRecording *recording)
{
    if (recording->settings->rate_hz > 0)
        return recording->settings->rate_hz;
    recording->missing |= TL_MISSING_RATE;
    return PLACEHOLDER_RATE_HZ;
}

bool tl_reader_check_rate(const TlRecording *recording, double rate_hz, GError **error)
{
    return (rate_hz >= TL_MIN_RATE_HZ && rate_hz <= TL_MAX_RATE_HZ) ||
           tl_fail(error, TL_ERROR_DAMAGED, _("%s: a sampling rate of %g Hz is not possible"),
                   recording->path, rate_hz);
}

void tl_reader_add_path(TlRecording *recording, const char *path)
{
    g_ptr_array_add(recording->source->paths, g_strdup(path));
}

const TlFile *tl_reader_open_file(TlRecording *recording, const char *path, GError **error)
{
    TlFile *file = tl_file_open(path, error);
    if (file != NULL) {
        g_ptr_array_add(recording->source->files, file);
        tl_reader_add_path(recording, path);
    }
    return file;
}

TlFile *tl_reader_new_scratch(TlRecording *recording, GError **error)
{
    TlFile *scratch = tl_scratch_new(recording->path, error);
    if (scratch != NULL)
        g_ptr_array_add(recording->source->files, scratch);
    return scratch;
}

void tl_reader_set_matrix(TlRecording *recording, const TlFile *file, TlSampleType type,
                          bool multiplexed, bool big_endian, int64_t n_samples)
{
    for (size_t i = 0; i < recording->n_channels; i++) {
        TlLayout *layout = &recording->source->layouts[i];
        *layout = tl_layout_of_matrix(file, type, multiplexed, i, recording->n_channels, n_samples);
        layout->big_endian = big_endian;
        recording->channels[i].n_samples = n_samples;
    }
}

bool tl_reader_read_layouts(const TlRecording *recording, const size_t *channels, size_t n_channels,
                            int64_t first, size_t count, double *const *rows, GError **error)
{
    return tl_layouts_read(recording->source->layouts, channels, n_channels, first, count, rows,
                           error);
}

GStrv tl_probe_first_lines(const TlProbe *probe, const char *comment_marks)
{
    g_autoptr(TlLines) lines = tl_lines_new_for_bytes(probe->bytes, probe->size, "");
    GStrv first = g_new0(char *, 3);
    size_t count = 0;
    for (char *line; count < 2 && (line = tl_lines_next(lines)) != NULL;)
        if (strchr(comment_marks, *tl_text_trim(line)) == NULL)
            first[count++] = g_strdup(line);
    return first;
}

GDateTime *tl_reader_date(int64_t year, int64_t month, int64_t day, double seconds)
{
    if (year < 1 || year > 9998 || month < 1 || month > 12 || day < 1 || day > 31 ||
        !(fabs(seconds) <= 1e10))
        return NULL;
    g_autoptr(GDateTime) midnight = g_date_time_new_utc((int)year, (int)month, (int)day, 0, 0, 0);
    return midnight != NULL ? g_date_time_add(midnight, llround(seconds * 1e6)) : NULL;
}
