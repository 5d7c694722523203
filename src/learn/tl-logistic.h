/* Multinomial logistic regression on one number. */
#pragma once

#include "tl-model-info.h"

typedef struct {
    size_t n_classes;
    double mean;
    double deviation;
    double intercepts[TL_MAX_CLASSES];
    double slopes[TL_MAX_CLASSES];
} TlLogistic;

/* Fits the standardised values, with the loss of scikit-learn's multinomial model at C = 1. */
TlLogistic tl_logistic_fit(const double *values, const size_t *labels, size_t count,
                           size_t n_classes);
void tl_logistic_logits(const TlLogistic *model, double value, float *logits);
