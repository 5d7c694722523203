/* The table of readers, and the choice among them. */
#include "tl-reader.h"

static const TlReader *const readers[] = {
    &tl_edf_reader,
    &tl_sound_reader,
    &tl_mat_reader,
};

static bool read_with_reader(TlRecording *recording, GError **error)
{
    g_autofree TlProbe *probe = g_new0(TlProbe, 1);
    probe->file = tl_reader_open_file(recording, recording->path, error);
    if (probe->file == NULL)
        return false;
    probe->size = (size_t)MIN(probe->file->size, TL_PROBE_BYTES);
    if (probe->size == 0)
        return tl_fail(error, TL_ERROR_DAMAGED, _("%s: is empty"), recording->path);
    if (!tl_file_read(probe->file, 0, probe->bytes, probe->size, error))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(readers); i++) {
        if (readers[i]->sniff(probe)) {
            recording->source->reader = readers[i];
            return readers[i]->open(recording, probe, error);
        }
    }
    return tl_fail(error, TL_ERROR_UNSUPPORTED,
                   _("%s: is not a recording in a format that Tracelight reads"), recording->path);
}

static TlRecording *open_recording(const char *path, const TlImportSettings *settings, bool quick,
                                   GError **error)
{
    g_autoptr(TlRecording) recording = tl_recording_new(path, settings);
    recording->source->quick = quick;
    if (!read_with_reader(recording, error) || !tl_recording_finish(recording, error))
        return NULL;
    return g_steal_pointer(&recording);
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
