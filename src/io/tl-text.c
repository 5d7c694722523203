/* Text encodings, line endings and numbers. */
#include "tl-text.h"

#include "tl-limits.h"

#include <math.h>

#define BLOCK_BYTES (32 << 10)

/* Windows-1252 differs from Latin-1 only in 0x80 to 0x9F. */
static void append_legacy(GString *out, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        g_autofree char *special =
            bytes[i] >= 0x80 && bytes[i] < 0xA0
                ? g_convert((const char *)&bytes[i], 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL)
                : NULL;
        if (special != NULL)
            g_string_append(out, special);
        else
            g_string_append_unichar(out, bytes[i]);
    }
}

char *tl_text_decode(const void *bytes, size_t size)
{
    const size_t length = size == 0 ? 0 : strnlen(bytes, size);
    GString *text = g_string_sized_new(length);
    if (g_utf8_validate_len(bytes, length, NULL))
        g_string_append_len(text, bytes, (gssize)length);
    else
        append_legacy(text, bytes, length);
    return tl_text_trim(g_string_free(text, FALSE));
}

static bool is_blank(const char *at)
{
    if ((uint8_t)*at < 0x80)
        return g_ascii_isspace(*at);
    const gunichar c = g_utf8_get_char(at);
    return g_unichar_isspace(c) || c == 0xFEFF || c == 0x200B;
}

char *tl_text_trim(char *text)
{
    const char *from = text;
    while (is_blank(from))
        from = g_utf8_next_char(from);
    const char *to = from + strlen(from);
    while (to > from && is_blank(g_utf8_prev_char(to)))
        to = g_utf8_prev_char(to);
    memmove(text, from, (size_t)(to - from));
    text[to - from] = '\0';
    return text;
}

