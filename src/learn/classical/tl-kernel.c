/* Lays out libsvm's two forms of input. */
#include "tl-kernel.h"

#include "tl-matmul.h"
#include "tl-parallel.h"

#include <math.h>
#include <sys/mman.h>

#define BLOCK 128
#define HUGE_PAGE ((size_t)2 << 20)

/* Of a precomputed row libsvm reads the values by position and never an index. So two rows share
 * their memory, the values of one lying where the other's indices would, which halves it. */
#define ROWS_IN_A_RUN (sizeof(struct svm_node) / sizeof(double))

typedef struct {
    const TlVectors *table;
    const TlKernel *kernel;
    const float *squares;
    float gamma;
} Filling;

static bool fill_block(size_t block, int32_t worker, void *user_data, GError **error)
{
    const Filling *filling = user_data;
    const TlVectors *table = filling->table;
    const size_t n = table->n_rows;
    const size_t first = block * BLOCK;
    const size_t count = MIN(BLOCK, n - first);
    g_autofree float *products = g_new(float, BLOCK *n);
    tl_matmul(false, true, count, n, table->n_columns, tl_vectors_row(table, first),
              table->n_columns, table->values, table->n_columns, 0, products, n);
    for (size_t i = 0; i < count; i++) {
        struct svm_node *row = filling->kernel->rows[first + i];
        row[0].value = (double)(first + i + 1);
        for (size_t j = 0; j < n; j++) {
            const float distance =
                filling->squares[first + i] + filling->squares[j] - 2 * products[i * n + j];
            row[j + 1].value = expf(-filling->gamma * MAX(distance, 0));
        }
        row[first + i + 1].value = 1;
    }
    return true;
}

static void list_values(TlKernel *kernel, const TlVectors *table)
{
    const size_t width = table->n_columns;
    struct svm_node *nodes = kernel->memory =
        g_malloc_n(table->n_rows * (width + 1), sizeof *nodes);
    for (size_t i = 0; i < table->n_rows; i++) {
        struct svm_node *row = kernel->rows[i] = nodes + i * (width + 1);
        for (size_t j = 0; j < width; j++)
            row[j] = (struct svm_node){(int)j + 1, tl_vectors_row(table, i)[j]};
        row[width] = (struct svm_node){-1, 0};
    }
}

/* For each value it reads, libsvm also reads the start of another row: with small pages, nearly
 * every one of those misses the TLB. */
static void *try_huge_pages(size_t bytes)
{
    char *memory = g_try_malloc(bytes);
    if (memory != NULL && bytes >= 2 * HUGE_PAGE)
        madvise(memory + -(uintptr_t)memory % HUGE_PAGE, bytes - HUGE_PAGE, MADV_HUGEPAGE);
    return memory;
}

TlKernel *tl_kernel_new(const TlVectors *table, double gamma, size_t max_bytes, int32_t n_threads,
                        const TlProgress *progress, GError **error)
{
    const size_t n = table->n_rows;
    g_autoptr(TlKernel) kernel = g_new0(TlKernel, 1);
    kernel->rows = g_new(struct svm_node *, n);
    const uint64_t run_bytes = (uint64_t)(n + 2) * sizeof(struct svm_node);
    const uint64_t bytes = run_bytes * ((n + ROWS_IN_A_RUN - 1) / ROWS_IN_A_RUN);
    kernel->memory = bytes <= max_bytes ? try_huge_pages(bytes) : NULL;
    kernel->precomputed = kernel->memory != NULL;
    if (!kernel->precomputed) {
        list_values(kernel, table);
        return g_steal_pointer(&kernel);
    }
    for (size_t i = 0; i < n; i++)
        kernel->rows[i] = (void *)((char *)kernel->memory + i / ROWS_IN_A_RUN * run_bytes +
                                   i % ROWS_IN_A_RUN * sizeof(double));
    g_autofree float *squares = tl_vectors_squares(table);
    return tl_parallel_try((n + BLOCK - 1) / BLOCK, n_threads, fill_block,
                           &(Filling){table, kernel, squares, (float)gamma}, progress,
                           _("Training"), error)
               ? g_steal_pointer(&kernel)
               : NULL;
}

void tl_kernel_free(TlKernel *kernel)
{
    g_free(kernel->rows);
    g_free(kernel->memory);
    g_free(kernel);
}
