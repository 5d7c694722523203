/* The table of readers and the choice among them: by content, or through a sidecar's header. */
#include "tl-foreign.h"
#include "tl-sidecar.h"

#define MAX_HEADERS_TRIED 200
#define SIDECAR_EXTENSIONS ".eeg|.dat|.fdt|.vmrk|.atr|.info|.xyz|.seg|.avg|.bin|.raw"
#define HEADER_EXTENSIONS ".vhdr|.hea|.set|.easy"

/* From the surest marks to the weakest. */
static const TlReader *const readers[] = {
    &tl_edf_reader, &tl_sound_reader, &tl_mat_reader,   &tl_brainvision_reader,
    &tl_acq_reader, &tl_wfdb_reader,  &tl_table_reader,
};

static TlProbe *probe_file(const TlFile *file, GError **error)
{
    if (file == NULL)
        return NULL;
    if (file->size == 0)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: is empty"), file->path);
    g_autofree TlProbe *probe = g_new0(TlProbe, 1);
    probe->file = file;
    probe->size = (size_t)MIN(file->size, TL_PROBE_BYTES);
    return tl_file_read(file, 0, probe->bytes, probe->size, error) ? g_steal_pointer(&probe) : NULL;
}

static const TlReader *find_reader(const TlProbe *probe)
{
    for (size_t i = 0; i < G_N_ELEMENTS(readers); i++)
        if (readers[i]->sniff(probe) &&
            (readers[i] != &tl_table_reader || !tl_foreign_is_known(probe)))
            return readers[i];
    return NULL;
}

/* The recording as its own files describe it, not yet finished. */
static TlRecording *describe(const char *path, const TlImportSettings *settings, bool quick,
                             GError **error)
{
    g_autoptr(TlRecording) recording = tl_recording_new(path, settings);
    recording->source->quick = quick;
    g_autofree TlProbe *probe =
        probe_file(tl_reader_open_file(recording, recording->path, error), error);
    if (probe == NULL)
        return NULL;
    const TlReader *reader = recording->source->reader = find_reader(probe);
    const bool opened =
        reader != NULL ? reader->open(recording, probe, error) : tl_foreign_refuse(probe, error);
    return opened ? g_steal_pointer(&recording) : NULL;
}

/* Whether a header's text holds the name. A .set is binary and has to be opened to tell. */
static bool may_name(const char *header_path, const char *name)
{
    if (tl_text_is_one_of(tl_path_extension(header_path), ".set"))
        return tl_text_is_one_of(tl_path_extension(name), ".fdt|.dat");
    g_autoptr(TlFile) file = tl_file_open(header_path, NULL);
    g_autofree TlProbe *probe = probe_file(file, NULL);
    return probe != NULL && strcasestr((const char *)probe->bytes, name) != NULL;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* The headers beside `path`: those with its stem or, with `any_stem`, the others that may name it.
 */
static GPtrArray *list_headers(const char *path, bool any_stem)
{
    GPtrArray *headers = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *stem = tl_path_stem(path);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *entry; listing != NULL && headers->len < MAX_HEADERS_TRIED &&
                            (entry = g_dir_read_name(listing)) != NULL;) {
        if (!tl_text_is_one_of(tl_path_extension(entry), HEADER_EXTENSIONS) ||
            g_str_equal(entry, name))
            continue;
        g_autofree char *header = g_build_filename(folder, entry, NULL);
        g_autofree char *header_stem = tl_path_stem(entry);
        const bool same_stem = g_ascii_strcasecmp(header_stem, stem) == 0;
        if (any_stem ? !same_stem && may_name(header, name) : same_stem)
            g_ptr_array_add(headers, g_steal_pointer(&header));
    }
    g_ptr_array_sort(headers, compare_paths);
    return headers;
}

/* The first of the headers that counts `path` among its files. `failure` gets the first error. */
static TlRecording *find_owner(const char *path, bool any_stem, const TlImportSettings *settings,
                               GError **failure)
{
    g_autoptr(GPtrArray) headers = list_headers(path, any_stem);
    for (size_t i = 0; i < headers->len; i++) {
        g_autoptr(TlRecording) recording =
            describe(headers->pdata[i], settings, false, failure && !*failure ? failure : NULL);
        if (recording != NULL && tl_recording_owns_file(recording, path))
            return g_steal_pointer(&recording);
    }
    return NULL;
}

