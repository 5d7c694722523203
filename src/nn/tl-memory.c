/* Asks the kernel for huge pages before memory is first touched. */
#include "tl-memory.h"

#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)
#define CACHE_LINE 64

/* It is only advice, so a refusal changes nothing. */
static void *advise(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    if (size >= 2 * HUGE_PAGE)
        (void)madvise((char *)memory + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE,
                      MADV_HUGEPAGE);
#endif
    return memory;
}

float *tl_tensor_memory_new(size_t count)
{
    const size_t n_lines = count * sizeof(float) / CACHE_LINE + 1, size = n_lines * CACHE_LINE;
    return memset(advise(g_aligned_alloc(n_lines, CACHE_LINE, CACHE_LINE), size), 0, size);
}

float *tl_tensor_box_new(const float *data, size_t count)
{
    const size_t size = count * sizeof(float);
    void *box = advise(g_atomic_rc_box_alloc(size), size);
    return data != NULL ? memcpy(box, data, size) : memset(box, 0, size);
}
