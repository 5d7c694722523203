/* Reads a table of annotations as Tracelight, EDFbrowser, BIDS or a person wrote it. */
#include "tl-annotation-files.h"
#include "tl-csv.h"
#include "tl-electrodes.h"
#include "tl-text.h"

#include <math.h>

#define CHANNEL_SEPARATORS ";,|\n"
#define MAX_TITLE_ROWS 20

typedef enum {
    ONSET,
    DURATION,
    TEXT,
    CHANNELS,
    ARTEFACT,
    END,
    N_COLUMNS,
} Column;

typedef struct {
    size_t positions[N_COLUMNS]; /* SIZE_MAX for one that is absent */
    size_t n_cells;
    const TlRecording *recording;
} Table;

/* The length of the longest label that stands whole at `text`, even if it holds a separator. */
static size_t match_exactly(const char *text, const TlRecording *recording, const char **label)
{
    size_t longest = 0;
    for (size_t c = 0; c < recording->n_channels; c++) {
        const char *candidate = recording->channels[c].label;
        const size_t length = strlen(candidate);
        if (length > longest && g_str_has_prefix(text, candidate) &&
            strchr(CHANNEL_SEPARATORS, text[length]) != NULL) {
            longest = length;
            *label = candidate;
        }
    }
    return longest;
}

/* The length of what stands before one of `stops`, if that names a channel; else 0. */
static size_t match_loosely(const char *text, const char *stops, const TlRecording *recording,
                            const char **label)
{
    g_autofree char *name = g_strndup(text, strcspn(text, stops));
    for (size_t c = 0; c < recording->n_channels; c++)
        if (tl_labels_match(name, recording->channels[c].label)) {
            *label = recording->channels[c].label;
            return strlen(name);
        }
    return 0;
}

GStrv tl_annotation_parse_channels(const char *text, const TlRecording *recording, GError **error)
{
    g_autoptr(GStrvBuilder) labels = g_strv_builder_new();
    for (const char *at = text; *(at += strspn(at, CHANNEL_SEPARATORS " ")) != '\0';) {
        const char *label = NULL;
        size_t length = match_exactly(at, recording, &label);
        if (length == 0 && at == text && tl_text_is_one_of(text, "all|n/a"))
            break;
        if (length == 0)
            length = match_loosely(at, CHANNEL_SEPARATORS, recording, &label);
        if (length == 0)
            length = match_loosely(at, CHANNEL_SEPARATORS " ", recording, &label);
        if (length == 0)
            return tl_fail_null(error, TL_ERROR_MISMATCH, _("The recording has no channel “%.*s”"),
                                (int)strcspn(at, CHANNEL_SEPARATORS), at);
        g_strv_builder_add(labels, label);
        at += length;
    }
    return g_strv_builder_end(labels);
}

/* Seconds, "m:ss" or "h:mm:ss"; else NaN. */
static double parse_time_s(const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 3);
    double time_s = parts[0] != NULL ? tl_text_number(parts[0]) : NAN;
    for (size_t i = 1; parts[0] != NULL && parts[i] != NULL; i++) {
        const double part = tl_text_number(parts[i]);
        time_s = *text != '-' && part >= 0 && part < 60 ? 60 * time_s + part : NAN;
    }
    return time_s;
}

/* A heading may give seconds as its unit; one that gives another is not recognised. */
static bool read_heading(Table *table, const TlCsvRow *row)
{
    static const char *const names[N_COLUMNS] = {
        [ONSET] = "onset|start|begin|from|time|start time",
        [DURATION] = "duration|length",
        [TEXT] = "text|annotation|description|label|comment|note|event|trial_type",
        [CHANNELS] = "channels|channel|ch_names",
        [ARTEFACT] = "artefact|artifact",
        [END] = "end|stop|to|end time",
    };
    for (size_t column = 0; column < N_COLUMNS; column++)
        table->positions[column] = SIZE_MAX;
    for (size_t i = row->n_cells; i-- > 0;) {
        g_auto(GStrv) name = tl_text_capture(
            row->cells[i], "^[# ]*(.*?)(?:[ _]*[(\\[ _](?:s|sec|seconds)[)\\]]?)?$", 1);
        for (size_t column = 0; name != NULL && column < N_COLUMNS; column++)
            if (tl_text_is_one_of(name[0], names[column]))
                table->positions[column] = i;
    }
    table->n_cells = row->n_cells;
    return table->positions[ONSET] != SIZE_MAX;
}

/* Without a heading the columns are onset and text, or Tracelight's own in their order. */
static void assume_columns(Table *table, const TlCsvRow *row)
{
    const bool timed = row->n_cells > 2 || (row->n_cells > 1 && parse_time_s(row->cells[1]) >= 0);
    for (size_t column = 0; column < N_COLUMNS; column++)
        table->positions[column] = column == ONSET || (timed && column != END) ? column : SIZE_MAX;
    if (!timed)
        table->positions[TEXT] = 1;
    table->n_cells = timed ? END : 2;
}

