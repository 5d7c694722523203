/* The recipes and models compiled into the program. */
#pragma once

#include "tl-base.h"

/* `folder` is "recipes" or "models". NULL if there is none of that name. */
GBytes *tl_bundle_get(const char *folder, const char *name);
/* The names, sorted. */
GStrv tl_bundle_list(const char *folder);
/* A bundled recipe's or model's title or notice in the user's language; any other text as it is. */
const char *tl_bundle_translate(const char *text);
/* Whether the text is one of those. */
bool tl_bundle_knows(const char *text);
