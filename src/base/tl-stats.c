/* Quantiles by sorting. */
#include "tl-stats.h"

#include <math.h>

static int compare_doubles(const void *a, const void *b)
{
    const double x = *(const double *)a;
    const double y = *(const double *)b;
    return (x > y) - (x < y);
}

double tl_quantile(double *values, size_t count, double fraction)
{
    if (count == 0)
        return NAN;
    qsort(values, count, sizeof *values, compare_doubles);
    const double position = fraction * (double)(count - 1);
    const size_t below = (size_t)position;
    const size_t above = MIN(below + 1, count - 1);
    return values[below] + (position - (double)below) * (values[above] - values[below]);
}
