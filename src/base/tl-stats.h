/* Order statistics. */
#pragma once

#include "tl-base.h"

/* Sorts `values`, which hold no NaN, and interpolates as NumPy does. NaN if there are none. */
double tl_quantile(double *values, size_t count, double fraction);
