/* Whole small tables in, and cells that are safe for spreadsheets out. */
#include "tl-csv.h"

#include "tl-limits.h"
#include "tl-rows.h"

#include <math.h>

#define DELIMITERS "\t;,|"

static void free_row(void *data)
{
    TlCsvRow *row = data;
    g_strfreev(row->cells);
    g_free(row);
}

/* A first line such as "a,b,c" settles the delimiter, whatever the texts below it hold. */
static void narrow_delimiters(TlLines *lines, char delimiters[sizeof DELIMITERS])
{
    const char *line = tl_lines_next(lines);
    g_auto(GStrv) found =
        line != NULL ? tl_text_capture(line, "^\\w+([\t;,|])\\w+(?:\\1\\w+)+$", 1) : NULL;
    g_strlcpy(delimiters, found != NULL ? found[0] : DELIMITERS, sizeof DELIMITERS);
    tl_lines_rewind(lines);
}

static GPtrArray *read_table(TlLines *lines, int64_t size, GError **error)
{
    g_autoptr(TlLines) owned = lines;
    if (size > TL_MAX_HEADER_BYTES)
        return tl_fail_null(error, TL_ERROR_LIMIT,
                            _("%s: is larger than the limit of %d MiB for a table"),
                            tl_lines_name(lines), TL_MAX_HEADER_BYTES >> 20);
    char delimiters[sizeof DELIMITERS];
    narrow_delimiters(lines, delimiters);
    g_autoptr(TlRows) rows = tl_rows_new(g_steal_pointer(&owned), delimiters);
    g_autoptr(GPtrArray) table = g_ptr_array_new_with_free_func(free_row);
    while (tl_rows_next(rows)) {
        TlCsvRow *row = g_new(TlCsvRow, 1);
        *row = (TlCsvRow){g_new0(char *, rows->n_cells + 1), rows->n_cells, rows->line};
        const size_t foreign = tl_lines_foreign_line(rows->lines);
        row->foreign = foreign >= row->line && foreign <= tl_lines_number(rows->lines);
        for (size_t i = 0; i < rows->n_cells; i++)
            row->cells[i] = g_strdup(rows->cells[i]);
        g_ptr_array_add(table, row);
    }
    return tl_lines_check(rows->lines, error) ? g_steal_pointer(&table) : NULL;
}

GPtrArray *tl_csv_parse(const uint8_t *bytes, size_t size, const char *name, GError **error)
{
    if (size >= 4 && (!memcmp(bytes, "PK\3\4", 4) || !memcmp(bytes, "\xD0\xCF\x11\xE0", 4)))
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                            _("%s: seems to be a spreadsheet workbook; save it as CSV"), name);
    return read_table(tl_lines_new_for_bytes(bytes, size, name), (int64_t)size, error);
}

GPtrArray *tl_csv_read(const char *path, GError **error)
{
    g_autoptr(TlFile) file = tl_file_open(path, error);
    if (file == NULL)
        return NULL;
    const size_t size = (size_t)MIN(file->size, TL_MAX_HEADER_BYTES + 1);
    g_autofree uint8_t *bytes = g_malloc(size + 1);
    return tl_file_read(file, 0, bytes, size, error) ? tl_csv_parse(bytes, size, path, error)
                                                     : NULL;
}

void tl_csv_append_text(GString *out, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autofree char *trimmed = tl_text_trim(g_strdup(valid));
    const bool formula =
        (*trimmed != '\0' && strchr("=+-@", *trimmed) != NULL) || *valid == '\t' || *valid == '\r';
    const bool quoted = formula || strpbrk(valid, DELIMITERS "\"\r\n") != NULL;
    if (quoted)
        g_string_append(out, formula ? "\"'" : "\"");
    for (const char *at = valid; *at != '\0'; at++) {
        if (*at == '"')
            g_string_append_c(out, '"');
        g_string_append_c(out, *at);
    }
    if (quoted)
        g_string_append_c(out, '"');
}

void tl_csv_append_number(GString *out, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    if (isfinite(value))
        g_string_append(out, g_ascii_formatd(text, sizeof text, "%.9g", value));
}
