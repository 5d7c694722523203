/* Reads a small file whole. */
#pragma once

#include "tl-base.h"

/* Refuses, before allocating, what is not a regular file or is larger than `max_size`. */
GBytes *tl_read_file(const char *path, size_t max_size, GError **error);
