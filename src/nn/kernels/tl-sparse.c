/* A block's backward passes, which visit only the live outputs: those that won their pool, passed
 * ReLU and have a signal. A patch of sums stays in registers while a mask's set bits are walked. */
#include "tl-conv-isa.h"

#include <math.h>

#define MASK_BITS 32

/* Pooled pixels with a live channel; few enough that their inputs stay in the first-level cache. */
typedef struct {
    size_t count;
    uint32_t at[MASK_BITS];          /* in the output */
    uint32_t patches[4 * MASK_BITS]; /* in the input, for each of a cell's places */
    size_t next_y, next_x;
} Cells;

static bool next_cells(Cells *cells, const TlConvBlock *block, const TlConvFlow *flow)
{
    const TlConvMap in = block->in, out = block->out;
    size_t count = 0, y = cells->next_y, x = cells->next_x;
    while (count < MASK_BITS && y < out.height) {
        const size_t at = tl_conv_map_pixel(&out, y, x);
        Integers any = {0};
        for (size_t channel = 0; channel < out.channels; channel += LANES)
            any |= is_live(flow, at + channel);
        if (lane_bits(any) != 0) {
            UNROLLED
            for (size_t place = 0; place < 4; place++)
                cells->patches[4 * count + place] =
                    (uint32_t)tl_conv_map_patch(&in, 2 * y + place / 2, 2 * x + place % 2);
            cells->at[count++] = (uint32_t)at;
        }
        if (++x == out.width) {
            x = 0;
            y++;
        }
    }
    cells->count = count;
    cells->next_y = y;
    cells->next_x = x;
    return count > 0;
}

/* One vector of channels at each of 3x3 pixels. A filter is laid out as a patch 3 pixels wide. */
typedef struct {
    Vector taps[TL_CONV_TAPS];
} Patch;

INLINE Patch patch_load(const float *from, size_t stride, size_t n_in)
{
    Patch patch;
    UNROLLED
    for (size_t row = 0; row < 3; row++, from += stride) {
        OPAQUE(from);
        UNROLLED
        for (size_t column = 0; column < 3; column++)
            patch.taps[3 * row + column] = vector_load(from + column * n_in);
    }
    return patch;
}

INLINE void patch_store(float *to, size_t stride, size_t n_in, Patch patch)
{
    UNROLLED
    for (size_t row = 0; row < 3; row++, to += stride) {
        OPAQUE(to);
        UNROLLED
        for (size_t column = 0; column < 3; column++)
            vector_store(to + column * n_in, patch.taps[3 * row + column]);
    }
}

INLINE void patch_add(Patch *sum, float scale, Patch term)
{
    UNROLLED
    for (size_t tap = 0; tap < TL_CONV_TAPS; tap++)
        sum->taps[tap] += scale * term.taps[tap];
}

/* Adds to one filter's gradient from the cells in `mask`. */
INLINE void gather_filter(const TlConvFlow *flow, const Cells *cells, uint32_t mask, size_t out,
                          size_t stride, size_t n_in)
{
    const uint8_t *winners = flow->winners + out;
    const float *signals = flow->out_signal + out;
    OPAQUE(winners);
    OPAQUE(signals);
    for (size_t in = 0; in < n_in; in += LANES) {
        float *gradient = flow->gradient + out * TL_CONV_TAPS * n_in + in;
        const float *input = flow->input + in;
        OPAQUE(input);
        Patch sum = patch_load(gradient, 3 * n_in, n_in);
        for (size_t bits = mask; bits != 0; bits &= bits - 1) {
            const size_t i = __builtin_ctzll(bits);
            const size_t at = cells->at[i];
            patch_add(&sum, signals[at],
                      patch_load(input + cells->patches[4 * i + winners[at]], stride, n_in));
        }
        patch_store(gradient, 3 * n_in, n_in, sum);
    }
}

INLINE void gather_filters(const TlConvBlock *block, const TlConvFlow *flow, const Cells *cells,
                           size_t n_in)
{
    const size_t n_out = block->out.channels;
    for (size_t out = 0; out < n_out; out += LANES) {
        Integers masks = {0};
        Vector bias = {0};
        for (size_t i = 0; i < cells->count; i++) {
            const Integers live = is_live(flow, cells->at[i] + out);
            masks |= live & (int32_t)(1U << i);
            bias += vector_where(live, vector_load(flow->out_signal + cells->at[i] + out));
        }
        vector_add_to(flow->gradient + n_out * TL_CONV_TAPS * n_in + out, bias);
        for (size_t lane = 0; lane < LANES; lane++)
            if (masks[lane] != 0)
                gather_filter(flow, cells, masks[lane], out + lane, block->in.stride, n_in);
    }
}

/* Live channels of one cell whose winners share a place, and so a patch. */
typedef struct {
    uint32_t mask;
    size_t out, at; /* the channel of bit 0, and its output */
    size_t patch;
} Group;

INLINE void spread_gradient(const TlConvBlock *block, const TlConvFlow *flow, Group group,
                            size_t n_in)
{
    const size_t stride = block->in.stride, filter_size = TL_CONV_TAPS * n_in;
    const float *signals = flow->out_signal + group.at;
    OPAQUE(signals);
    for (size_t in = 0; in < n_in; in += LANES) {
        const float *filters = block->filters + group.out * filter_size + in;
        float *to = flow->in_signal + group.patch + in;
        OPAQUE(filters);
        Patch sum = patch_load(to, stride, n_in);
        for (size_t bits = group.mask; bits != 0; bits &= bits - 1) {
            const size_t i = __builtin_ctzll(bits);
            patch_add(&sum, signals[i], patch_load(filters + i * filter_size, 3 * n_in, n_in));
        }
        patch_store(to, stride, n_in, sum);
    }
}

