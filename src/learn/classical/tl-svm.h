/* A support vector machine with an RBF kernel, trained by libsvm. */
#pragma once

#include "tl-network.h"
#include "tl-vectors.h"

/* Holds the kernel of about 16,000 rows. */
#define TL_SVM_KERNEL_BYTES ((size_t)1 << 31)

typedef struct {
    double cost;
    double gamma;        /* 0 for 1 / (columns x the variance of all values) */
    size_t kernel_bytes; /* the most that a precomputed kernel may take; without one it is slower */
    bool uncalibrated;   /* leave out Platt's scaling */
} TlSvmOptions;

/* A network from a row to logits. Beyond two classes each is the log odds of one class against the
 * rest; with two, they are plus and minus half those of class 0. Every class must have a row. */
TlNetwork *tl_svm_fit(const TlVectors *table, const TlSvmOptions *options, uint64_t seed,
                      int32_t n_threads, const TlProgress *progress, GError **error);
