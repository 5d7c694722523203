/* A block with one input channel: each pooled pixel comes from a 4x4 window of the input. */
#include "tl-conv-isa.h"

INLINE void convolve_row(const TlConvBlock *block, const float *window, size_t out, size_t at,
                         float *pooled, uint8_t *winners)
{
    const size_t stride = block->in.stride, n_out = block->out.channels, width = block->out.width;
    const Vector bias = vector_load(block->bias + out);
    Vector taps[TL_CONV_TAPS];
    UNROLLED
    for (size_t tap = 0; tap < TL_CONV_TAPS; tap++)
        taps[tap] = vector_load(block->packed + tap * n_out + out);

    for (size_t x = 0; x < width; x++, window += 2, at += n_out) {
        Vector cell[4] = {bias, bias, bias, bias};
        UNROLLED
        for (size_t tap = 0; tap < TL_CONV_TAPS; tap++) {
            UNROLLED
            for (size_t i = 0; i < 4; i++)
                cell[i] += taps[tap] * window[(tap / 3 + i / 2) * stride + tap % 3 + i % 2];
        }
        pool_cell(cell[0], cell[1], cell[2], cell[3], pooled, winners, at);
    }
}

void TL_ISA_NAME(tl_convolve_direct)(const TlConvBlock *block, const float *band, size_t first,
                                     size_t count, const TlConvTarget *target)
{
    for (size_t y = first; y < first + count; y++, band += 2 * block->in.stride)
        for (size_t out = 0; out < block->out.channels; out += LANES)
            convolve_row(block, band, out, tl_conv_map_pixel(&block->out, y, 0) + out,
                         target->pooled, target->winners);
}

/* Adds to `sums`: the taps, then the bias. */
INLINE void sum_row_gradient(const TlConvBlock *block, const TlConvFlow *flow, size_t y, size_t out,
                             Vector sums[TL_CONV_TAPS + 1])
{
    const size_t stride = block->in.stride;
    const float *window = flow->input + 2 * y * stride;
    size_t at = tl_conv_map_pixel(&block->out, y, 0) + out;
    for (size_t x = 0; x < block->out.width; x++, window += 2, at += block->out.channels) {
        const Vector signal =
            vector_where(vector_load(flow->pooled + at) > 0, vector_load(flow->out_signal + at));
        const Integers winner = bytes_load(flow->winners + at);
        sums[TL_CONV_TAPS] += signal;
        UNROLLED
        for (int32_t i = 0; i < 4; i++) {
            const Vector won = vector_where(winner == i, signal);
            UNROLLED
            for (size_t tap = 0; tap < TL_CONV_TAPS; tap++)
                sums[tap] += won * window[(tap / 3 + i / 2) * stride + tap % 3 + i % 2];
        }
    }
}

void TL_ISA_NAME(tl_direct_gradient)(const TlConvBlock *block, const TlConvFlow *flow)
{
    float *bias_gradient = flow->gradient + block->out.channels * TL_CONV_TAPS;
    for (size_t y = 0; y < block->out.height; y++) {
        for (size_t out = 0; out < block->out.channels; out += LANES) {
            Vector sums[TL_CONV_TAPS + 1] = {0};
            sum_row_gradient(block, flow, y, out, sums);
            for (size_t lane = 0; lane < LANES; lane++) {
                UNROLLED
                for (size_t tap = 0; tap < TL_CONV_TAPS; tap++)
                    flow->gradient[(out + lane) * TL_CONV_TAPS + tap] += sums[tap][lane];
                bias_gradient[out + lane] += sums[TL_CONV_TAPS][lane];
            }
        }
    }
}
