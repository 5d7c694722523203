/* A table's rows as libsvm takes them, under the kernel exp(-gamma |a - b|²). */
#pragma once

#include "tl-vectors.h"

#ifdef TL_SVM_HEADER_AT_TOP
#include <svm.h>
#else
#include <libsvm/svm.h>
#endif

typedef struct {
    bool precomputed; /* the rows hold the kernel's values, not the table's */
    struct svm_node **rows;
    void *memory;
} TlKernel;

/* Precomputes, at 8 bytes for each pair of rows, if that takes at most `max_bytes`. BLAS does it
 * faster than libsvm would, and once for all the machines trained on the table. */
TlKernel *tl_kernel_new(const TlVectors *table, double gamma, size_t max_bytes, int32_t n_threads,
                        const TlProgress *progress, GError **error);
void tl_kernel_free(TlKernel *kernel);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlKernel, tl_kernel_free)
