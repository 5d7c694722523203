/* Splits delimited text into rows of cells, one row at a time. */
#pragma once

#include "tl-lines.h"

typedef struct {
    char **cells; /* unquoted and trimmed; valid until the next row is read */
    size_t n_cells;
    size_t line;    /* where the row starts */
    char delimiter; /* ' ' stands for any run of spaces and tabs */
    TlLines *lines;
    GString *text;
    GPtrArray *pointers;
} TlRows;

/* Takes `lines` and finds which of `delimiters` they use; of equals, the first. */
TlRows *tl_rows_new(TlLines *lines, const char *delimiters);
void tl_rows_free(TlRows *rows);
/* Moves to the next row that is not empty. When there is none, ask tl_lines_check(). */
bool tl_rows_next(TlRows *rows);
/* The cell, or "" if the row is shorter. */
const char *tl_rows_cell(const TlRows *rows, size_t index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRows, tl_rows_free)