/* Without the apostrophe that keeps a spreadsheet from taking it for a formula. */
static const char *get_cell(const Table *table, const TlCsvRow *row, Column column)
{
    const size_t position = table->positions[column];
    const char *cell = position < row->n_cells ? row->cells[position] : "";
    return cell + (*cell == '\'' && tl_text_matches(cell, "^'+[-=+@]"));
}

static double read_duration_s(const Table *table, const TlCsvRow *row, double onset_s)
{
    const char *duration = get_cell(table, row, DURATION);
    const char *end = get_cell(table, row, END);
    if (*duration != '\0' && !tl_text_is_one_of(duration, "n/a|-1"))
        return parse_time_s(duration);
    return *end != '\0' ? parse_time_s(end) - onset_s : 0;
}

static bool read_artefact(const Table *table, const TlCsvRow *row, bool *artefact, GError **error)
{
    const char *cell = get_cell(table, row, ARTEFACT);
    /* Without the column, MNE's way to mark one counts. */
    *artefact = table->positions[ARTEFACT] == SIZE_MAX
                    ? tl_text_matches(get_cell(table, row, TEXT), "^bad(_|$)")
                    : tl_text_is_one_of(cell, "yes|y|true|1|x");
    return *artefact || *cell == '\0' || tl_text_is_one_of(cell, "no|n|false|0|n/a") ||
           tl_fail(error, TL_ERROR_DAMAGED, _("“%s” is neither yes nor no"), cell);
}

static TlAnnotation *read_row(const Table *table, const TlCsvRow *row, GError **error)
{
    for (size_t i = table->n_cells; i < row->n_cells; i++)
        if (*row->cells[i] != '\0')
            return tl_fail_null(error, TL_ERROR_DAMAGED,
                                _("There are more cells than columns; put a text that holds the "
                                  "delimiter in quotation marks"));
    const double end_s = table->recording->duration_s;
    const char *onset = get_cell(table, row, ONSET);
    const double onset_s = parse_time_s(onset);
    const double duration_s = read_duration_s(table, row, onset_s);
    if (isnan(onset_s))
        return tl_fail_null(error, TL_ERROR_DAMAGED,
                            _("“%s” is not a time from the start, such as 75.5 or 1:15.5"), onset);
    if (onset_s < 0 || onset_s > end_s + 1e-6)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s is outside the recording, which lasts %g s"), onset, end_s);
    if (!(duration_s >= 0))
        return tl_fail_null(error, TL_ERROR_DAMAGED,
                            _("The duration or the end is not a time after the start"));
    bool artefact;
    if (!read_artefact(table, row, &artefact, error))
        return NULL;
    g_auto(GStrv) channels =
        tl_annotation_parse_channels(get_cell(table, row, CHANNELS), table->recording, error);
    if (channels == NULL)
        return NULL;
    /* Rounding its two times may have taken one of our own just past the end. */
    const bool overruns = onset_s + duration_s > end_s + 2e-6;
    return tl_annotation_new(onset_s, overruns ? end_s - onset_s : duration_s,
                             get_cell(table, row, TEXT), (const char *const *)channels, artefact);
}

GPtrArray *tl_annotations_read_csv(const char *path, const TlRecording *recording, GError **error)
{
    g_autoptr(GPtrArray) rows = tl_csv_read(path, error);
    if (rows == NULL)
        return NULL;
    if (rows->len == 0)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: is empty"), path);
    Table table = {.recording = recording};
    /* Titles may stand above the heading. */
    guint start = 0;
    while (start + 1 < MIN(rows->len, MAX_TITLE_ROWS) &&
           !read_heading(&table, rows->pdata[start]) &&
           isnan(parse_time_s(((const TlCsvRow *)rows->pdata[start])->cells[0])))
        start++;
    const TlCsvRow *first = rows->pdata[start];
    const bool headed = read_heading(&table, first);
    if (!headed && (start > 0 || isnan(parse_time_s(first->cells[0]))))
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                            _("%s: is not a table of annotations: no column is headed “onset” or "
                              "“start”"),
                            path);
    if (!headed)
        assume_columns(&table, first);
    if (rows->len - start - headed > TL_MAX_ANNOTATIONS)
        return tl_fail_null(error, TL_ERROR_LIMIT, _("%s: has more than %d annotations"), path,
                            TL_MAX_ANNOTATIONS);
    g_autoptr(GPtrArray) set = tl_annotations_new();
    for (guint i = start + headed; i < rows->len; i++) {
        const TlCsvRow *row = rows->pdata[i];
        g_autoptr(GError) cause = NULL;
        TlAnnotation *annotation = read_row(&table, row, &cause);
        if (cause != NULL)
            return tl_fail_null(error, (TlError)cause->code, _("%s, line %zu: %s"), path, row->line,
                                cause->message);
        g_ptr_array_add(set, annotation);
    }
    tl_annotations_settle(set);
    return g_steal_pointer(&set);
}
