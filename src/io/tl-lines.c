/* Finds a text's encoding and cuts it into lines, a block at a time. */
#include "tl-lines.h"

#include "tl-limits.h"

#define BLOCK_BYTES (32 << 10)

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
    bool in_pieces;
    bool continued; /* the last piece did not end its line */
    size_t number;
    size_t foreign_line;
    GString *line;
    GError *failure;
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
    if (lines == NULL)
        return;
    g_string_free(lines->line, TRUE);
    g_clear_error(&lines->failure);
    g_free(lines);
}

void tl_lines_allow_pieces(TlLines *lines)
{
    lines->in_pieces = true;
}

void tl_lines_rewind(TlLines *lines)
{
    if (lines->file != NULL)
        lines->size = 0;
    lines->at = lines->number = lines->unit_bytes = 0;
    lines->file_offset = 0;
    g_clear_error(&lines->failure);
    lines->after_return = lines->continued = false;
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

/* Western words have an accent here and there; other scripts fill whole words with high bytes. */
static bool is_foreign(const char *raw)
{
    size_t run = 0;
    for (; *raw != '\0' && run < 4; raw++)
        run = (uint8_t)*raw >= 0x80 ? run + 1 : 0;
    return run == 4;
}

static char *finish_line(TlLines *lines, bool whole, GError **error)
{
    GString *line = lines->line;
    lines->number += !lines->continued;
    lines->continued = !whole;
    /* DOS ended files with Ctrl-Z, and a crash can leave a tail of NULs. */
    while (line->len > 0 && (line->str[line->len - 1] == 0x1A || line->str[line->len - 1] == 0))
        g_string_truncate(line, line->len - 1);
    if (strlen(line->str) != line->len)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: line %zu holds binary data, not text"),
                            lines->name, lines->number);
    if (!g_utf8_validate_len(line->str, line->len, NULL)) {
        g_autofree char *raw = g_strdup(line->str);
        lines->foreign_line = is_foreign(raw) ? lines->number : lines->foreign_line;
        tl_text_append_decoded(g_string_truncate(line, 0), (const uint8_t *)raw, strlen(raw));
    }
    return line->str;
}

static char *read_line(TlLines *lines, GError **error)
{
    GString *line = g_string_truncate(lines->line, 0);
    for (uint32_t previous = 0; line->len <= TL_MAX_LINE_BYTES;) {
        if ((lines->at == lines->size || lines->unit_bytes == 0) && !refill(lines, error))
            return NULL;
        if (lines->at == lines->size)
            return line->len > 0 ? finish_line(lines, true, error) : NULL;
        const uint32_t unit = take_unit(lines);
        const bool ends_crlf = lines->after_return && unit == '\n';
        lines->after_return = unit == '\r';
        if (ends_crlf)
            continue;
        if (unit == '\r' || unit == '\n')
            return finish_line(lines, true, error);
        if (lines->in_pieces && line->len > BLOCK_BYTES && (unit == ' ' || unit == '\t'))
            return finish_line(lines, false, error);
        if (lines->unit_bytes == 1)
            g_string_append_c(line, (char)unit);
        else
            append_wide(line, unit, previous);
        previous = unit;
    }
    return tl_fail_null(error, TL_ERROR_LIMIT, _("%s: line %zu is longer than the limit of %d MiB"),
                        lines->name, lines->number + 1, TL_MAX_LINE_BYTES >> 20);
}

char *tl_lines_next(TlLines *lines)
{
    return lines->failure == NULL ? read_line(lines, &lines->failure) : NULL;
}

bool tl_lines_check(const TlLines *lines, GError **error)
{
    if (lines->failure != NULL)
        g_propagate_error(error, g_error_copy(lines->failure));
    return lines->failure == NULL;
}

void tl_lines_fail(TlLines *lines, GError *failure)
{
    g_clear_error(&lines->failure);
    lines->failure = failure;
}

size_t tl_lines_number(const TlLines *lines)
{
    return lines->number;
}

size_t tl_lines_foreign_line(const TlLines *lines)
{
    return lines->foreign_line;
}

char *tl_lines_doubt(size_t line)
{
    return g_strdup_printf(
        _("Line %zu was read as Windows-1252. If its text looks wrong, save the file as UTF-8."),
        line);
}

const char *tl_lines_name(const TlLines *lines)
{
    return lines->name;
}

GPtrArray *tl_lines_read_header(const TlFile *file, GError **error)
{
    if (file->size > TL_MAX_HEADER_BYTES)
        return tl_fail_null(error, TL_ERROR_LIMIT,
                            _("%s: is larger than the limit of %d MiB for a header"), file->path,
                            TL_MAX_HEADER_BYTES >> 20);
    g_autoptr(TlLines) lines = tl_lines_new(file);
    g_autoptr(GPtrArray) kept = g_ptr_array_new_with_free_func(g_free);
    for (char *line; (line = tl_lines_next(lines)) != NULL;)
        if (*tl_text_trim(line) != '\0')
            g_ptr_array_add(kept, g_strdup(line));
    return tl_lines_check(lines, error) ? g_steal_pointer(&kept) : NULL;
}
