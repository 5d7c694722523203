/* WFDB signal files, as signal(5) of the WFDB Applications Guide describes them. */
#include "tl-wfdb.h"

#include "tl-sound-file.h"
#include "tl-stream.h"

#include <math.h>

#define DIFFERENCES 8

/* `n_samples` samples take `n_bytes` bytes. The lowest value of `bits` bits marks an invalid one.
 */
typedef struct {
    int64_t format;
    int32_t bits;
    int64_t n_samples; /* 0 for FLAC */
    int64_t n_bytes;
    TlSampleType type;
    double zero;
} Coding;

static const Coding codings[] = {
    {DIFFERENCES, 8, 1, 1, TL_SAMPLE_INT8},
    {16, 16, 1, 2, TL_SAMPLE_INT16},
    {24, 24, 1, 3, TL_SAMPLE_INT24},
    {32, 32, 1, 4, TL_SAMPLE_INT32},
    {61, 16, 1, 2, TL_SAMPLE_INT16},
    {80, 8, 1, 1, TL_SAMPLE_UINT8, 128},
    {160, 16, 1, 2, TL_SAMPLE_UINT16, 32768},
    {212, 12, 2, 3},
    {310, 10, 3, 4},
    {311, 10, 3, 4},
    {508, 8},
    {516, 16},
    {524, 24},
};

static const Coding *find_coding(int64_t format)
{
    for (size_t i = 0; i < G_N_ELEMENTS(codings); i++)
        if (codings[i].format == format)
            return &codings[i];
    return NULL;
}

/* Sample `index` of the packet at `b`. */
static double unpack(const Coding *coding, const uint8_t *b, int64_t index)
{
    if (coding->n_samples == 1)
        return tl_sample_decode(b, coding->type, coding->format == 61) - coding->zero;
    uint32_t bits = 0;
    if (coding->format == 212) {
        bits = index == 0 ? b[0] | (b[1] & 0x0FU) << 8 : b[2] | (b[1] & 0xF0U) << 4;
    } else {
        const uint32_t word = (uint32_t)tl_sample_decode(b, TL_SAMPLE_UINT32, false);
        bits = coding->format == 311 ? word >> (10 * index)
               : index < 2           ? word >> (1 + 16 * index)
                                     : (word >> 11 & 0x1F) | word >> 27 << 5;
    }
    const uint32_t sign = 1U << (coding->bits - 1);
    return (double)((bits & (2 * sign - 1)) ^ sign) - sign;
}

/* The last packet can be short: 2 bytes hold one sample, and 3 bytes of format 311 hold two. */
static int64_t count_samples(const Coding *coding, int64_t bytes)
{
    const int64_t rest = coding->n_samples > 1 ? bytes % coding->n_bytes : 0;
    return bytes / coding->n_bytes * coding->n_samples + (rest >= 2) +
           (rest == 3 && coding->format == 311);
}

/* No sample of format 8 can be had without all before it, so they are summed up once. */
static bool sum_differences(TlWfdbGroup *group, const TlFile *file, const TlWfdbSignal *signals,
                            TlFile *scratch, GError **error)
{
    if (!tl_scratch_expect(scratch, group->n_frames * (int64_t)(group->n_slots * sizeof(double)),
                           error))
        return false;
    g_autoptr(TlStream) stream = tl_stream_new(file, group->offset, file->size, false);
    g_autofree double *sums = g_new(double, group->n_signals);
    for (size_t s = 0; s < group->n_signals; s++)
        sums[s] = signals[s].initial;
    group->scratch = scratch;
    group->offset = scratch->size;
    for (int64_t frame = 0; frame < group->n_frames; frame++) {
        for (size_t s = 0; s < group->n_signals; s++) {
            for (int64_t i = 0; i < signals[s].per_frame; i++) {
                int8_t step = 0;
                if (!tl_stream_read(stream, &step, 1, error))
                    return false;
                sums[s] += step;
                if (!tl_scratch_append(scratch, &sums[s], sizeof(double), error))
                    return false;
            }
        }
    }
    return tl_scratch_flush(scratch, error);
}

/* Each signal is a channel of the FLAC stream, so all must have the same rate. */
static TlSoundFile *open_flac(const TlWfdbGroup *group, const TlFile *file, TlSoundInfo *info,
                              GError **error)
{
    char mark[4];
    const bool flac = tl_file_read(file, 0, mark, sizeof mark, NULL) && !memcmp(mark, "fLaC", 4);
    g_autoptr(TlSoundFile) sound = flac ? tl_sound_file_open(file, info, error) : NULL;
    if (flac && sound == NULL)
        return NULL;
    if (!flac || info->n_channels != group->n_signals)
        return tl_fail_null(
            error, TL_ERROR_DAMAGED,
            _("%s: is not the FLAC stream of %zu signals that its header describes"), file->path,
            group->n_signals);
    return g_steal_pointer(&sound);
}

