/* Several recipes on the same folds. */
#pragma once

#include "tl-study.h"

/* `datasets` are TlDataset of one cohort. People whom any of them lacks are left out of all, so
 * that every fold tests the same people. Gives {split, left_out: [names], recipes: [results]}. */
JsonObject *tl_comparison_run(const GPtrArray *datasets, const TlStudy *study, const TlWatch *watch,
                              GError **error);
