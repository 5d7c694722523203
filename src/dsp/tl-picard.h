/* The search behind ICA: the rotation of white signals that leaves them least Gaussian. */
#pragma once

#include "tl-cpu.h"

/* `white` holds `n` uncorrelated rows of mean 0 and variance 1. Writes the n x n rotation whose
 * product with them is the sources. Fails only when cancelled. */
bool tl_picard(const double *white, size_t n, size_t n_samples, uint64_t seed, double *rotation,
               int32_t *n_iterations, bool *converged, const TlProgress *progress, GError **error);

/* Samples are taken in blocks that stay in cache. */
#define TL_PICARD_BLOCK 512

/* Writes tanh of a block of `y`, and adds the block's sums of log(2 cosh y) and of tanh² y to
 * sums[0] and sums[1]. There is one for each instruction set. */
typedef void TlPicardScore(const float *y, float *tanh_y, double *sums);
TlPicardScore tl_picard_score_portable, tl_picard_score_avx2, tl_picard_score_avx512;