bool tl_wfdb_group_measure(TlRecording *recording, TlWfdbGroup *group, const TlWfdbSignal *signals,
                           TlFile **scratch, GError **error)
{
    const Coding *coding = find_coding(group->format);
    if (coding == NULL)
        return tl_fail(error, TL_ERROR_UNSUPPORTED, _("%s: WFDB signal format %d cannot be read"),
                       recording->path, (int)group->format);
    for (size_t i = 0; i < group->n_signals; i++)
        if (signals[i].format != group->format ||
            (coding->n_samples == 0 && signals[i].per_frame != signals->per_frame))
            return tl_fail(error, TL_ERROR_DAMAGED,
                           _("%s: the signals in “%s” differ in their format"), recording->path,
                           signals->file);
    g_autoptr(TlFile) file = tl_file_open(group->path, error);
    if (file == NULL)
        return false;
    if (coding->n_samples == 0) {
        TlSoundInfo info = {0};
        g_autoptr(TlSoundFile) sound = open_flac(group, file, &info, error);
        group->n_frames = MAX(info.n_frames - group->offset, 0) / signals->per_frame;
        return sound != NULL;
    }
    group->n_frames =
        count_samples(coding, MAX(file->size - group->offset, 0)) / (int64_t)group->n_slots;
    if (group->format != DIFFERENCES)
        return true;
    if (*scratch == NULL)
        *scratch = tl_reader_new_scratch(recording, error);
    return *scratch != NULL && sum_differences(group, file, signals, *scratch, error);
}

static bool read_flac(const TlWfdbGroup *group, const TlFile *file, int64_t first_frame,
                      size_t n_frames, double *counts, GError **error)
{
    TlSoundInfo info;
    g_autoptr(TlSoundFile) sound = open_flac(group, file, &info, error);
    const size_t per_frame = group->n_slots / group->n_signals;
    const size_t length = n_frames * per_frame;
    g_autofree double *values = g_new(double, length * group->n_signals);
    g_autofree double **rows = g_new(double *, group->n_signals);
    g_autofree size_t *channels = g_new(size_t, group->n_signals);
    for (size_t s = 0; s < group->n_signals; s++) {
        channels[s] = s;
        rows[s] = values + s * length;
    }
    if (sound == NULL ||
        !tl_sound_file_read(sound, channels, group->n_signals,
                            group->offset + first_frame * (int64_t)per_frame, length, rows, error))
        return false;
    for (size_t frame = 0; frame < n_frames; frame++)
        for (size_t s = 0; s < group->n_signals; s++)
            memcpy(counts + frame * group->n_slots + s * per_frame, rows[s] + frame * per_frame,
                   per_frame * sizeof(double));
    return true;
}

static bool read_packets(const TlWfdbGroup *group, const Coding *coding, const TlFile *file,
                         int64_t first, int64_t count, double *counts, GError **error)
{
    if (count_samples(coding, MAX(file->size - group->offset, 0)) < first + count)
        return tl_fail(error, TL_ERROR_IO, _("%s: has become shorter since it was opened"),
                       file->path);
    const int64_t skipped = first % coding->n_samples;
    const int64_t from = group->offset + first / coding->n_samples * coding->n_bytes;
    const int64_t size = ((skipped + count - 1) / coding->n_samples + 1) * coding->n_bytes;
    g_autofree uint8_t *bytes = g_malloc0((size_t)size);
    if (!tl_file_read(file, from, bytes, (size_t)MIN(size, file->size - from), error))
        return false;
    const uint8_t *packet = bytes;
    for (int64_t i = 0, index = skipped; i < count; i++) {
        counts[i] = unpack(coding, packet, index);
        if (++index == coding->n_samples) {
            index = 0;
            packet += coding->n_bytes;
        }
    }
    return true;
}

bool tl_wfdb_group_read(const TlWfdbGroup *group, int64_t first_frame, size_t n_frames,
                        double *counts, GError **error)
{
    const int64_t first = first_frame * (int64_t)group->n_slots;
    const size_t count = n_frames * group->n_slots;
    if (group->scratch != NULL)
        return tl_file_read(group->scratch, group->offset + first * (int64_t)sizeof(double), counts,
                            count * sizeof(double), error);
    const Coding *coding = find_coding(group->format);
    g_autoptr(TlFile) file = tl_file_open(group->path, error);
    if (file == NULL ||
        !(coding->n_samples == 0
              ? read_flac(group, file, first_frame, n_frames, counts, error)
              : read_packets(group, coding, file, first, (int64_t)count, counts, error)))
        return false;
    const double invalid = -ldexp(1, coding->bits - 1);
    for (size_t i = 0; i < count; i++)
        counts[i] = counts[i] == invalid ? NAN : counts[i];
    return true;
}
