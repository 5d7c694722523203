/* Memory for tensors that may be large. Products walk them across rows, a page apart or more, so
 * they ask for huge pages. */
#pragma once

#include "tl-base.h"

/* Zeros, as from tl_floats_new(). Release with tl_floats_free(). */
float *tl_tensor_memory_new(size_t count);
/* A counted box with a copy of `data`, or with NULL of zeros. */
float *tl_tensor_box_new(const float *data, size_t count);
