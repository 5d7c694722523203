/* Orders and rank correlation. */
#pragma once

#include "tl-base.h"

/* Sorts `order`, a list of the indices of `values`, greatest value first. Ties keep their order. */
void tl_order_descending(const double *values, size_t *order, size_t count);
/* Spearman's, with tied values given their mean rank. NaN if either list is constant. */
double tl_rank_correlation(const double *a, const double *b, size_t count);