/* The sum of max(x w, 0) over a patch. */
INLINE float sum_positive_terms(const float *input, size_t stride, const float *filter, size_t n_in)
{
    Vector sums[3] = {0};
    for (size_t i = 0; i < 3 * n_in; i += LANES) {
        UNROLLED
        for (size_t row = 0; row < 3; row++)
            sums[row] += vector_relu(vector_load(input + row * stride + i) *
                                     vector_load(filter + row * 3 * n_in + i));
    }
    return vector_sum(sums[0] + sums[1] + sums[2]);
}

/* Returns what the biases take. */
INLINE float spread_relevance(const TlConvBlock *block, const TlConvFlow *flow, Group group,
                              size_t n_in)
{
    const size_t stride = block->in.stride, filter_size = TL_CONV_TAPS * n_in;
    const float *input = flow->input + group.patch;
    const float *filters = block->filters + group.out * filter_size;
    const TlConvRule rule = *flow->rule;
    float shares[MASK_BITS], absorbed = 0;
    for (size_t bits = group.mask; bits != 0; bits &= bits - 1) {
        const size_t i = __builtin_ctzll(bits);
        const float bias = block->bias[group.out + i], positive_bias = (bias + fabsf(bias)) / 2;
        /* The plain terms add up to the winner's value, which is positive. */
        float total = rule.plain * flow->pooled[group.at + i] + rule.epsilon;
        if (rule.positive != 0)
            total += rule.positive *
                     (positive_bias +
                      sum_positive_terms(input, stride, filters + i * filter_size, n_in));
        shares[i] = total > 0 ? flow->out_signal[group.at + i] / total : 0;
        absorbed += shares[i] * (rule.plain * bias + rule.positive * positive_bias);
    }
    for (size_t in = 0; in < n_in; in += LANES) {
        float *to = flow->in_signal + group.patch + in;
        Patch sum = patch_load(to, stride, n_in);
        for (size_t bits = group.mask; bits != 0; bits &= bits - 1) {
            const size_t i = __builtin_ctzll(bits);
            const float plain = shares[i] * rule.plain, positive = shares[i] * rule.positive;
            const float *x = input + in, *w = filters + i * filter_size + in;
            OPAQUE(w);
            UNROLLED
            for (size_t tap = 0; tap < TL_CONV_TAPS; tap++) {
                const Vector term = vector_load(x + tap / 3 * stride + tap % 3 * n_in) *
                                    vector_load(w + tap * n_in);
                sum.taps[tap] += plain * term;
                sum.taps[tap] += positive * vector_relu(term);
            }
        }
        patch_store(to, stride, n_in, sum);
    }
    return absorbed;
}

/* Sorts up to MASK_BITS channels of a cell by their winner's place. */
INLINE void split_by_place(const TlConvFlow *flow, size_t at, size_t n_channels, uint32_t masks[4])
{
    uint32_t live = 0, right = 0, lower = 0;
    for (size_t i = 0; i < n_channels; i += LANES) {
        const Integers places = bytes_load(flow->winners + at + i);
        live |= lane_bits(is_live(flow, at + i)) << i;
        right |= lane_bits((places & 1) == 1) << i;
        lower |= lane_bits(places > 1) << i;
    }
    masks[0] = live & ~lower & ~right;
    masks[1] = live & ~lower & right;
    masks[2] = live & lower & ~right;
    masks[3] = live & lower & right;
}

/* Groups are taken in order of size. In the image's order each would wait for the last one's
 * stores, and the end of its loop would be mispredicted. */
INLINE double spread_cells(const TlConvBlock *block, const TlConvFlow *flow, const Cells *cells,
                           size_t out, size_t n_in)
{
    uint32_t masks[4 * MASK_BITS], n_of_size[MASK_BITS + 1] = {0};
    uint8_t by_size[MASK_BITS + 1][4 * MASK_BITS];
    const size_t n_channels = MIN(MASK_BITS, block->out.channels - out), n_cells = cells->count;
    for (size_t i = 0; i < n_cells; i++)
        split_by_place(flow, cells->at[i] + out, n_channels, masks + 4 * i);
    for (size_t i = 0; i < 4 * n_cells; i++) {
        const int size = __builtin_popcount(masks[i]);
        by_size[size][n_of_size[size]++] = (uint8_t)i;
    }

    double absorbed = 0;
    for (size_t size = 1; size <= n_channels; size++) {
        for (size_t k = 0; k < n_of_size[size]; k++) {
            const size_t i = by_size[size][k];
            const Group group = {masks[i], out, cells->at[i / 4] + out, cells->patches[i]};
            if (flow->rule != NULL)
                absorbed += spread_relevance(block, flow, group, n_in);
            else
                spread_gradient(block, flow, group, n_in);
        }
    }
    return absorbed;
}

INLINE double backward(const TlConvBlock *block, const TlConvFlow *flow, size_t n_in)
{
    double absorbed = 0;
    for (Cells cells = {0}; next_cells(&cells, block, flow);) {
        if (flow->gradient != NULL)
            gather_filters(block, flow, &cells, n_in);
        for (size_t out = 0; flow->in_signal != NULL && out < block->out.channels; out += MASK_BITS)
            absorbed += spread_cells(block, flow, &cells, out, n_in);
    }
    return absorbed;
}

double TL_ISA_NAME(tl_sparse_backward)(const TlConvBlock *block, const TlConvFlow *flow)
{
    double absorbed = 0;
    WITH_CONSTANT_CHANNELS(block->in.channels, n_in, absorbed = backward(block, flow, n_in));
    return absorbed;
}
