/* A table of plain text that stays quick with thousands of rows. */
#pragma once

#include "tl-base.h"

#include <gtk/gtk.h>

/* Activated with the path of a clicked row, as a byte string. */
#define TL_ACTION_OPEN_RECORDING "cohort.open-recording"

typedef struct {
    const char *title; /* NULL leaves the column out */
    bool numeric;
    bool keep_end; /* if cut short, as names that differ only in a number should be */
} TlColumn;

GListStore *tl_text_rows_new(void);
/* `cells` is NULL-terminated, with one for each column. A `flagged` row's first cell stands out.
 * `path` is the recording that a click opens, or NULL. */
void tl_text_rows_add(GListStore *rows, const char *const *cells, bool flagged, const char *path);

/* Takes over `rows`. `title` is its accessible label. */
GtkWidget *tl_text_table_new(const char *title, const TlColumn *columns, size_t n_columns,
                             GListStore *rows);
