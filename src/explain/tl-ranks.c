/* Spearman's rank correlation. */
#include "tl-ranks.h"

#include <math.h>

static int compare_descending(const void *first, const void *second, void *user_data)
{
    const double *values = user_data;
    const double a = values[*(const size_t *)first], b = values[*(const size_t *)second];
    return (a < b) - (a > b);
}

void tl_order_descending(const double *values, size_t *order, size_t count)
{
    /* GLib's sort is stable. */
    g_qsort_with_data(order, (int)count, sizeof *order, compare_descending, (void *)values);
}

/* Ranks less their mean. */
static double *centred_ranks(const double *values, size_t count)
{
    g_autofree size_t *order = g_new(size_t, count);
    double *ranks = g_new0(double, count);
    for (size_t i = 0; i < count; i++)
        order[i] = i;
    tl_order_descending(values, order, count);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && values[order[end]] == values[order[first]];)
            end++;
        for (size_t i = first; i < end; i++)
            ranks[order[i]] = ((double)(first + end) - (double)count) / 2;
    }
    return ranks;
}

double tl_rank_correlation(const double *a, const double *b, size_t count)
{
    g_autofree double *x = centred_ranks(a, count);
    g_autofree double *y = centred_ranks(b, count);
    double xx = 0, yy = 0, xy = 0;
    for (size_t i = 0; i < count; i++) {
        xx += x[i] * x[i];
        yy += y[i] * y[i];
        xy += x[i] * y[i];
    }
    return xx > 0 && yy > 0 ? xy / sqrt(xx * yy) : NAN;
}
