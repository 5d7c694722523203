/* Chooses the kernels, and shares a product among threads. */
#include "tl-maths.h"

#include "tl-cpu.h"
#include "tl-denormals.h"
#include "tl-parallel.h"

/* Whole tiles of every instruction set. */
#define COLUMN_UNIT 64
#define ROW_UNIT 6
/* Multiply-adds below which waking a thread costs more than it saves. */
#define LEAST_SHARED 4e6

typedef struct {
    const TlMaths *maths;
    const TlProduct *whole;
    bool by_rows;
    size_t length; /* of a part */
} Sharing;

const TlMaths *tl_maths(void)
{
    static const TlMaths *const sets[] = {
        &tl_maths_portable,
#ifdef __x86_64__
        &tl_maths_avx2,
        &tl_maths_avx512,
#endif
    };
    return sets[tl_isa_best()];
}

static void multiply_part(size_t item, int32_t worker, void *user_data)
{
    const Sharing *sharing = user_data;
    const size_t first = item * sharing->length;
    TlProduct part = *sharing->whole;
    if (sharing->by_rows) {
        part.m = MIN(sharing->length, part.m - first);
        part.a.data += first * (part.a.transposed ? 1 : part.a.stride);
        part.c += first * part.c_stride;
    } else {
        part.n = MIN(sharing->length, part.n - first);
        part.b.data += first * (part.b.transposed ? part.b.stride : 1);
        part.c += first;
    }
    const uint32_t mode = tl_denormals_flush();
    sharing->maths->multiply(&part);
    tl_denormals_restore(mode);
}

void tl_multiply(const TlProduct *product, int32_t n_threads)
{
    const double work = (double)product->m * (double)product->n * (double)product->k;
    const size_t n_parts = work < LEAST_SHARED ? 1 : (size_t)n_threads;
    const bool by_rows = product->m > product->n;
    const size_t whole = by_rows ? product->m : product->n, unit = by_rows ? ROW_UNIT : COLUMN_UNIT;
    Sharing sharing = {tl_maths(), product, by_rows,
                       (whole + n_parts * unit - 1) / (n_parts * unit) * unit};
    tl_parallel_for((whole + sharing.length - 1) / sharing.length, n_threads, multiply_part,
                    &sharing);
}
