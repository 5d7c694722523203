/* L-BFGS over rotations, preconditioned by the Hessian that independent sources would have. The
 * loss is the sum of s E[log cosh y] over sources, with s = 1 for a peaked one and -1 for a flat
 * one. A step is a skew-symmetric matrix, whose exponential turns the sources. */
#include "tl-picard.h"

#include "tl-matmul.h"
#include "tl-random.h"

#include <cblas.h>
#include <math.h>

#define BLOCK TL_PICARD_BLOCK
#define MAX_ITERATIONS 500
#define TOLERANCE 1e-4 /* for the gradient's largest entry */
#define LEAST_CURVATURE 0.01
#define MEMORY 7
#define MAX_HALVINGS 10

/* A rotation, and means over the samples of the sources y that it gives. */
typedef struct {
    double *rotation;
    double *moments; /* tanh(y_i) y_j */
    double *costs;   /* log(2 cosh y_i) */
    double *slopes;  /* 1 - tanh²(y_i) */
} Point;

typedef struct {
    size_t n, n_samples, n_blocks;
    TlPicardScore *score;
    float *blocks; /* n x BLOCK each; the last is filled up with zeros */
    float *y, *tanh_y, *narrow;
    Point here, trial;
    double *signs, *curvatures;
    double *gradient, *direction, *scratch[3];
    double *steps[MEMORY], *changes[MEMORY]; /* of the rotation and the gradient; a ring */
    size_t n_remembered;
    GPtrArray *owned;
} Search;

static void *allocate(Search *search, size_t count, size_t size)
{
    void *memory = g_malloc0_n(count, size);
    g_ptr_array_add(search->owned, memory);
    return memory;
}

static double *new_matrix(Search *search)
{
    return allocate(search, search->n * search->n, sizeof(double));
}

static Point new_point(Search *search)
{
    return (Point){new_matrix(search), new_matrix(search),
                   allocate(search, search->n, sizeof(double)),
                   allocate(search, search->n, sizeof(double))};
}

static TlPicardScore *best_score(void)
{
#ifdef __x86_64__
    const TlIsa isa = tl_isa_best();
    if (isa != TL_ISA_PORTABLE)
        return isa == TL_ISA_AVX512 ? tl_picard_score_avx512 : tl_picard_score_avx2;
#endif
    return tl_picard_score_portable;
}

static void prepare(Search *search, const double *white)
{
    const size_t n = search->n;
    search->score = best_score();
    search->n_blocks = (search->n_samples + BLOCK - 1) / BLOCK;
    search->blocks = allocate(search, search->n_blocks * n * BLOCK, sizeof(float));
    for (size_t i = 0; i < n; i++)
        for (size_t t = 0; t < search->n_samples; t++)
            search->blocks[(t / BLOCK * n + i) * BLOCK + t % BLOCK] =
                (float)white[i * search->n_samples + t];
    search->y = allocate(search, n * BLOCK, sizeof(float));
    search->tanh_y = allocate(search, n * BLOCK, sizeof(float));
    search->narrow = allocate(search, 2 * n * n, sizeof(float));
    search->here = new_point(search);
    search->trial = new_point(search);
    search->signs = allocate(search, n, sizeof(double));
    search->curvatures = allocate(search, n, sizeof(double));
    search->gradient = new_matrix(search);
    search->direction = new_matrix(search);
    for (size_t i = 0; i < G_N_ELEMENTS(search->scratch); i++)
        search->scratch[i] = new_matrix(search);
    for (size_t i = 0; i < MEMORY; i++) {
        search->steps[i] = new_matrix(search);
        search->changes[i] = new_matrix(search);
    }
}

static void measure(Search *search, Point *point)
{
    const size_t n = search->n;
    const double weight = 1 / (double)search->n_samples;
    float *rotation = search->narrow, *moments = search->narrow + n * n;
    double *sums = g_new0(double, 2 * n);
    for (size_t i = 0; i < n * n; i++) {
        rotation[i] = (float)point->rotation[i];
        point->moments[i] = 0;
    }
    for (size_t b = 0; b < search->n_blocks; b++) {
        tl_matmul(false, false, n, BLOCK, n, rotation, n, search->blocks + b * n * BLOCK, BLOCK, 0,
                  search->y, BLOCK);
        for (size_t i = 0; i < n; i++)
            search->score(search->y + i * BLOCK, search->tanh_y + i * BLOCK, sums + 2 * i);
        tl_matmul(false, true, n, n, BLOCK, search->tanh_y, BLOCK, search->y, BLOCK, 0, moments, n);
        for (size_t i = 0; i < n * n; i++)
            point->moments[i] += weight * moments[i];
    }
    /* The zeros that fill the last block add the same to every cost, and nothing else. */
    for (size_t i = 0; i < n; i++) {
        point->costs[i] = weight * sums[2 * i];
        point->slopes[i] = 1 - weight * sums[2 * i + 1];
    }
    g_free(sums);
}

static void square_product(size_t side, double scale, const double *a, const double *b, double *c)
{
    const blasint n = (blasint)side;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, scale, a, n, b, n, 0, c, n);
}

/* trial = exp(direction) here, by Taylor's series for a halved direction and then squaring. */
static void turn(Search *search)
{
    const size_t n = search->n, size = n * n * sizeof(double);
    double *sum = search->scratch[0], *next = search->scratch[1];
    const double norm = cblas_dnrm2((blasint)(n * n), search->direction, 1);
    const int32_t n_squarings = norm > 0.25 ? ilogb(norm) + 3 : 0;
    memset(sum, 0, size);
    for (int32_t term = 11; term > 0; term--) {
        square_product(n, ldexp(1, -n_squarings) / term, search->direction, sum, next);
        for (size_t i = 0; i < n; i++)
            next[i * n + i] += 1;
        memcpy(sum, next, size);
    }
    for (int32_t i = 0; i < n_squarings; i++) {
        square_product(n, 1, sum, sum, next);
        memcpy(sum, next, size);
    }
    square_product(n, 1, sum, search->here.rotation, search->trial.rotation);
    measure(search, &search->trial);
}

