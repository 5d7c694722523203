/* Looks at the top of a table: titles, the header, a row of units, and each column's role. */
#include "tl-table.h"

#include "tl-channels.h"
#include "tl-foreign.h"

#include <math.h>

#define MAX_TITLE_ROWS 1000
#define SAMPLE_ROWS 32

#define TIME_NAME                                                                                  \
    "^(elapsed|rel(ative)?|unix|epoch|lsl)?[ _]?(t|times?|time[ _]?stamps?|date[ "                 \
    "_]?time|zeit|temps|tiempo|"                                                                   \
    "tempo|tijd|s|secs?|seconds?|ms|msec|milliseconds?|elapsed)$"
#define INDEX_NAME                                                                                 \
    "^(|#|n|no|nr|idx|index|id|row|frame|counter|date|epoch|unnamed: 0|samples?[ "                 \
    "_]?(#|index|number|no|nr|count)?)\\.?$"
#define MARKER_NAME                                                                                \
    "^(marker|event|trigger|stim|stimulus|annotation|label|class|element|comment|note)s?[ "        \
    "_]?(\\d*|channel|id|code)$"
#define TIME_UNITS "s|sec|secs|seconds|ms|msec|milliseconds|us|µs|μs|ns|min|hh:mm:ss|hh:mm:ss.mmm"
/* "Fp1 (uV)", "Fp1 [uV]", "Fp1/uV" or "time_ms" */
#define LABEL_WITH_UNIT "^(.+?)\\s*(?:[(\\[（]\\s*([^()\\[\\]]+?)\\s*[)\\]）]|[_/ ]\\s*([^_/ ]+))$"

bool tl_table_is_comment(const char *first_cell)
{
    return (*first_cell == '#' || *first_cell == '%') &&
           !tl_text_is_one_of(first_cell, "#N/A|#DIV/0!|#VALUE!|#REF!|#NUM!|#NAME?|#NULL!");
}

bool tl_table_is_missing(const char *cell)
{
    return tl_text_is_one_of(cell, "|nan|-nan|na|n/a|#n/a|null|none|inf|-inf|infinity|-infinity|-");
}

void tl_table_free(TlTable *table)
{
    if (table == NULL)
        return;
    for (size_t i = 0; i < table->n_columns; i++) {
        g_free(table->columns[i].label);
        g_free(table->columns[i].unit);
    }
    g_free(table->columns);
    g_ptr_array_unref(table->titles);
    g_ptr_array_unref(table->sample);
    g_free(table);
}

/* A number with thousands separators counts too, so that it is reported rather than passed over. */
static bool is_value(const char *cell)
{
    return !isnan(tl_text_number(cell)) || !isnan(tl_table_parse_clock(cell)) ||
           (strlen(cell) > 4 && strchr("+-0123456789", *cell) != NULL &&
            tl_text_matches(cell, "^[-+]?\\d{1,3}([.,' \\x{A0}\\x{202F}]\\d{3})+([.,]\\d+)?$"));
}

/* Without the empty cells that a spreadsheet pads a row with. */
static size_t width_of(char **cells)
{
    size_t width = g_strv_length(cells);
    while (width > 0 && *cells[width - 1] == '\0')
        width--;
    return width;
}

/* Most of its cells are values, or half and the first: "Rate,256" is a title. */
static bool is_data(char **cells)
{
    size_t filled = 0;
    size_t values = 0;
    size_t missing = 0;
    for (char **cell = cells; *cell != NULL; cell++) {
        filled += **cell != '\0';
        values += is_value(*cell);
        missing += **cell != '\0' && tl_table_is_missing(*cell);
    }
    /* A row of dashes alone can be one of units. */
    const bool dashes = values == 0 && g_strv_contains((const char *const *)cells, "-");
    return !tl_table_is_comment(cells[0]) && !dashes &&
           2 * (values + missing) + is_value(cells[0]) > filled;
}

/* pandas heads columns that have no names 0, 1, 2 and so on. */
static bool is_numbering(char **cells)
{
    char **first = cells + (**cells == '\0');
    const size_t width = width_of(first);
    for (size_t i = 0; i < width; i++) {
        g_autofree char *expected = g_strdup_printf("%zu", i);
        if (!g_str_equal(first[i], expected))
            return false;
    }
    return width >= 3;
}

static GStrv copy_cells(const TlRows *rows)
{
    GStrv cells = g_new0(char *, rows->n_cells + 1);
    for (size_t i = 0; i < rows->n_cells; i++)
        cells[i] = g_strdup(rows->cells[i]);
    return cells;
}

