/* Inverse probability weighting, which evens out a covariate such as age between the classes. */
#pragma once

#include "tl-fit.h"

/* For each of the cohort's people, P(their class) / P(their class | their cell in `column`), with
 * both estimated from the people of `samples` alone. Numbers enter a logistic regression; other
 * texts are categories. */
double *tl_propensity_weights(const TlDataset *dataset, const TlTask *task, const char *column,
                              const GArray *samples, GError **error);
