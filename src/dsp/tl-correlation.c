/* The correlation matrix of a segment's scalogram rows: from cross-spectra where that pays, and
 * otherwise from the scalograms themselves. */
#include "tl-correlation.h"

#include "tl-cwt.h"
#include "tl-matmul.h"
#include "tl-scatter.h"

#include <math.h>

struct TlCorrelation {
    size_t n_channels, n_scales, n_samples;
    const TlDspKernels *kernels;
    float *levelled; /* the signals, each scaled to a peak near 1 */
    float *gains;    /* of each row of the matrix */
    TlScatter *scatter;
    /* Without `scatter`: */
    TlCwt *cwt;
    float *rows;
};

TlCorrelation *tl_correlation_new(size_t n_channels, const double *scales, size_t n_scales,
                                  size_t n_samples)
{
    TlCorrelation *correlation = g_new(TlCorrelation, 1);
    *correlation = (TlCorrelation){
        .n_channels = n_channels,
        .n_scales = n_scales,
        .n_samples = n_samples,
        .kernels = tl_dsp_kernels(tl_isa_best()),
        .levelled = tl_floats_new(n_channels * n_samples),
        .gains = tl_floats_new(n_channels * n_scales),
    };
    g_autoptr(TlWavelets) wavelets = tl_wavelets_new(scales, n_scales);
    if (tl_scatter_suits(wavelets, n_channels, n_samples)) {
        correlation->scatter =
            tl_scatter_new(wavelets, n_channels, n_samples, correlation->kernels);
    } else {
        correlation->cwt = tl_cwt_new(scales, n_scales, n_samples);
        correlation->rows = tl_floats_new(n_channels * n_scales * n_samples);
    }
    return correlation;
}

void tl_correlation_free(TlCorrelation *correlation)
{
    if (correlation == NULL)
        return;
    tl_floats_free(correlation->levelled);
    tl_floats_free(correlation->gains);
    tl_scatter_free(correlation->scatter);
    tl_cwt_free(correlation->cwt);
    tl_floats_free(correlation->rows);
    g_free(correlation);
}

static void multiply_scalograms(TlCorrelation *correlation, float *matrix)
{
    size_t n = correlation->n_samples;
    size_t side = correlation->n_channels * correlation->n_scales;
    float *rows = correlation->rows;
    for (size_t c = 0; c < correlation->n_channels; c++)
        tl_cwt_run(correlation->cwt, correlation->levelled + c * n,
                   rows + c * correlation->n_scales * n);
    tl_standardise_rows(rows, side, n);
    tl_matmul(false, true, side, side, n, rows, n, rows, n, 0, matrix, side);
    /* OpenBLAS may round the two halves differently. */
    for (size_t p = 0; p < side; p++)
        for (size_t q = 0; q < p; q++)
            matrix[p * side + q] = matrix[q * side + p];
}

void tl_correlation_run(TlCorrelation *correlation, const float *signals, float *matrix)
{
    size_t n = correlation->n_samples;
    for (size_t c = 0; c < correlation->n_channels; c++)
        correlation->kernels->level(signals + c * n, n, correlation->levelled + c * n);

    if (correlation->scatter != NULL)
        tl_scatter_run(correlation->scatter, correlation->levelled, matrix);
    else
        multiply_scalograms(correlation, matrix);
    correlation->kernels->normalise(matrix, correlation->n_channels * correlation->n_scales,
                                    correlation->gains);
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
