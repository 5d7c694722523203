/* The text exports of OpenBCI, Muse, Neuroelectrics and the Apple Watch, and what titles state. */
#include "tl-table.h"

#include "tl-channels.h"
#include "tl-portal.h"
#include "tl-sidecar.h"

#include <math.h>

#define RATE_TITLE                                                                                 \
    "(?:sampl(?:e|ing)[ _]?(?:rate|freq\\w*)|abtastrate|^\\W*(?:s?rate|fs|sfreq)\\b)"              \
    "(?:[ _]?[(\\[]?hz[)\\]]?)?[\\s:=,;]*(\\d+(?:[.,]\\d+)?(?:e\\+?\\d+)?)\\s*(khz)?"
#define UNIT_TITLE "^\\W*(?:EEG )?units?[\\s:=,;]+([^\\s,;]+)[\\s,;]*$"
/* The watch writes its titles in the user's language, but the rate and the unit stand out. */
#define WATCH_RATE                                                                                 \
    "[,;\\t](\\d{3}(?:[.,]\\d+)?)\\s*(?:hertz|hz|Гц|герц\\w*|ヘルツ|赫兹|赫茲|헤르츠)[,;\\t]*$"
#define WATCH_VALUE "^[^,;\\t]+[,;\\t]\\s*(.*?)[,;\\t]*$"

/* The first `count` groups in the first title that matches. */
static GStrv search(const GPtrArray *titles, const char *pattern, size_t count)
{
    GStrv groups = NULL;
    for (size_t i = 0; i < titles->len && groups == NULL; i++)
        groups = tl_text_capture(titles->pdata[i], pattern, count);
    return groups;
}

static double search_number(const GPtrArray *titles, const char *pattern)
{
    g_auto(GStrv) groups = search(titles, pattern, 1);
    return groups != NULL ? tl_text_number(groups[0]) : NAN;
}

static void set_text(char **text, const char *value)
{
    g_free(*text);
    *text = g_strdup(value);
}

static void fill_units(TlTable *table, const char *unit)
{
    for (size_t i = 0; i < table->n_columns; i++)
        if (table->columns[i].role == TL_COLUMN_SIGNAL && table->columns[i].unit == NULL)
            table->columns[i].unit = g_strdup(unit);
}

static void read_titles(TlTable *table, const GPtrArray *titles)
{
    g_auto(GStrv) rate = search(titles, RATE_TITLE, 2);
    g_auto(GStrv) unit = search(titles, UNIT_TITLE, 1);
    if (rate != NULL)
        table->rate_hz = tl_text_number(rate[0]) * (*rate[1] != '\0' ? 1000 : 1);
    if (unit != NULL)
        fill_units(table, unit[0]);
}

/* Of the columns that seem to be signals, keeps `count` from `first` on. */
static void keep_signals(TlTable *table, size_t first, size_t count)
{
    for (size_t i = 0; i < table->n_columns; i++) {
        if (i >= first && i < first + count)
            table->columns[i].role = TL_COLUMN_SIGNAL;
        else if (table->columns[i].role == TL_COLUMN_SIGNAL)
            table->columns[i].role = TL_COLUMN_OTHER;
    }
}

/* A sample counter, the EEG in microvolts, then three axes of acceleration and more. */
static bool apply_openbci(TlTable *table, const TlRecording *recording, GError **error)
{
    table->format = "OpenBCI";
    table->ragged = true;
    double count = search_number(table->titles, "number of channels\\W+(\\d+)");
    if (isnan(count))
        count = table->n_columns >= 20 ? 16 : table->n_columns >= 12 ? 8 : 4;
    if (count >= (double)table->n_columns)
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("%s: is truncated or damaged: its rows lack some of its %.0f channels"),
                       recording->path, count);
    keep_signals(table, 1, (size_t)count);
    fill_units(table, "µV");
    /* Time stamps tell when packets reached the computer, which says nothing of gaps. */
    for (size_t i = 0; i < table->n_columns && table->rate_hz > 0; i++)
        if (table->columns[i].role == TL_COLUMN_TIME)
            table->columns[i].role = TL_COLUMN_OTHER;
    return true;
}

static bool has_column(const TlTable *table, const char *labels)
{
    for (size_t i = 0; table->named && i < table->n_columns; i++)
        if (tl_text_is_one_of(table->columns[i].label, labels))
            return true;
    return false;
}

/* Mind Monitor adds band powers and sensors to the RAW_ columns; muse-lsl has EEG alone. */
static void apply_muse(TlTable *table)
{
    table->format = "Muse";
    table->nominal_hz = 256;
    const bool monitor = has_column(table, "RAW_TP9");
    for (TlColumn *column = table->columns; column < table->columns + table->n_columns; column++)
        if (monitor && column->role == TL_COLUMN_SIGNAL && !tl_text_after(column->label, "RAW_"))
            column->role = TL_COLUMN_OTHER;
    fill_units(table, "µV");
}

