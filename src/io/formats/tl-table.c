/* Delimited text as a recording. Its numbers are parsed once, into a scratch file. */
#include "tl-table.h"

#include <math.h>

/* Below this no EEG rhythm can be seen. */
#define LOWEST_EEG_RATE_HZ 20

typedef struct {
    TlRecording *recording;
    const TlTable *table;
    TlRows *rows;
    TlFile *scratch;
    size_t *signals; /* the column of each channel */
    const TlColumn *time;
    bool numbered; /* the first column counts the rows */
    double *frame; /* the channels' values, then the time */
    GStrv markers; /* what each column last held */
    int64_t n_samples;
    size_t point_line; /* the last with a decimal point, and with a decimal comma */
    size_t comma_line;
    bool sure_of_commas; /* one of them cannot have been a thousands separator */
} Parser;

static void clear_parser(Parser *p)
{
    g_free(p->signals);
    g_free(p->frame);
    g_strfreev(p->markers);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parser, clear_parser)

static bool sniff(const TlProbe *probe)
{
    g_autoptr(TlLines) lines = tl_lines_new_for_bytes(probe->bytes, probe->size, "");
    for (const char *line; tl_lines_number(lines) < 3 && (line = tl_lines_next(lines)) != NULL;)
        for (; *line != '\0'; line++)
            if (g_ascii_iscntrl(*line) && !g_ascii_isspace(*line))
                return false;
    return tl_lines_check(lines, NULL);
}

static bool describe_channels(Parser *p, GError **error)
{
    const TlTable *table = p->table;
    p->signals = g_new(size_t, table->n_columns);
    p->frame = g_new(double, table->n_columns + 1);
    p->markers = g_new0(char *, table->n_columns + 1);
    p->numbered = table->columns[0].role == TL_COLUMN_OTHER &&
                  !isnan(tl_text_number(*(char **)table->sample->pdata[0]));
    size_t count = 0;
    for (size_t i = 0; i < table->n_columns; i++) {
        p->markers[i] = g_strdup("");
        if (table->columns[i].role == TL_COLUMN_SIGNAL)
            p->signals[count++] = i;
        else if (table->columns[i].role == TL_COLUMN_TIME && p->time == NULL)
            p->time = &table->columns[i];
    }
    if (count == 0)
        return tl_fail(error, TL_ERROR_UNSUPPORTED, _("%s: is a table with no column of samples"),
                       p->recording->path);
    if (!tl_reader_set_channels(p->recording, (int64_t)count, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        p->recording->channels[i].label = g_strdup(table->columns[p->signals[i]].label);
        p->recording->channels[i].unit = g_strdup(table->columns[p->signals[i]].unit);
    }
    return true;
}

static void note_decimal_mark(Parser *p, const char *cell)
{
    const char *mark = strpbrk(cell, ".,");
    if (mark == NULL)
        return;
    *(*mark == '.' ? &p->point_line : &p->comma_line) = p->rows->line;
    const char *digits = cell + (*cell == '-');
    p->sure_of_commas |= *mark == ',' && (strlen(mark) != 4 || mark - digits > 3 || *digits == '0');
}

static bool fail_cell(const Parser *p, size_t column, const char *cell, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED,
                   _("%s: line %zu, column %zu: “%.40s” is not a plain number"), p->recording->path,
                   p->rows->line, column + 1, cell);
}

static bool parse_value(Parser *p, size_t column, double *value, GError **error)
{
    const char *cell = tl_rows_cell(p->rows, column);
    g_autofree char *joined = p->table->split_decimals && *tl_rows_cell(p->rows, 1) != '\0'
                                  ? g_strconcat(cell, ",", p->rows->cells[1], NULL)
                                  : NULL;
    cell = joined != NULL ? joined : cell;
    *value = tl_text_number(cell);
    if (!isnan(*value))
        note_decimal_mark(p, cell);
    return !isnan(*value) || tl_table_is_missing(cell) || fail_cell(p, column, cell, error);
}

/* A marker is an event where it changes to something other than 0. Until the rate is known, its
 * onset is its row. */
static bool add_markers(Parser *p, bool has_samples, GError **error)
{
    for (size_t i = 0; i < p->table->n_columns; i++) {
        const char *cell = tl_rows_cell(p->rows, i);
        if (p->table->columns[i].role != TL_COLUMN_MARKER ||
            (has_samples && g_str_equal(cell, p->markers[i])))
            continue;
        g_free(p->markers[i]);
        p->markers[i] = g_strdup(cell);
        const double code = tl_text_number(cell);
        g_autofree char *text = code == floor(code) && fabs(code) < 1e15
                                    ? g_strdup_printf("%.0f", code)
                                    : g_strdup(cell);
        if (code != 0 && !tl_table_is_missing(cell) &&
            !tl_reader_add_event(p->recording, (double)p->n_samples, 0, text, TL_EVENT_ANNOTATION,
                                 error))
            return false;
    }
    return true;
}

/* Mind Monitor gives each event a row of its own, with no samples. */
static bool is_marker_row(const Parser *p)
{
    bool marked = false;
    for (size_t i = 0; i < p->table->n_columns; i++) {
        const bool filled = *tl_rows_cell(p->rows, i) != '\0';
        if (filled && p->table->columns[i].role == TL_COLUMN_SIGNAL)
            return false;
        marked |= filled && p->table->columns[i].role == TL_COLUMN_MARKER &&
                  isnan(tl_text_number(p->rows->cells[i]));
    }
    return marked;
}

