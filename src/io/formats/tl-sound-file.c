/* libsndfile behind a lock, with the true length of a file that was cut short. */
#include "tl-sound-file.h"

#include "tl-layout.h"

#include <math.h>
#include <sndfile.h>

#define BLOCK_VALUES 32768
#define MAX_FRAMES ((int64_t)1 << 40)

struct TlSoundFile {
    const TlFile *file;
    GMutex mutex;
    SNDFILE *handle;
    SF_INFO info;
    int64_t position;
    GError *failure; /* of the last read that libsndfile asked for */
    double block[BLOCK_VALUES];
};

static sf_count_t on_length(void *data)
{
    return ((TlSoundFile *)data)->file->size;
}

static sf_count_t on_tell(void *data)
{
    return ((TlSoundFile *)data)->position;
}

static sf_count_t on_seek(sf_count_t offset, int whence, void *data)
{
    TlSoundFile *sound = data;
    const int64_t base = whence == SEEK_SET   ? 0
                         : whence == SEEK_CUR ? sound->position
                                              : sound->file->size;
    if (offset < -base || offset > G_MAXINT64 - base)
        return -1;
    sound->position = base + offset;
    return sound->position;
}

static sf_count_t on_read(void *bytes, sf_count_t size, void *data)
{
    TlSoundFile *sound = data;
    size = MIN(size, sound->file->size - sound->position);
    if (size <= 0 || sound->failure != NULL ||
        !tl_file_read(sound->file, sound->position, bytes, (size_t)size, &sound->failure))
        return 0;
    sound->position += size;
    return size;
}

/* A decoder that has failed stays failed, so each failure is followed by a new one. */
static bool reopen(TlSoundFile *sound, GError **error)
{
    /* libsndfile keeps the cause of a failed open in a global. */
    static GMutex opening;
    static SF_VIRTUAL_IO io = {on_length, on_seek, on_read, NULL, on_tell};
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&opening);
    g_clear_pointer(&sound->handle, sf_close);
    g_clear_error(&sound->failure);
    sound->position = 0;
    SF_INFO info = {0};
    sound->handle = sf_open_virtual(&io, SFM_READ, &info, sound);
    if (sound->failure != NULL) {
        g_clear_pointer(&sound->handle, sf_close);
        g_propagate_error(error, g_steal_pointer(&sound->failure));
        return false;
    }
    if (sound->handle == NULL)
        return tl_fail(error, TL_ERROR_DAMAGED, _("%s: is a truncated or damaged sound file: %s"),
                       sound->file->path, sf_strerror(NULL));
    if (sound->info.channels != 0 && sound->info.channels != info.channels) {
        g_clear_pointer(&sound->handle, sf_close);
        return tl_fail(error, TL_ERROR_IO, _("%s: changed while it was being read"),
                       sound->file->path);
    }
    sound->info = info;
    sf_command(sound->handle, SFC_SET_NORM_DOUBLE, NULL, SF_FALSE);
    return true;
}

static bool read_block(TlSoundFile *sound, int64_t first, int64_t count, GError **error)
{
    if (sound->handle == NULL && !reopen(sound, error))
        return false;
    if ((sf_seek(sound->handle, 0, SEEK_CUR) == first ||
         sf_seek(sound->handle, first, SEEK_SET) == first) &&
        sf_readf_double(sound->handle, sound->block, count) == count &&
        sf_error(sound->handle) == SF_ERR_NO_ERROR)
        return true;
    g_clear_pointer(&sound->handle, sf_close);
    if (sound->failure == NULL)
        return tl_fail(error, TL_ERROR_DAMAGED, _("%s: is damaged near sample %lld"),
                       sound->file->path, (long long)first);
    g_propagate_error(error, g_steal_pointer(&sound->failure));
    return false;
}

/* A FLAC header keeps its length when the file is cut, or has none, so the end is searched for. */
static int64_t count_readable_frames(TlSoundFile *sound)
{
    int64_t low = 0;
    int64_t high = CLAMP(sound->info.frames, 0, MAX_FRAMES);
    if (high == 0 || read_block(sound, high - 1, 1, NULL))
        return high;
    while (high - low > 1) {
        const int64_t middle = low + (high - low) / 2;
        if (read_block(sound, middle - 1, 1, NULL))
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* libsndfile shortens a cut WAV file without a word; its "data" chunk tells the intended size. */
static int64_t count_declared_frames(TlSoundFile *sound)
{
    SF_CHUNK_INFO chunk = {.id = "data", .id_size = 4};
    const SF_CHUNK_ITERATOR *found = sf_get_chunk_iterator(sound->handle, &chunk);
    const int64_t bytes_a_second = sf_current_byterate(sound->handle);
    if (found == NULL || sf_get_chunk_size(found, &chunk) != SF_ERR_NO_ERROR ||
        bytes_a_second <= 0 || chunk.datalen == G_MAXUINT32)
        return sound->info.frames;
    return (int64_t)chunk.datalen * sound->info.samplerate / bytes_a_second;
}

TlSoundFile *tl_sound_file_open(const TlFile *file, TlSoundInfo *info, GError **error)
{
    g_autoptr(TlSoundFile) sound = g_new0(TlSoundFile, 1);
    sound->file = file;
    g_mutex_init(&sound->mutex);
    if (!reopen(sound, error))
        return NULL;
    /* The codecs for speech and music are lossy, and their decoders write to standard error. */
    const int coding = sound->info.format & SF_FORMAT_SUBMASK;
    if (coding > SF_FORMAT_DOUBLE && coding != SF_FORMAT_ULAW && coding != SF_FORMAT_ALAW)
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                            _("%s: uses a lossy sound codec; save it as PCM or FLAC"), file->path);
    info->n_channels = (size_t)sound->info.channels;
    info->rate_hz = sound->info.samplerate;
    info->flac = (sound->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC;
    info->declared_frames = count_declared_frames(sound);
    info->n_frames = count_readable_frames(sound);
    if (info->declared_frames > MAX_FRAMES)
        info->declared_frames = info->n_frames;
    return g_steal_pointer(&sound);
}

void tl_sound_file_free(TlSoundFile *sound)
{
    if (sound == NULL)
        return;
    g_clear_pointer(&sound->handle, sf_close);
    g_clear_error(&sound->failure);
    g_mutex_clear(&sound->mutex);
    g_free(sound);
}

bool tl_sound_file_read(TlSoundFile *sound, const size_t *channels, size_t n_channels,
                        int64_t first, size_t count, double *const *rows, GError **error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&sound->mutex);
    const size_t width = (size_t)sound->info.channels;
    for (size_t done = 0, length = 0; done < count; done += length) {
        length = MIN(count - done, BLOCK_VALUES / width);
        if (!read_block(sound, first + (int64_t)done, (int64_t)length, error))
            return false;
        for (size_t c = 0; c < n_channels; c++) {
            for (size_t i = 0; i < length; i++) {
                const double value = sound->block[i * width + channels[c]];
                rows[c][done + i] = isfinite(value) ? value : NAN;
            }
        }
    }
    return true;
}
