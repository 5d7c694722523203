/* The recipes and models compiled into the program. */
#pragma once

#include "tl-base.h"

/* `folder` is "recipes" or "models". NULL if there is none of that name. */
GBytes *tl_bundle_get(const char *folder, const char *name);
/* The names, sorted. */
GStrv tl_bundle_list(const char *folder);
