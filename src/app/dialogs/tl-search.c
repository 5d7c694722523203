/* Folds texts by Unicode decomposition. */
#include "tl-search.h"

char *tl_search_fold(const char *text)
{
    if (g_str_is_ascii(text))
        return g_ascii_strdown(text, -1);
    g_autofree char *lower = g_utf8_casefold(text, -1);
    g_autofree char *apart = g_utf8_normalize(lower, -1, G_NORMALIZE_ALL);
    GString *folded = g_string_new(NULL);
    for (const char *at = apart; *at != '\0'; at = g_utf8_next_char(at))
        if (!g_unichar_ismark(g_utf8_get_char(at)))
            g_string_append_unichar(folded, g_utf8_get_char(at));
    return g_string_free(folded, FALSE);
}

GStrv tl_search_words(const char *query)
{
    g_autofree char *folded = tl_search_fold(query);
    return g_strsplit(folded, " ", -1);
}

bool tl_search_matches(const char *folded, GStrv words)
{
    for (size_t i = 0; words[i] != NULL; i++)
        if (strstr(folded, words[i]) == NULL)
            return false;
    return true;
}
