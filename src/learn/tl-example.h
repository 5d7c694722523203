/* Generated EEG with coupling planted between two channels: the example, and its model's data. */
#pragma once

#include "tl-base.h"

/* The example's path under the user's data folder, written first if need be. It is an EDF+ file
 * that opens as `synthetic`, with an annotation for each planted burst. Blocks briefly. */
char *tl_example_ensure(GError **error);

/* Writes `n_people` recordings of each class and their cohort.csv. None is the example. */
bool tl_example_write_cohort(const char *folder, size_t n_people, uint64_t seed, GError **error);
