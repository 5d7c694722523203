/* Small tables as people save them: any common encoding, line ending and delimiter. */
#pragma once

#include "tl-base.h"

/* Excel reads a file as UTF-8 only if it begins so. */
#define TL_CSV_BYTE_ORDER_MARK "\xEF\xBB\xBF"

typedef struct {
    GStrv cells; /* UTF-8, unquoted and trimmed */
    size_t n_cells;
    size_t line;  /* from 1, for messages */
    bool foreign; /* read as Windows-1252, but it seems to be in another code page */
} TlCsvRow;

/* Every row that is not empty, as TlCsvRow. `name` is for messages. */
GPtrArray *tl_csv_parse(const uint8_t *bytes, size_t size, const char *name, GError **error);
GPtrArray *tl_csv_read(const char *path, GError **error);

/* Appends `text` as one cell, quoted as needed, in a form no spreadsheet takes for a formula. */
void tl_csv_append_text(GString *out, const char *text);
/* With a point in every locale; nothing if it is not finite. */
void tl_csv_append_number(GString *out, double value);
