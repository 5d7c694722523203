/* PCA from the eigenvectors of the scatter matrix, in double precision. */
#include "tl-reduction.h"

#include "tl-matmul.h"
#include "tl-model-info.h"
#include "tl-wiring.h"

#include <cblas.h>
#include <math.h>

#define BLOCK 256
/* Of the largest eigenvalue: below this a component holds only the rounding of floats. */
#define NEGLIGIBLE 1e-12

/* LAPACK's divide and conquer, which is several times quicker than dsyev at these sizes. */
void dsyevd_(const char *job, const char *triangle, const blasint *n, double *a, const blasint *lda,
             double *eigenvalues, double *work, const blasint *n_work, blasint *integers,
             const blasint *n_integers, blasint *info, size_t job_length, size_t triangle_length);

static double *column_means(const TlVectors *table)
{
    double *means = g_new0(double, table->n_columns);
    for (size_t i = 0; i < table->n_rows; i++)
        for (size_t j = 0; j < table->n_columns; j++)
            means[j] += tl_vectors_row(table, i)[j];
    for (size_t j = 0; j < table->n_columns; j++)
        means[j] /= (double)table->n_rows;
    return means;
}

/* The lower triangle of the sums of centred products. */
static double *scatter_of(const TlVectors *table, const double *means, GCancellable *cancellable,
                          GError **error)
{
    const size_t width = table->n_columns;
    g_autofree double *scatter = g_malloc0_n(width * width, sizeof(double));
    g_autofree double *block = g_new(double, BLOCK *width);
    for (size_t first = 0; first < table->n_rows; first += BLOCK) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return NULL;
        const size_t count = MIN(BLOCK, table->n_rows - first);
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < width; j++)
                block[i * width + j] = tl_vectors_row(table, first + i)[j] - means[j];
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, (blasint)width, (blasint)count, 1, block,
                    (blasint)width, 1, scatter, (blasint)width);
    }
    return g_steal_pointer(&scatter);
}

/* Leaves an eigenvector in each row, by rising eigenvalue. */
static bool decompose(double *matrix, size_t side, double *eigenvalues, GError **error)
{
    const blasint n = (blasint)side;
    const blasint n_work = 1 + 6 * n + 2 * n * n;
    const blasint n_integers = 3 + 5 * n;
    g_autofree double *work = g_new(double, n_work);
    g_autofree blasint *integers = g_new(blasint, n_integers);
    blasint info = 0;
    dsyevd_("V", "U", &n, matrix, &n, eigenvalues, work, &n_work, integers, &n_integers, &info, 1,
            1);
    return info == 0 ||
           tl_fail(error, TL_ERROR_MISMATCH, _("the principal components could not be found"));
}

static size_t count_components(const double *eigenvalues, size_t side, double variance)
{
    double total = 0;
    for (size_t i = 0; i < side; i++)
        total += eigenvalues[i];
    size_t count = 1;
    double held = eigenvalues[side - 1];
    while (count < side && held <= variance * total &&
           eigenvalues[side - 1 - count] > NEGLIGIBLE * eigenvalues[side - 1])
        held += eigenvalues[side - 1 - count++];
    return count;
}

TlProjection *tl_pca_fit(const TlVectors *table, double variance, GCancellable *cancellable,
                         GError **error)
{
    const size_t width = table->n_columns;
    if (width > TL_MAX_PCA_COLUMNS)
        return tl_fail_null(error, TL_ERROR_LIMIT,
                            _("“reduction” takes at most %d values a segment, not %zu"),
                            TL_MAX_PCA_COLUMNS, width);
    tl_blas_use_one_thread();
    g_autofree double *means = column_means(table);
    g_autofree double *vectors = scatter_of(table, means, cancellable, error);
    g_autofree double *eigenvalues = g_new(double, width);
    if (vectors == NULL || !decompose(vectors, width, eigenvalues, error))
        return NULL;

    const size_t count = count_components(eigenvalues, width, variance);
    TlProjection *projection = g_new(TlProjection, 1);
    *projection =
        (TlProjection){width, count, g_malloc_n(count * width, sizeof(float)), g_new(float, count)};
    for (size_t c = 0; c < count; c++) {
        const double *vector = vectors + (width - 1 - c) * width;
        const double sign = copysign(1, vector[cblas_idamax((blasint)width, vector, 1)]);
        for (size_t j = 0; j < width; j++)
            projection->weights[c * width + j] = (float)(sign * vector[j]);
        projection->bias[c] = (float)(-sign * cblas_ddot((blasint)width, vector, 1, means, 1));
    }
    return projection;
}

void tl_projection_free(TlProjection *projection)
{
    g_free(projection->weights);
    g_free(projection->bias);
    g_free(projection);
}

TlVectors *tl_projection_apply(const TlProjection *projection, const TlVectors *table)
{
    const size_t count = projection->n_components;
    TlVectors *projected = tl_vectors_new_like(table, count);
    for (size_t i = 0; i < table->n_rows; i++)
        memcpy(tl_vectors_row(projected, i), projection->bias, count * sizeof(float));
    tl_matmul(false, true, table->n_rows, count, table->n_columns, table->values, table->n_columns,
              projection->weights, table->n_columns, 1, projected->values, count);
    return projected;
}

static double chi_square(const TlVectors *table, size_t column)
{
    double sums[TL_MAX_CLASSES] = {0};
    double counts[TL_MAX_CLASSES] = {0};
    double low = INFINITY;
    double high = -INFINITY;
    double mean = 0;
    for (size_t i = 0; i < table->n_rows; i++) {
        const double value = tl_vectors_row(table, i)[column];
        low = MIN(low, value);
        high = MAX(high, value);
        mean += value / (double)table->n_rows;
        sums[table->cases[i].label] += value;
        counts[table->cases[i].label]++;
    }
    double score = 0;
    for (size_t k = 0; k < table->n_classes && high > low; k++) {
        const double observed = (sums[k] - counts[k] * low) / (high - low);
        const double expected = counts[k] * (mean - low) / (high - low);
        score += expected > 0 ? pow(observed - expected, 2) / expected : 0;
    }
    return score;
}

double *tl_chi_square_scores(const TlVectors *table)
{
    double *scores = g_new(double, table->n_columns);
    for (size_t j = 0; j < table->n_columns; j++)
        scores[j] = chi_square(table, j);
    return scores;
}

void tl_projection_keep_best(TlProjection *projection, const double *scores, size_t count)
{
    const size_t width = projection->n_inputs;
    size_t n_kept = 0;
    for (size_t c = 0; c < projection->n_components; c++) {
        size_t n_better = 0;
        for (size_t other = 0; other < projection->n_components; other++)
            n_better += other < c ? scores[other] >= scores[c] : scores[other] > scores[c];
        if (n_better >= count)
            continue;
        memmove(projection->weights + n_kept * width, projection->weights + c * width,
                width * sizeof(float));
        projection->bias[n_kept++] = projection->bias[c];
    }
    projection->n_components = n_kept;
}

TlNetwork *tl_projection_to_network(const TlProjection *projection, const TlShape *input,
                                    GError **error)
{
    TlWiring wiring = tl_wiring_begin(input);
    int32_t value = tl_wire(&wiring, (TlNode){&tl_op_reshape,
                                              "features",
                                              1,
                                              {TL_INPUT_VALUE},
                                              .target = {2, {1, (int64_t)tl_shape_size(input)}}});
    if (projection != NULL)
        value = tl_wire_dense(&wiring, "components", value, projection->n_components,
                              projection->weights, projection->bias);
    return tl_wiring_end(&wiring, value, error);
}
