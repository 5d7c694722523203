/* Decodes strided samples, with one read for all the channels that share a stretch of a file. */
#include "tl-layout.h"

#include <math.h>

#define BLOCK_BYTES (256 << 10)

size_t tl_sample_size(TlSampleType type)
{
    static const uint8_t sizes[] = {
        [TL_SAMPLE_INT8] = 1,   [TL_SAMPLE_UINT8] = 1,   [TL_SAMPLE_INT16] = 2,
        [TL_SAMPLE_UINT16] = 2, [TL_SAMPLE_INT24] = 3,   [TL_SAMPLE_INT32] = 4,
        [TL_SAMPLE_UINT32] = 4, [TL_SAMPLE_FLOAT32] = 4, [TL_SAMPLE_FLOAT64] = 8,
    };
    return sizes[type];
}

static inline uint64_t load(const uint8_t *bytes, size_t size, bool big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits |= (uint64_t)bytes[i] << (8 * (big_endian ? size - 1 - i : i));
    return bits;
}

static inline double decode(const uint8_t *bytes, TlSampleType type, bool big_endian)
{
    union {
        uint64_t bits64;
        uint32_t bits32;
        double float64;
        float float32;
    } number;
    switch (type) {
    case TL_SAMPLE_INT8:
        return (int8_t)bytes[0];
    case TL_SAMPLE_UINT8:
        return bytes[0];
    case TL_SAMPLE_INT16:
        return (int16_t)load(bytes, 2, big_endian);
    case TL_SAMPLE_UINT16:
        return (uint16_t)load(bytes, 2, big_endian);
    case TL_SAMPLE_INT24:
        return (int32_t)(load(bytes, 3, big_endian) ^ 0x800000) - 0x800000;
    case TL_SAMPLE_INT32:
        return (int32_t)load(bytes, 4, big_endian);
    case TL_SAMPLE_UINT32:
        return (uint32_t)load(bytes, 4, big_endian);
    case TL_SAMPLE_FLOAT32:
        number.bits32 = (uint32_t)load(bytes, 4, big_endian);
        return isfinite(number.float32) ? number.float32 : NAN;
    default:
        number.bits64 = load(bytes, 8, big_endian);
        return isfinite(number.float64) ? number.float64 : NAN;
    }
}

double tl_sample_decode(const uint8_t *bytes, TlSampleType type, bool big_endian)
{
    return decode(bytes, type, big_endian);
}

TlLayout tl_layout_of_matrix(const TlFile *file, TlSampleType type, bool multiplexed, size_t index,
                             size_t n_channels, int64_t n_samples)
{
    const int64_t size = (int64_t)tl_sample_size(type);
    return (TlLayout){
        .file = file,
        .offset = (int64_t)index * size * (multiplexed ? 1 : n_samples),
        .frame_bytes = size * (multiplexed ? (int64_t)n_channels : 1),
        .per_frame = 1,
        .type = type,
        .gain = 1,
    };
}

static void decode_run(const TlLayout *layout, const uint8_t *bytes, size_t stride, size_t count,
                       double *out)
{
    const TlLayout l = *layout;
    /* Constant arguments let the compiler vectorise the case of nearly every long recording. */
    if (l.type == TL_SAMPLE_INT16 && !l.big_endian && stride == 2) {
        for (size_t i = 0; i < count; i++)
            out[i] = decode(bytes + 2 * i, TL_SAMPLE_INT16, false) * l.gain + l.bias;
        return;
    }
    for (size_t i = 0; i < count; i++)
        out[i] = decode(bytes + i * stride, l.type, l.big_endian) * l.gain + l.bias;
}

typedef struct {
    int64_t from;
    int64_t to;
} Extent;

static int64_t position_of(const TlLayout *layout, int64_t sample)
{
    return layout->offset + sample / layout->per_frame * layout->frame_bytes +
           sample % layout->per_frame * (int64_t)tl_sample_size(layout->type);
}

static Extent extent_of(const TlLayout *layout, int64_t first, size_t count)
{
    return (Extent){position_of(layout, first), position_of(layout, first + (int64_t)count - 1) +
                                                    (int64_t)tl_sample_size(layout->type)};
}

/* `bytes` holds the file from `base` on. */
static void decode_block(const TlLayout *layout, const uint8_t *bytes, int64_t base, int64_t first,
                         size_t count, double *out)
{
    const bool single = layout->per_frame == 1;
    const size_t stride = single ? (size_t)layout->frame_bytes : tl_sample_size(layout->type);
    for (size_t done = 0, run = 0; done < count; done += run) {
        const int64_t sample = first + (int64_t)done;
        run = count - done;
        if (!single)
            run = MIN(run, (size_t)(layout->per_frame - sample % layout->per_frame));
        decode_run(layout, bytes + (position_of(layout, sample) - base), stride, run, out + done);
    }
}

/* How many samples from `first` on lie within about BLOCK_BYTES of the file. */
static size_t block_length(const TlLayout *layout, int64_t first)
{
    const int64_t frames = MAX(1, BLOCK_BYTES / layout->frame_bytes);
    return (size_t)MIN(frames * layout->per_frame - first % layout->per_frame, BLOCK_BYTES);
}

/* Widens `extent` over the following channels that are cheaper to fetch in the same read, and
 * returns how many it then covers. */
static size_t join_neighbours(const TlLayout *layouts, const size_t *channels, size_t n_channels,
                              int64_t first, size_t count, Extent *extent)
{
    size_t n = 1;
    for (; n < n_channels && layouts[channels[n]].file == layouts[channels[0]].file; n++) {
        const Extent next = extent_of(&layouts[channels[n]], first, count);
        const Extent both = {MIN(extent->from, next.from), MAX(extent->to, next.to)};
        if (both.to - both.from > 2 * BLOCK_BYTES)
            break;
        *extent = both;
    }
    return n;
}

bool tl_layouts_read(const TlLayout *layouts, const size_t *channels, size_t n_channels,
                     int64_t first, size_t count, double *const *rows, GError **error)
{
    g_autoptr(GByteArray) block = g_byte_array_new();
    for (size_t done = 0, length = 0; done < count; done += length) {
        const int64_t at = first + (int64_t)done;
        length = count - done;
        for (size_t i = 0; i < n_channels; i++)
            length = MIN(length, block_length(&layouts[channels[i]], at));
        for (size_t i = 0; i < n_channels;) {
            Extent extent = extent_of(&layouts[channels[i]], at, length);
            const size_t end =
                i + join_neighbours(layouts, channels + i, n_channels - i, at, length, &extent);
            g_byte_array_set_size(block, (guint)(extent.to - extent.from));
            if (!tl_file_read(layouts[channels[i]].file, extent.from, block->data, block->len,
                              error))
                return false;
            for (; i < end; i++)
                decode_block(&layouts[channels[i]], block->data, extent.from, at, length,
                             rows[i] + done);
        }
    }
    return true;
}
