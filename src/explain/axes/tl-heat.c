/* Reduces and quantises grids of relevance. */
#include "tl-heat.h"

#include <math.h>

#define LEVELS 127

TlHeat *tl_heat_new(const float *values, size_t n_rows, size_t n_columns)
{
    const size_t count = n_rows * n_columns;
    TlHeat *heat = g_malloc0(sizeof *heat + count);
    heat->n_rows = (uint32_t)n_rows;
    heat->n_columns = (uint32_t)n_columns;
    float peak = 0;
    for (size_t i = 0; i < count; i++)
        peak = MAX(fabsf(values[i]), peak);
    if (!isnormal(peak))
        return heat;

    int8_t *restrict cells = heat->cells;
    for (size_t i = 0; i < count; i++) {
        const float level = LEVELS * sqrtf(fabsf(values[i]) / peak) + 0.5F;
        cells[i] = (int8_t)copysignf(level, values[i]);
    }
    size_t histogram[LEVELS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        histogram[ABS(cells[i])]++;
    /* Empty cells do not count, or a sparse map would have a scale of zero. */
    size_t level = LEVELS;
    for (size_t above = histogram[level]; above * 200 < count - histogram[0];)
        above += histogram[--level];
    heat->peak = peak;
    heat->strong = peak * (float)(level * level) / (LEVELS * LEVELS);
    return heat;
}

/* Item `index` of `n_items` starts in `*bin` of `n_bins`; returns the share that lies in it. */
static float locate_item(size_t index, size_t n_items, size_t n_bins, size_t *bin)
{
    *bin = index * n_bins / n_items;
    const size_t room = (*bin + 1) * n_items - index * n_bins;
    return room >= n_bins ? 1 : (float)room / (float)n_bins;
}

void tl_add_binned(float *bins, size_t n_bins, const float *values, size_t n_values)
{
    if (n_values % n_bins == 0) {
        const size_t width = n_values / n_bins;
        for (size_t offset = 0; offset < width; offset++)
            for (size_t bin = 0; bin < n_bins; bin++)
                bins[bin] += values[bin * width + offset];
        return;
    }
    for (size_t i = 0; i < n_values; i++) {
        size_t bin = 0;
        const float share = locate_item(i, n_values, n_bins, &bin);
        bins[bin] += share * values[i];
        if (share < 1)
            bins[bin + 1] += (1 - share) * values[i];
    }
}

static void add_scaled(float *restrict sum, const float *restrict row, float factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum[i] += factor * row[i];
}

TlHeat *tl_heat_new_reduced(const float *values, size_t n_rows, size_t n_columns, size_t to_rows,
                            size_t to_columns)
{
    g_autofree float *shorter = g_new0(float, to_rows *n_columns);
    for (size_t row = 0; row < n_rows; row++) {
        size_t bin = 0;
        const float share = locate_item(row, n_rows, to_rows, &bin);
        add_scaled(shorter + bin * n_columns, values + row * n_columns, share, n_columns);
        if (share < 1)
            add_scaled(shorter + (bin + 1) * n_columns, values + row * n_columns, 1 - share,
                       n_columns);
    }
    g_autofree float *reduced = g_new0(float, to_rows *to_columns);
    for (size_t row = 0; row < to_rows; row++)
        tl_add_binned(reduced + row * to_columns, to_columns, shorter + row * n_columns, n_columns);
    return tl_heat_new(reduced, to_rows, to_columns);
}

size_t tl_heat_size_bytes(const TlHeat *heat)
{
    return sizeof *heat + (size_t)heat->n_rows * heat->n_columns;
}
