/* WFDB header files, as header(5) of the WFDB Applications Guide describes them. */
#include "tl-wfdb.h"

#include "tl-sidecar.h"

#include <math.h>

#define DEFAULT_RATE_HZ 250
#define DEFAULT_GAIN 200
#define MAX_FRAMES ((int64_t)1 << 40)
#define MAX_PER_FRAME 65536

/* name[/segments] signals [rate[/counter] [frames [time [date]]]] */
#define RECORD_LINE                                                                                \
    "^([^\\s/,;]+)(?:/(\\d+))?\\s+(\\d+)(?:\\s+([\\d.,e+-]+)[/"                                    \
    "(]?\\S*(?:\\s+(\\d+)(?:\\s+(\\S+)(?:\\s+(\\S+))?)?)?)?(?:\\s|$)"
/* file format[xsamples][:skew][+offset] [gain[(baseline)][/unit] [bits [zero [first [checksum
 * [block [label]]]]]]] */
#define SIGNAL_LINE                                                                                \
    "^(\\S+)\\s+(\\d+)(?:x(\\d+))?(?::(\\d+))?(?:\\+(\\d+))?"                                      \
    "(?:\\s+([\\d.,e+-]+)(?:\\((-?\\d+)\\))?(?:/(\\S*))?(?:\\s+\\d+(?:\\s+(-?\\d+)"                \
    "(?:\\s+(-?\\d+)(?:\\s+-?\\d+(?:\\s+-?\\d+(?:\\s+(.*))?)?)?)?)?)?)?$"
#define PART_LINE "^(\\S+)\\s+(\\d+)$"

bool tl_wfdb_sniff(const TlProbe *probe)
{
    g_auto(GStrv) lines = tl_probe_first_lines(probe, "#");
    g_auto(GStrv) record = lines[0] != NULL ? tl_text_capture(lines[0], RECORD_LINE, 2) : NULL;
    if (record == NULL)
        return false;
    /* A table of whole numbers has the same shape, but no file names. */
    const bool named =
        lines[1] != NULL &&
        (*record[1] != '\0' ? tl_text_matches(lines[1], PART_LINE)
                            : tl_text_matches(lines[1], SIGNAL_LINE) &&
                                  tl_text_matches(lines[1], "^(~|\\S+\\.[a-z]\\w*)\\s"));
    return named || tl_text_is_one_of(tl_path_extension(probe->file->path), ".hea");
}

static void clear_signal(void *data)
{
    TlWfdbSignal *signal = data;
    g_free(signal->file);
    g_free(signal->label);
    g_free(signal->unit);
}

static void clear_part(void *data)
{
    g_free(((TlWfdbPart *)data)->name);
}

void tl_wfdb_header_free(TlWfdbHeader *header)
{
    if (header == NULL)
        return;
    g_free(header->path);
    g_free(header->name);
    g_clear_pointer(&header->start, g_date_time_unref);
    g_array_unref(header->signals);
    g_array_unref(header->parts);
    g_free(header);
}

static double number_or(const char *text, double fallback)
{
    return *text != '\0' ? tl_text_number(text) : fallback;
}

/* An empty field is 0. */
static bool read_count(const char *text, int64_t max, int64_t *value)
{
    return tl_text_integer(*text != '\0' ? text : "0", 0, max, value);
}

static bool parse_signal(TlWfdbHeader *header, const char *line)
{
    g_auto(GStrv) f = tl_text_capture(line, SIGNAL_LINE, 11);
    TlWfdbSignal signal = {0};
    if (f == NULL || !read_count(f[1], 999, &signal.format) ||
        !read_count(f[2], MAX_PER_FRAME, &signal.per_frame) ||
        !read_count(f[3], MAX_FRAMES, &signal.skew_frames) ||
        !read_count(f[4], MAX_FRAMES, &signal.offset))
        return false;
    const double gain = number_or(f[5], 0);
    const double zero = number_or(f[8], 0);
    signal.per_frame = MAX(signal.per_frame, 1);
    signal.calibrated = gain != 0;
    signal.gain = signal.calibrated ? gain : DEFAULT_GAIN;
    signal.baseline = number_or(f[6], zero);
    signal.initial = number_or(f[9], zero);
    signal.file = g_strdup(f[0]);
    signal.unit = g_strdup(*f[7] != '\0' ? f[7] : "mV");
    signal.label = g_strdup(f[10]);
    g_array_append_val(header->signals, signal);
    return isnormal(signal.gain) && isfinite(signal.baseline + signal.initial);
}

