/* Header fields and annotation lists as the EDF+ specification spells them. */
#include "tl-edf-header.h"

#include "formats/tl-edf.h"

#include <math.h>

#define STEPS 65535
#define MONTHS "JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC"

TlEdfScale tl_edf_scale_for(const TlChannel *channel, double lowest, double highest, bool whole)
{
    TlEdfScale scale = {channel->unit, 1, 0, 0};
    if (lowest > highest)
        lowest = highest = 0;
    /* Other programs know these three spellings, and 8 characters limit the numbers. */
    const double per_unit = channel->microvolts_per_unit;
    if (per_unit > 0) {
        const double peak_uv = MAX(-lowest, highest) * per_unit;
        const bool milli = peak_uv > 9e6 || (per_unit == 1e3 && peak_uv > 100);
        const bool volts = peak_uv > 9e9 || (per_unit == 1e6 && peak_uv > 1e5);
        scale.unit = volts ? "V" : milli ? "mV" : "uV";
        scale.factor = per_unit / (volts ? 1e6 : milli ? 1e3 : 1);
    }
    lowest = CLAMP(lowest * scale.factor, -1e30, 1e30);
    highest = CLAMP(highest * scale.factor, -1e30, 1e30);
    if (whole && scale.factor == 1 && highest - lowest <= STEPS) {
        /* Counts and trigger codes stay exact with a step of one. */
        lowest = lowest >= G_MININT16 && highest <= G_MAXINT16 ? G_MININT16 : lowest;
        highest = lowest + STEPS;
    }
    char text[9];
    scale.minimum = tl_edf_format_number(text, lowest, -1);
    scale.maximum = tl_edf_format_number(text, highest, 1);
    if (scale.maximum <= scale.minimum)
        scale.maximum = tl_edf_format_number(text, scale.minimum + MAX(1, fabs(scale.minimum)), 1);
    return scale;
}

GDateTime *tl_edf_start_time(const TlRecording *recording, const TlEdfPlan *plan, bool anonymous)
{
    if (anonymous || recording->start == NULL)
        return NULL;
    g_autoptr(GDateTime) start = g_date_time_add(recording->start, llround(plan->from_s * 1e6));
    const bool fits =
        start != NULL && g_date_time_get_year(start) >= 1985 && g_date_time_get_year(start) <= 2084;
    return fits ? g_steal_pointer(&start) : NULL;
}

/* Header fields hold printable ASCII only. */
static void put(GString *header, const char *text, size_t width)
{
    g_autoptr(GString) plain = g_string_new(text);
    g_string_replace(plain, "\u00B5", "u", 0);
    g_string_replace(plain, "\u03BC", "u", 0);
    g_string_replace(plain, "\u00B0", "deg", 0);
    g_autofree char *ascii = g_str_to_ascii(plain->str, "C");
    const size_t length = strlen(ascii);
    for (size_t i = 0; i < width; i++)
        g_string_append_c(header, i < length && g_ascii_isprint(ascii[i]) ? ascii[i] : ' ');
}

static void put_number(GString *header, double value, size_t width)
{
    char text[9];
    tl_edf_format_number(text, value, 0);
    put(header, text, width);
}

/* Code, sex, birth date and name. Identity in any other form becomes the name. */
static char *format_patient(const char *patient)
{
    if (patient == NULL)
        return g_strdup("X X X X");
    if (g_regex_match_simple("^\\S+ [MFX] (X|(0[1-9]|[12]\\d|3[01])-(" MONTHS ")-[12]\\d{3}) \\S",
                             patient, 0, 0))
        return g_strdup(patient);
    g_autofree char *name = g_strdelimit(g_strdup(patient), " \t\r\n", '_');
    return g_strconcat("X X X ", name, NULL);
}

static void put_identity(GString *header, const TlRecording *recording, GDateTime *start,
                         bool anonymous)
{
    g_autofree char *patient = format_patient(anonymous ? NULL : recording->patient);
    put(header, patient, 80);
    g_autofree char *date =
        start == NULL ? g_strdup("X")
                      : g_strdup_printf("%02d-%.3s-%d", g_date_time_get_day_of_month(start),
                                        &MONTHS[4 * (g_date_time_get_month(start) - 1)],
                                        g_date_time_get_year(start));
    g_autofree char *about = g_strdup_printf(
        "Startdate %s X X %s", date, recording->synthetic ? TL_EDF_SYNTHETIC_MARK : "Tracelight");
    put(header, about, 80);
    g_autofree char *clock = start != NULL ? g_date_time_format(start, "%d.%m.%y%H.%M.%S") : NULL;
    put(header, clock != NULL ? clock : "01.01.8500.00.00", 16);
}

