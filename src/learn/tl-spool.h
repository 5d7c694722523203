/* Rows of floats kept on disk, so that memory does not grow with a cohort. */
#pragma once

#include "tl-base.h"

/* The file is private, has no name and vanishes with the program. Any thread may use it. */
typedef struct TlSpool TlSpool;

TlSpool *tl_spool_new(size_t row_size, GError **error);
void tl_spool_free(TlSpool *spool);

/* What is free on its disk. */
uint64_t tl_spool_room_bytes(const TlSpool *spool);

/* Sets aside `count` consecutive rows and returns the first. */
size_t tl_spool_reserve(TlSpool *spool, size_t count);
bool tl_spool_write(TlSpool *spool, size_t row, const float *values, GError **error);
bool tl_spool_read(const TlSpool *spool, size_t row, float *values, GError **error);
