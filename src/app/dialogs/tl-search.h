/* Matching what is typed into a search field, letter case and accents aside. */
#pragma once

#include "tl-base.h"

/* The form in which texts and queries are compared. */
char *tl_search_fold(const char *text);
/* The folded words of a query. */
GStrv tl_search_words(const char *query);
/* Whether every word is somewhere in a folded text. */
bool tl_search_matches(const char *folded, GStrv words);
