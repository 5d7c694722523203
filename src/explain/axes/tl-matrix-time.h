/* Carries relevance from a correlation matrix back to the rows it correlates, sample by sample. */
#pragma once

#include "tl-base.h"

/* All are row-major: the two matrices n_rows x n_rows, `standardised` n_rows x n_times. */
typedef struct {
    const float *relevance;
    const float *matrix;
    const float *standardised;
    size_t n_rows;
    size_t n_times;
} TlMatrixTime;

/* What `n_own` rows from `first_own` receive from their entries with `n_other` rows from
 * `first_other`, in both triangles: n_own x n_times. Over all rows it sums to the relevance. */
void tl_matrix_time_share(const TlMatrixTime *source, size_t first_own, size_t n_own,
                          size_t first_other, size_t n_other, float *out);
