/* AcqKnowledge's samples: interleaved at mixed rates, or one zlib stream for each channel. */
#include "tl-acq.h"

#include "tl-stream.h"

#define BLOCK_BYTES (256 << 10)
#define PACK_HEADER_BYTES 60
#define MAX_PACK_TEXT_BYTES 4096

/* At each tick the channels that are due, and not yet at their end, follow one another. */
static int64_t position_of(const TlAcq *acq, size_t n_channels, size_t index, int64_t sample)
{
    const int64_t tick = sample * acq->channels[index].divider;
    int64_t position = acq->data_offset;
    for (size_t i = 0; i < n_channels; i++) {
        const TlAcqChannel *other = &acq->channels[i];
        const int64_t earlier = (tick + other->divider - (i >= index)) / other->divider;
        position += MIN(earlier, other->count) * other->size;
    }
    return position;
}

static int64_t count_present(const TlAcq *acq, size_t n_channels, size_t index)
{
    int64_t low = 0;
    for (int64_t high = acq->channels[index].count; low < high;) {
        const int64_t middle = (low + high + 1) / 2;
        if (position_of(acq, n_channels, index, middle - 1) + acq->channels[index].size <=
            acq->file->size)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

int64_t tl_acq_place_samples(TlRecording *recording, TlAcq *acq)
{
    int64_t end = acq->data_offset;
    int64_t frame_bytes = 0;
    for (const TlAcqChannel *c = acq->channels; c < acq->channels + recording->n_channels; c++) {
        acq->interleaved |=
            c->divider != acq->channels->divider || c->count != acq->channels->count;
        recording->source->layouts[c - acq->channels].offset = acq->data_offset + frame_bytes;
        frame_bytes += c->size;
        end += c->count * c->size;
    }
    for (size_t i = 0; i < recording->n_channels; i++) {
        recording->source->layouts[i].frame_bytes = frame_bytes;
        recording->channels[i].n_samples = end <= acq->file->size
                                               ? acq->channels[i].count
                                               : count_present(acq, recording->n_channels, i);
    }
    if (end > acq->file->size)
        tl_reader_warn_length(recording, acq->channels[0].count, recording->channels[0].n_samples);
    return end;
}

static bool read_interleaved(const TlRecording *recording, size_t index, int64_t first,
                             size_t count, double *out, GError **error)
{
    const TlAcq *acq = recording->source->state;
    const TlLayout *layout = &recording->source->layouts[index];
    g_autofree uint8_t *block = g_malloc(BLOCK_BYTES);
    const int64_t end = position_of(acq, recording->n_channels, index, first + (int64_t)count - 1) +
                        acq->channels[index].size;
    int64_t from = 0;
    int64_t to = 0;
    for (size_t i = 0; i < count; i++) {
        const int64_t position = position_of(acq, recording->n_channels, index, first + (int64_t)i);
        if (position + acq->channels[index].size > to) {
            from = position;
            to = MIN(end, from + BLOCK_BYTES);
            if (!tl_file_read(acq->file, from, block, (size_t)(to - from), error))
                return false;
        }
        out[i] = tl_sample_decode(block + (position - from), layout->type, layout->big_endian) *
                     layout->gain +
                 layout->bias;
    }
    return true;
}

bool tl_acq_read(const TlRecording *recording, const size_t *channels, size_t n_channels,
                 int64_t first, size_t count, double *const *rows, GError **error)
{
    if (!((const TlAcq *)recording->source->state)->interleaved)
        return tl_reader_read_layouts(recording, channels, n_channels, first, count, rows, error);
    for (size_t i = 0; i < n_channels; i++)
        if (!read_interleaved(recording, channels[i], first, count, rows[i], error))
            return false;
    return true;
}

typedef struct {
    int64_t offset;
    int64_t size;
} Pack;

/* A packed channel starts with a header that ends in the lengths of its label, its unit, its
 * samples and their zlib stream; label, unit and stream follow. */
static bool read_pack(const TlAcq *acq, int64_t offset, const TlAcqChannel *channel, Pack *pack)
{
    const int64_t label_bytes = tl_acq_integer(acq, offset + 44, 4);
    const int64_t unit_bytes = tl_acq_integer(acq, offset + 48, 4);
    *pack = (Pack){offset + PACK_HEADER_BYTES + label_bytes + unit_bytes,
                   tl_acq_integer(acq, offset + 56, 4)};
    return label_bytes >= 0 && unit_bytes >= 0 && label_bytes + unit_bytes < MAX_PACK_TEXT_BYTES &&
           pack->size >= 0 &&
           (uint32_t)tl_acq_integer(acq, offset + 52, 4) ==
               (uint32_t)(channel->count * channel->size);
}

/* Markers, the journal and other blocks come first, and their shapes change from version to
 * version. A pack is known by its own length, with which it starts, and by the sizes it gives. */
static int64_t find_first_pack(const TlAcq *acq)
{
    const char *mark = acq->big_endian ? "\0\0\0\x3C" : "\x3C\0\0\0";
    g_autofree uint8_t *block = g_malloc(BLOCK_BYTES);
    for (int64_t from = acq->data_offset; from < acq->file->size; from += BLOCK_BYTES - 3) {
        const size_t size = (size_t)MIN(BLOCK_BYTES, acq->file->size - from);
        if (!tl_file_read(acq->file, from, block, size, NULL))
            break;
        Pack pack;
        for (size_t i = 0; i + 4 <= size; i++)
            if (!memcmp(block + i, mark, 4) &&
                read_pack(acq, from + (int64_t)i, acq->channels, &pack) && pack.size > 0)
                return from + (int64_t)i;
    }
    return acq->file->size;
}

bool tl_acq_unpack_samples(TlRecording *recording, const TlAcq *acq, GError **error)
{
    int64_t total = 0;
    for (size_t i = 0; i < recording->n_channels; i++)
        total += acq->channels[i].count * acq->channels[i].size;
    TlFile *scratch = tl_reader_new_scratch(recording, error);
    if (scratch == NULL || !tl_scratch_expect(scratch, total, error))
        return false;
    int64_t offset = find_first_pack(acq);
    for (size_t i = 0; i < recording->n_channels; i++) {
        const TlAcqChannel *channel = &acq->channels[i];
        Pack pack;
        if (!read_pack(acq, offset, channel, &pack))
            return tl_fail(
                error, TL_ERROR_DAMAGED,
                _("%s: is truncated or damaged: the compressed samples of channel %zu are missing"),
                recording->path, i);
        /* Packed samples are little-endian whatever the rest of the file is. */
        TlLayout *layout = &recording->source->layouts[i];
        layout->file = scratch;
        layout->offset = scratch->size;
        layout->frame_bytes = channel->size;
        layout->big_endian = false;
        recording->channels[i].n_samples = channel->count;
        g_autoptr(TlStream) stream = tl_stream_new(acq->file, pack.offset, pack.size, true);
        if (channel->count > 0 &&
            (!tl_stream_copy(stream, channel->count * channel->size, scratch, error) ||
             !tl_stream_verify(stream, error)))
            return false;
        offset = pack.offset + pack.size;
    }
    return tl_scratch_flush(scratch, error);
}
