/* Takes a covariance's logarithm through its eigenvalues. */
#include "tl-covariance.h"

#include "tl-matmul.h"

#include <cblas.h>
#include <math.h>

/* OpenBLAS holds LAPACK but installs no header for it. Fortran passes the texts' lengths last. */
void dsyev_(const char *job, const char *triangle, const blasint *n, double *a, const blasint *lda,
            double *eigenvalues, double *work, const blasint *n_work, blasint *info,
            size_t job_length, size_t triangle_length);

/* Fills the lower triangle with the sums of centred products, and returns the trace. */
static double fill_scatter(const double *rows, size_t n_rows, size_t n_samples, double *scatter)
{
    g_autofree double *centred = g_new(double, n_rows *n_samples);
    for (size_t r = 0; r < n_rows; r++) {
        /* Measured from its first value, a constant row has a mean of exactly zero. */
        const double *row = rows + r * n_samples;
        double sum = 0;
        for (size_t t = 0; t < n_samples; t++)
            sum += row[t] - row[0];
        double shift = sum / (double)n_samples;
        for (size_t t = 0; t < n_samples; t++)
            centred[r * n_samples + t] = row[t] - row[0] - shift;
    }
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, (blasint)n_rows, (blasint)n_samples, 1,
                centred, (blasint)n_samples, 0, scatter, (blasint)n_rows);
    double trace = 0;
    for (size_t r = 0; r < n_rows; r++)
        trace += scatter[r * n_rows + r];
    return trace;
}

/* Replaces a lower triangle, which to Fortran is the upper, with an eigenvector in each row. */
static void decompose(double *matrix, size_t side, double *eigenvalues)
{
    blasint n = (blasint)side, n_work = 3 * n, info = 0;
    g_autofree double *work = g_new(double, (size_t)n_work);
    dsyev_("V", "U", &n, matrix, &n, eigenvalues, work, &n_work, &info, 1, 1);
    g_assert(info == 0);
}

void tl_log_covariance(const double *rows, size_t n_rows, size_t n_samples, double ridge,
                       float *out)
{
    g_assert(n_rows > 0 && n_samples > 0 && ridge > 0);
    tl_blas_use_one_thread();
    g_autofree double *vectors = g_new0(double, n_rows *n_rows);
    double trace = fill_scatter(rows, n_rows, n_samples, vectors);
    for (size_t i = 0; i < n_rows * n_rows; i++)
        vectors[i] = isnormal(trace) ? vectors[i] / trace * (double)n_rows : 0;

    g_autofree double *values = g_new(double, n_rows);
    decompose(vectors, n_rows, values);
    for (size_t k = 0; k < n_rows; k++)
        values[k] = log(fmax(values[k], 0) + ridge);
    for (size_t p = 0; p < n_rows; p++)
        for (size_t q = p; q < n_rows; q++) {
            double sum = 0;
            for (size_t k = 0; k < n_rows; k++)
                sum += values[k] * vectors[k * n_rows + p] * vectors[k * n_rows + q];
            out[p * n_rows + q] = out[q * n_rows + p] = (float)sum;
        }
}