static bool parse_row(Parser *p, GError **error)
{
    const size_t n = p->recording->n_channels;
    const size_t allowed = p->table->n_columns + p->table->split_decimals;
    size_t width = p->rows->n_cells;
    while (width > allowed && *p->rows->cells[width - 1] == '\0')
        width--;
    if (width <= p->signals[n - 1] || (width > allowed && !p->table->ragged))
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("%s: line %zu has %zu cells, but the table has %zu columns"),
                       p->recording->path, p->rows->line, width, p->table->n_columns);
    for (size_t i = 0; i < n; i++)
        if (!parse_value(p, p->signals[i], &p->frame[i], error))
            return false;
    /* A row of totals has a word where the others have their number. */
    const char *first = p->rows->cells[0];
    if (p->numbered && isnan(tl_text_number(first)) && !tl_table_is_missing(first))
        return fail_cell(p, 0, first, error);
    const size_t column = p->time != NULL ? (size_t)(p->time - p->table->columns) : SIZE_MAX;
    const char *time = tl_rows_cell(p->rows, column);
    p->frame[n] = strchr(time, ':') != NULL ? tl_table_parse_clock(time) : tl_text_number(time);
    return !isnan(p->frame[n]) || tl_table_is_missing(time) || fail_cell(p, column, time, error);
}

/* A bad row is a fault, unless it is the last: that is a footer, or was cut off. */
static bool parse_rows(Parser *p, GError **error)
{
    g_autoptr(GError) bad_row = NULL;
    while (tl_rows_next(p->rows)) {
        if (p->rows->line < p->table->first_line || tl_table_is_comment(p->rows->cells[0]))
            continue;
        if (bad_row != NULL) {
            g_propagate_error(error, g_steal_pointer(&bad_row));
            return false;
        }
        const bool has_samples = !is_marker_row(p);
        if (has_samples && !parse_row(p, &bad_row))
            continue;
        if (!add_markers(p, has_samples, error) ||
            (has_samples &&
             !tl_scratch_append(p->scratch, p->frame,
                                (p->recording->n_channels + 1) * sizeof(double), error)))
            return false;
        p->n_samples += has_samples;
    }
    if (p->n_samples < 2 && tl_lines_check(p->rows->lines, NULL))
        return tl_fail(
            error, TL_ERROR_DAMAGED,
            _("%s: is not a recording, or is truncated: it has fewer than two rows of samples"),
            p->recording->path);
    if (bad_row != NULL)
        tl_reader_warn(p->recording,
                       _("The last row is incomplete or holds no samples, and was left out."));
    if (tl_lines_foreign_line(p->rows->lines) > 0) {
        g_autofree char *doubt = tl_lines_doubt(tl_lines_foreign_line(p->rows->lines));
        tl_reader_warn(p->recording, "%s", doubt);
    }
    return tl_lines_check(p->rows->lines, error) && tl_scratch_flush(p->scratch, error);
}

/* In a file that has both, or in "1,234" alone, one mark may group thousands. */
static bool check_decimal_marks(const Parser *p, GError **error)
{
    if (p->point_line > 0 && p->comma_line > 0)
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("%s: line %zu has a point in a number and line %zu a comma. Save it with "
                         "one decimal mark and no thousands separators."),
                       p->recording->path, p->point_line, p->comma_line);
    if (p->comma_line > 0 && !p->sure_of_commas && p->rows->delimiter != ';')
        tl_reader_warn(
            p->recording,
            _("Commas in numbers were read as decimal marks, not as thousands separators."));
    return true;
}

static bool set_timing(Parser *p, GError **error)
{
    TlRecording *recording = p->recording;
    const size_t n = recording->n_channels;
    TlLayout times = {0};
    for (size_t i = 0; i <= n; i++) {
        TlLayout *layout = i < n ? &recording->source->layouts[i] : &times;
        *layout = tl_layout_of_matrix(p->scratch, TL_SAMPLE_FLOAT64, true, i, n + 1, p->n_samples);
        layout->big_endian = TL_HOST_IS_BIG_ENDIAN;
    }
    for (size_t i = 0; i < n; i++)
        recording->channels[i].n_samples = p->n_samples;
    /* A column called "ms" has its unit for a name. */
    const char *unit = p->time == NULL         ? NULL
                       : p->time->unit != NULL ? p->time->unit
                                               : p->time->label;
    if (!tl_table_set_timing(recording, p->time != NULL ? &times : NULL, unit, p->table, error))
        return false;
    const double rate_hz = recording->channels[0].rate_hz;
    for (size_t i = 0; i < recording->source->events->len; i++) {
        TlEvent *event = &g_array_index(recording->source->events, TlEvent, i);
        event->onset_s = tl_reader_true_time_s(recording, event->onset_s / rate_hz);
    }
    if (g_str_equal(recording->format, "Muse") && rate_hz < LOWEST_EEG_RATE_HZ)
        tl_reader_warn(recording,
                       _("With %.2g rows a second this is not usable EEG. Set Mind Monitor's "
                         "recording interval to “Constant”."),
                       rate_hz);
    return true;
}

static bool open_table(TlRecording *recording, const TlProbe *probe, GError **error)
{
    g_autoptr(TlRows) rows = tl_rows_new(tl_lines_new(probe->file), "\t;,| ");
    g_autoptr(TlTable) table = tl_table_survey(recording, probe, rows, error);
    if (table == NULL)
        return false;
    recording->format = table->format;
    g_auto(Parser) parser = {recording, table, rows, tl_reader_new_scratch(recording, error)};
    return parser.scratch != NULL && describe_channels(&parser, error) &&
           parse_rows(&parser, error) && check_decimal_marks(&parser, error) &&
           set_timing(&parser, error);
}

const TlReader tl_table_reader = {sniff, open_table, tl_reader_read_layouts};
