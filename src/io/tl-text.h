/* Bytes to text and text to numbers, whatever the locale. */
#pragma once

#include "tl-base.h"

/* A field of a binary header as trimmed UTF-8. It ends at a NUL or after `size` bytes; what is not
 * UTF-8 is read as Windows-1252, which contains Latin-1. */
char *tl_text_decode(const void *bytes, size_t size);
/* The same decoding of bytes with no NUL, untrimmed. */
void tl_text_append_decoded(GString *out, const uint8_t *bytes, size_t size);
/* Removes spaces of every kind from both ends, in place. */
char *tl_text_trim(char *text);
/* What follows `prefix`, matched in any letter case, or NULL. */
const char *tl_text_after(const char *text, const char *prefix);
/* Whether `text` is, in any letter case, one of the `words` joined by '|'. */
bool tl_text_is_one_of(const char *text, const char *words);
/* Whether a regular expression occurs in `text`, in any letter case. `pattern` is a literal. */
bool tl_text_matches(const char *text, const char *pattern);
/* What the first `count` groups of its first occurrence hold ("" if unused), or NULL. */
GStrv tl_text_capture(const char *text, const char *pattern, size_t count);
/* The finite number that is the whole of `text`, with a decimal point or comma; else NaN. */
double tl_text_number(const char *text);
/* Whether the whole of `text` is a whole number in [min, max]. */
bool tl_text_integer(const char *text, int64_t min, int64_t max, int64_t *value);
