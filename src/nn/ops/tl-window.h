/* The geometry of a window that slides over one or two axes. */
#pragma once

#include "tl-operator.h"

#define TL_SLIDE_NONE ((TlSlide){.kernel = 1, .stride = 1, .dilation = 1})

/* The axes after rows and channels. With only one, the height is 1. */
typedef struct {
    int64_t height, width;
} TlPlane;

typedef struct {
    int64_t first, end;
} TlRange;

TlPlane tl_plane_of(const TlShape *shape);

/* Whether `input` is rows, channels and then one or two axes. */
bool tl_window_check_rank(const TlShape *input, GError **error);
/* Whether its settings are in range. Nothing overflows on a slide that passes. */
bool tl_slide_check(const TlSlide *slide, GError **error);
/* Pads so that `length` gives ceil(length / stride) windows. An odd element goes after. */
void tl_slide_pad_same(TlSlide *slide, int64_t length);
/* The shape function of a pool, and but for the channels of a convolution. */
bool tl_window_shape(TlCall *call, GError **error);

/* The i below `count` for which 0 <= start + i step < length. */
static inline TlRange tl_range_inside(int64_t start, int64_t step, int64_t count, int64_t length)
{
    const int64_t first = start >= 0 ? 0 : MIN((step - 1 - start) / step, count);
    const int64_t end =
        start + (count - 1) * step < length ? count : (length - start + step - 1) / step;
    return (TlRange){first, MAX(end, first)};
}
