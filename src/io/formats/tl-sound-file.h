/* WAV and FLAC streams, decoded by libsndfile from our own positioned reads. */
#pragma once

#include "tl-file.h"

typedef struct TlSoundFile TlSoundFile;

typedef struct {
    int64_t n_frames;        /* that can really be read */
    int64_t declared_frames; /* that the header promises */
    size_t n_channels;
    double rate_hz;
    bool flac;
} TlSoundInfo;

/* `file` must outlive it. */
TlSoundFile *tl_sound_file_open(const TlFile *file, TlSoundInfo *info, GError **error);
void tl_sound_file_free(TlSoundFile *sound);
/* Stored counts, not rescaled, of `channels[i]` into `rows[i]`. Any thread may call it. */
bool tl_sound_file_read(TlSoundFile *sound, const size_t *channels, size_t n_channels,
                        int64_t first, size_t count, double *const *rows, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSoundFile, tl_sound_file_free)
