/* The Adam update, with PyTorch's constants. */
#pragma once

#include "tl-base.h"

typedef struct {
    uint64_t step; /* from 1 */
    double learning_rate;
    double l2;           /* adds 2 l2 w to the gradient */
    double weight_decay; /* decoupled, as in AdamW */
} TlAdamStep;

/* `moments` and `squares` are zero before the first step. */
void tl_adam_update(const TlAdamStep *step, float *restrict weights, const float *restrict gradient,
                    float *restrict moments, float *restrict squares, size_t count);
