/* Time in EDF+ and BDF: record onsets, annotation lists and BioSemi's triggers. */
#include "tl-edf.h"

#include <math.h>

#define DURATION_MARK '\x15'
#define TEXT_END '\x14'
#define TRIGGER_BLOCK 16384

/* Reads "+onset[\x15duration]\x14" and returns what follows it, or NULL. */
static const char *parse_stamp(const char *text, double *onset_s, double *duration_s)
{
    if (*text != '+' && *text != '-')
        return NULL;
    const char *end = text + strspn(text, "+-0123456789.,eE \x15");
    if (*end != TEXT_END)
        return NULL;
    g_autofree char *stamp = g_strndup(text, (size_t)(end - text));
    char *duration = strchr(stamp, DURATION_MARK);
    if (duration != NULL)
        *duration++ = '\0';
    *onset_s = tl_text_number(g_strstrip(stamp));
    *duration_s = duration && *duration ? tl_text_number(g_strstrip(duration)) : 0;
    return isfinite(*onset_s + *duration_s) ? end + 1 : NULL;
}

/* The time at which a record says it starts, or NaN. */
static double parse_record_onset(const char *list)
{
    double onset_s = 0;
    double duration_s = 0;
    const char *rest = parse_stamp(list, &onset_s, &duration_s);
    return rest != NULL && (*rest == TEXT_END || *rest == '\0') ? onset_s : NAN;
}

static bool read_slot(const TlEdfRecords *records, int64_t record, TlEdfSlot slot, char *text,
                      GError **error)
{
    text[slot.size] = '\0';
    return tl_file_read(records->file, records->offset + record * records->size + slot.offset, text,
                        slot.size, error);
}

/* How much later a record starts than it would in a file with no gaps that starts at 0. A record
 * that does not say is taken to follow the one before it, back to `oldest`; then it is NaN. */
static double delay_of(const TlEdfRecords *records, int64_t record, int64_t oldest)
{
    char text[128];
    TlEdfSlot slot = g_array_index(records->annotation_slots, TlEdfSlot, 0);
    slot.size = MIN(slot.size, sizeof text - 1);
    for (; record >= oldest && read_slot(records, record, slot, text, NULL); record--) {
        const double onset_s = parse_record_onset(text);
        if (fabs(onset_s) <= TL_MAX_TIME_S)
            return onset_s - (double)record * records->duration_s;
    }
    return NAN;
}

/* Onsets are often rounded to the millisecond, and less than half a sample is no gap. */
static double tolerance_s(const TlRecording *recording, const TlEdfRecords *records)
{
    double fastest_hz = 0;
    for (size_t i = 0; i < recording->n_channels; i++)
        fastest_hz = MAX(fastest_hz, recording->channels[i].rate_hz);
    return MIN(MAX(0.5 / fastest_hz, 0.00101), records->duration_s / 2);
}

/* Delays never shrink and none exceeds the last record's, so a search finds the first record after
 * `from` with a delay above `above_s`, in steps that double and then halve. */
static int64_t find_next_gap(const TlEdfRecords *records, int64_t from, double above_s,
                             double at_most_s)
{
    int64_t low = from;
    int64_t high = records->count - 1;
    for (int64_t step = 1; high - low > 1; step = MIN(2 * step, records->count)) {
        const int64_t middle = low + MIN(step, (high - low) / 2);
        double delay_s = delay_of(records, middle, low + 1);
        if (delay_s > at_most_s)
            delay_s = delay_of(records, middle - 1, low + 1);
        if (delay_s > above_s)
            high = middle;
        else
            low = middle;
    }
    return high;
}

bool tl_edf_find_spans(TlRecording *recording, TlEdfRecords *records, GError **error)
{
    if (records->annotation_slots->len == 0)
        return true;
    double delay_s = delay_of(records, 0, 0);
    if (isnan(delay_s) && recording->n_channels > 0)
        delay_s = delay_of(records, MIN(1, records->count - 1), 0);
    delay_s = isnan(delay_s) ? 0 : delay_s;
    /* With no samples to count from, onsets stay relative to the header's start time. */
    if (recording->n_channels == 0)
        return true;
    records->first_onset_s = delay_s;
    const double slack_s = tolerance_s(recording, records);
    const double last_delay_s = delay_of(records, records->count - 1, 0);
    for (int64_t from = 0, to = 0; from < records->count; from = to) {
        const double onset_s = (double)from * records->duration_s + delay_s;
        to = records->count;
        if (last_delay_s > delay_s + slack_s && from < records->count - 1) {
            to = find_next_gap(records, from, delay_s + slack_s, last_delay_s + slack_s);
            delay_s = fmin(delay_of(records, to, from), last_delay_s + slack_s);
        }
        if (!tl_reader_add_span(recording, onset_s - records->first_onset_s,
                                (double)(to - from) * records->duration_s, error))
            return false;
    }
    return true;
}

