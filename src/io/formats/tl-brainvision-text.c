/* BrainVision's marker files and ASCII data. */
#include "tl-brainvision.h"

#include <math.h>

GStrv tl_brainvision_split(const char *list, size_t count)
{
    GStrv fields = g_new0(char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        const size_t length = strcspn(list, ",");
        GString *field = g_string_new_len(list, (gssize)length);
        g_string_replace(field, "\\1", ",", 0);
        fields[i] = tl_text_trim(g_string_free(field, FALSE));
        list += length + (list[length] == ',');
    }
    return fields;
}

/* YYYYMMDDhhmmssuuuuuu */
static GDateTime *parse_date(const char *text)
{
    g_auto(GStrv) parts =
        tl_text_capture(text, "^([0-9]{4})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{8})$", 6);
    if (parts == NULL)
        return NULL;
    double n[6];
    for (size_t i = 0; i < G_N_ELEMENTS(n); i++)
        n[i] = tl_text_number(parts[i]);
    return tl_reader_date((int64_t)n[0], (int64_t)n[1], (int64_t)n[2],
                          n[3] * 3600 + n[4] * 60 + n[5] / 1e6);
}

/* type,description,position,points,channel,date. Positions count from 1. */
static bool read_marker(TlRecording *recording, const char *list, GError **error)
{
    g_auto(GStrv) fields = tl_brainvision_split(list, 6);
    const double rate_hz = recording->channels[0].rate_hz;
    const double onset_s = (tl_text_number(fields[2]) - 1) / rate_hz;
    if (tl_text_is_one_of(fields[0], "New Segment")) {
        tl_reader_add_break(recording, onset_s);
        if (onset_s == 0 && recording->start == NULL)
            recording->start = parse_date(fields[5]);
    }
    g_autofree char *text = g_strconcat(fields[0], "/", fields[1], NULL);
    return tl_reader_add_event(recording, onset_s, tl_text_number(fields[3]) / rate_hz, text,
                               TL_EVENT_ANNOTATION, error);
}

/* Markers are known by their keys alone, so the first line and the sections may be missing. */
bool tl_brainvision_read_markers(TlRecording *recording, const TlFile *markers, GError **error)
{
    g_autoptr(TlLines) lines = tl_lines_new(markers);
    for (char *line; (line = tl_lines_next(lines)) != NULL;) {
        const char *number = tl_text_after(tl_text_trim(line), "Mk");
        const char *equals = number != NULL ? number + strspn(number, "0123456789 ") : "";
        if (*equals == '=' && !read_marker(recording, equals + 1, error))
            return false;
    }
    g_autoptr(GError) failure = NULL;
    if (!tl_lines_check(lines, &failure))
        tl_reader_warn(recording, _("Not all markers were read: %s"), failure->message);
    return true;
}

/* The numbers of a text, counted by row: a sample if multiplexed, else a channel. */
typedef struct {
    const TlBrainVisionShape *shape;
    TlLines *lines;
    TlFile *scratch;
    size_t line; /* of the current row */
    int64_t n_rows;
    int64_t n_cells; /* of the current row, the skipped ones included */
    int64_t width;   /* numbers a row; 0 until the first row sets it */
} Numbers;

static bool end_row(Numbers *numbers, GError **error)
{
    const int64_t count = numbers->n_cells - numbers->shape->skip_columns;
    if (numbers->n_cells == 0)
        return true;
    if (numbers->width == 0)
        numbers->width = MAX(count, 1);
    numbers->n_cells = 0;
    numbers->n_rows += count == numbers->width;
    return count == numbers->width ||
           tl_fail(error, TL_ERROR_DAMAGED, _("%s: line %zu has %lld numbers instead of %lld"),
                   tl_lines_name(numbers->lines), numbers->line, (long long)MAX(count, 0),
                   (long long)numbers->width);
}

static bool read_piece(Numbers *numbers, char *piece, GError **error)
{
    char *rest = NULL;
    for (char *cell = strtok_r(piece, " \t;", &rest); cell; cell = strtok_r(NULL, " \t;", &rest)) {
        if (numbers->n_cells++ < numbers->shape->skip_columns)
            continue;
        const double value = tl_text_number(cell);
        if (isnan(value) && !tl_text_is_one_of(cell, "nan|-nan"))
            return tl_fail(error, TL_ERROR_DAMAGED, _("%s: line %zu: “%.40s” is not a number"),
                           tl_lines_name(numbers->lines), numbers->line, cell);
        if (!tl_scratch_append(numbers->scratch, &value, sizeof value, error))
            return false;
    }
    return true;
}

bool tl_brainvision_read_text(TlRecording *recording, const TlFile *data,
                              const TlBrainVisionShape *shape, GError **error)
{
    const int64_t n_channels = (int64_t)recording->n_channels;
    g_autoptr(TlLines) lines = tl_lines_new(data);
    tl_lines_allow_pieces(lines);
    Numbers numbers = {shape, lines, tl_reader_new_scratch(recording, error),
                       .width = shape->multiplexed ? n_channels : 0};
    if (numbers.scratch == NULL)
        return false;
    for (char *piece; (piece = tl_lines_next(lines)) != NULL;) {
        if ((int64_t)tl_lines_number(lines) <= shape->skip_lines ||
            piece[strspn(piece, " \t")] == '\0')
            continue;
        if (tl_lines_number(lines) != numbers.line && !end_row(&numbers, error))
            return false;
        numbers.line = tl_lines_number(lines);
        if (!read_piece(&numbers, piece, error))
            return false;
    }
    if (!tl_lines_check(lines, error) || !tl_scratch_flush(numbers.scratch, error))
        return false;
    const bool cut = !end_row(&numbers, NULL);
    if (!shape->multiplexed && (cut || numbers.n_rows != n_channels))
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("%s: is truncated or damaged: it has %lld whole lines for %lld channels"),
                       data->path, (long long)numbers.n_rows, (long long)n_channels);
    const int64_t count = shape->multiplexed ? numbers.n_rows : numbers.width;
    const int64_t declared = shape->declared_samples > 0 ? shape->declared_samples : count + cut;
    if (declared != count)
        tl_reader_warn_length(recording, declared, count);
    tl_reader_set_matrix(recording, numbers.scratch, TL_SAMPLE_FLOAT64, shape->multiplexed,
                         TL_HOST_IS_BIG_ENDIAN, count);
    return true;
}
