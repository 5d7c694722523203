/* A recording's life and what can be asked of it, whatever its format. */
#include "tl-recording.h"

#include "tl-channels.h"
#include "tl-reader.h"

#include <math.h>

#define HASH_BLOCK_BYTES (1 << 20)

TlRecording *tl_recording_new(const char *path, const TlImportSettings *settings)
{
    TlRecording *recording = g_atomic_rc_box_new0(TlRecording);
    recording->path = g_canonicalize_filename(path, NULL);
    recording->settings = tl_import_settings_copy(settings);
    recording->source = g_new(TlRecordingSource, 1);
    *recording->source = (TlRecordingSource){
        .files = g_ptr_array_new_with_free_func((GDestroyNotify)tl_file_free),
        .paths = g_ptr_array_new_with_free_func(g_free),
        .events = g_array_new(FALSE, FALSE, sizeof(TlEvent)),
        .spans = g_array_new(FALSE, FALSE, sizeof(TlSpan)),
        .breaks = g_array_new(FALSE, FALSE, sizeof(double)),
        .blanks = g_array_new(FALSE, FALSE, sizeof(TlBlank)),
        .warnings = g_ptr_array_new_with_free_func(g_free),
    };
    return recording;
}

static void clear_recording(void *data)
{
    TlRecording *recording = data;
    TlRecordingSource *source = recording->source;
    if (source->state != NULL)
        source->free_state(source->state);
    for (size_t i = 0; i < source->events->len; i++)
        g_free(g_array_index(source->events, TlEvent, i).text);
    g_array_unref(source->events);
    g_array_unref(source->spans);
    g_array_unref(source->breaks);
    g_array_unref(source->blanks);
    g_ptr_array_unref(source->files);
    g_ptr_array_unref(source->paths);
    g_ptr_array_unref(source->warnings);
    g_free(source->layouts);
    g_free(source);
    for (size_t i = 0; i < recording->n_channels; i++) {
        g_free(recording->channels[i].label);
        g_free(recording->channels[i].unit);
    }
    g_free(recording->channels);
    g_free(recording->path);
    g_free(recording->patient);
    g_strfreev(recording->variables);
    g_clear_pointer(&recording->start, g_date_time_unref);
    tl_import_settings_free(recording->settings);
}

TlRecording *tl_recording_ref(TlRecording *recording)
{
    return g_atomic_rc_box_acquire(recording);
}

void tl_recording_unref(TlRecording *recording)
{
    if (recording != NULL)
        g_atomic_rc_box_release_full(recording, clear_recording);
}

/* Also orders events, whose first member is their onset. */
static int compare_times(const void *a, const void *b)
{
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

static bool split_spans_at_breaks(TlRecording *recording, double rate_hz, GError **error)
{
    TlRecordingSource *source = recording->source;
    g_autoptr(GArray) whole = source->spans;
    source->spans = g_array_new(FALSE, FALSE, sizeof(TlSpan));
    g_array_sort(source->breaks, compare_times);
    for (size_t i = 0, next = 0; i < whole->len; i++) {
        const TlSpan span = g_array_index(whole, TlSpan, i);
        double done_s = 0;
        for (; next < source->breaks->len; next++) {
            const double time_s = g_array_index(source->breaks, double, next);
            const double cut_s = round((time_s - span.onset_s) * rate_hz) / rate_hz;
            if (cut_s > span.duration_s - 0.5 / rate_hz)
                break;
            if (!tl_reader_add_span(recording, span.onset_s + done_s, cut_s - done_s, error))
                return false;
            done_s = MAX(done_s, cut_s);
        }
        if (!tl_reader_add_span(recording, span.onset_s + done_s, span.duration_s - done_s, error))
            return false;
    }
    return true;
}

static bool complete_spans(TlRecording *recording, GError **error)
{
    TlRecordingSource *source = recording->source;
    double stored_s = 0;
    double fastest_hz = 0;
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlChannel *channel = &recording->channels[i];
        stored_s = MAX(stored_s, (double)channel->n_samples / channel->rate_hz);
        fastest_hz = MAX(fastest_hz, channel->rate_hz);
    }
    if (recording->n_channels > 0 && stored_s == 0)
        return tl_fail(error, TL_ERROR_DAMAGED, _("%s: holds no samples; it may be truncated"),
                       recording->path);
    if ((source->spans->len == 0 && !tl_reader_add_span(recording, 0, stored_s, error)) ||
        !split_spans_at_breaks(recording, fastest_hz, error))
        return false;
    recording->spans = (void *)source->spans->data;
    recording->n_spans = source->spans->len;
    if (recording->n_spans > 0) {
        const TlSpan *last = &recording->spans[recording->n_spans - 1];
        recording->duration_s = last->onset_s + last->duration_s;
    }
    return recording->duration_s <= TL_MAX_TIME_S ||
           tl_fail(error, TL_ERROR_LIMIT, _("%s: would last %g s; the limit is %g s"),
                   recording->path, recording->duration_s, TL_MAX_TIME_S);
}

bool tl_recording_finish(TlRecording *recording, GError **error)
{
    TlRecordingSource *source = recording->source;
    if (!tl_channels_complete(recording, error) || !complete_spans(recording, error))
        return false;
    /* The sort is stable, so simultaneous events keep the file's order. */
    g_array_sort(source->events, compare_times);
    recording->events = (void *)source->events->data;
    recording->n_events = source->events->len;
    g_ptr_array_add(source->warnings, NULL);
    recording->warnings = (GStrv)source->warnings->pdata;
    return true;
}

