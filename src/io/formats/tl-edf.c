/* The header of EDF, EDF+, BDF and BDF+ (Kemp et al. 1992; Kemp and Olivan 2003; BioSemi). */
#include "tl-edf.h"

#include <math.h>

#define MAX_ANNOTATION_BYTES (16 << 20)

/* Where a field starts within a signal's 256 bytes, and its width. */
typedef struct {
    size_t offset;
    size_t width;
} Field;

static const Field LABEL = {0, 16}, UNIT = {96, 8}, PHYSICAL_MIN = {104, 8},
                   PHYSICAL_MAX = {112, 8}, DIGITAL_MIN = {120, 8}, DIGITAL_MAX = {128, 8},
                   SAMPLES = {216, 8};

typedef struct {
    const uint8_t *bytes;
    size_t count;
    TlSampleType type;
} Signals;

static double number_at(const uint8_t *bytes, size_t width)
{
    g_autofree char *text = tl_text_decode(bytes, width);
    return tl_text_number(text);
}

/* The header holds each field for all signals before the next field. */
static const uint8_t *field_of(const Signals *signals, size_t index, Field field)
{
    return signals->bytes + field.offset * signals->count + index * field.width;
}

static char *text_of(const Signals *signals, size_t index, Field field)
{
    return tl_text_decode(field_of(signals, index, field), field.width);
}

static double number_of(const Signals *signals, size_t index, Field field)
{
    return number_at(field_of(signals, index, field), field.width);
}

static bool is_annotation_signal(const Signals *signals, size_t index)
{
    g_autofree char *label = text_of(signals, index, LABEL);
    return tl_text_is_one_of(label, "EDF Annotations|BDF Annotations");
}

static bool sniff(const TlProbe *probe)
{
    const uint8_t *bytes = probe->bytes;
    if (probe->size < 8)
        return false;
    if (memcmp(bytes, "\377BIOSEMI", 8) == 0)
        return true;
    /* A table of numbers can start with a zero and spaces too, but it has line ends. */
    return (memcmp(bytes, "0       ", 8) == 0 || memcmp(bytes, "0\0\0\0\0\0\0\0", 8) == 0) &&
           (memchr(bytes, '\n', TL_EDF_BLOCK_BYTES) == NULL ||
            number_at(bytes + 184, 8) == (number_at(bytes + 252, 4) + 1) * TL_EDF_BLOCK_BYTES);
}

static bool fail_field(const TlRecording *recording, const char *field, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED, _("%s: the EDF header is damaged: %s is not valid"),
                   recording->path, field);
}

static void describe_channel(TlRecording *recording, const Signals *signals, size_t signal,
                             size_t index)
{
    TlChannel *channel = &recording->channels[index];
    TlLayout *layout = &recording->source->layouts[index];
    channel->label = text_of(signals, signal, LABEL);
    channel->unit = text_of(signals, signal, UNIT);
    const double physical_min = number_of(signals, signal, PHYSICAL_MIN);
    const double digital_min = number_of(signals, signal, DIGITAL_MIN);
    layout->gain = (number_of(signals, signal, PHYSICAL_MAX) - physical_min) /
                   (number_of(signals, signal, DIGITAL_MAX) - digital_min);
    layout->bias = physical_min - digital_min * layout->gain;
    channel->usable = isnormal(layout->gain) && isfinite(layout->bias) && layout->per_frame > 0;
    if (!channel->usable)
        tl_reader_warn(recording, _("Channel “%s” has no valid calibration and cannot be used."),
                       channel->label);
}

static bool read_signals(TlRecording *recording, const Signals *signals, TlEdfRecords *records,
                         GError **error)
{
    int64_t n_channels = 0;
    for (size_t i = 0; i < signals->count; i++)
        n_channels += !is_annotation_signal(signals, i);
    if (!tl_reader_set_channels(recording, n_channels, error))
        return false;
    for (size_t i = 0, index = 0; i < signals->count; i++) {
        g_autofree char *samples = text_of(signals, i, SAMPLES);
        int64_t per_record = 0;
        if (!tl_text_integer(samples, 0, 99999999, &per_record))
            return fail_field(recording, _("a signal's number of samples"), error);
        const TlEdfSlot slot = {records->size, per_record * tl_sample_size(signals->type)};
        records->size += (int64_t)slot.size;
        if (!is_annotation_signal(signals, i)) {
            recording->source->layouts[index] = (TlLayout){.file = records->file,
                                                           .offset = records->offset + slot.offset,
                                                           .per_frame = per_record,
                                                           .type = signals->type};
            describe_channel(recording, signals, i, index++);
        } else if (slot.size > MAX_ANNOTATION_BYTES) {
            return fail_field(recording, _("the size of the annotation signal"), error);
        } else if (slot.size > 0) {
            g_array_append_val(records->annotation_slots, slot);
        }
    }
    return records->size > 0 || fail_field(recording, _("a signal's number of samples"), error);
}

static bool count_records(TlRecording *recording, TlEdfRecords *records, double declared,
                          GError **error)
{
    const int64_t data_bytes = records->file->size - records->offset;
    records->count = data_bytes / records->size;
    if (records->count == 0)
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("%s: is truncated: it does not hold one whole data record"),
                       recording->path);
    if (!(declared >= 0))
        tl_reader_warn(recording,
                       _("The header does not give the number of data records, as happens when a "
                         "recording is not closed. The %lld whole records present were read."),
                       (long long)records->count);
    else if (declared != (double)records->count)
        tl_reader_warn(recording,
                       declared > (double)records->count
                           ? _("The file is truncated: the header promises %.0f data records. The "
                               "%lld whole records present were read.")
                           : _("The file is longer than the %.0f data records that its header "
                               "promises. The %lld whole records present were read."),
                       declared, (long long)records->count);
    else if (data_bytes % records->size != 0)
        tl_reader_warn(recording, _("The %lld bytes after the last data record were ignored."),
                       (long long)(data_bytes % records->size));
    return true;
}

