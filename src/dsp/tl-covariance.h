/* The matrix logarithm of a covariance. */
#pragma once

#include "tl-base.h"

/* Writes log(C + ridge I), n_rows x n_rows, where C is the rows' covariance scaled to a trace of
 * n_rows, and ridge > 0. C is taken as 0 if every row is constant or any is not finite. */
void tl_log_covariance(const double *rows, size_t n_rows, size_t n_samples, double ridge,
                       float *out);