bool tl_recording_require(const TlRecording *recording, uint32_t needed, GError **error)
{
    const uint32_t lacking = recording->missing & needed;
    if (lacking & TL_MISSING_VARIABLE) {
        g_autofree char *names = g_strjoinv(", ", recording->variables);
        return tl_fail(error, TL_ERROR_INCOMPLETE,
                       _("%s: holds several matrices (%s); choose one with --variable NAME"),
                       recording->path, names);
    }
    if (lacking == 0)
        return true;
    g_autoptr(GString) what = g_string_new(NULL);
    const char *const parts[] = {_("its sampling rate (give --rate HZ)"),
                                 _("its channel labels (give --labels A,B,...)"),
                                 _("its unit (give --unit U)")};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (lacking & (TL_MISSING_RATE << i))
            g_string_append_printf(what, "%s%s", what->len > 0 ? ", " : "", parts[i]);
    const char *preset = tl_import_settings_suggest_preset(recording->n_channels);
    if (preset != NULL)
        g_string_append_printf(what, _("; if it is from that data set, give --preset %s"), preset);
    return tl_fail(error, TL_ERROR_INCOMPLETE, _("%s: does not state %s"), recording->path,
                   what->str);
}

static void fill_with_nan(double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
}

static void apply_blanks(const TlRecording *recording, size_t channel, int64_t first, size_t count,
                         double *row)
{
    const GArray *blanks = recording->source->blanks;
    const double rate_hz = recording->channels[channel].rate_hz;
    for (size_t i = 0; i < blanks->len; i++) {
        const TlBlank *blank = &g_array_index(blanks, TlBlank, i);
        if (blank->channel != channel && blank->channel != TL_ALL_CHANNELS)
            continue;
        const double from = fmax(round(blank->from_s * rate_hz) - (double)first, 0);
        const double to = fmin(round(blank->to_s * rate_hz) - (double)first, (double)count);
        if (from < to)
            fill_with_nan(row + (size_t)from, (size_t)(to - from));
    }
}

bool tl_recording_read(const TlRecording *recording, const size_t *channels, size_t n_channels,
                       int64_t first, size_t count, double *out, GError **error)
{
    for (size_t i = 0; i < n_channels; i++)
        if (channels[i] >= recording->n_channels)
            return tl_fail(error, TL_ERROR_USAGE, _("%s: has no channel %zu; it has %zu, from 0"),
                           recording->path, channels[i], recording->n_channels);
    g_autofree size_t *group = g_new(size_t, n_channels);
    g_autofree double **rows = g_new(double *, n_channels);
    const size_t before = first < 0 ? MIN(count, 0 - (uint64_t)first) : 0;
    const int64_t from = MAX(first, 0);
    /* Neighbours of equal length go to the reader together. */
    for (size_t i = 0; i < n_channels;) {
        const int64_t n_samples = recording->channels[channels[i]].n_samples;
        const size_t inside = MIN(count - before, (size_t)MAX(n_samples - from, 0));
        size_t n = 0;
        for (; i < n_channels && recording->channels[channels[i]].n_samples == n_samples; i++) {
            const size_t filled = recording->channels[channels[i]].usable ? inside : 0;
            double *row = out + i * count;
            fill_with_nan(row, before);
            fill_with_nan(row + before + filled, count - before - filled);
            group[n] = channels[i];
            rows[n] = row + before;
            n += filled > 0;
        }
        if (n > 0 &&
            !recording->source->reader->read(recording, group, n, from, inside, rows, error))
            return false;
    }
    for (size_t i = 0; i < n_channels; i++)
        apply_blanks(recording, channels[i], first, count, out + i * count);
    return true;
}

bool tl_recording_owns_file(const TlRecording *recording, const char *path)
{
    const GPtrArray *paths = recording->source->paths;
    for (size_t i = 0; i < paths->len; i++)
        if (tl_path_is_same_file(path, paths->pdata[i]))
            return true;
    for (char **file = recording->settings->annotation_files; file && *file; file++)
        if (tl_path_is_same_file(path, *file))
            return true;
    return false;
}

char *tl_recording_fingerprint(const TlRecording *recording, GCancellable *cancellable,
                               GError **error)
{
    const GPtrArray *paths = recording->source->paths;
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autofree uint8_t *block = g_malloc(HASH_BLOCK_BYTES);
    for (size_t i = 0; i < paths->len; i++) {
        g_autoptr(TlFile) file = tl_file_open(paths->pdata[i], error);
        if (file == NULL)
            return NULL;
        for (int64_t at = 0; at < file->size; at += HASH_BLOCK_BYTES) {
            const size_t size = (size_t)MIN(HASH_BLOCK_BYTES, file->size - at);
            if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
                !tl_file_read(file, at, block, size, error))
                return NULL;
            g_checksum_update(checksum, block, (gssize)size);
        }
    }
    return g_strdup(g_checksum_get_string(checksum));
}

bool tl_recording_check_output(const TlRecording *recording, const char *path, GError **error)
{
    return !tl_recording_owns_file(recording, path) ||
           tl_fail(error, TL_ERROR_USAGE,
                   _("%s is the recording itself, which is never written. Choose another name."),
                   path);
}
