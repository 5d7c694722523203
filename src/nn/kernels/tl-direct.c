/* A block with one input channel: each pooled pixel comes from a 4x4 window of the input. */
#include "tl-conv-isa.h"

#include <math.h>

/* Pairs one of the window's 16 pixels with one of the cell's 4 places. Loops take the pairs pixel
 * by pixel, so that each is loaded once, and unroll to the 36 that the filter joins. */
enum {
    N_PAIRS = 64
};

typedef struct {
    bool is_joined;
    size_t pixel; /* from the window's start */
    size_t place, tap;
} Pair;

INLINE Pair pair_at(size_t index, size_t stride)
{
    const size_t row = index / 16, column = index / 4 % 4, place = index % 4;
    const size_t tap_y = row - place / 2, tap_x = column - place % 2;
    return (Pair){tap_y < 3 && tap_x < 3, row * stride + column, place, 3 * tap_y + tap_x};
}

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
        for (size_t i = 0; i < N_PAIRS; i++) {
            const Pair p = pair_at(i, stride);
            if (p.is_joined)
                cell[p.place] += taps[p.tap] * window[p.pixel];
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

/* A cell's signal, split by the place that won; false if no lane is live. */
INLINE bool split_signal(const TlConvFlow *flow, size_t at, Vector won[4])
{
    const Integers live = is_live(flow, at), places = bytes_load(flow->winners + at);
    const Vector signal = vector_where(live, vector_load(flow->out_signal + at));
    UNROLLED
    for (int32_t place = 0; place < 4; place++)
        won[place] = vector_where(places == place, signal);
    return lane_bits(live) != 0;
}

static void gather_row(const TlConvBlock *block, const TlConvFlow *flow, size_t y, size_t out)
{
    const size_t stride = block->in.stride, n_out = block->out.channels;
    const float *window = flow->band;
    Vector sums[TL_CONV_TAPS] = {0}, bias = {0};
    size_t at = tl_conv_map_pixel(&block->out, y, 0) + out;
    for (size_t x = 0; x < block->out.width; x++, window += 2, at += n_out) {
        Vector won[4];
        if (!split_signal(flow, at, won))
            continue;
        bias += (won[0] + won[1]) + (won[2] + won[3]);
        UNROLLED
        for (size_t i = 0; i < N_PAIRS; i++) {
            const Pair p = pair_at(i, stride);
            if (p.is_joined)
                sums[p.tap] += won[p.place] * window[p.pixel];
        }
    }
    vector_add_to(flow->gradient + n_out * TL_CONV_TAPS + out, bias);
    UNROLLED
    for (size_t tap = 0; tap < TL_CONV_TAPS; tap++)
        for (size_t lane = 0; lane < LANES; lane++)
            flow->gradient[(out + lane) * TL_CONV_TAPS + tap] += sums[tap][lane];
}

/* A rule's f(x w) is x times one of two weights, chosen by the sign of x. */
typedef struct {
    Vector taps[2][TL_CONV_TAPS]; /* for x >= 0, then for x < 0 */
    Vector bias;
} SignedFilter;

static SignedFilter apply_rule(const TlConvBlock *block, const TlConvRule *rule, size_t out)
{
    const Vector bias = vector_load(block->bias + out);
    SignedFilter filter = {.bias = rule->plain * bias + rule->positive * vector_relu(bias)};
    for (size_t tap = 0; tap < TL_CONV_TAPS; tap++) {
        const Vector weight = vector_load(block->packed + tap * block->out.channels + out);
        filter.taps[0][tap] = rule->plain * weight + rule->positive * vector_relu(weight);
        filter.taps[1][tap] = rule->plain * weight - rule->positive * vector_relu(-weight);
    }
    return filter;
}

INLINE const Vector *taps_for(const SignedFilter *filter, float input)
{
    const Vector *taps = filter->taps[signbit(input) != 0];
    OPAQUE(taps);
    return taps;
}

/* Turns relevance R into R / z. */
INLINE void divide_by_totals(const SignedFilter *filter, const float *window, size_t stride,
                             float epsilon, Vector won[4])
{
    Vector totals[4] = {filter->bias, filter->bias, filter->bias, filter->bias};
    UNROLLED
    for (size_t i = 0; i < N_PAIRS; i++) {
        const Pair p = pair_at(i, stride);
        if (p.is_joined)
            totals[p.place] += taps_for(filter, window[p.pixel])[p.tap] * window[p.pixel];
    }
    UNROLLED
    for (size_t place = 0; place < 4; place++) {
        const Vector total = totals[place] + epsilon;
        won[place] = vector_where(total > 0, won[place] / total);
    }
}

INLINE void spread_cell(const SignedFilter *filter, const float *window, size_t stride,
                        const Vector won[4], float *unsummed)
{
    UNROLLED
    for (size_t first = 0; first < N_PAIRS; first += 4) {
        const size_t pixel = pair_at(first, stride).pixel;
        const Vector *taps = taps_for(filter, window[pixel]);
        Vector sum = vector_load(unsummed + pixel * LANES);
        UNROLLED
        for (size_t i = first; i < first + 4; i++) {
            const Pair p = pair_at(i, stride);
            if (p.is_joined)
                sum += won[p.place] * taps[p.tap];
        }
        vector_store(unsummed + pixel * LANES, sum);
    }
}

/* Adds to `flow->unsummed`, and returns the relevance that the biases take. */
static float spread_row(const TlConvBlock *block, const TlConvFlow *flow, size_t y, size_t out)
{
    const size_t stride = block->in.stride;
    const TlConvRule *rule = flow->rule;
    const SignedFilter filter = apply_rule(block, rule != NULL ? rule : &(TlConvRule){1}, out);
    Vector shares = {0};
    size_t at = tl_conv_map_pixel(&block->out, y, 0) + out;
    for (size_t x = 0; x < block->out.width; x++, at += block->out.channels) {
        const float *window = flow->band + 2 * x;
        Vector won[4];
        if (!split_signal(flow, at, won))
            continue;
        if (rule != NULL) {
            divide_by_totals(&filter, window, stride, rule->epsilon, won);
            shares += (won[0] + won[1]) + (won[2] + won[3]);
        }
        spread_cell(&filter, window, stride, won, flow->unsummed + 2 * x * LANES);
    }
    return vector_sum(shares * filter.bias);
}

/* Sums the lanes of the two rows that pooled row `y` is the last to reach, and moves on. */
static void finish_rows(const TlConvBlock *block, const TlConvFlow *flow, size_t y)
{
    const size_t length = 2 * block->in.stride;
    float *signal = flow->in_signal + y * length;
    for (size_t i = 0; i < length; i++) {
        float *upper = flow->unsummed + i * LANES, *lower = upper + length * LANES;
        signal[i] = vector_sum(vector_load(upper)) * (flow->rule != NULL ? flow->band[i] : 1);
        vector_store(upper, vector_load(lower));
        vector_store(lower, (Vector){0});
    }
}

double TL_ISA_NAME(tl_direct_backward)(const TlConvBlock *block, const TlConvFlow *flow)
{
    double absorbed = 0;
    /* The extra turn empties `unsummed`. */
    for (size_t y = 0; y <= block->out.height; y++) {
        tl_conv_map_import_band(&block->in, flow->input, 2 * y, 2, flow->band);
        for (size_t out = 0; y < block->out.height && out < block->out.channels; out += LANES) {
            if (flow->gradient != NULL)
                gather_row(block, flow, y, out);
            if (flow->in_signal != NULL)
                absorbed += spread_row(block, flow, y, out);
        }
        if (flow->in_signal != NULL)
            finish_rows(block, flow, y);
    }
    return absorbed;
}
