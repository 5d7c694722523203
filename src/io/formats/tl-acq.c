/* The headers and markers of BIOPAC AcqKnowledge files. Up to version 3.9 they follow BIOPAC's
 * application note 156; later ones are unpublished, and the offsets are those that the bioread
 * project found. */
#include "tl-acq.h"

#include <math.h>

#define MIN_REVISION 30
#define MAX_REVISION 255
#define MIN_GRAPH_BYTES 150
#define MIN_CHANNEL_BYTES 108
#define MAX_TYPES_SLACK 4096

static int64_t integer_in(const uint8_t *bytes, size_t size, bool big_endian)
{
    return (int64_t)tl_sample_decode(bytes, size == 2 ? TL_SAMPLE_INT16 : TL_SAMPLE_INT32,
                                     big_endian);
}

int64_t tl_acq_integer(const TlAcq *acq, int64_t offset, size_t size)
{
    uint8_t bytes[4];
    return tl_file_read(acq->file, offset, bytes, size, NULL)
               ? integer_in(bytes, size, acq->big_endian)
               : -1;
}

static double read_real(const TlAcq *acq, int64_t offset)
{
    uint8_t bytes[8];
    return tl_file_read(acq->file, offset, bytes, sizeof bytes, NULL)
               ? tl_sample_decode(bytes, TL_SAMPLE_FLOAT64, acq->big_endian)
               : NAN;
}

static char *read_text(const TlAcq *acq, int64_t offset, size_t size)
{
    g_autofree char *bytes = g_malloc(size + 1);
    return tl_file_read(acq->file, offset, bytes, size, NULL) ? tl_text_decode(bytes, size) : NULL;
}

static bool starts_graph(const uint8_t *bytes, bool big_endian)
{
    const int64_t revision = integer_in(bytes + 2, 4, big_endian);
    const int64_t header_bytes = integer_in(bytes + 6, 4, big_endian);
    const double tick_ms = tl_sample_decode(bytes + 16, TL_SAMPLE_FLOAT64, big_endian);
    return revision >= MIN_REVISION && revision <= MAX_REVISION &&
           header_bytes >= MIN_GRAPH_BYTES && header_bytes < 1 << 20 &&
           integer_in(bytes + 10, 2, big_endian) > 0 && tick_ms > 1e-6 && tick_ms < 1e9;
}

static bool sniff(const TlProbe *probe)
{
    return starts_graph(probe->bytes, false) || starts_graph(probe->bytes, true);
}

static void free_acq(void *data)
{
    g_free(((TlAcq *)data)->channels);
    g_free(data);
}

static bool fail_header(const TlAcq *acq, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED,
                   _("%s: the AcqKnowledge header is truncated or damaged"), acq->file->path);
}

/* Reads the channel header at `*offset` and moves past it. */
static bool read_channel(TlRecording *recording, TlAcq *acq, size_t index, int64_t *offset)
{
    const int64_t at = *offset;
    const int64_t size = tl_acq_integer(acq, at, 4);
    const int64_t divider_at = acq->revision >= TL_ACQ_VERSION_4 ? 152 : 250;
    const bool divided = acq->revision >= TL_ACQ_VERSION_3_7 && size >= divider_at + 2;
    const int64_t divider = divided ? tl_acq_integer(acq, at + divider_at, 2) : 1;
    acq->channels[index].divider = MAX(divider, 1);
    acq->channels[index].count = tl_acq_integer(acq, at + 88, 4);
    TlChannel *channel = &recording->channels[index];
    channel->label = read_text(acq, at + 6, 40);
    channel->unit = read_text(acq, at + 68, 20);
    channel->rate_hz = acq->rate_hz / (double)acq->channels[index].divider;
    recording->source->layouts[index] = (TlLayout){.file = acq->file,
                                                   .per_frame = 1,
                                                   .big_endian = acq->big_endian,
                                                   .gain = read_real(acq, at + 92),
                                                   .bias = read_real(acq, at + 100)};
    *offset += size;
    return size >= MIN_CHANNEL_BYTES && *offset <= acq->file->size && divider >= 0 &&
           acq->channels[index].count >= 0;
}

/* Each channel has a size and a type: 2 and 2 for counts, 8 and 1 for values in its unit. */
static bool read_types(TlRecording *recording, TlAcq *acq, int64_t offset)
{
    for (size_t i = 0; i < recording->n_channels; i++) {
        const int64_t size = tl_acq_integer(acq, offset + 4 * (int64_t)i, 2);
        const int64_t type = tl_acq_integer(acq, offset + 4 * (int64_t)i + 2, 2);
        if (!(size == 2 && type == 2) && !(size == 8 && (type == 0 || type == 1)))
            return false;
        acq->channels[i].size = size;
    }
    acq->data_offset = offset + 4 * (int64_t)recording->n_channels;
    for (size_t i = 0; i < recording->n_channels; i++) {
        TlLayout *layout = &recording->source->layouts[i];
        layout->type = acq->channels[i].size == 2 ? TL_SAMPLE_INT16 : TL_SAMPLE_FLOAT64;
        if (layout->type == TL_SAMPLE_FLOAT64) {
            layout->gain = 1;
            layout->bias = 0;
        }
        recording->channels[i].usable = isfinite(layout->gain + layout->bias);
    }
    return true;
}

