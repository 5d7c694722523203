/* Numbers, times and lists of names from text fields. */
#include "tl-typed.h"

#include <math.h>

#define NAME_SEPARATORS ",;\t\r\n"

double tl_typed_number(const char *text)
{
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    if (!g_regex_match_simple("^([0-9]+[.,]?[0-9]*|[.,][0-9]+)$", trimmed, 0, 0) ||
        g_regex_match_simple("^[1-9][0-9]{0,2},[0-9]{3}$", trimmed, 0, 0))
        return NAN;
    return g_ascii_strtod(g_strdelimit(trimmed, ",", '.'), NULL);
}

double tl_typed_time_s(const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 3);
    double time_s = parts[0] != NULL ? 0 : NAN;
    for (size_t i = 0; parts[i] != NULL; i++) {
        /* After a colon a comma can only be a decimal one. */
        const double part = tl_typed_number(i > 0 ? g_strdelimit(parts[i], ",", '.') : parts[i]);
        time_s = i > 0 && part >= 60 ? NAN : 60 * time_s + part;
    }
    return time_s;
}

GStrv tl_typed_names(const char *text)
{
    g_auto(GStrv) parts =
        g_strsplit_set(text, strpbrk(text, NAME_SEPARATORS) != NULL ? NAME_SEPARATORS : " ", -1);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (size_t i = 0; parts[i] != NULL; i++)
        if (*g_strstrip(parts[i]) != '\0')
            g_strv_builder_add(names, parts[i]);
    return g_strv_builder_end(names);
}

char *tl_typed_from_number(double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, "%.9f", value);
    size_t length = strlen(text);
    while (text[length - 1] == '0')
        length--;
    return g_strndup(text, length - (text[length - 1] == '.'));
}
