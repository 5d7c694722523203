/* The one place where bytes become text, and text becomes numbers, whatever the locale. */
#pragma once

#include "tl-file.h"

/* A field of a binary header as trimmed UTF-8. It ends at a NUL or after `size` bytes; what is not
 * UTF-8 is read as Windows-1252, which contains Latin-1. */
char *tl_text_decode(const void *bytes, size_t size);
/* Removes spaces of every kind from both ends, in place. */
char *tl_text_trim(char *text);
/* What follows `prefix`, matched in any letter case, or NULL. */
const char *tl_text_after(const char *text, const char *prefix);
/* Whether `text` is, in any letter case, one of the `words` joined by '|'. */
bool tl_text_is_one_of(const char *text, const char *words);
/* The finite number that is the whole of `text`, with a decimal point or comma; else NaN. */
double tl_text_number(const char *text);
/* Whether the whole of `text` is a whole number in [min, max]. */
bool tl_text_integer(const char *text, int64_t min, int64_t max, int64_t *value);

/* Lines in UTF-8, UTF-16, UTF-32 or Windows-1252, ended by LF, CRLF or CR. */
typedef struct TlLines TlLines;

/* Neither copies its source, which must outlive it. */
TlLines *tl_lines_new(const TlFile *file);
TlLines *tl_lines_new_for_bytes(const uint8_t *bytes, size_t size, const char *name);
void tl_lines_free(TlLines *lines);
/* The next line in UTF-8, which the caller may change until the next call. NULL at the end, or
 * with *error set. */
char *tl_lines_next(TlLines *lines, GError **error);
void tl_lines_rewind(TlLines *lines);
/* Of the line last returned, from 1. */
size_t tl_lines_number(const TlLines *lines);
/* Whether the line last returned had a line ending. */
bool tl_lines_terminated(const TlLines *lines);
const char *tl_lines_name(const TlLines *lines);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlLines, tl_lines_free)
