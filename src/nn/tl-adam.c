/* Adam, in one loop that the compiler vectorises. */
#include "tl-adam.h"

#include "tl-operator.h"

#include <math.h>

#define BETA1 0.9
#define BETA2 0.999
#define EPSILON 1e-8F

/* The moments of a dead unit decay into subnormal numbers, on which processors are very slow. */
static inline float flush(float moment)
{
    return fabsf(moment) < 1e-30F ? 0 : moment;
}

TL_ALSO_FOR_AVX2 static void adam_loop(const TlAdamStep *step, float *restrict weights,
                                       const float *restrict gradient, float *restrict moments,
                                       float *restrict squares, size_t count)
{
    const float rate = (float)(step->learning_rate / (1 - pow(BETA1, (double)step->step)));
    const float correction = (float)(1 / sqrt(1 - pow(BETA2, (double)step->step)));
    const float kept = (float)(1 - step->learning_rate * step->weight_decay);
    const float pull = (float)(2 * step->l2);

    for (size_t i = 0; i < count; i++) {
        const float slope = gradient[i] + pull * weights[i];
        const float mean = flush((float)BETA1 * moments[i] + (float)(1 - BETA1) * slope);
        const float square = flush((float)BETA2 * squares[i] + (float)(1 - BETA2) * slope * slope);
        moments[i] = mean;
        squares[i] = square;
        weights[i] = kept * weights[i] - rate * mean / (sqrtf(square) * correction + EPSILON);
    }
}

void tl_adam_update(const TlAdamStep *step, float *restrict weights, const float *restrict gradient,
                    float *restrict moments, float *restrict squares, size_t count)
{
    adam_loop(step, weights, gradient, moments, squares, count);
}