const char *tl_text_after(const char *text, const char *prefix)
{
    const size_t length = strlen(prefix);
    return g_ascii_strncasecmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool tl_text_is_one_of(const char *text, const char *words)
{
    const size_t length = strlen(text);
    for (const char *word = words;; word++) {
        const size_t word_length = strcspn(word, "|");
        if (word_length == length && g_ascii_strncasecmp(word, text, length) == 0)
            return true;
        word += word_length;
        if (*word == '\0')
            return false;
    }
}

double tl_text_number(const char *text)
{
    char plain[80];
    size_t length = 0;
    if (g_str_has_prefix(text, "\u2212")) {
        plain[length++] = '-';
        text += strlen("\u2212");
    }
    for (; *text != '\0'; text++) {
        if (length + 1 == sizeof plain || (!g_ascii_isdigit(*text) && !strchr("+-.,eE", *text)))
            return NAN;
        plain[length++] = *text == ',' ? '.' : *text;
    }
    plain[length] = '\0';
    char *end = NULL;
    const double value = g_ascii_strtod(plain, &end);
    return length > 0 && *end == '\0' && isfinite(value) ? value : NAN;
}

bool tl_text_integer(const char *text, int64_t min, int64_t max, int64_t *value)
{
    const double number = tl_text_number(text);
    if (!(number >= (double)min && number <= (double)max) || number != floor(number))
        return false;
    *value = (int64_t)number;
    return true;
}

struct TlLines {
    const TlFile *file; /* or NULL, and then `bytes` is all of the text */
    const char *name;
    const uint8_t *bytes;
    size_t size;
    size_t at;
    int64_t file_offset;
    size_t unit_bytes; /* 0 until the encoding is known */
    bool big_endian;
    bool after_return;
    bool terminated;
    size_t number;
    GString *line;
    uint8_t block[BLOCK_BYTES];
};

TlLines *tl_lines_new_for_bytes(const uint8_t *bytes, size_t size, const char *name)
{
    TlLines *lines = g_new0(TlLines, 1);
    lines->name = name;
    lines->bytes = bytes;
    lines->size = size;
    lines->line = g_string_new(NULL);
    return lines;
}

TlLines *tl_lines_new(const TlFile *file)
{
    TlLines *lines = tl_lines_new_for_bytes(NULL, 0, file->path);
    lines->file = file;
    lines->bytes = lines->block;
    return lines;
}

void tl_lines_free(TlLines *lines)
{
    if (lines != NULL)
        g_string_free(lines->line, TRUE);
    g_free(lines);
}

void tl_lines_rewind(TlLines *lines)
{
    if (lines->file != NULL)
        lines->size = 0;
    lines->at = lines->number = lines->unit_bytes = 0;
    lines->file_offset = 0;
    lines->after_return = false;
}

static void detect_encoding(TlLines *lines)
{
    static const struct {
        const char *mark;
        size_t size;
        size_t unit_bytes;
        bool big_endian;
    } marks[] = {
        {"\xFF\xFE\0\0", 4, 4, false}, {"\0\0\xFE\xFF", 4, 4, true},  {"\xFF\xFE", 2, 2, false},
        {"\xFE\xFF", 2, 2, true},      {"\xEF\xBB\xBF", 3, 1, false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        if (lines->size >= marks[i].size && !memcmp(lines->bytes, marks[i].mark, marks[i].size)) {
            lines->at = marks[i].size;
            lines->unit_bytes = marks[i].unit_bytes;
            lines->big_endian = marks[i].big_endian;
            return;
        }
    }
    /* With no mark, UTF-16 shows as a NUL in every other byte of its digits and punctuation. */
    const size_t n = MIN(lines->size, 512);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < n; i++)
        zeros[i % 2] += lines->bytes[i] == 0;
    lines->big_endian = zeros[0] > zeros[1];
    lines->unit_bytes = MAX(zeros[0], zeros[1]) > n / 4 + MIN(zeros[0], zeros[1]) ? 2 : 1;
}

/* Leaves `at` == `size` only at the end of the text. */
static bool refill(TlLines *lines, GError **error)
{
    if (lines->at == lines->size && lines->file != NULL) {
        lines->at = 0;
        lines->size = (size_t)MIN(BLOCK_BYTES, lines->file->size - lines->file_offset);
        if (!tl_file_read(lines->file, lines->file_offset, lines->block, lines->size, error))
            return false;
        lines->file_offset += (int64_t)lines->size;
    }
    if (lines->unit_bytes == 0)
        detect_encoding(lines);
    return true;
}

static uint32_t take_unit(TlLines *lines)
{
    const size_t n = MIN(lines->unit_bytes, lines->size - lines->at);
    uint32_t unit = 0;
    for (size_t i = 0; i < n; i++)
        unit |= (uint32_t)lines->bytes[lines->at++] << (8 * (lines->big_endian ? n - 1 - i : i));
    return unit;
}

static void append_wide(GString *line, uint32_t unit, uint32_t previous)
{
    if (unit >> 10 == 0xD800 >> 10)
        return;
    if (unit >> 10 == 0xDC00 >> 10 && previous >> 10 == 0xD800 >> 10)
        unit = 0x10000 + ((previous & 0x3FF) << 10) + (unit & 0x3FF);
    g_string_append_unichar(line, g_unichar_validate(unit) ? unit : 0xFFFD);
}

static char *finish_line(TlLines *lines, GError **error)
{
    GString *line = lines->line;
    lines->number++;
    /* DOS ended files with Ctrl-Z, and a crash can leave a tail of NULs. */
    while (line->len > 0 && (line->str[line->len - 1] == 0x1A || line->str[line->len - 1] == 0))
        g_string_truncate(line, line->len - 1);
    if (strlen(line->str) != line->len)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: line %zu holds binary data, not text"),
                            lines->name, lines->number);
    if (!g_utf8_validate_len(line->str, line->len, NULL)) {
        g_autofree char *raw = g_strdup(line->str);
        append_legacy(g_string_truncate(line, 0), (const uint8_t *)raw, strlen(raw));
    }
    return line->str;
}

char *tl_lines_next(TlLines *lines, GError **error)
{
    GString *line = g_string_truncate(lines->line, 0);
    for (uint32_t previous = 0; line->len <= TL_MAX_LINE_BYTES;) {
        if ((lines->at == lines->size || lines->unit_bytes == 0) && !refill(lines, error))
            return NULL;
        lines->terminated = lines->at < lines->size;
        if (!lines->terminated)
            return line->len > 0 ? finish_line(lines, error) : NULL;
        const uint32_t unit = take_unit(lines);
        const bool ends_crlf = lines->after_return && unit == '\n';
        lines->after_return = unit == '\r';
        if (ends_crlf)
            continue;
        if (unit == '\r' || unit == '\n')
            return finish_line(lines, error);
        if (lines->unit_bytes == 1)
            g_string_append_c(line, (char)unit);
        else
            append_wide(line, unit, previous);
        previous = unit;
    }
    return tl_fail_null(error, TL_ERROR_LIMIT, _("%s: line %zu is longer than the limit of %d MiB"),
                        lines->name, lines->number + 1, TL_MAX_LINE_BYTES >> 20);
}

size_t tl_lines_number(const TlLines *lines)
{
    return lines->number;
}

bool tl_lines_terminated(const TlLines *lines)
{
    return lines->terminated;
}

const char *tl_lines_name(const TlLines *lines)
{
    return lines->name;
}
