/* WAV and FLAC as recordings: a rate and raw counts, with no labels and no unit. */
#include "tl-reader.h"
#include "tl-sound-file.h"

static bool sniff(const TlProbe *probe)
{
    const uint8_t *bytes = probe->bytes;
    const bool riff =
        !memcmp(bytes, "RIFF", 4) || !memcmp(bytes, "RIFX", 4) || !memcmp(bytes, "RF64", 4);
    return !memcmp(bytes, "fLaC", 4) || !memcmp(bytes, "riff\x2E\x91\xCF\x11", 8) ||
           (riff && (probe->size < 12 || !memcmp(bytes + 8, "WAVE", 4)));
}

static bool open_sound(TlRecording *recording, const TlProbe *probe, GError **error)
{
    TlSoundInfo info;
    recording->source->state = tl_sound_file_open(probe->file, &info, error);
    recording->source->free_state = (GDestroyNotify)tl_sound_file_free;
    if (recording->source->state == NULL ||
        !tl_reader_set_channels(recording, (int64_t)info.n_channels, error))
        return false;
    recording->format = info.flac ? "FLAC" : "WAV";
    if (info.n_frames < info.declared_frames)
        tl_reader_warn_length(recording, info.declared_frames, info.n_frames);
    for (size_t i = 0; i < recording->n_channels; i++) {
        recording->channels[i].rate_hz = info.rate_hz;
        recording->channels[i].n_samples = info.n_frames;
    }
    return true;
}

static bool read_sound(const TlRecording *recording, const size_t *channels, size_t n_channels,
                       int64_t first, size_t count, double *const *rows, GError **error)
{
    return tl_sound_file_read(recording->source->state, channels, n_channels, first, count, rows,
                              error);
}

const TlReader tl_sound_reader = {sniff, open_sound, read_sound};