static void mark_blank(TlRecording *recording, const char *text, double onset_s, double duration_s)
{
    const char *number = tl_text_after(text, TL_EDF_BLANK_IN_TEXT);
    const size_t signal = number != NULL ? g_ascii_strtoull(number, NULL, 10) : 0;
    if (signal > 0 || g_str_equal(text, TL_EDF_BLANK_TEXT))
        tl_reader_add_blank(recording, signal > 0 ? signal - 1 : TL_ALL_CHANNELS, onset_s,
                            duration_s);
}

/* One time-stamped annotation list. A malformed one is counted in `n_malformed`. */
static bool read_list(TlRecording *recording, const TlEdfRecords *records, const char *list,
                      size_t *n_malformed, GError **error)
{
    double onset_s = 0;
    double duration_s = 0;
    const char *at = parse_stamp(list, &onset_s, &duration_s);
    if (at == NULL || list[strlen(list) - 1] != TEXT_END) {
        *n_malformed += list[strspn(list, " ")] != '\0';
        return true;
    }
    /* Nihon Kohden leaves out the NUL between the time-keeping list and the next. */
    double next_onset_s = 0;
    double next_duration_s = 0;
    const char *next =
        *at == TEXT_END ? parse_stamp(at + 1, &next_onset_s, &next_duration_s) : NULL;
    if (next != NULL && *next != '\0') {
        at = next;
        onset_s = next_onset_s;
        duration_s = next_duration_s;
    }
    onset_s -= records->first_onset_s;
    for (const char *end; (end = strchr(at, TEXT_END)) != NULL; at = end + 1) {
        g_autofree char *text = tl_text_decode(at, (size_t)(end - at));
        if (*text != '\0' &&
            !tl_reader_add_event(recording, onset_s, duration_s, text, TL_EVENT_ANNOTATION, error))
            return false;
        if (g_str_equal(text, TL_EDF_BREAK_TEXT))
            tl_reader_add_break(recording, onset_s);
        mark_blank(recording, text, onset_s, duration_s);
    }
    return true;
}

bool tl_edf_read_annotations(TlRecording *recording, const TlEdfRecords *records, GError **error)
{
    const GArray *slots = records->annotation_slots;
    const double slack_s = tolerance_s(recording, records);
    g_autoptr(GString) text = g_string_new(NULL);
    size_t n_malformed = 0;
    size_t n_misplaced = 0;
    for (int64_t record = 0; record < records->count; record++) {
        const double placed_s =
            tl_reader_true_time_s(recording, (double)record * records->duration_s);
        for (size_t i = 0; i < slots->len; i++) {
            const TlEdfSlot slot = g_array_index(slots, TlEdfSlot, i);
            if (!read_slot(records, record, slot, g_string_set_size(text, slot.size)->str, error))
                return false;
            if (i == 0 && recording->n_channels > 0)
                n_misplaced += fabs(parse_record_onset(text->str) - records->first_onset_s -
                                    placed_s) > 2 * slack_s;
            for (const char *at = text->str; at < text->str + slot.size; at++) {
                if (*at == '\0')
                    continue;
                if (!read_list(recording, records, at, &n_malformed, error))
                    return false;
                at += strlen(at);
            }
        }
    }
    if (n_malformed > 0)
        tl_reader_warn(recording, _("Malformed annotation lists were skipped: %zu."), n_malformed);
    if (n_misplaced > 0)
        tl_reader_warn(recording,
                       _("Data records whose times are out of order were placed after the record "
                         "before them: %zu."),
                       n_misplaced);
    return true;
}

bool tl_edf_read_triggers(TlRecording *recording, size_t channel, GError **error)
{
    TlLayout digital = recording->source->layouts[channel];
    digital.gain = 1;
    digital.bias = 0;
    const TlChannel *status = &recording->channels[channel];
    g_autofree double *values = g_new(double, TRIGGER_BLOCK);
    uint16_t previous = 0;
    for (int64_t first = 0; first < status->n_samples; first += TRIGGER_BLOCK) {
        const size_t count = (size_t)MIN(TRIGGER_BLOCK, status->n_samples - first);
        if (!tl_layouts_read(&digital, &(size_t){0}, 1, first, count, &values, error))
            return false;
        for (size_t i = 0; i < count; i++) {
            /* The upper byte reports on the amplifier; the code at the start is no event. */
            const uint16_t code = (uint16_t)(int32_t)values[i];
            const int64_t sample = first + (int64_t)i;
            const bool changed = code != previous && code != 0 && sample > 0;
            previous = code;
            if (!changed)
                continue;
            g_autofree char *text = g_strdup_printf("%u", code);
            const double onset_s =
                tl_reader_true_time_s(recording, (double)sample / status->rate_hz);
            if (!tl_reader_add_event(recording, onset_s, 0, text, TL_EVENT_TRIGGER, error))
                return false;
        }
    }
    return true;
}
