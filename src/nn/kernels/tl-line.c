/* Convolutions along one axis, with vectors over channels. */
#include "tl-conv-isa.h"
#include "tl-line-kernels.h"

#define TAPS TL_LINE_TAPS
#define POINTS TL_LINE_POINTS
/* The sums of a group of tiles take 4 x this many of the 16 or 32 registers. */
#define SUMS (LANES == 16 ? 6 : 3)
#define MAX_VECTORS (SUMS / 3)
/* Output channels whose liveness fits one word. */
#define WORD 64

INLINE void pool_pair(const TlLineBlock *block, const TlLineTarget *target, size_t tile, size_t out,
                      Vector first, Vector second)
{
    const size_t at = tile * block->n_out + out;
    if (2 * tile + 1 == block->n_positions)
        second = first;
    vector_store(target->pooled + at, vector_relu(vector_max(first, second)));
    bytes_store(target->winners + at, -(second > first));
    if (target->unpooled != NULL) {
        vector_store(target->unpooled + 2 * tile * block->n_out + out, vector_relu(first));
        vector_store(target->unpooled + (2 * tile + 1) * block->n_out + out, vector_relu(second));
    }
}

static void convolve_direct(const TlLineBlock *shared, const float *input, const TlLineTarget *to)
{
    const TlLineBlock block = *shared;
    const TlLineTarget target = *to;
    for (size_t out = 0; out < block.n_out; out += LANES) {
        const Vector bias = vector_load(block.filters + tl_line_n_weights(&block) + out);
        Vector taps[TAPS];
        UNROLLED
        for (size_t t = 0; t < TAPS; t++)
            taps[t] = vector_load(block.packed + t * block.n_out + out);
        for (size_t tile = 0; tile < block.n_tiles; tile++) {
            Vector first = bias, second = bias;
            UNROLLED
            for (size_t t = 0; t < TAPS; t++) {
                first += taps[t] * input[2 * tile + t];
                second += taps[t] * input[2 * tile + t + 1];
            }
            pool_pair(&block, &target, tile, out, first, second);
        }
    }
}

static void transform(const TlLineBlock *block, const float *input, float *tiles)
{
    const size_t n_in = block->n_in, n_tiles = tl_line_whole_tiles(block);
    for (size_t tile = 0; tile < n_tiles; tile++, input += 2 * n_in, tiles += POINTS * n_in) {
        for (size_t in = 0; in < n_in; in += LANES) {
            const Vector a = vector_load(input + in), b = vector_load(input + n_in + in);
            const Vector c = vector_load(input + 2 * n_in + in),
                         d = vector_load(input + 3 * n_in + in);
            vector_store(tiles + in, a - c);
            vector_store(tiles + n_in + in, b + c);
            vector_store(tiles + 2 * n_in + in, c - b);
            vector_store(tiles + 3 * n_in + in, b - d);
        }
    }
}

/* SUMS / n_vectors tiles, from `tile` on, by one panel. */
INLINE void convolve_group(const TlLineBlock *block, size_t n_in, size_t n_vectors,
                           const float *tiles, size_t tile, size_t out, const TlLineTarget *target)
{
    const float *filters = block->packed + out * n_in * POINTS;
    const float *bias = block->filters + tl_line_n_weights(block) + out;
    Vector sums[POINTS][SUMS];
    /* Both outputs have the second point in them once, so it starts at the bias. */
    UNROLLED
    for (size_t i = 0; i < (size_t)POINTS * SUMS; i++)
        sums[i / SUMS][i % SUMS] =
            i / SUMS == 1 ? vector_load(bias + i % SUMS % n_vectors * LANES) : (Vector){0};
    tiles += tile * POINTS * n_in;
    for (size_t in = 0; in < n_in; in++, tiles++, filters += POINTS * n_vectors * LANES) {
        OPAQUE(tiles);
        UNROLLED
        for (size_t i = 0; i < (size_t)POINTS * SUMS; i++) {
            const size_t point = i / SUMS, row = i % SUMS / n_vectors, v = i % SUMS % n_vectors;
            sums[point][i % SUMS] += tiles[(row * POINTS + point) * n_in] *
                                     vector_load(filters + (point * n_vectors + v) * LANES);
        }
    }
    UNROLLED
    for (size_t i = 0; i < SUMS; i++)
        pool_pair(block, target, tile + i / n_vectors, out + i % n_vectors * LANES,
                  sums[1][i] + sums[2][i] + sums[0][i], sums[1][i] - sums[2][i] - sums[3][i]);
}

INLINE void convolve_panels(TlLineBlock block, size_t n_in, size_t n_vectors, const float *tiles,
                            TlLineTarget target)
{
    for (size_t out = 0; out < block.n_out; out += n_vectors * LANES)
        for (size_t tile = 0; tile < block.n_tiles; tile += SUMS / n_vectors)
            convolve_group(&block, n_in, n_vectors, tiles, tile, out, &target);
}

static void convolve_tiles(const TlLineBlock *block, const float *tiles, const TlLineTarget *target)
{
    if (MAX_VECTORS > 1 && block->panel == LANES) {
        WITH_CONSTANT_CHANNELS(block->n_in, n_in, convolve_panels(*block, n_in, 1, tiles, *target))
        return;
    }
    WITH_CONSTANT_CHANNELS(block->n_in, n_in,
                           convolve_panels(*block, n_in, MAX_VECTORS, tiles, *target))
}

