/* The one place where a text file is decoded. */
#pragma once

#include "tl-file.h"
#include "tl-text.h"

/* Lines in UTF-8, UTF-16, UTF-32 or Windows-1252, ended by LF, CRLF or CR. */
typedef struct TlLines TlLines;

/* Neither copies its source, which must outlive it. */
TlLines *tl_lines_new(const TlFile *file);
TlLines *tl_lines_new_for_bytes(const uint8_t *bytes, size_t size, const char *name);
void tl_lines_free(TlLines *lines);
/* The next line in UTF-8, which the caller may change until the next call. NULL at the end, and
 * on a failure, which tl_lines_check() then reports. */
char *tl_lines_next(TlLines *lines);
bool tl_lines_check(const TlLines *lines, GError **error);
/* Ends the lines with a fault that their user found. */
void tl_lines_fail(TlLines *lines, GError *failure);
/* Lets a long line come in pieces that end at a space or a tab. */
void tl_lines_allow_pieces(TlLines *lines);
void tl_lines_rewind(TlLines *lines);
/* Of the line last returned, from 1. */
size_t tl_lines_number(const TlLines *lines);
/* A line that was read as Windows-1252 but seems to be in another code page, or 0. */
size_t tl_lines_foreign_line(const TlLines *lines);
/* The warning for such a line. */
char *tl_lines_doubt(size_t line);
const char *tl_lines_name(const TlLines *lines);

/* The trimmed lines of a header file that are not empty. */
GPtrArray *tl_lines_read_header(const TlFile *file, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlLines, tl_lines_free)