static bool has_gaps(const TlEdfPlan *plan)
{
    for (size_t i = 1; i < plan->pieces->len; i++)
        if (g_array_index(plan->pieces, TlEdfPiece, i).after_gap)
            return true;
    return false;
}

static void put_signals(GString *header, const TlRecording *recording, const TlEdfPlan *plan,
                        const TlEdfScale *scales, size_t annotation_bytes)
{
    const size_t n = plan->n_channels;
    for (size_t i = 0; i <= n; i++)
        put(header, i < n ? recording->channels[plan->channels[i]].label : "EDF Annotations", 16);
    put(header, "", 80 * (n + 1));
    for (size_t i = 0; i <= n; i++)
        put(header, i < n ? scales[i].unit : "", 8);
    for (size_t i = 0; i <= n; i++)
        put_number(header, i < n ? scales[i].minimum : -1, 8);
    for (size_t i = 0; i <= n; i++)
        put_number(header, i < n ? scales[i].maximum : 1, 8);
    for (size_t i = 0; i < 2 * (n + 1); i++)
        put_number(header, i <= n ? G_MININT16 : G_MAXINT16, 8);
    put(header, "", 80 * (n + 1));
    for (size_t i = 0; i < n; i++)
        put_number(header, (double)(plan->per_tick[i] * plan->record_ticks), 8);
    put_number(header, (double)annotation_bytes / 2, 8);
    put(header, "", 32 * (n + 1));
}

GString *tl_edf_format_header(const TlRecording *recording, const TlEdfPlan *plan,
                              const TlEdfScale *scales, size_t annotation_bytes, bool anonymous)
{
    GString *header = g_string_new(NULL);
    g_autoptr(GDateTime) start = tl_edf_start_time(recording, plan, anonymous);
    put(header, "0", 8);
    put_identity(header, recording, start, anonymous);
    put_number(header, (double)((plan->n_channels + 2) * TL_EDF_BLOCK_BYTES), 8);
    put(header, has_gaps(plan) ? "EDF+D" : "EDF+C", 44);
    put_number(header, (double)plan->n_records, 8);
    put(header, plan->record_duration, 8);
    put_number(header, (double)plan->n_channels + 1, 4);
    put_signals(header, recording, plan, scales, annotation_bytes);
    return header;
}

static void append_seconds(GString *list, const char *format, double seconds)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, format, round(seconds * 1e7) / 1e7 + 0.0);
    g_string_append(list, text);
    while (list->str[list->len - 1] == '0')
        g_string_truncate(list, list->len - 1);
    if (list->str[list->len - 1] == '.')
        g_string_truncate(list, list->len - 1);
}

char *tl_edf_format_list(double onset_s, double duration_s, const char *text)
{
    GString *list = g_string_new(NULL);
    append_seconds(list, "%+.7f", onset_s);
    if (duration_s > 0) {
        g_string_append_c(list, '\x15');
        append_seconds(list, "%.7f", MIN(duration_s, TL_MAX_TIME_S));
    }
    g_string_append_c(list, '\x14');
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    for (const char *at = valid; *at != '\0'; at++)
        g_string_append_c(list, g_ascii_iscntrl(*at) ? ' ' : *at);
    g_string_append_c(list, '\x14');
    return g_string_free(list, FALSE);
}

GRegex *tl_edf_identity_pattern(const TlRecording *recording)
{
    if (recording->patient == NULL)
        return NULL;
    g_auto(GStrv) words = g_strsplit_set(recording->patient, " _,;^", -1);
    g_autoptr(GString) choices = g_string_new(NULL);
    for (char **word = words; *word != NULL; word++) {
        g_autofree char *escaped = g_regex_escape_string(*word, -1);
        if (g_utf8_strlen(*word, -1) >= 2)
            g_string_append_printf(choices, "%s%s", choices->len > 0 ? "|" : "", escaped);
    }
    g_autofree char *pattern =
        g_strdup_printf("(?<![\\p{L}\\p{N}])(%s)(?![\\p{L}\\p{N}])", choices->str);
    return choices->len > 0 ? g_regex_new(pattern, G_REGEX_CASELESS, 0, NULL) : NULL;
}