static void accept(Search *search)
{
    const Point left = search->here;
    search->here = search->trial;
    search->trial = left;
}

/* Chooses each source's sign and takes the gradient. True if the loss is still the same one. */
static bool take_gradient(Search *search)
{
    const size_t n = search->n;
    const double *moments = search->here.moments;
    bool same = true;
    for (size_t i = 0; i < n; i++) {
        const double peakedness = search->here.slopes[i] - moments[i * n + i];
        const double sign = peakedness >= 0 ? 1 : -1;
        same &= sign == search->signs[i];
        search->signs[i] = sign;
        search->curvatures[i] = fabs(peakedness);
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            search->gradient[i * n + j] =
                (search->signs[i] * moments[i * n + j] - search->signs[j] * moments[j * n + i]) / 2;
    return same;
}

/* The two loops of L-BFGS. */
static void choose_direction(Search *search)
{
    const size_t n = search->n, depth = MIN(search->n_remembered, MEMORY);
    const blasint count = (blasint)(n * n);
    double *direction = search->direction, weights[MEMORY], products[MEMORY];
    for (size_t i = 0; i < n * n; i++)
        direction[i] = -search->gradient[i];
    for (size_t age = 0; age < depth; age++) {
        const size_t m = (search->n_remembered - 1 - age) % MEMORY;
        products[age] = cblas_ddot(count, search->steps[m], 1, search->changes[m], 1);
        weights[age] = cblas_ddot(count, search->steps[m], 1, direction, 1) / products[age];
        cblas_daxpy(count, -weights[age], search->changes[m], 1, direction, 1);
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            direction[i * n + j] /=
                fmax((search->curvatures[i] + search->curvatures[j]) / 2, LEAST_CURVATURE);
    for (size_t age = depth; age-- > 0;) {
        const size_t m = (search->n_remembered - 1 - age) % MEMORY;
        const double back = cblas_ddot(count, search->changes[m], 1, direction, 1) / products[age];
        cblas_daxpy(count, weights[age] - back, search->steps[m], 1, direction, 1);
    }
}

/* Halves the direction until it lowers the loss, and goes there. */
static bool descend(Search *search)
{
    choose_direction(search);
    for (int32_t halving = 0; halving < MAX_HALVINGS; halving++) {
        turn(search);
        double change = 0;
        for (size_t i = 0; i < search->n; i++)
            change += search->signs[i] * (search->trial.costs[i] - search->here.costs[i]);
        if (change < 0) {
            accept(search);
            return true;
        }
        cblas_dscal((blasint)(search->n * search->n), 0.5, search->direction, 1);
    }
    return false;
}

/* False when not even the gradient leads further down. */
static bool iterate(Search *search)
{
    const size_t count = search->n * search->n, size = count * sizeof(double);
    if (!descend(search)) {
        const bool had_memory = search->n_remembered > 0;
        search->n_remembered = 0;
        return had_memory;
    }
    double *change = memcpy(search->scratch[2], search->gradient, size);
    if (!take_gradient(search)) {
        search->n_remembered = 0;
        return true;
    }
    for (size_t i = 0; i < count; i++)
        change[i] = search->gradient[i] - change[i];
    /* A pair without positive curvature would turn later directions uphill. */
    if (cblas_ddot((blasint)count, search->direction, 1, change, 1) > 0) {
        const size_t m = search->n_remembered++ % MEMORY;
        memcpy(search->steps[m], search->direction, size);
        memcpy(search->changes[m], change, size);
    }
    return true;
}

static void start_anywhere(Search *search, uint64_t seed)
{
    const size_t n = search->n;
    TlRandom random = tl_random_stream(seed, 0);
    for (size_t i = 0; i < n; i++) {
        search->here.rotation[i * n + i] = 1;
        for (size_t j = 0; j < i; j++) {
            search->direction[i * n + j] = tl_random_normal(&random);
            search->direction[j * n + i] = -search->direction[i * n + j];
        }
    }
    turn(search);
    accept(search);
    take_gradient(search);
}

bool tl_picard(const double *white, size_t n, size_t n_samples, uint64_t seed, double *rotation,
               int32_t *n_iterations, bool *converged, const TlProgress *progress, GError **error)
{
    g_autoptr(GPtrArray) owned = g_ptr_array_new_with_free_func(g_free);
    Search search = {.n = n, .n_samples = n_samples, .owned = owned};
    tl_blas_use_one_thread();
    prepare(&search, white);
    start_anywhere(&search, seed);
    double done = 0;
    for (*n_iterations = 0;; ++*n_iterations) {
        const double steepest =
            fabs(search.gradient[cblas_idamax((blasint)(n * n), search.gradient, 1)]);
        *converged = steepest < TOLERANCE;
        /* The gradient falls about geometrically from 0.1. */
        done = fmax(done, fmax(log(steepest / 0.1) / log(TOLERANCE / 0.1),
                               (double)*n_iterations / MAX_ITERATIONS));
        if (!tl_progress_step(progress, fmin(done, 1), _("Separating components"), error))
            return false;
        if (*converged || *n_iterations == MAX_ITERATIONS || !iterate(&search))
            break;
    }
    memcpy(rotation, search.here.rotation, n * n * sizeof(double));
    return true;
}
