/* A Gaussian's logarithm is a parabola: -x²/2v + x m/v - m²/2v - log(v)/2. */
#include "tl-bayes.h"

#include "tl-model-info.h"
#include "tl-wiring.h"

#include <math.h>

/* This share of the largest column's variance is added to every variance. */
#define SMOOTHING 1e-9

typedef struct {
    double weight;
    double mean;
    double scatter;
} Moments;

/* West's weighted form of Welford's update. */
static void add_value(Moments *moments, double value, double weight)
{
    const double step = value - moments->mean;
    moments->weight += weight;
    moments->mean += step * weight / moments->weight;
    moments->scatter += weight * step * (value - moments->mean);
}

/* What all classes share changes no probability, but would swamp the explanation of a logit. */
static float *centre(const double *values, size_t n_classes, size_t width)
{
    float *centred = g_malloc_n(n_classes * width, sizeof(float));
    for (size_t j = 0; j < width; j++) {
        double mean = 0;
        for (size_t k = 0; k < n_classes; k++)
            mean += (values[k * width + j] - values[j]) / (double)n_classes;
        for (size_t k = 0; k < n_classes; k++)
            centred[k * width + j] = (float)(values[k * width + j] - values[j] - mean);
    }
    return centred;
}

TlNetwork *tl_bayes_fit(const TlVectors *table, GError **error)
{
    const size_t width = table->n_columns;
    const size_t n_classes = table->n_classes;
    const size_t size = n_classes * width;
    g_autofree Moments *by_class = g_new0(Moments, size);
    g_autofree Moments *overall = g_new0(Moments, width);
    for (size_t i = 0; i < table->n_rows; i++)
        for (size_t j = 0; j < width; j++) {
            const double value = tl_vectors_row(table, i)[j];
            add_value(&by_class[table->cases[i].label * width + j], value, table->cases[i].weight);
            add_value(&overall[j], value, 1);
        }
    double largest = 0;
    for (size_t j = 0; j < width; j++)
        largest = MAX(largest, overall[j].scatter / overall[j].weight);
    const double added = largest > 0 ? SMOOTHING * largest : 1;

    g_autofree double *linear = g_new0(double, size);
    g_autofree double *square = g_new0(double, size);
    double bias[TL_MAX_CLASSES] = {0};
    for (size_t k = 0; k < n_classes; k++) {
        bias[k] = log(by_class[k * width].weight);
        for (size_t at = k * width; at < (k + 1) * width; at++) {
            const double variance = by_class[at].scatter / by_class[at].weight + added;
            linear[at] = by_class[at].mean / variance;
            square[at] = -0.5 / variance;
            bias[k] -= (by_class[at].mean * linear[at] + log(variance)) / 2;
        }
    }
    g_autofree float *linear_weights = centre(linear, n_classes, width);
    g_autofree float *square_weights = centre(square, n_classes, width);
    g_autofree float *biases = centre(bias, n_classes, 1);
    TlWiring wiring = tl_wiring_begin_vector(width);
    const int32_t logits = tl_wire_quadratic(&wiring, "likelihoods", n_classes, linear_weights,
                                             biases, n_classes, square_weights);
    return tl_wiring_end(&wiring, logits, error);
}
