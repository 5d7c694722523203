/* What the parts of the reader of delimited text share. */
#pragma once

#include "tl-reader.h"
#include "tl-rows.h"

typedef enum {
    TL_COLUMN_SIGNAL,
    TL_COLUMN_TIME,
    TL_COLUMN_MARKER,
    TL_COLUMN_OTHER,
} TlColumnRole;

typedef struct {
    TlColumnRole role;
    char *label; /* NULL where the file gives none, as for the unit */
    char *unit;
} TlColumn;

typedef struct {
    const char *format;
    GPtrArray *titles; /* the rows above the data, each as one text */
    GPtrArray *sample; /* the first rows of data, as GStrv */
    size_t first_line; /* of the data */
    TlColumn *columns;
    size_t n_columns;
    bool named;          /* a row of the file names the columns */
    bool ragged;         /* rows may have cells past the columns */
    bool split_decimals; /* one column, which unquoted decimal commas cut in two */
    double rate_hz;      /* 0 if not stated */
    double nominal_hz;   /* the device's, if it is known; believed where the times roughly agree */
} TlTable;

/* Finds where the data start and what each column is. Leaves `rows` at the start of the text. */
TlTable *tl_table_survey(TlRecording *recording, const TlProbe *probe, TlRows *rows,
                         GError **error);
void tl_table_free(TlTable *table);
/* Applies what is known of the programs whose exports are recognised. */
bool tl_table_apply_dialect(TlTable *table, TlRecording *recording, GError **error);

bool tl_table_is_comment(const char *first_cell);
/* An empty cell, or a word for a missing value. */
bool tl_table_is_missing(const char *cell);
/* Seconds since 1970, or since midnight if there is no date; NaN for anything else. */
double tl_table_parse_clock(const char *cell);

/* Sets the rate, the spans and the start from the time column, which `times` describes, or NULL.
 * `unit` is that column's; "clock" stands for what tl_table_parse_clock() returns. */
bool tl_table_set_timing(TlRecording *recording, const TlLayout *times, const char *unit,
                         const TlTable *table, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTable, tl_table_free)
