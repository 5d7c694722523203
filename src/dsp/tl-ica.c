/* Whitens the channels, has Picard rotate them, and puts the components in order. */
#include "tl-ica.h"

#include "tl-matmul.h"
#include "tl-picard.h"

#include <cblas.h>
#include <math.h>

/* A direction with less than this of the largest variance is rounding, as the one that an average
 * reference leaves is. */
#define RANK_TOLERANCE 1e-7

/* OpenBLAS holds LAPACK but installs no header for it. Fortran passes the texts' lengths last. */
void dsyev_(const char *job, const char *triangle, const blasint *n, double *a, const blasint *lda,
            double *eigenvalues, double *work, const blasint *n_work, blasint *info,
            size_t job_length, size_t triangle_length);

TlIca *tl_ica_new(size_t n_channels, size_t n_components)
{
    TlIca *ica = g_new0(TlIca, 1);
    ica->n_channels = n_channels;
    ica->n_components = n_components;
    ica->mixing = g_new0(double, n_channels *n_components);
    ica->unmixing = g_new0(double, n_channels *n_components);
    ica->shares = g_new0(double, n_components);
    return ica;
}

void tl_ica_free(TlIca *ica)
{
    if (ica == NULL)
        return;
    g_free(ica->mixing);
    g_free(ica->unmixing);
    g_free(ica->shares);
    g_free(ica);
}

/* c = a b, where a is m x k and b is k x n. */
static void multiply(size_t m, size_t n, size_t k, const double *a, const double *b, double *c)
{
    tl_blas_use_one_thread();
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (blasint)m, (blasint)n, (blasint)k, 1, a,
                (blasint)k, b, (blasint)n, 0, c, (blasint)n);
}

/* Copies a row with mean 0 and variance 1, so that the rank does not depend on the channels'
 * units, and returns its deviation. A constant row gives zeros. */
static double standardise(const double *row, size_t count, double *out)
{
    double sum = 0, squares = 0;
    for (size_t t = 0; t < count; t++)
        sum += row[t] - row[0];
    for (size_t t = 0; t < count; t++) {
        out[t] = row[t] - row[0] - sum / (double)count;
        squares += out[t] * out[t];
    }
    const double deviation = isnormal(squares) ? sqrt(squares / (double)count) : 0;
    for (size_t t = 0; t < count; t++)
        out[t] = deviation > 0 ? out[t] / deviation : 0;
    return deviation;
}

/* The principal components of standardised rows, scaled to variance 1. NULL if there are none. */
static TlIca *whiten(const double *rows, size_t n_channels, size_t n_samples, size_t most)
{
    blasint n = (blasint)n_channels, n_work = 3 * n, info = 0;
    g_autofree double *vectors = g_new0(double, n_channels *n_channels);
    g_autofree double *values = g_new(double, n_channels);
    g_autofree double *work = g_new(double, (size_t)n_work);
    tl_blas_use_one_thread();
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, (blasint)n_samples,
                1 / (double)n_samples, rows, (blasint)n_samples, 0, vectors, n);
    dsyev_("V", "U", &n, vectors, &n, values, work, &n_work, &info, 1, 1);
    const size_t last = n_channels - 1;
    size_t rank = 0;
    while (info == 0 && rank < most && values[last - rank] > RANK_TOLERANCE * values[last])
        rank++;
    if (rank == 0)
        return NULL;
    TlIca *principal = tl_ica_new(n_channels, rank);
    for (size_t k = 0; k < rank; k++) {
        const double *vector = vectors + (last - k) * n_channels;
        const double deviation = sqrt(values[last - k]);
        for (size_t c = 0; c < n_channels; c++) {
            principal->unmixing[k * n_channels + c] = vector[c] / deviation;
            principal->mixing[c * rank + k] = vector[c] * deviation;
        }
    }
    return principal;
}

static void rotate(TlIca *ica, const double *rotation, const double *deviations)
{
    const size_t n = ica->n_components, n_channels = ica->n_channels;
    const size_t size = n * n_channels * sizeof(double);
    g_autofree double *unmixing = g_memdup2(ica->unmixing, size);
    g_autofree double *mixing = g_memdup2(ica->mixing, size);
    multiply(n, n_channels, n, rotation, unmixing, ica->unmixing);
    for (size_t c = 0; c < n_channels; c++)
        for (size_t k = 0; k < n; k++) {
            ica->mixing[c * n + k] =
                deviations[c] * cblas_ddot((blasint)n, mixing + c * n, 1, rotation + k * n, 1);
            ica->unmixing[k * n_channels + c] *= deviations[c] > 0 ? 1 / deviations[c] : 0;
        }
}

static void put_in_order(TlIca *ica, double total_deviation)
{
    const size_t n = ica->n_components;
    const blasint n_channels = (blasint)ica->n_channels, step = (blasint)n;
    for (size_t k = 0; k < n; k++)
        ica->shares[k] = pow(cblas_dnrm2(n_channels, ica->mixing + k, step) / total_deviation, 2);
    for (size_t k = 0; k < n; k++) {
        double *map = ica->mixing + k, *filter = ica->unmixing + k * ica->n_channels;
        const size_t best = k + cblas_idamax((blasint)(n - k), ica->shares + k, 1);
        if (best != k) {
            cblas_dswap(1, ica->shares + k, 1, ica->shares + best, 1);
            cblas_dswap(n_channels, map, step, ica->mixing + best, step);
            cblas_dswap(n_channels, filter, 1, ica->unmixing + best * ica->n_channels, 1);
        }
        if (map[cblas_idamax(n_channels, map, step) * n] < 0) {
            cblas_dscal(n_channels, -1, map, step);
            cblas_dscal(n_channels, -1, filter, 1);
        }
    }
}

TlIca *tl_ica_fit(const double *rows, size_t n_channels, size_t n_samples, size_t max_components,
                  uint64_t seed, const TlProgress *progress, GError **error)
{
    g_assert(n_channels > 0 && n_samples > 0);
    g_autofree double *standard = g_new(double, n_channels *n_samples);
    g_autofree double *deviations = g_new(double, n_channels);
    for (size_t c = 0; c < n_channels; c++)
        deviations[c] = standardise(rows + c * n_samples, n_samples, standard + c * n_samples);
    g_autoptr(TlIca) ica =
        whiten(standard, n_channels, n_samples,
               max_components > 0 ? MIN(max_components, n_channels) : n_channels);
    if (ica == NULL)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("every channel is flat"));

    const size_t n = ica->n_components;
    g_autofree double *white = g_new(double, n *n_samples);
    g_autofree double *rotation = g_new(double, n *n);
    tl_ica_sources(ica, standard, n_samples, white);
    if (!tl_picard(white, n, n_samples, seed, rotation, &ica->n_iterations, &ica->converged,
                   progress, error))
        return NULL;
    rotate(ica, rotation, deviations);
    put_in_order(ica, cblas_dnrm2((blasint)n_channels, deviations, 1));
    return g_steal_pointer(&ica);
}

void tl_ica_sources(const TlIca *ica, const double *rows, size_t n_samples, double *sources)
{
    if (n_samples > 0)
        multiply(ica->n_components, n_samples, ica->n_channels, ica->unmixing, rows, sources);
}

void tl_ica_removal(const TlIca *ica, const bool *removed, double *matrix)
{
    const size_t n = ica->n_components, side = ica->n_channels;
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < side; j++) {
            double weight = i == j;
            for (size_t k = 0; k < n; k++)
                if (removed[k])
                    weight -= ica->mixing[i * n + k] * ica->unmixing[k * side + j];
            matrix[i * side + j] = weight;
        }
}