/* Sorts the first rows into `heads` and the table's sample. */
static void read_top(TlTable *table, TlRows *rows, GPtrArray *heads)
{
    GPtrArray *sample = table->sample;
    for (size_t bytes = 0; sample->len < SAMPLE_ROWS && heads->len < MAX_TITLE_ROWS &&
                           bytes < 4 * TL_MAX_LINE_BYTES && tl_rows_next(rows);
         bytes += rows->text->len) {
        g_auto(GStrv) cells = copy_cells(rows);
        const bool data = is_data(cells) && (heads->len + sample->len > 0 || !is_numbering(cells));
        /* A lone date or number above a wider header was a title after all. */
        if (!data && sample->len == 1 && width_of(sample->pdata[0]) < width_of(cells))
            g_ptr_array_add(heads, g_ptr_array_steal_index(sample, 0));
        if (data && sample->len == 0)
            table->first_line = rows->line;
        if (data || sample->len == 0)
            g_ptr_array_add(data ? sample : heads, g_steal_pointer(&cells));
    }
}

static bool is_unit(const char *text)
{
    return tl_unit_is_known(text) || tl_text_is_one_of(text, TIME_UNITS);
}

/* PhysioNet puts names in single quotes, NumPy a # before the first, others units in brackets. */
static char *bare(const char *cell, bool unit)
{
    g_auto(GStrv) inner = unit ? tl_text_capture(cell, "^['(\\[](.*)[')\\]]$", 1)
                               : tl_text_capture(cell, "^(?|'(.*)'|[#%]+\\s*(.+))$", 1);
    return g_strdup(inner != NULL ? inner[0] : cell);
}

static bool is_row_of_units(char **cells)
{
    size_t units = 0;
    for (char **cell = cells; *cell != NULL; cell++) {
        g_autofree char *text = bare(*cell, true);
        units += is_unit(text) || g_str_equal(text, "-");
    }
    return 2 * units > width_of(cells);
}

static void name_column(TlColumn *column, const char *cell)
{
    g_autoptr(GString) spaced = g_string_new(cell);
    g_string_replace(spaced, "\u00A0", " ", 0);
    column->label = bare(spaced->str, false);
    g_auto(GStrv) parts = tl_text_capture(column->label, LABEL_WITH_UNIT, 3);
    if (parts == NULL)
        return;
    /* Without brackets only a plain case counts, or "Lead V" would lose its name. */
    const char *unit = *parts[1] != '\0' ? parts[1] : parts[2];
    const bool timed = tl_text_matches(parts[0], TIME_NAME) &&
                       (unit == parts[1] || tl_text_is_one_of(unit, TIME_UNITS));
    if (timed ||
        (unit == parts[1] ? is_unit(unit) : strlen(unit) > 1 && tl_unit_microvolts(unit) > 0)) {
        g_free(column->label);
        column->label = g_strdup(parts[0]);
        column->unit = g_strdup(unit);
    }
}

static bool all_whole_numbers(const GPtrArray *sample)
{
    for (size_t i = 0; i < sample->len; i++)
        for (char **cell = sample->pdata[i]; *cell != NULL; cell++)
            if ((*cell)[strspn(*cell, "-0123456789")] != '\0')
                return false;
    return true;
}

/* Takes the header and the row of units, if there are such, off the end of `heads`. */
static void read_header(TlTable *table, GPtrArray *heads, char delimiter, size_t width)
{
    const bool has_units = heads->len >= 2 && is_row_of_units(heads->pdata[heads->len - 1]);
    char **names = heads->len > 0 ? heads->pdata[heads->len - 1 - has_units] : NULL;
    char **units = has_units ? heads->pdata[heads->len - 1] : NULL;
    if (names != NULL && delimiter == ' ' && g_str_equal(names[0], "#") && width_of(names) > width)
        names++;
    table->split_decimals = names != NULL && delimiter == ',' && width == 2 &&
                            width_of(names) == 1 && !tl_table_is_comment(names[0]) &&
                            all_whole_numbers(table->sample);
    width -= table->split_decimals;
    /* A header may name columns that these first rows leave empty; a title is just longer. */
    table->named = names != NULL && width_of(names) >= width &&
                   (width_of(names) == width || (delimiter != ' ' && width > 1));
    table->n_columns = table->named ? width_of(names) : width;
    table->columns = g_new0(TlColumn, table->n_columns);
    for (size_t i = 0; table->named && i < table->n_columns; i++)
        name_column(&table->columns[i], names[i]);
    for (size_t i = 0; table->named && has_units && i < table->n_columns && units[i] != NULL; i++)
        if (table->columns[i].unit == NULL && !tl_table_is_missing(units[i]))
            table->columns[i].unit = bare(units[i], true);
}

static const char *sample_cell(const TlTable *table, size_t row, size_t column)
{
    char **cells = table->sample->pdata[row];
    for (size_t i = 0; i < column; i++)
        if (cells[i] == NULL)
            return "";
    return cells[column] != NULL ? cells[column] : "";
}

