/* Short texts: their encoding, spaces, patterns and numbers. */
#include "tl-text.h"

#include <math.h>

#define MAX_MATCHED_BYTES 1024

/* Windows-1252 differs from Latin-1 only in 0x80 to 0x9F. */
void tl_text_append_decoded(GString *out, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        /* A text that two programs have written to can be UTF-8 but for a stray byte. */
        const char *end = NULL;
        g_utf8_validate_len((const char *)bytes + i, size - i, &end);
        g_string_append_len(out, (const char *)bytes + i, end - ((const char *)bytes + i));
        i = (size_t)(end - (const char *)bytes);
        if (i == size)
            break;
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
    tl_text_append_decoded(text, bytes, length);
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

/* Patterns are compiled once and kept, by their address. */
static const GRegex *compile(const char *pattern)
{
    static GMutex mutex;
    static GHashTable *compiled;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
    if (compiled == NULL)
        compiled = g_hash_table_new(NULL, NULL);
    if (!g_hash_table_contains(compiled, pattern))
        g_hash_table_insert(compiled, (void *)pattern,
                            g_regex_new(pattern, G_REGEX_CASELESS, 0, NULL));
    return g_hash_table_lookup(compiled, pattern);
}

GStrv tl_text_capture(const char *text, const char *pattern, size_t count)
{
    /* Nothing that is matched is long, and backtracking on what is long would be slow. */
    g_autoptr(GMatchInfo) match = NULL;
    if (strnlen(text, MAX_MATCHED_BYTES) == MAX_MATCHED_BYTES || !g_utf8_validate(text, -1, NULL) ||
        !g_regex_match(compile(pattern), text, 0, &match))
        return NULL;
    GStrv groups = g_new0(char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        char *group = g_match_info_fetch(match, (int)i + 1);
        groups[i] = group != NULL ? group : g_strdup("");
    }
    return groups;
}

bool tl_text_matches(const char *text, const char *pattern)
{
    g_auto(GStrv) groups = tl_text_capture(text, pattern, 0);
    return groups != NULL;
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
