/* Runs cascades of second-order sections with zero phase. */
#include "tl-filter.h"

#include <math.h>

#define SETTLED 1e-6

/* Each output waits for the last, so rows are filtered side by side to keep the core busy. */
#define ROWS_AT_ONCE 4
typedef double Column __attribute__((vector_size(ROWS_AT_ONCE * sizeof(double)), aligned(8)));

static double pole_radius(const TlBiquad *section)
{
    double discriminant = section->a1 * section->a1 - 4 * section->a2;
    return discriminant < 0 ? sqrt(section->a2) : (fabs(section->a1) + sqrt(discriminant)) / 2;
}

size_t tl_filter_settling_samples(const TlFilter *filter)
{
    double slowest = 0;
    for (size_t i = 0; i < filter->n_sections; i++)
        slowest = fmax(slowest, pole_radius(&filter->sections[i]));
    /* A pole can round onto the unit circle when the cutoff is a billionth of the rate. */
    double decay = slowest > 0 ? log(SETTLED) / log(fmin(slowest, 1 - 1e-8)) : 0;
    return (size_t)ceil(decay) + 2 * filter->n_sections;
}

/* SciPy's default: three times the number of taps in the whole cascade. */
static size_t padding_samples(const TlFilter *filter)
{
    size_t short_above = 0, short_below = 0;
    for (size_t i = 0; i < filter->n_sections; i++) {
        short_above += filter->sections[i].b2 == 0;
        short_below += filter->sections[i].a2 == 0;
    }
    return 3 * (2 * filter->n_sections + 1 - MIN(short_above, short_below));
}

/* Transposed direct form II, started as if the first value had always been there. That value is
 * taken out and passed round at the gain for 0 Hz, so a constant row stays exactly constant. */
static void run_section(TlBiquad section, Column *first, ptrdiff_t step, size_t count)
{
    Column level = *first;
    Column passed =
        level * ((section.b0 + section.b1 + section.b2) / (1 + section.a1 + section.a2));
    Column near = {0}, far = {0};
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
        Column x = first[i * step] - level;
        Column y = section.b0 * x + near;
        near = section.b1 * x + far - section.a1 * y;
        far = section.b2 * x - section.a2 * y;
        first[i * step] = y + passed;
    }
}

/* `columns` has room for `padding` more on each side, where the ends are reflected oddly. */
static void run_both_ways(const TlFilter *filter, Column *columns, size_t count, size_t padding)
{
    Column *last = columns + count - 1;
    for (size_t i = 1; i <= padding; i++) {
        *(columns - i) = 2 * *columns - columns[i];
        last[i] = 2 * *last - *(last - i);
    }
    for (size_t i = 0; i < filter->n_sections; i++)
        run_section(filter->sections[i], columns - padding, 1, count + 2 * padding);
    for (size_t i = 0; i < filter->n_sections; i++)
        run_section(filter->sections[i], last + padding, -1, count + 2 * padding);
}

void tl_filter_run(const TlFilter *filter, double *rows, size_t n_rows, size_t n_samples)
{
    if (filter->n_sections == 0 || n_samples == 0)
        return;
    size_t padding = MIN(padding_samples(filter), n_samples - 1);
    g_autofree Column *padded = g_new(Column, n_samples + 2 * padding);
    Column *columns = padded + padding;
    for (size_t first = 0; first < n_rows; first += ROWS_AT_ONCE) {
        /* Spare lanes repeat the last row. */
        double *lanes[ROWS_AT_ONCE];
        for (size_t r = 0; r < ROWS_AT_ONCE; r++)
            lanes[r] = rows + MIN(first + r, n_rows - 1) * n_samples;
        for (size_t t = 0; t < n_samples; t++)
            columns[t] = (Column){lanes[0][t], lanes[1][t], lanes[2][t], lanes[3][t]};
        run_both_ways(filter, columns, n_samples, padding);
        for (size_t r = 0; r < ROWS_AT_ONCE; r++)
            for (size_t t = 0; t < n_samples; t++)
                lanes[r][t] = columns[t][r];
    }
}