/* Whether the first column rises by an even step that is small enough to be a sampling period. */
static bool starts_with_seconds(const TlTable *table)
{
    const size_t n = table->sample->len;
    const double step =
        (tl_text_number(sample_cell(table, n - 1, 0)) - tl_text_number(sample_cell(table, 0, 0))) /
        (double)MAX(n - 1, 1);
    for (size_t i = 1; i < n; i++)
        if (!(fabs(tl_text_number(sample_cell(table, i, 0)) -
                   tl_text_number(sample_cell(table, i - 1, 0)) - step) < 0.55 * step))
            return false;
    return n >= 8 && step < 0.05 && table->n_columns > 1;
}

static TlColumnRole find_role(TlTable *table, size_t index, TlRecording *recording)
{
    TlColumn *column = &table->columns[index];
    size_t numbers = 0;
    size_t clocks = 0;
    size_t filled = 0;
    for (size_t row = 0; row < table->sample->len; row++) {
        const char *cell = sample_cell(table, row, index);
        filled += !tl_table_is_missing(cell);
        numbers += !isnan(tl_text_number(cell));
        clocks += !isnan(tl_table_parse_clock(cell));
    }
    if (2 * clocks > filled) {
        g_free(column->unit);
        column->unit = g_strdup("clock");
        return TL_COLUMN_TIME;
    }
    if (table->named && tl_text_matches(column->label, MARKER_NAME))
        return TL_COLUMN_MARKER;
    if (table->named && table->n_columns > 1 && tl_text_matches(column->label, INDEX_NAME) &&
        (*column->label != '\0' || index == 0 || filled == 0))
        return TL_COLUMN_OTHER;
    if (table->named && tl_text_matches(column->label, TIME_NAME) && table->n_columns > 1)
        return numbers > 0 ? TL_COLUMN_TIME : TL_COLUMN_OTHER;
    char **labels = recording->settings->labels;
    if (!table->named && index == 0 && starts_with_seconds(table) &&
        (labels == NULL || g_strv_length(labels) < table->n_columns)) {
        tl_reader_warn(recording,
                       _("The first column rises evenly and was taken for time in seconds."));
        return TL_COLUMN_TIME;
    }
    if (numbers == 0 && filled > 0 && !is_value(sample_cell(table, 0, index))) {
        tl_reader_warn(recording, _("Column %zu holds text and was left out."), index + 1);
        return TL_COLUMN_OTHER;
    }
    return TL_COLUMN_SIGNAL;
}

/* A header with fewer names than there are columns cannot be matched to them. */
static bool check_unnamed(const TlTable *table, TlRecording *recording, const GPtrArray *heads,
                          GError **error)
{
    char **last = heads->len > 0 ? heads->pdata[heads->len - 1] : NULL;
    if (table->named || table->ragged || last == NULL || tl_table_is_comment(last[0]) ||
        width_of(last) < 2 || 2 * width_of(last) < table->n_columns ||
        width_of(last) > table->n_columns || is_value(last[1]))
        return true;
    return tl_fail(error, TL_ERROR_DAMAGED,
                   _("%s: the header names %zu columns, but line %zu has %zu. If the numbers have "
                     "decimal commas, save the file with semicolons between the cells."),
                   recording->path, width_of(last), table->first_line, table->n_columns);
}

TlTable *tl_table_survey(TlRecording *recording, const TlProbe *probe, TlRows *rows, GError **error)
{
    g_autoptr(TlTable) table = g_new0(TlTable, 1);
    table->format = "Text";
    table->titles = g_ptr_array_new_with_free_func(g_free);
    table->sample = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_autoptr(GPtrArray) heads = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    read_top(table, rows, heads);
    if (table->sample->len == 0) {
        if (tl_lines_check(rows->lines, error))
            tl_foreign_refuse(probe, error);
        return NULL;
    }
    tl_lines_rewind(rows->lines);
    for (size_t i = 0; i < heads->len; i++)
        g_ptr_array_add(table->titles,
                        g_strjoinv((const char[]){rows->delimiter, '\0'}, heads->pdata[i]));
    /* A header is matched against the first row, so that a later one with a cell too many is a
     * fault. */
    size_t width = width_of(table->sample->pdata[0]);
    for (size_t i = 1; i < table->sample->len && (width == 1 || heads->len == 0); i++)
        width = MAX(width, width_of(table->sample->pdata[i]));
    if (MAX(width, heads->len > 0 ? width_of(heads->pdata[heads->len - 1]) : 0) >
        TL_MAX_CHANNELS + 8)
        return tl_fail_null(
            error, TL_ERROR_LIMIT,
            _("%s: has more columns than the limit of %d channels; each row must be one sample"),
            recording->path, TL_MAX_CHANNELS);
    read_header(table, heads, rows->delimiter, width);
    for (size_t i = 0; i < table->n_columns; i++)
        table->columns[i].role = find_role(table, i, recording);
    return tl_table_apply_dialect(table, recording, error) &&
                   check_unnamed(table, recording, heads, error)
               ? g_steal_pointer(&table)
               : NULL;
}
