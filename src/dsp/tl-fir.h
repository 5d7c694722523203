/* Linear-phase filters by the window method, with a Blackman window. */
#pragma once

#include "tl-base.h"

/* Edges are in cycles a sample, where the gain is a half. With `low` at 0 it is a low-pass, and
 * with `high` at 0.5 a high-pass. Zero-initialised, it passes everything. */
typedef struct {
    size_t reach; /* taps to either side of the middle one */
    double low;
    double high;
} TlFir;

/* Filters each row in place and without delay, by the taps of SciPy's firwin. Rows are reflected
 * oddly at their ends. */
void tl_fir_run(const TlFir *fir, double *rows, size_t n_rows, size_t n_samples);
