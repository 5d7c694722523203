/* The correlation matrix of a segment's scalogram rows. */
#include "tl-correlation.h"

#include "tl-cwt.h"
#include "tl-matmul.h"

#include <math.h>

struct TlCorrelation {
    size_t n_channels, n_scales, n_samples;
    TlCwt *cwt;
    float *rows;
};

TlCorrelation *tl_correlation_new(size_t n_channels, const double *scales, size_t n_scales,
                                  size_t n_samples)
{
    TlCorrelation *correlation = g_new(TlCorrelation, 1);
    *correlation =
        (TlCorrelation){n_channels, n_scales, n_samples, tl_cwt_new(scales, n_scales, n_samples),
                        tl_floats_new(n_channels * n_scales * n_samples)};
    return correlation;
}

void tl_correlation_free(TlCorrelation *correlation)
{
    if (correlation == NULL)
        return;
    tl_cwt_free(correlation->cwt);
    tl_floats_free(correlation->rows);
    g_free(correlation);
}

void tl_correlation_run(TlCorrelation *correlation, const float *signals, float *matrix)
{
    size_t n = correlation->n_samples;
    size_t side = correlation->n_channels * correlation->n_scales;
    float *rows = correlation->rows;
    for (size_t c = 0; c < correlation->n_channels; c++)
        tl_cwt_run(correlation->cwt, signals + c * n, rows + c * correlation->n_scales * n);
    tl_standardise_rows(rows, side, n);
    tl_matmul(false, true, side, side, n, rows, n, rows, n, 0, matrix, side);
    for (size_t i = 0; i < side * side; i++)
        matrix[i] /= (float)n;
}

void tl_standardise_rows(float *rows, size_t n_rows, size_t n_samples)
{
    for (float *row = rows; row < rows + n_rows * n_samples; row += n_samples) {
        double sum = 0, squares = 0;
        for (size_t t = 0; t < n_samples; t++) {
            double value = (double)row[t] - row[0];
            sum += value;
            squares += value * value;
        }
        double shift = sum / (double)n_samples;
        double variance = squares / (double)n_samples - shift * shift;
        double mean = row[0] + shift;
        double gain = variance > 0 ? 1 / sqrt(variance) : 0;
        for (size_t t = 0; t < n_samples; t++)
            row[t] = (float)((row[t] - mean) * gain);
    }
}
