/* Matrix products for a batch of a few dozen rows against many weights. The left factor is read
 * where it lies, a number at a time, and the right in panels that fit the first-level cache. */
#include "tl-maths-isa.h"

/* A tile's sums take ROWS x VECTORS of the 16 or 32 registers. */
#define ROWS 6
#define VECTORS (LANES == 16 ? 4 : 2)
#define WIDTH ((size_t)VECTORS * LANES)
#define DEPTH 128
/* Memory is read in runs of this many floats of a stored row, and asked for this far ahead. */
#define RUN 512
#define AHEAD 64
#define ROWS_AHEAD 3
/* Rows of the right factor that are further apart would evict each other, so they are packed. */
#define NEAR_STRIDE 500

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
    /* A row of c that is far from the last is not where the processor expects the next read. */
    UNROLLED
    for (size_t i = 0; i < n_rows * n_vectors; i++)
        __builtin_prefetch(
            panel->c + (row + i / n_vectors) * panel->c_stride + i % n_vectors * LANES, 1);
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
    if (row + 4 <= n_rows) {
        multiply_tile(panel, row, 4, n_vectors);
        row += 4;
    }
    for (; row < n_rows; row++)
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

/* `whole` is any number of panels wide. */
static void pack(const Panel *whole, float *packed)
{
    const size_t width = whole->width, depth = whole->depth, stride = whole->b_stride;
    const float *row = whole->b;
    for (size_t k = 0; k < depth; k++, row += stride) {
        const float *later = k + ROWS_AHEAD < depth ? row + ROWS_AHEAD * stride : row;
        for (size_t j = 0; j < width; j += LANES) {
            __builtin_prefetch(later + j);
            vector_store(packed + j / WIDTH * WIDTH * depth + k * WIDTH + j % WIDTH,
                         vector_load_first(row + j, width - j));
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
                __builtin_prefetch(from + AHEAD);
                square[i] = vector_load_first(from, depth - k);
            }
            vectors_transpose(square);
            UNROLLED
            for (size_t i = 0; i < LANES; i++)
                vector_store(packed + (k + i) * WIDTH + j, square[i]);
        }
    }
}

static void multiply_block(Panel whole, size_t n_rows, bool transposed, float *packed)
{
    const bool is_far = transposed || whole.b_stride > NEAR_STRIDE;
    if (is_far)
        (transposed ? pack_transposed : pack)(&whole, packed);
    for (size_t j = 0; j < whole.width; j += WIDTH) {
        Panel panel = whole;
        panel.b += transposed ? 0 : j;
        panel.c += j;
        panel.width = MIN(WIDTH, whole.width - j);
        const bool is_ragged = !is_far && panel.width % LANES != 0;
        if (is_ragged)
            pack(&panel, packed);
        if (is_far || is_ragged) {
            panel.b = packed + (is_far ? j * whole.depth : 0);
            panel.b_stride = WIDTH;
        }
        multiply_panel(&panel, n_rows);
    }
}

void TL_ISA_NAME(tl_multiply)(const TlProduct *product)
{
    _Alignas(64) float packed[DEPTH * RUN];
    const TlFactor a = product->a, b = product->b;
    const size_t depth = b.transposed ? RUN : DEPTH, width = b.transposed ? WIDTH : RUN;
    for (size_t k = 0; k < product->k; k += depth) {
        for (size_t j = 0; j < product->n; j += width) {
            const Panel whole = {
                .a = a.data + k * (a.transposed ? a.stride : 1),
                .b = b.data + (b.transposed ? j * b.stride + k : k * b.stride + j),
                .a_down = a.transposed ? 1 : a.stride,
                .a_across = a.transposed ? a.stride : 1,
                .b_stride = b.stride,
                .depth = MIN(depth, product->k - k),
                .width = MIN(width, product->n - j),
                .c = product->c + j,
                .c_stride = product->c_stride,
                .add = product->add || k > 0,
            };
            multiply_block(whole, product->m, b.transposed, packed);
        }
    }
}
