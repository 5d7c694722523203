/* Platt's scaling, from a decision value to the log odds of its class. */
#pragma once

#include "tl-vectors.h"

typedef struct {
    double slope;
    double intercept;
} TlPlatt;

/* `values` has one for each of `cases`; those that are NaN are left out. With fewer than two of
 * either side there is nothing to go by, and values stay as they are. */
TlPlatt tl_platt_fit(const double *values, const TlCase *cases, size_t count, size_t label);
