/* Delimiters and quoting (RFC 4180, read leniently). */
#include "tl-rows.h"

#include "tl-limits.h"

#define LINES_TO_JUDGE 100

static bool is_delimiter(char c, char delimiter)
{
    return c == delimiter || (delimiter == ' ' && c == '\t');
}

static size_t count_delimiters(const char *line, char delimiter)
{
    size_t count = 0;
    bool quoted = false;
    for (const char *at = line; *at != '\0'; at++) {
        quoted ^= *at == '"';
        if (quoted || !is_delimiter(*at, delimiter))
            continue;
        /* Spaces delimit only between cells, and not where they pad another delimiter. */
        count += delimiter != ' ' ||
                 (at > line && !strchr(" \t,;|", at[-1]) && !strchr(",;|", at[strspn(at, " \t")]));
    }
    return count;
}

/* The most lines on which the delimiter occurs equally often. */
static size_t score_delimiter(const GPtrArray *sample, char delimiter)
{
    size_t counts[LINES_TO_JUDGE];
    size_t best = 0;
    for (size_t i = 0; i < sample->len; i++) {
        counts[i] = count_delimiters(sample->pdata[i], delimiter);
        size_t alike = 0;
        for (size_t j = 0; j <= i; j++)
            alike += counts[i] > 0 && counts[j] == counts[i];
        best = MAX(best, alike);
    }
    return best;
}

/* Excel's way to declare a delimiter, on the first line. */
static char declared_delimiter(const char *line)
{
    const char *rest = tl_text_after(line + (*line == '"'), "sep=");
    return rest != NULL && *rest != '\0' && strchr(",;|\t", *rest) ? *rest : '\0';
}

static char detect_delimiter(TlLines *lines, const char *delimiters)
{
    g_autoptr(GPtrArray) sample = g_ptr_array_new_with_free_func(g_free);
    for (const char *line; sample->len < LINES_TO_JUDGE && (line = tl_lines_next(lines));) {
        if (tl_lines_number(lines) == 1 && declared_delimiter(line) != '\0')
            return declared_delimiter(line);
        if (line[strspn(line, " \t")] != '\0')
            g_ptr_array_add(sample, g_strdup(line));
    }
    char best = *delimiters;
    size_t best_score = 0;
    for (const char *candidate = delimiters; *candidate != '\0'; candidate++) {
        /* A later candidate must win clearly: decimal commas and dates are just as regular. */
        const size_t score = score_delimiter(sample, *candidate);
        if (score > best_score + best_score / 2) {
            best = *candidate;
            best_score = score;
        }
    }
    return best;
}

TlRows *tl_rows_new(TlLines *lines, const char *delimiters)
{
    TlRows *rows = g_new0(TlRows, 1);
    rows->lines = lines;
    rows->delimiter = detect_delimiter(lines, delimiters);
    rows->text = g_string_new(NULL);
    rows->pointers = g_ptr_array_new();
    tl_lines_rewind(lines);
    return rows;
}

void tl_rows_free(TlRows *rows)
{
    if (rows == NULL)
        return;
    tl_lines_free(rows->lines);
    g_string_free(rows->text, TRUE);
    g_ptr_array_unref(rows->pointers);
    g_free(rows);
}

/* Copies a quoted cell, which may run over lines, and returns what follows its closing quote. */
static const char *take_quoted(TlRows *rows, const char *at)
{
    while (at != NULL && rows->text->len <= TL_MAX_LINE_BYTES) {
        if (*at == '"' && at[1] != '"')
            return at + 1;
        g_string_append_c(rows->text, *at == '\0' ? '\n' : *at);
        at = *at == '\0' ? tl_lines_next(rows->lines) : at + 1 + (*at == '"');
    }
    GError *failure = NULL;
    tl_set_error(&failure, TL_ERROR_DAMAGED,
                 _("%s: the quotation mark opened on line %zu is never closed"),
                 tl_lines_name(rows->lines), rows->line);
    tl_lines_fail(rows->lines, failure);
    return NULL;
}

/* Leaves the cells in `text`, each ended by a NUL. */
static bool split(TlRows *rows, const char *at)
{
    const char stops[] = {rows->delimiter, rows->delimiter == ' ' ? '\t' : '\0', '\0'};
    g_string_truncate(rows->text, 0);
    do {
        at += strspn(at, rows->delimiter == '\t' ? " " : " \t");
        if (*at == '"')
            at = take_quoted(rows, at + 1);
        if (at == NULL)
            return false;
        const size_t length = strcspn(at, stops);
        g_string_append_len(rows->text, at, (gssize)length);
        g_string_append_c(rows->text, '\0');
        at += length;
    } while (*at++ != '\0');
    return true;
}

bool tl_rows_next(TlRows *rows)
{
    for (const char *line; (line = tl_lines_next(rows->lines)) != NULL;) {
        rows->line = tl_lines_number(rows->lines);
        if (rows->line == 1 && declared_delimiter(line) != '\0')
            continue;
        if (!split(rows, line))
            return false;
        bool empty = true;
        g_ptr_array_set_size(rows->pointers, 0);
        for (char *cell = rows->text->str, *next; cell < rows->text->str + rows->text->len;
             cell = next) {
            next = cell + strlen(cell) + 1;
            g_ptr_array_add(rows->pointers, tl_text_trim(cell));
            empty &= *cell == '\0';
        }
        rows->cells = (char **)rows->pointers->pdata;
        rows->n_cells = rows->pointers->len;
        if (!empty)
            return true;
    }
    return false;
}

const char *tl_rows_cell(const TlRows *rows, size_t index)
{
    return index < rows->n_cells ? rows->cells[index] : "";
}
