/* Dense matrix products on the calling thread. */
#pragma once

#include "tl-base.h"

/* c = op(a) op(b) + beta c, for row-major matrices; c is m x n and the inner dimension is k.
 * `lda`, `ldb` and `ldc` are the row strides as stored. */
void tl_matmul(bool transpose_a, bool transpose_b, size_t m, size_t n, size_t k, const float *a,
               size_t lda, const float *b, size_t ldb, float beta, float *c, size_t ldc);

/* Call before using OpenBLAS directly. Work is spread over threads above it, not inside it. */
void tl_blas_use_one_thread(void);