static void find_greatest(const TlLineBlock *block, const float *pooled, float *greatest,
                          float *places)
{
    for (size_t out = 0; out < block->n_out; out += LANES) {
        Vector best = vector_load(pooled + out), place = {0};
        for (size_t tile = 1; tile < block->n_tiles; tile++) {
            const Vector value = vector_load(pooled + tile * block->n_out + out);
            place = vector_choose(value > best, vector_of((float)tile), place);
            best = vector_max(value, best);
        }
        vector_store(greatest + out, best);
        vector_store(places + out, place);
    }
}

/* The gradient above, where the output passed ReLU. */
INLINE Vector live_slope(const TlLineFlow *flow, size_t at)
{
    return vector_where(vector_load(flow->pooled + at) > 0, vector_load(flow->above + at));
}

static void direct_backward(const TlLineBlock *block, const TlLineFlow *flow)
{
    const size_t n_out = block->n_out;
    for (size_t out = 0; out < n_out; out += LANES) {
        Vector sums[TAPS + 1] = {{0}};
        for (size_t tile = 0; tile < block->n_pooled; tile++) {
            const Vector slope = live_slope(flow, tile * n_out + out);
            const Vector second =
                vector_where(bytes_load(flow->winners + tile * n_out + out) != 0, slope);
            const Vector first = slope - second;
            sums[TAPS] += slope;
            UNROLLED
            for (size_t t = 0; t < TAPS; t++)
                sums[t] +=
                    first * flow->input[2 * tile + t] + second * flow->input[2 * tile + t + 1];
            for (size_t t = 0; flow->below != NULL && t < TAPS; t++) {
                const Vector tap = vector_load(block->packed + t * n_out + out);
                flow->below[2 * tile + t] += vector_sum(first * tap);
                flow->below[2 * tile + t + 1] += vector_sum(second * tap);
            }
        }
        for (size_t lane = 0; flow->gradient != NULL && lane < LANES; lane++) {
            for (size_t t = 0; t < TAPS; t++)
                flow->gradient[(out + lane) * TAPS + t] += sums[t][lane];
            flow->gradient[n_out * TAPS + out + lane] += sums[TAPS][lane];
        }
    }
}

/* The outputs of one position that `bits` names, from channel `out` on, and `count` vectors of the
 * patch that they read, from its element `part` on. */
typedef struct {
    size_t position, out, part;
    uint64_t bits;
} Spot;

INLINE void send_back(const TlLineBlock *block, const TlLineFlow *flow, Spot spot, size_t count)
{
    const size_t patch = spot.position * block->n_in + spot.part, size = TAPS * block->n_in;
    const float *above = flow->above + spot.position / 2 * block->n_out;
    Vector inputs[2 * TAPS], sums[2 * TAPS];
    UNROLLED
    for (size_t v = 0; v < count; v++) {
        inputs[v] = vector_load(flow->input + patch + v * LANES);
        sums[v] = (Vector){0};
    }
    for (uint64_t bits = spot.bits; bits != 0; bits &= bits - 1) {
        const size_t out = spot.out + __builtin_ctzll(bits), filter = out * size + spot.part;
        const float slope = above[out];
        UNROLLED
        for (size_t v = 0; v < count; v++)
            sums[v] += slope * vector_load(block->filters + filter + v * LANES);
        if (flow->gradient == NULL)
            continue;
        UNROLLED
        for (size_t v = 0; v < count; v++)
            vector_add_to(flow->gradient + filter + v * LANES, slope * inputs[v]);
    }
    if (flow->below == NULL)
        return;
    UNROLLED
    for (size_t v = 0; v < count; v++)
        vector_add_to(flow->below + patch + v * LANES, sums[v]);
}

INLINE void backward_word(const TlLineBlock *block, const TlLineFlow *flow, size_t tile, size_t out,
                          size_t count)
{
    const size_t at = tile * block->n_out + out, n_channels = MIN(WORD, block->n_out - out);
    uint64_t live = 0, second = 0;
    for (size_t i = 0; i < n_channels; i += LANES) {
        const Vector slope = live_slope(flow, at + i);
        live |= (uint64_t)lane_bits(slope != 0) << i;
        second |= (uint64_t)lane_bits(bytes_load(flow->winners + at + i) != 0) << i;
        if (flow->gradient != NULL)
            vector_add_to(flow->gradient + tl_line_n_weights(block) + out + i, slope);
    }
    for (size_t side = 0; live != 0 && side < 2; side++) {
        Spot spot = {2 * tile + side, out, 0, live & (side == 0 ? ~second : second)};
        for (; spot.part < TAPS * block->n_in; spot.part += count * LANES)
            send_back(block, flow, spot, count);
    }
}

INLINE void backward_tiles(TlLineBlock block, TlLineFlow flow, size_t count)
{
    for (size_t tile = 0; tile < block.n_pooled; tile++)
        for (size_t out = 0; out < block.n_out; out += WORD)
            backward_word(&block, &flow, tile, out, count);
}

/* Only an output that won its pool, passed ReLU and has a gradient sends anything back. */
static void sparse_backward(const TlLineBlock *block, const TlLineFlow *flow)
{
    if (block->n_in / LANES % 2 == 0)
        backward_tiles(*block, *flow, (size_t)2 * TAPS);
    else
        backward_tiles(*block, *flow, TAPS);
}

static void add(float *sums, const float *values, size_t count)
{
    for (size_t i = 0; i < count; i += LANES)
        vector_add_to(sums + i, vector_load(values + i));
}

const TlLineKernels TL_ISA_NAME(tl_line_kernels) = {
    .lanes = LANES,
    .max_panel = (size_t)MAX_VECTORS * LANES,
    .transform = transform,
    .convolve_tiles = convolve_tiles,
    .sparse_backward = sparse_backward,
    .convolve_direct = convolve_direct,
    .direct_backward = direct_backward,
    .find_greatest = find_greatest,
    .add = add,
};
