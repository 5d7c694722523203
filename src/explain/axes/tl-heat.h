/* A grid of relevance kept for display, at one byte a cell. */
#pragma once

#include "tl-base.h"

/* A cell holds the square root of its share of `peak`, so weak values keep their detail. */
typedef struct {
    uint32_t n_rows;
    uint32_t n_columns;
    float peak;   /* the largest magnitude */
    float strong; /* the magnitude that one cell in 200 passes: where a colour scale should end */
    int8_t cells[];
} TlHeat;

/* Release with g_free(). */
TlHeat *tl_heat_new(const float *values, size_t n_rows, size_t n_columns);
/* The same from a finer grid, whose values are shared among the cells that they overlap. */
TlHeat *tl_heat_new_reduced(const float *values, size_t n_rows, size_t n_columns, size_t to_rows,
                            size_t to_columns);
size_t tl_heat_size_bytes(const TlHeat *heat);

static inline float tl_heat_get(const TlHeat *heat, size_t row, size_t column)
{
    const int32_t cell = (int32_t)heat->cells[row * heat->n_columns + column];
    return (float)(cell * ABS(cell)) * heat->peak / (127 * 127);
}

/* Adds `n_values` into no more than as many bins, sharing each value among those it overlaps. */
void tl_add_binned(float *bins, size_t n_bins, const float *values, size_t n_values);
