/* The dimensions of a row-major array. */
#pragma once

#include "tl-base.h"

#define TL_MAX_RANK 6

typedef struct {
    int32_t rank;
    int64_t dims[TL_MAX_RANK];
} TlShape;

/* The number of elements; 1 at rank 0. SIZE_MAX if a dimension is negative or it overflows. */
size_t tl_shape_size(const TlShape *shape);
bool tl_shape_equal(const TlShape *a, const TlShape *b);

/* `shape`, of rank below TL_MAX_RANK, behind a new first dimension. */
TlShape tl_shape_prepend(const TlShape *shape, int64_t count);
TlShape tl_shape_drop_first(const TlShape *shape);

/* For messages: "1 × 360 × 360", with "?" for a negative (free) dimension. */
char *tl_shape_to_string(const TlShape *shape);
