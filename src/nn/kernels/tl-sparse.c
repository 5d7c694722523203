/* A block's backward passes, which visit only the outputs that won their pool and have a signal. */
#include "tl-conv-isa.h"

/* Bit i tells whether output i of these 8 passed ReLU and has a signal. */
INLINE uint64_t live_bits(const float *pooled, const float *signal)
{
#ifdef __AVX2__
    const __m256 live = (__m256)((_mm256_loadu_ps(pooled) > 0) & (_mm256_loadu_ps(signal) != 0));
    return (uint64_t)_mm256_movemask_ps(live);
#else
    uint64_t bits = 0;
    for (int i = 0; i < 8; i++)
        bits |= (uint64_t)((pooled[i] > 0) & (signal[i] != 0)) << i;
    return bits;
#endif
}

static size_t list_winners(const TlConvBlock *block, const TlConvFlow *flow, size_t y,
                           TlConvWinner *winners)
{
    const size_t n_out = block->out.channels, length = block->out.width * n_out;
    const size_t start = tl_conv_map_pixel(&block->out, y, 0);
    const float *pooled = flow->pooled + start, *signal = flow->out_signal + start;
    const TlConvMap in = block->in;
    size_t count = 0;
    for (size_t base = 0; base < length; base += 64) {
        uint64_t bits = 0;
        for (size_t i = base; i < MIN(base + 64, length); i += 8)
            bits |= live_bits(pooled + i, signal + i) << (i - base);
        for (; bits != 0; bits &= bits - 1) {
            const uint32_t i = (uint32_t)base + (uint32_t)__builtin_ctzll(bits);
            const size_t x = i / (uint32_t)n_out, place = flow->winners[start + i];
            const size_t patch = tl_conv_map_patch(&in, 2 * y + place / 2, 2 * x + place % 2);
            winners[count++] =
                (TlConvWinner){(uint32_t)patch, i % (uint32_t)n_out, signal[i], pooled[i]};
        }
    }
    return count;
}

/* to += scale x from, over a 3x3 patch whose rows are each 3 x n_in floats long. */
INLINE void add_patch(float *to, size_t to_stride, const float *from, size_t from_stride,
                      size_t n_in, float scale)
{
    for (size_t i = 0; i < 3 * n_in; i += 3 * LANES) {
        UNROLLED
        for (size_t k = 0; k < TL_CONV_TAPS; k++) {
            float *sum = to + k / 3 * to_stride + i + k % 3 * LANES;
            const Vector term = vector_load(from + k / 3 * from_stride + i + k % 3 * LANES);
            vector_store(sum, vector_load(sum) + scale * term);
        }
    }
}

void TL_ISA_NAME(tl_spread_gradient)(const TlConvBlock *block, const TlConvFlow *flow,
                                     TlConvWinner *winners)
{
    const size_t n_in = block->in.channels, stride = block->in.stride;
    const size_t filter_size = TL_CONV_TAPS * n_in, n_weights = block->out.channels * filter_size;
    for (size_t y = 0; y < block->out.height; y++) {
        const TlConvWinner *end = winners + list_winners(block, flow, y, winners);
        if (flow->gradient != NULL) {
            for (const TlConvWinner *w = winners; w < end; w++) {
                add_patch(flow->gradient + w->channel * filter_size, 3 * n_in,
                          flow->input + w->patch, stride, n_in, w->signal);
                flow->gradient[n_weights + w->channel] += w->signal;
            }
        }
        if (flow->in_signal != NULL)
            for (const TlConvWinner *w = winners; w < end; w++)
                add_patch(flow->in_signal + w->patch, stride,
                          block->filters + w->channel * filter_size, 3 * n_in, n_in, w->signal);
    }
}

/* The sum of max(x w, 0) over a patch. */
INLINE float sum_positive_terms(const float *patch, size_t stride, const float *filter, size_t n_in)
{
    Vector sums[3] = {0};
    for (size_t i = 0; i < 3 * n_in; i += LANES) {
        UNROLLED
        for (size_t row = 0; row < 3; row++)
            sums[row] += vector_relu(vector_load(patch + row * stride + i) *
                                     vector_load(filter + row * 3 * n_in + i));
    }
    return vector_sum(sums[0] + sums[1] + sums[2]);
}

/* to += plain x w + positive max(x w, 0), over a patch. */
INLINE void add_terms(float *to, const float *patch, size_t stride, const float *filter,
                      size_t n_in, float plain, float positive)
{
    for (size_t i = 0; i < 3 * n_in; i += LANES) {
        UNROLLED
        for (size_t row = 0; row < 3; row++) {
            const Vector term =
                vector_load(patch + row * stride + i) * vector_load(filter + row * 3 * n_in + i);
            float *sum = to + row * stride + i;
            vector_store(sum, vector_load(sum) + (plain * term + positive * vector_relu(term)));
        }
    }
}

double TL_ISA_NAME(tl_spread_relevance)(const TlConvBlock *block, const TlConvFlow *flow,
                                        const TlConvRule *rule, TlConvWinner *winners)
{
    const size_t n_in = block->in.channels, stride = block->in.stride;
    double absorbed = 0;
    for (size_t y = 0; y < block->out.height; y++) {
        const TlConvWinner *end = winners + list_winners(block, flow, y, winners);
        for (const TlConvWinner *w = winners; w < end; w++) {
            const float *patch = flow->input + w->patch;
            const float *filter = block->filters + w->channel * TL_CONV_TAPS * n_in;
            const float bias = block->bias[w->channel], positive_bias = MAX(bias, 0);
            /* The plain terms add up to the winner's value, which is positive. */
            float total = rule->plain * w->value + rule->epsilon;
            if (rule->positive != 0)
                total += rule->positive *
                         (positive_bias + sum_positive_terms(patch, stride, filter, n_in));
            const float share = total > 0 ? w->signal / total : 0;
            add_terms(flow->in_signal + w->patch, patch, stride, filter, n_in, share * rule->plain,
                      share * rule->positive);
            absorbed += share * (rule->plain * bias + rule->positive * positive_bias);
        }
    }
    return absorbed;
}
