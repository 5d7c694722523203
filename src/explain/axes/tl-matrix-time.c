/* r_pq is the mean over time of z_p(t) z_q(t), so R_pq is shared in proportion to those terms,
 * half to each row. For all q at once that is z_p(t) times a matrix product. */
#include "tl-matrix-time.h"

#include "tl-matmul.h"

/* R / r becomes R r / (r² + STABILISER²). An r well below this is a sum of terms that cancel and
 * says nothing of when; the relevance so withheld is spread evenly, which conserves the sum. */
#define STABILISER 0.02F

void tl_matrix_time_share(const TlMatrixTime *source, size_t first_own, size_t n_own,
                          size_t first_other, size_t n_other, float *out)
{
    const size_t n_rows = source->n_rows;
    const size_t n_times = source->n_times;
    g_autofree float *weights = g_new(float, n_own *n_other);
    g_autofree double *due = g_new0(double, n_own);
    for (size_t own = 0; own < n_own; own++) {
        const size_t p = first_own + own;
        for (size_t other = 0; other < n_other; other++) {
            const size_t q = first_other + other;
            const float half =
                (source->relevance[p * n_rows + q] + source->relevance[q * n_rows + p]) / 2;
            const float r = source->matrix[p * n_rows + q];
            weights[own * n_other + other] =
                half * r / ((r * r + STABILISER * STABILISER) * (float)n_times);
            due[own] += half;
        }
    }
    tl_matmul(false, false, n_own, n_times, n_other, weights, n_other,
              source->standardised + first_other * n_times, n_times, 0, out, n_times);

    for (size_t own = 0; own < n_own; own++) {
        const float *z = source->standardised + (first_own + own) * n_times;
        float *row = out + own * n_times;
        double given = 0;
        for (size_t t = 0; t < n_times; t++) {
            row[t] *= z[t];
            given += row[t];
        }
        const float even = (float)((due[own] - given) / (double)n_times);
        for (size_t t = 0; t < n_times; t++)
            row[t] += even;
    }
}