static bool set_rates(TlRecording *recording, const TlEdfRecords *records, GError **error)
{
    if (recording->n_channels > 0 && !(records->duration_s > 0))
        return fail_field(recording, _("the duration of a data record"), error);
    for (size_t i = 0; i < recording->n_channels; i++) {
        TlLayout *layout = &recording->source->layouts[i];
        layout->frame_bytes = records->size;
        recording->channels[i].n_samples = layout->per_frame * records->count;
        /* 0.1 s is not a binary fraction, but a whole number of nanoseconds is. */
        recording->channels[i].rate_hz =
            (double)MAX(layout->per_frame, 1) * 1e9 / round(records->duration_s * 1e9);
    }
    return true;
}

static void read_identity(TlRecording *recording, const uint8_t *header, double first_onset_s)
{
    g_autofree char *patient = tl_text_decode(header + 8, 80);
    if (patient[strspn(patient, "X ")] != '\0')
        recording->patient = g_steal_pointer(&patient);
    g_autofree char *about = tl_text_decode(header + 88, 80);
    recording->synthetic = strstr(about, TL_EDF_SYNTHETIC_MARK) != NULL;

    /* dd.mm.yyhh.mm.ss, where years run from 1985 to 2084 unless EDF+ spells one out. */
    double parts[6];
    for (size_t i = 0; i < 6; i++)
        parts[i] = number_at(header + 168 + 3 * i - i / 3, 2);
    double year = parts[2] + (parts[2] >= 85 ? 1900 : 2000);
    const char *date = tl_text_after(about, "Startdate ");
    if (date != NULL && strcspn(date, " ") == 11)
        year = number_at((const uint8_t *)date + 7, 4);
    if (isfinite(parts[0] + parts[1]) && fabs(year) < 1e4 && (date == NULL || *date != 'X'))
        recording->start =
            tl_reader_date((int64_t)year, (int64_t)parts[1], (int64_t)parts[0],
                           parts[3] * 3600 + parts[4] * 60 + parts[5] + first_onset_s);
}

static const char *name_format(const uint8_t *header, bool bdf)
{
    static const char *const names[2][3] = {{"EDF", "EDF+C", "EDF+D"}, {"BDF", "BDF+C", "BDF+D"}};
    const uint8_t *variant = header + 193;
    if (memcmp(variant, "DF+C", 4) == 0)
        return names[bdf][1];
    return names[bdf][memcmp(variant, "DF+D", 4) == 0 ? 2 : 0];
}

static bool read_events(TlRecording *recording, const TlEdfRecords *records, bool bdf,
                        GError **error)
{
    const bool quick = recording->source->quick && recording->n_channels > 0;
    if (records->annotation_slots->len > 0) {
        recording->events_pending = quick;
        if (!quick && !tl_edf_read_annotations(recording, records, error))
            return false;
    }
    for (size_t i = 0; bdf && i < recording->n_channels; i++) {
        if (!tl_text_is_one_of(recording->channels[i].label, "Status"))
            continue;
        recording->events_pending = quick;
        return quick || tl_edf_read_triggers(recording, i, error);
    }
    return true;
}

static bool open_edf(TlRecording *recording, const TlProbe *probe, GError **error)
{
    const uint8_t *header = probe->bytes;
    const bool bdf = header[0] == 0xFF;
    recording->format = name_format(header, bdf);
    g_autofree char *count_text = tl_text_decode(header + 252, 4);
    int64_t count = 0;
    if (probe->size >= TL_EDF_BLOCK_BYTES && !tl_text_integer(count_text, 1, 9999, &count))
        return fail_field(recording, _("the number of signals"), error);
    g_autoptr(GArray) slots = g_array_new(FALSE, FALSE, sizeof(TlEdfSlot));
    TlEdfRecords records = {.file = probe->file,
                            .offset = (count + 1) * TL_EDF_BLOCK_BYTES,
                            .duration_s = number_at(header + 244, 8),
                            .annotation_slots = slots};
    if (probe->file->size < records.offset)
        return tl_fail(error, TL_ERROR_DAMAGED, _("%s: is truncated: it ends within its header"),
                       recording->path);
    if (number_at(header + 184, 8) != (double)records.offset)
        tl_reader_warn(recording, _("The header misstates its own size; the size that follows from "
                                    "its number of signals was used."));
    g_autofree uint8_t *bytes = g_malloc(count * TL_EDF_BLOCK_BYTES);
    const Signals signals = {bytes, count, bdf ? TL_SAMPLE_INT24 : TL_SAMPLE_INT16};
    if (!tl_file_read(probe->file, TL_EDF_BLOCK_BYTES, bytes, count * TL_EDF_BLOCK_BYTES, error) ||
        !read_signals(recording, &signals, &records, error) ||
        !count_records(recording, &records, number_at(header + 236, 8), error) ||
        !set_rates(recording, &records, error) || !tl_edf_find_spans(recording, &records, error))
        return false;
    if (recording->source->spans->len > 1 && !g_str_has_suffix(recording->format, "+D"))
        tl_reader_warn(recording,
                       _("The file is marked as continuous, but the times of its records "
                         "show gaps. Those times were kept."));
    read_identity(recording, header, records.first_onset_s);
    return read_events(recording, &records, bdf, error);
}

const TlReader tl_edf_reader = {sniff, open_edf, tl_reader_read_layouts};
