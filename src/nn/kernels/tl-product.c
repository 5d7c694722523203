/* Matrix products for a batch of a few dozen rows against many weights. The left factor is read
 * where it lies, a number at a time, and the right in panels that fit the first-level cache. */
#include "tl-maths-isa.h"

/* A tile's sums take ROWS x VECTORS of the 16 or 32 registers. */
#define ROWS 6
#define VECTORS (LANES == 16 ? 4 : 2)
#define WIDTH ((size_t)VECTORS * LANES)
#define DEPTH 128
/* Rows of the right factor that are further apart would evict each other, so they are packed. */
#define NEAR_STRIDE 256

typedef struct {
    const float *a, *b;
    size_t a_down, a_across, b_stride;
    size_t depth, width;
    float *c;
    size_t c_stride;
    bool add;
} Panel;

INLINE void multiply_tile(const Panel *panel, size_t row, size_t n_rows, size_t n_vectors)
{
    const float *a = panel->a + row * panel->a_down, *b = panel->b;
    const size_t down = panel->a_down, across = panel->a_across, b_stride = panel->b_stride;
    Vector sums[ROWS][VECTORS];
    UNROLLED
    for (size_t i = 0; i < n_rows * n_vectors; i++)
        sums[i / n_vectors][i % n_vectors] = (Vector){0};
    for (size_t left = panel->depth; left > 0; left--, a += across, b += b_stride) {
        Vector columns[VECTORS];
        UNROLLED
        for (size_t v = 0; v < n_vectors; v++)
            columns[v] = vector_load(b + v * LANES);
        UNROLLED
        for (size_t i = 0; i < n_rows * n_vectors; i++)
            sums[i / n_vectors][i % n_vectors] += a[i / n_vectors * down] * columns[i % n_vectors];
    }
    const size_t c_stride = panel->c_stride, last = panel->width - (n_vectors - 1) * LANES;
    float *c = panel->c + row * c_stride;
    const bool add = panel->add;
    UNROLLED
    for (size_t i = 0; i < n_rows * n_vectors; i++) {
        const size_t v = i % n_vectors, count = v + 1 < n_vectors ? LANES : last;
        float *to = c + i / n_vectors * c_stride + v * LANES;
        const Vector sum = sums[i / n_vectors][v];
        vector_store_first(to, add ? sum + vector_load_first(to, count) : sum, count);
    }
}

INLINE void multiply_rows(const Panel *panel, size_t n_rows, size_t n_vectors)
{
    size_t row = 0;
    for (; row + ROWS <= n_rows; row += ROWS)
        multiply_tile(panel, row, ROWS, n_vectors);
    for (; row + 2 <= n_rows; row += 2)
        multiply_tile(panel, row, 2, n_vectors);
    if (row < n_rows)
        multiply_tile(panel, row, 1, n_vectors);
}

static void multiply_panel(const Panel *panel, size_t n_rows)
{
    const size_t n_vectors = (panel->width + LANES - 1) / LANES;
    if (n_vectors == 1)
        multiply_rows(panel, n_rows, 1);
    else if (n_vectors == VECTORS)
        multiply_rows(panel, n_rows, VECTORS);
    else if (n_vectors == 2)
        multiply_rows(panel, n_rows, 2);
    else
        multiply_rows(panel, n_rows, VECTORS - 1);
}

static void pack(const Panel *panel, float *packed)
{
    for (size_t k = 0; k < panel->depth; k++) {
        const float *row = panel->b + k * panel->b_stride;
        for (size_t j = 0; j < panel->width; j += LANES) {
            __builtin_prefetch(row + j + WIDTH, 0, 2);
            vector_store(packed + k * WIDTH + j, vector_load_first(row + j, panel->width - j));
        }
    }
}

static void pack_transposed(const Panel *panel, float *packed)
{
    const size_t width = panel->width, depth = panel->depth, stride = panel->b_stride;
    for (size_t j = 0; j < width; j += LANES) {
        for (size_t k = 0; k < depth; k += LANES) {
            Vector square[LANES];
            UNROLLED
            for (size_t i = 0; i < LANES; i++) {
                /* Columns past the edge repeat the last, and their sums are not stored. */
                const float *from = panel->b + MIN(j + i, width - 1) * stride + k;
                __builtin_prefetch(from + DEPTH, 0, 2);
                square[i] = vector_load_first(from, depth - k);
            }
            vectors_transpose(square);
            UNROLLED
            for (size_t i = 0; i < LANES; i++)
                vector_store(packed + (k + i) * WIDTH + j, square[i]);
        }
    }
}

void TL_ISA_NAME(tl_multiply)(const TlProduct *product)
{
    _Alignas(64) float packed[DEPTH * WIDTH];
    const TlFactor a = product->a, b = product->b;
    for (size_t k = 0; k < product->k; k += DEPTH) {
        for (size_t j = 0; j < product->n; j += WIDTH) {
            Panel panel = {
                .a = a.data + k * (a.transposed ? a.stride : 1),
                .b = b.data + (b.transposed ? j * b.stride + k : k * b.stride + j),
                .a_down = a.transposed ? 1 : a.stride,
                .a_across = a.transposed ? a.stride : 1,
                .b_stride = b.stride,
                .depth = MIN(DEPTH, product->k - k),
                .width = MIN(WIDTH, product->n - j),
                .c = product->c + j,
                .c_stride = product->c_stride,
                .add = product->add || k > 0,
            };
            if (b.transposed || b.stride > NEAR_STRIDE || panel.width % LANES != 0) {
                (b.transposed ? pack_transposed : pack)(&panel, packed);
                panel.b = packed;
                panel.b_stride = WIDTH;
            }
            multiply_panel(&panel, product->m);
        }
    }
}
