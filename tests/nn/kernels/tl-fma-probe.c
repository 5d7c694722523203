/* A loop of nothing but multiply-adds, compiled once for each instruction set. */
#include "tl-conv-work.h"
#include "tl-vector.h"

/* More independent chains than any processor's latency times its number of units. */
#define N_CHAINS 14

double TL_ISA_NAME(tl_fma_probe)(size_t n_turns)
{
    /* Volatile, so that the compiler can neither work the loop out nor drop it. */
    volatile float half = 0.5F;
    const Vector factor = (Vector){0} + half;
    Vector chains[N_CHAINS];
    UNROLLED
    for (size_t i = 0; i < N_CHAINS; i++)
        chains[i] = (Vector){0} + half;
    for (size_t turn = 0; turn < n_turns; turn++) {
        UNROLLED
        for (size_t i = 0; i < N_CHAINS; i++)
            chains[i] = chains[i] * factor + factor;
    }
    UNROLLED
    for (size_t i = 0; i < N_CHAINS; i++)
        half = vector_sum(chains[i]);
    return (double)n_turns * N_CHAINS * LANES;
}
