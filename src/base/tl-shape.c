/* Arithmetic on array dimensions. */
#include "tl-shape.h"

size_t tl_shape_size(const TlShape *shape)
{
    size_t size = 1;
    for (int32_t i = 0; i < shape->rank; i++)
        if (shape->dims[i] < 0 || !g_size_checked_mul(&size, size, (size_t)shape->dims[i]))
            return SIZE_MAX;
    return size;
}

bool tl_shape_equal(const TlShape *a, const TlShape *b)
{
    return a->rank == b->rank && memcmp(a->dims, b->dims, a->rank * sizeof a->dims[0]) == 0;
}

TlShape tl_shape_prepend(const TlShape *shape, int64_t count)
{
    g_assert(shape->rank < TL_MAX_RANK);
    TlShape longer = {shape->rank + 1, {count}};
    memcpy(longer.dims + 1, shape->dims, shape->rank * sizeof shape->dims[0]);
    return longer;
}

TlShape tl_shape_drop_first(const TlShape *shape)
{
    TlShape shorter = {MAX(shape->rank - 1, 0), {0}};
    memcpy(shorter.dims, shape->dims + 1, shorter.rank * sizeof shape->dims[0]);
    return shorter;
}

char *tl_shape_to_string(const TlShape *shape)
{
    GString *text = g_string_new(shape->rank == 0 ? "1" : "");
    for (int32_t i = 0; i < shape->rank; i++) {
        if (i > 0)
            g_string_append(text, " × ");
        if (shape->dims[i] < 0)
            g_string_append_c(text, '?');
        else
            g_string_append_printf(text, "%" G_GINT64_FORMAT, shape->dims[i]);
    }
    return g_string_free(text, FALSE);
}
