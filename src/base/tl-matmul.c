/* The one place that sets up OpenBLAS. */
#include "tl-matmul.h"

#include <cblas.h>

/* From this many elements on, a single row is not worth packing the other factor for. */
#define LARGE_MATRIX 200000

static void *limit_threads(void *unused)
{
    openblas_set_num_threads(1);
    return NULL;
}

void tl_blas_use_one_thread(void)
{
    static GOnce once = G_ONCE_INIT;
    g_once(&once, limit_threads, NULL);
}

void tl_matmul(bool transpose_a, bool transpose_b, size_t m, size_t n, size_t k, const float *a,
               size_t lda, const float *b, size_t ldb, float beta, float *c, size_t ldc)
{
    if (m == 0 || n == 0)
        return;
    tl_blas_use_one_thread();
    if (m == 1 && n * k >= LARGE_MATRIX) {
        cblas_sgemv(CblasRowMajor, transpose_b ? CblasNoTrans : CblasTrans,
                    (blasint)(transpose_b ? n : k), (blasint)(transpose_b ? k : n), 1, b,
                    (blasint)ldb, a, (blasint)(transpose_a ? lda : 1), beta, c, 1);
        return;
    }
    cblas_sgemm(CblasRowMajor, transpose_a ? CblasTrans : CblasNoTrans,
                transpose_b ? CblasTrans : CblasNoTrans, (blasint)m, (blasint)n, (blasint)k, 1, a,
                (blasint)MAX(lda, 1), b, (blasint)MAX(ldb, 1), beta, c, (blasint)ldc);
}
