/* Flushes denormal numbers to zero for a while. */
#pragma once

#include <stdint.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* The gradient of a sample that is already well classified is tiny, and many processors take a
 * hundred cycles over each denormal. Returns the thread's mode, for tl_denormals_restore(). */
static inline uint32_t tl_denormals_flush(void)
{
#ifdef __SSE2__
    const uint32_t mode = _mm_getcsr(), flush_results_and_operands = 0x8040;
    _mm_setcsr(mode | flush_results_and_operands);
    return mode;
#else
    return 0;
#endif
}

static inline void tl_denormals_restore(uint32_t mode)
{
#ifdef __SSE2__
    _mm_setcsr(mode);
#endif
}