static bool apply_watch(TlTable *table, TlRecording *recording)
{
    const size_t n = table->titles->len;
    const double rate_hz = search_number(table->titles, WATCH_RATE);
    if (n < 3 || isnan(rate_hz) || table->n_columns > 2)
        return false;
    g_auto(GStrv) name = tl_text_capture(table->titles->pdata[0], WATCH_VALUE, 1);
    g_auto(GStrv) lead = tl_text_capture(table->titles->pdata[n - 2], WATCH_VALUE, 1);
    g_auto(GStrv) unit = tl_text_capture(table->titles->pdata[n - 1], WATCH_VALUE, 1);
    if (lead == NULL || unit == NULL || tl_unit_microvolts(unit[0]) == 0 ||
        tl_text_matches(table->titles->pdata[n - 2], WATCH_RATE) ||
        tl_text_matches(table->titles->pdata[n - 1], "^\\W*m?s(ec\\w*)?\\b"))
        return false;
    table->format = "Apple Watch ECG";
    table->rate_hz = rate_hz;
    table->split_decimals = table->ragged = true;
    keep_signals(table, 0, 1);
    set_text(&table->columns[0].label, lead[0]);
    set_text(&table->columns[0].unit, unit[0]);
    recording->patient = name != NULL ? g_strdup(name[0]) : NULL;
    g_auto(GStrv) date = search(table->titles, "(\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d)", 1);
    recording->start =
        date != NULL ? tl_reader_date(1970, 1, 1, tl_table_parse_clock(date[0])) : NULL;
    return true;
}

/* No header; nanovolts, perhaps acceleration, a marker, and milliseconds since 1970. */
static size_t count_easy_channels(const TlTable *table)
{
    static const size_t sizes[] = {32, 20, 8};
    char **row = table->sample->pdata[0];
    if (table->named || g_strv_length(row) < table->n_columns || table->n_columns < 3 ||
        !tl_text_matches(row[table->n_columns - 1], "^1\\d{12}$") ||
        !tl_text_matches(row[0], "^-?\\d+$"))
        return 0;
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
        if (table->n_columns >= sizes[i] + 2 && table->n_columns <= sizes[i] + 6)
            return sizes[i];
    return table->n_columns - 2;
}

static bool apply_easy(TlTable *table, TlRecording *recording, size_t count, const char *info_path,
                       GError **error)
{
    table->format = "Neuroelectrics";
    const TlFile *file =
        info_path != NULL ? tl_reader_open_file(recording, info_path, error) : NULL;
    g_autoptr(GPtrArray) info =
        file != NULL ? tl_lines_read_header(file, error) : g_ptr_array_new();
    if (info == NULL || (info_path != NULL && file == NULL))
        return false;
    const double stated = search_number(info, "^Total number of channels\\W+(\\d+)");
    if ((stated >= (double)count && stated <= (double)table->n_columns - 2) ||
        (count == table->n_columns - 2 && stated + 3 == (double)count))
        count = (size_t)stated;
    keep_signals(table, 0, count);
    table->columns[table->n_columns - 2].role = TL_COLUMN_MARKER;
    table->columns[table->n_columns - 1].role = TL_COLUMN_TIME;
    for (size_t i = 0; i < info->len; i++) {
        g_auto(GStrv) channel = tl_text_capture(info->pdata[i], "^Channel (\\d+)\\s*:\\s*(.+)", 2);
        int64_t number = 0;
        if (channel != NULL && tl_text_integer(channel[0], 1, (int64_t)count, &number))
            set_text(&table->columns[number - 1].label, channel[1]);
    }
    read_titles(table, info);
    fill_units(table, "nV");
    return true;
}

bool tl_table_apply_dialect(TlTable *table, TlRecording *recording, GError **error)
{
    if (apply_watch(table, recording))
        return true;
    read_titles(table, table->titles);
    g_auto(GStrv) openbci = search(table->titles, "^%\\s*OpenBCI", 0);
    if (openbci != NULL)
        return apply_openbci(table, recording, error);
    if (has_column(table, "RAW_TP9") ||
        (has_column(table, "timestamps") && has_column(table, "TP9") && has_column(table, "AF7")))
        apply_muse(table);
    const size_t count = count_easy_channels(table);
    if (count == 0)
        return true;
    /* Such numbers could be anyone's, unless there are as many as a Neuroelectrics device has. */
    g_autofree char *info_path = tl_sidecar_with_extension(recording->path, ".info");
    const bool sure = info_path != NULL || count == 8 || count == 20 || count == 32 ||
                      tl_text_is_one_of(tl_path_extension(recording->path), ".easy");
    if (sure && tl_portal_is_lone(recording->path))
        return tl_portal_fail_for_folder(recording->path, error);
    return !sure || apply_easy(table, recording, count, info_path, error);
}
