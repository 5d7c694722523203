/* Runs cascades of second-order sections with zero phase. */
#include "tl-filter.h"

#include <math.h>

#define SETTLED 1e-6

/* Each output waits for the last, so rows are filtered side by side to keep the core busy. */
#define PAIRS_AT_ONCE 3
#define ROWS_AT_ONCE (2 * PAIRS_AT_ONCE)
typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8)));
typedef struct {
    Pair pairs[PAIRS_AT_ONCE];
} Column;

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
    return MAX((size_t)ceil(decay) + 2 * filter->n_sections, filter->fir.reach);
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
    const Column level = *first;
    const double gain = (section.b0 + section.b1 + section.b2) / (1 + section.a1 + section.a2);
    Pair near[PAIRS_AT_ONCE] = {0}, far[PAIRS_AT_ONCE] = {0};
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
#pragma GCC unroll 4
        for (size_t p = 0; p < PAIRS_AT_ONCE; p++) {
            const Pair x = first[i * step].pairs[p] - level.pairs[p];
            const Pair y = section.b0 * x + near[p];
            near[p] = section.b1 * x + far[p] - section.a1 * y;
            far[p] = section.b2 * x - section.a2 * y;
            first[i * step].pairs[p] = y + level.pairs[p] * gain;
        }
    }
}

/* `columns` has room for `padding` more on each side, where the ends are reflected oddly. */
static void run_both_ways(const TlFilter *filter, Column *columns, size_t count, size_t padding)
{
    Column *last = columns + count - 1;
    for (size_t i = 1; i <= padding; i++)
        for (size_t p = 0; p < PAIRS_AT_ONCE; p++) {
            (columns - i)->pairs[p] = 2 * columns->pairs[p] - columns[i].pairs[p];
            last[i].pairs[p] = 2 * last->pairs[p] - (last - i)->pairs[p];
        }
    for (size_t i = 0; i < filter->n_sections; i++)
        run_section(filter->sections[i], columns - padding, 1, count + 2 * padding);
    for (size_t i = 0; i < filter->n_sections; i++)
        run_section(filter->sections[i], last + padding, -1, count + 2 * padding);
}

static void run_sections(const TlFilter *filter, double *rows, size_t n_rows, size_t n_samples)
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
            for (size_t p = 0; p < PAIRS_AT_ONCE; p++)
                columns[t].pairs[p] = (Pair){lanes[2 * p][t], lanes[2 * p + 1][t]};
        run_both_ways(filter, columns, n_samples, padding);
        for (size_t t = 0; t < n_samples; t++)
            for (size_t r = 0; r < ROWS_AT_ONCE; r++)
                lanes[r][t] = columns[t].pairs[r / 2][r % 2];
    }
}

void tl_filter_run(const TlFilter *filter, double *rows, size_t n_rows, size_t n_samples)
{
    run_sections(filter, rows, n_rows, n_samples);
    tl_fir_run(&filter->fir, rows, n_rows, n_samples);
}
