/* What the files behind tl-maths.h share. Each is compiled once for each instruction set. */
#pragma once

#include "tl-maths.h"
#include "tl-vector.h"

/* tl-product.c */
void TL_ISA_NAME(tl_multiply)(const TlProduct *product);

/* tl-normed.c */
void TL_ISA_NAME(tl_normed_measure)(const TlNormedInput *input, TlNormedFilter *filter);
void TL_ISA_NAME(tl_normed_forward)(const TlNormedInput *input, const TlNormedFilter *filters,
                                    size_t count, float *output);
void TL_ISA_NAME(tl_normed_backward)(const TlNormedInput *input, TlNormedFilter *filters,
                                     size_t count, const float *above);