static bool parse_part(TlWfdbHeader *header, const char *line)
{
    g_auto(GStrv) fields = tl_text_capture(line, PART_LINE, 2);
    TlWfdbPart part = {0};
    if (fields == NULL || !read_count(fields[1], MAX_FRAMES, &part.n_frames))
        return false;
    part.name = g_strdup(fields[0]);
    g_array_append_val(header->parts, part);
    return true;
}

static GDateTime *parse_start(const char *time, const char *date)
{
    g_auto(GStrv) t = tl_text_capture(time, "^(?:(?:(\\d+):)?(\\d+):)?([\\d.]+)$", 3);
    g_auto(GStrv) d = tl_text_capture(date, "^([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})$", 3);
    if (t == NULL || d == NULL)
        return NULL;
    return tl_reader_date(
        (int64_t)tl_text_number(d[2]), (int64_t)tl_text_number(d[1]), (int64_t)tl_text_number(d[0]),
        number_or(t[0], 0) * 3600 + number_or(t[1], 0) * 60 + tl_text_number(t[2]));
}

static bool parse_record(TlWfdbHeader *header, const char *line, int64_t *n_parts,
                         int64_t *n_signals)
{
    g_auto(GStrv) f = tl_text_capture(line, RECORD_LINE, 7);
    if (f == NULL)
        return false;
    header->name = g_strdup(f[0]);
    header->frame_rate_hz = number_or(f[3], 0) == 0 ? DEFAULT_RATE_HZ : tl_text_number(f[3]);
    header->start = parse_start(f[5], f[6]);
    return read_count(f[1], G_MAXINT32, n_parts) && read_count(f[2], G_MAXINT32, n_signals) &&
           read_count(f[4], MAX_FRAMES, &header->n_frames);
}

TlWfdbHeader *tl_wfdb_header_read(const TlFile *file, GError **error)
{
    g_autoptr(GPtrArray) lines = tl_lines_read_header(file, error);
    if (lines == NULL)
        return NULL;
    g_autoptr(TlWfdbHeader) header = g_new0(TlWfdbHeader, 1);
    header->path = g_strdup(file->path);
    header->signals = g_array_new(FALSE, FALSE, sizeof(TlWfdbSignal));
    header->parts = g_array_new(FALSE, FALSE, sizeof(TlWfdbPart));
    g_array_set_clear_func(header->signals, clear_signal);
    g_array_set_clear_func(header->parts, clear_part);
    int64_t n_parts = 0;
    int64_t n_signals = 0;
    for (size_t i = 0; i < lines->len; i++) {
        const char *line = lines->pdata[i];
        if (*line == '#')
            continue;
        if (!(header->name == NULL ? parse_record(header, line, &n_parts, &n_signals)
              : n_parts > 0        ? parse_part(header, line)
                                   : parse_signal(header, line)))
            return tl_fail_null(error, TL_ERROR_DAMAGED,
                                _("%s: this line of the WFDB header is not valid: “%.80s”"),
                                file->path, line);
        if (n_signals > TL_MAX_CHANNELS || n_parts > TL_MAX_SEGMENTS)
            return tl_fail_null(error, TL_ERROR_LIMIT,
                                _("%s: is past the limit of %d channels in %d segments"),
                                file->path, TL_MAX_CHANNELS, TL_MAX_SEGMENTS);
        if (n_parts > 0 ? header->parts->len == n_parts : header->signals->len == n_signals)
            return g_steal_pointer(&header);
    }
    return tl_fail_null(error, TL_ERROR_DAMAGED,
                        _("%s: the WFDB header is truncated: it lists too few signals or segments"),
                        file->path);
}
