/* Gradient descent, which a convex problem of two parameters a class does not need more than. */
#include "tl-logistic.h"

#include <math.h>

#define MAX_STEPS 20000

void tl_logistic_logits(const TlLogistic *model, double value, float *logits)
{
    const double x = (value - model->mean) / model->deviation;
    for (size_t k = 0; k < model->n_classes; k++)
        logits[k] = (float)(model->intercepts[k] + model->slopes[k] * x);
}

/* Returns the size of the step. With standardised values the mean loss has a curvature of at most
 * 1/2 + 1/count, so a step of 1 always descends. */
static double descend(TlLogistic *model, const double *values, const size_t *labels, size_t count)
{
    double by_intercept[TL_MAX_CLASSES] = {0};
    double by_slope[TL_MAX_CLASSES] = {0};
    for (size_t i = 0; i < count; i++) {
        float logits[TL_MAX_CLASSES];
        double probabilities[TL_MAX_CLASSES];
        tl_logistic_logits(model, values[i], logits);
        tl_softmax(logits, model->n_classes, 1, probabilities);
        for (size_t k = 0; k < model->n_classes; k++) {
            const double miss = probabilities[k] - (labels[i] == k);
            by_intercept[k] += miss;
            by_slope[k] += miss * (values[i] - model->mean) / model->deviation;
        }
    }
    double size = 0;
    for (size_t k = 0; k < model->n_classes; k++) {
        by_slope[k] += model->slopes[k];
        model->intercepts[k] -= by_intercept[k] / (double)count;
        model->slopes[k] -= by_slope[k] / (double)count;
        size += (fabs(by_intercept[k]) + fabs(by_slope[k])) / (double)count;
    }
    return size;
}

TlLogistic tl_logistic_fit(const double *values, const size_t *labels, size_t count,
                           size_t n_classes)
{
    TlLogistic model = {.n_classes = n_classes};
    for (size_t i = 0; i < count; i++)
        model.mean += values[i] / (double)count;
    double variance = 0;
    for (size_t i = 0; i < count; i++)
        variance += pow(values[i] - model.mean, 2) / (double)count;
    model.deviation = variance > 1e-20 * model.mean * model.mean ? sqrt(variance) : INFINITY;
    for (size_t step = 0; step < MAX_STEPS && count > 0; step++)
        if (descend(&model, values, labels, count) < 1e-6)
            break;
    return model;
}