static TlRecording *describe_header_or_sidecar(const char *path, const TlImportSettings *settings,
                                               bool quick, GError **error)
{
    g_autoptr(TlFile) file = tl_file_open(path, error);
    g_autofree TlProbe *probe = probe_file(file, error);
    if (probe == NULL)
        return NULL;
    /* Samples can look like anything, and WFDB keeps some in FLAC and MAT files. */
    const TlReader *reader = find_reader(probe);
    const bool sidecar = (reader == NULL && !tl_foreign_is_known(probe)) ||
                         tl_text_is_one_of(tl_path_extension(path), SIDECAR_EXTENSIONS);
    g_autoptr(GError) header_failure = NULL;
    TlRecording *owner = NULL;
    if (sidecar || reader == &tl_mat_reader || reader == &tl_sound_reader) {
        if (!tl_text_is_one_of(tl_path_extension(path), HEADER_EXTENSIONS))
            owner = find_owner(path, false, settings, &header_failure);
    }
    if (owner == NULL && sidecar)
        owner = find_owner(path, true, settings, NULL);
    if (owner != NULL)
        return owner;
    if (header_failure == NULL || !sidecar || (reader != NULL && reader != &tl_table_reader))
        return describe(path, settings, quick, error);
    g_propagate_error(error, g_steal_pointer(&header_failure));
    return NULL;
}

/* How much later than the recording the annotation file starts. Anonymised files often keep only
 * one of the two dates, so a start that is nowhere near is not believed. */
static double find_shift_s(TlRecording *recording, const TlRecording *notes, const char *name)
{
    if (recording->start == NULL || notes->start == NULL)
        return 0;
    const double shift_s = (double)g_date_time_difference(notes->start, recording->start) / 1e6;
    const TlChannel *channel = recording->channels;
    const double length_s =
        channel != NULL && channel->rate_hz > 0
            ? tl_reader_true_time_s(recording, (double)channel->n_samples / channel->rate_hz)
            : 0;
    if (shift_s > -24 * 3600 && shift_s <= length_s)
        return shift_s;
    tl_reader_warn(recording,
                   _("“%s” has another date than the recording. Its events were counted from the "
                     "recording's start; check that the two belong together."),
                   name);
    return 0;
}

static bool attach_annotations(TlRecording *recording, const char *path, GError **error)
{
    g_autoptr(TlRecording) notes = describe(path, NULL, false, error);
    if (notes == NULL || !tl_recording_finish(notes, error))
        return false;
    if (notes->n_channels > 0)
        return tl_fail(error, TL_ERROR_MISMATCH,
                       _("%s: holds signals; only a file of annotations alone can be attached"),
                       path);
    g_autofree char *name = g_path_get_basename(path);
    const double shift_s = find_shift_s(recording, notes, name);
    for (char **warning = notes->warnings; *warning != NULL; warning++)
        tl_reader_warn(recording, "%s: %s", name, *warning);
    for (size_t i = 0; i < notes->n_events; i++)
        if (!tl_reader_add_event(recording, notes->events[i].onset_s + shift_s,
                                 notes->events[i].duration_s, notes->events[i].text,
                                 notes->events[i].source, error))
            return false;
    return true;
}

static TlRecording *open_recording(const char *path, const TlImportSettings *settings, bool quick,
                                   GError **error)
{
    const double rate_hz = settings != NULL ? settings->rate_hz : 0;
    if (rate_hz != 0 && !(rate_hz >= TL_MIN_RATE_HZ && rate_hz <= TL_MAX_RATE_HZ))
        return tl_fail_null(error, TL_ERROR_USAGE, _("The rate must lie between %g and %g Hz"),
                            TL_MIN_RATE_HZ, TL_MAX_RATE_HZ);
    g_autoptr(TlRecording) recording = describe_header_or_sidecar(path, settings, quick, error);
    if (recording == NULL)
        return NULL;
    if (recording->settings->variable != NULL && !g_str_equal(recording->format, "MAT"))
        tl_reader_warn(recording, _("The variable given was ignored: this is no plain MAT file."));
    for (char **notes = recording->settings->annotation_files; notes && *notes; notes++)
        if (!attach_annotations(recording, *notes, error))
            return NULL;
    return tl_recording_finish(recording, error) ? g_steal_pointer(&recording) : NULL;
}

TlRecording *tl_recording_open(const char *path, const TlImportSettings *settings, GError **error)
{
    return open_recording(path, settings, false, error);
}

TlRecording *tl_recording_open_quick(const char *path, const TlImportSettings *settings,
                                     GError **error)
{
    return open_recording(path, settings, true, error);
}
