/* Counts a stack's multiply-adds and times the peak-rate probe. */
#include "tl-conv-work.h"

#include "tl-conv-private.h"

TlConvWork tl_conv_work(const TlConvShape *shape)
{
    g_autoptr(TlConvStack) stack = tl_conv_stack_new(shape);
    TlConvWork work = {0};
    for (int32_t b = 0; b < stack->n_blocks; b++) {
        const TlConvBlock *block = &stack->blocks[b];
        const size_t n_filters = block->in.channels * block->out.channels;
        const size_t n_strips = (block->n_units + TL_CONV_STRIP - 1) / TL_CONV_STRIP;
        const size_t n_products = block->is_direct
                                      ? 4 * block->out.height * block->out.width * TL_CONV_TAPS
                                      : n_strips * TL_CONV_STRIP * TL_CONV_POINTS;
        work.direct += (double)(n_filters * block->in.height * block->in.width * TL_CONV_TAPS);
        work.executed += (double)(n_filters * n_products);
    }
    return work;
}

double tl_peak_multiply_adds_per_s(TlIsa isa)
{
    static double (*const probes[TL_N_ISAS])(size_t) = {
        tl_fma_probe_portable,
#ifdef __x86_64__
        tl_fma_probe_avx2,
        tl_fma_probe_avx512,
#endif
    };
    double best = 0;
    for (int run = 0; run < 100; run++) {
        const gint64 start_us = g_get_monotonic_time();
        const double count = probes[isa](400000);
        const double rate = 1e6 * count / (double)(g_get_monotonic_time() - start_us);
        best = MAX(best, rate);
    }
    return best;
}