static bool read_headers(TlRecording *recording, TlAcq *acq, GError **error)
{
    int64_t offset = tl_acq_integer(acq, 6, 4);
    const int64_t n_extras = acq->revision >= TL_ACQ_VERSION_4_3 ? tl_acq_integer(acq, 2398, 2) : 0;
    for (int64_t i = 0; i < n_extras; i++)
        offset += tl_acq_integer(acq, offset, 4);
    for (size_t i = 0; i < recording->n_channels; i++)
        if (!read_channel(recording, acq, i, &offset))
            return fail_header(acq, error);
    /* A block of the hardware's settings follows, whose stated length can fall short. */
    const int64_t foreign_bytes = acq->revision >= TL_ACQ_VERSION_4
                                      ? tl_acq_integer(acq, offset, 4)
                                      : tl_acq_integer(acq, offset, 2) & 0xFFFF;
    for (int64_t slack = 0; foreign_bytes >= 0 && slack < MAX_TYPES_SLACK &&
                            offset + foreign_bytes + slack < acq->file->size;
         slack++)
        if (read_types(recording, acq, offset + foreign_bytes + slack))
            return true;
    return fail_header(acq, error);
}

typedef struct {
    int64_t list_bytes; /* before the first marker */
    int64_t item_bytes; /* before a marker's text; the last two give its length */
    int64_t text_extra; /* the NUL, where that length leaves it out */
    int64_t count;
} MarkerShape;

static MarkerShape shape_markers(const TlAcq *acq, int64_t offset)
{
    const int64_t count = tl_acq_integer(acq, offset + 4, 4);
    if (acq->revision < TL_ACQ_VERSION_3_5)
        return (MarkerShape){8, 10, 0, count};
    if (acq->revision < TL_ACQ_VERSION_4)
        return (MarkerShape){8, 12, 1, count};
    const int64_t dates =
        8 * ((acq->revision >= TL_ACQ_VERSION_4_2) + (acq->revision >= TL_ACQ_VERSION_4_4));
    return (MarkerShape){25 + dates, 16 + dates, 0, count == 0 ? 0 : count - 1};
}

static bool read_markers(TlRecording *recording, const TlAcq *acq, int64_t offset, GError **error)
{
    const MarkerShape shape = shape_markers(acq, offset);
    int64_t done = 0;
    for (offset += shape.list_bytes; done < shape.count; done++) {
        const int64_t length = tl_acq_integer(acq, offset + shape.item_bytes - 2, 2);
        g_autofree char *text =
            length >= 0 ? read_text(acq, offset + shape.item_bytes, (size_t)length) : NULL;
        if (text == NULL)
            break;
        const double onset_s = (double)tl_acq_integer(acq, offset, 4) / acq->rate_hz;
        if (!tl_reader_add_event(recording, onset_s, 0, text, TL_EVENT_ANNOTATION, error))
            return false;
        /* Acquisition stopped and was taken up again here. */
        g_autofree char *type = read_text(acq, offset + 10, 4);
        if (acq->revision >= TL_ACQ_VERSION_4 ? g_strcmp0(type, "apnd") == 0
                                              : tl_text_matches(text, "^Segment \\d+"))
            tl_reader_add_break(recording, onset_s);
        offset += shape.item_bytes + length + shape.text_extra;
    }
    if (done != shape.count)
        tl_reader_warn(
            recording,
            _("The list of markers is missing or incomplete; the file may be truncated."));
    return true;
}

static bool open_acq(TlRecording *recording, const TlProbe *probe, GError **error)
{
    recording->format = "AcqKnowledge";
    TlAcq *acq = recording->source->state = g_new0(TlAcq, 1);
    recording->source->free_state = free_acq;
    acq->file = probe->file;
    acq->big_endian = starts_graph(probe->bytes, true);
    acq->revision = tl_acq_integer(acq, 2, 4);
    acq->rate_hz = 1000 / read_real(acq, 16);
    if (!tl_reader_set_channels(recording, tl_acq_integer(acq, 10, 2), error))
        return false;
    /* The horizontal axis is 0 or 1 for time, and else frequency or arbitrary. */
    if (acq->revision < TL_ACQ_VERSION_4 && tl_acq_integer(acq, 12, 2) > 1)
        tl_reader_warn(recording,
                       _("The graph's horizontal axis is not time, so its rate may mean nothing."));
    acq->channels = g_new0(TlAcqChannel, recording->n_channels);
    if (!read_headers(recording, acq, error))
        return false;
    const int64_t flag_at = acq->revision >= TL_ACQ_VERSION_4 ? 972 : 1936;
    const bool compressed = acq->revision >= TL_ACQ_VERSION_3_8 &&
                            flag_at + 4 <= tl_acq_integer(acq, 6, 4) &&
                            tl_acq_integer(acq, flag_at, 4) != 0;
    if (compressed && !tl_acq_unpack_samples(recording, acq, error))
        return false;
    return read_markers(recording, acq,
                        compressed ? acq->data_offset : tl_acq_place_samples(recording, acq),
                        error);
}

const TlReader tl_acq_reader = {sniff, open_acq, tl_acq_read};
