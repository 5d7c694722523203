/* One instruction set's copy of Picard's inner loop. With e = exp(-2|y|), tanh|y| is
 * (1 - e) / (1 + e) and log(2 cosh y) is |y| + log(1 + e), so one exponential gives both, and the
 * logarithm is taken once, of a product. */
#include "tl-picard.h"

#include <math.h>

#define LANES TL_VECTOR_LANES
/* Sums in single precision stay this short, since the line search compares nearly equal losses. */
#define RUN 8

typedef float Vector __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
typedef int32_t Bits __attribute__((vector_size(LANES * sizeof(float))));
typedef double Wide __attribute__((vector_size(LANES * sizeof(double))));

void TL_ISA_NAME(tl_picard_score)(const float *y, float *tanh_y, double *sums)
{
    const Vector limit = (Vector){0} + 20;
    Wide sizes = {0}, products = (Wide){0} + 1;
    Vector squares = {0};
    for (size_t first = 0; first < TL_PICARD_BLOCK; first += RUN * LANES) {
        Vector run_sizes = {0}, run_product = (Vector){0} + 1;
        for (size_t t = first; t < first + RUN * LANES; t += LANES) {
            const Bits bits = (Bits)(*(const Vector *)(y + t));
            const Vector size = (Vector)(bits & INT32_MAX);
            const Bits small = size < limit;
            const Vector held = (Vector)(((Bits)size & small) | ((Bits)limit & ~small));
            /* e = 2^-whole exp(r), with |r| at most log(2) / 2, by Taylor's series. */
            const Bits whole = __builtin_convertvector(held * (float)(2 / G_LN2) + 0.5f, Bits);
            const Vector r = __builtin_convertvector(whole, Vector) * (float)G_LN2 - 2 * held;
            Vector e = 1.0f / 120 + r * (1.0f / 720 + r * (1.0f / 5040));
            e = 1 + r * (1 + r * (0.5f + r * (1.0f / 6 + r * (1.0f / 24 + r * e))));
            e *= (Vector)((127 - whole) << 23);
            const Vector score = (1 - e) / (1 + e);
            *(Vector *)(tanh_y + t) = (Vector)((Bits)score | (bits & INT32_MIN));
            run_sizes += size;
            run_product *= 1 + e;
            squares += score * score;
        }
        sizes += __builtin_convertvector(run_sizes, Wide);
        products *= __builtin_convertvector(run_product, Wide);
    }
    /* At most 2^TL_PICARD_BLOCK, which a double holds. */
    double product = 1;
    for (size_t lane = 0; lane < LANES; lane++) {
        product *= products[lane];
        sums[0] += sizes[lane];
        sums[1] += squares[lane];
    }
    sums[0] += log(product);
}
