/* What is built on the exponential: the cells of an LSTM and a GRU, and softmax. */
#include "tl-maths-isa.h"

#include <math.h>

/* Part `part` of an array of parts of `units` floats, at the loop's `i`. */
#define GET(array, part) vector_load_first((array) + (part)*units + i, units - i)
#define PUT(array, part, value) vector_store_first((array) + (part)*units + i, value, units - i)

/* 2^n exp(r) with |r| <= log(2) / 2, by Taylor's series. Within 3e-7, relative, for |x| <= 60,
 * to which x is limited. */
INLINE Vector vector_exp(Vector x)
{
    const float rounder = 0x1.8p23F, log2_high = 0x1.63p-1F, log2_low = (float)(M_LN2 - 0x1.63p-1);
    x = -vector_max(vector_of(-60), -vector_max(vector_of(-60), x));
    /* Its lowest bits are n. */
    const Vector shifted = x * (float)M_LOG2E + rounder, n = shifted - rounder;
    const Vector r = x - n * log2_high - n * log2_low;
    const Vector tail = 1 / 24.0F + r * (1 / 120.0F + r * (1 / 720.0F));
    const Vector series = 1 + r * (1 + r * (1 / 2.0F + r * (1 / 6.0F + r * tail)));
    typedef uint32_t Bits __attribute__((vector_size(4 * LANES)));
    return series * (Vector)(((Bits)shifted + 127) << 23);
}

INLINE Vector vector_sigmoid(Vector x)
{
    return 1 / (1 + vector_exp(-x));
}

INLINE Vector vector_tanh(Vector x)
{
    return 1 - 2 / (1 + vector_exp(x + x));
}

static void lstm_forward(size_t units, float *record, const float *recurrent, const float *bias,
                         float *carried)
{
    for (size_t i = 0; i < units; i += LANES) {
        Vector gates[4];
        UNROLLED
        for (size_t g = 0; g < 4; g++) {
            const Vector sum = GET(record, g) + GET(bias, g) + GET(recurrent, g) + GET(bias, 4 + g);
            gates[g] = g < 3 ? vector_sigmoid(sum) : vector_tanh(sum);
            PUT(record, g, gates[g]);
        }
        const Vector memory = gates[2] * GET(carried, 0) + gates[0] * gates[3];
        PUT(record, TL_CELL_MEMORY, GET(carried, 0));
        PUT(record, TL_CELL_STATE, GET(carried, 1));
        PUT(carried, 0, memory);
        PUT(carried, 1, gates[1] * vector_tanh(memory));
    }
}

static void lstm_backward(size_t units, const float *record, float *carried, float *deltas)
{
    for (size_t i = 0; i < units; i += LANES) {
        const Vector in = GET(record, 0), out = GET(record, 1), forget = GET(record, 2);
        const Vector candidate = GET(record, 3), before = GET(record, TL_CELL_MEMORY);
        const Vector shown = vector_tanh(forget * before + in * candidate);
        const Vector of_state = GET(carried, 1);
        const Vector of_memory = GET(carried, 0) + of_state * out * (1 - shown * shown);
        PUT(deltas, 0, of_memory * candidate * in * (1 - in));
        PUT(deltas, 1, of_state * shown * out * (1 - out));
        PUT(deltas, 2, of_memory * before * forget * (1 - forget));
        PUT(deltas, 3, of_memory * in * (1 - candidate * candidate));
        PUT(carried, 0, of_memory * forget);
        PUT(carried, 1, (Vector){0});
    }
}

static void gru_forward(size_t units, float *record, const float *recurrent, const float *bias,
                        float *carried)
{
    for (size_t i = 0; i < units; i += LANES) {
        Vector gates[2];
        UNROLLED
        for (size_t g = 0; g < 2; g++) {
            gates[g] = vector_sigmoid(GET(record, g) + GET(bias, g) + GET(recurrent, g) +
                                      GET(bias, 3 + g));
            PUT(record, g, gates[g]);
        }
        const Vector share = GET(recurrent, 2) + GET(bias, 5), before = GET(carried, 1);
        const Vector candidate = vector_tanh(GET(record, 2) + GET(bias, 2) + gates[1] * share);
        PUT(record, 2, candidate);
        PUT(record, 3, share);
        PUT(record, TL_CELL_STATE, before);
        PUT(carried, 1, candidate + gates[0] * (before - candidate));
    }
}

static void gru_backward(size_t units, const float *record, float *carried, float *deltas)
{
    for (size_t i = 0; i < units; i += LANES) {
        const Vector update = GET(record, 0), reset = GET(record, 1), candidate = GET(record, 2);
        const Vector of_state = GET(carried, 1), of_new = of_state * (1 - update);
        const Vector of_update = of_new * update * (GET(record, TL_CELL_STATE) - candidate);
        const Vector of_candidate = of_new * (1 - candidate * candidate);
        const Vector of_reset = of_candidate * GET(record, 3) * reset * (1 - reset);
        PUT(deltas, 0, of_update);
        PUT(deltas, 1, of_reset);
        PUT(deltas, 2, of_candidate);
        PUT(deltas, 3, of_update);
        PUT(deltas, 4, of_reset);
        PUT(deltas, 5, of_candidate * reset);
        PUT(carried, 1, of_state * update);
    }
}

static void softmax(const float *input, float *output, size_t count)
{
    Vector greatest = vector_of(input[0]), sum = {0};
    for (size_t i = 0; i < count; i += LANES)
        greatest =
            vector_max(greatest, vector_choose(first_lanes(count - i),
                                               vector_load_first(input + i, count - i), greatest));
    const float top = vector_greatest(greatest);
    for (size_t i = 0; i < count; i += LANES) {
        const Vector power = vector_exp(vector_load_first(input + i, count - i) - top);
        sum += vector_where(first_lanes(count - i), power);
        vector_store_first(output + i, power, count - i);
    }
    const float scale = 1 / vector_sum(sum);
    for (size_t i = 0; i < count; i += LANES)
        vector_store_first(output + i, vector_load_first(output + i, count - i) * scale, count - i);
}

/* y (g - sum of g y) */
static void softmax_backward(const float *output, const float *above, float *below, size_t units,
                             bool add)
{
    Vector sum = {0};
    for (size_t i = 0; i < units; i += LANES)
        sum += GET(output, 0) * GET(above, 0);
    const float level = vector_sum(sum);
    for (size_t i = 0; i < units; i += LANES)
        PUT(below, 0,
            (add ? GET(below, 0) : (Vector){0}) + GET(output, 0) * (GET(above, 0) - level));
}

const TlMaths TL_ISA_NAME(tl_maths) = {
    .multiply = TL_ISA_NAME(tl_multiply),
    .lstm = {lstm_forward, lstm_backward},
    .gru = {gru_forward, gru_backward},
    .softmax = softmax,
    .softmax_backward = softmax_backward,
    .normed_measure = TL_ISA_NAME(tl_normed_measure),
    .normed_forward = TL_ISA_NAME(tl_normed_forward),
    .normed_backward = TL_ISA_NAME(tl_normed_backward),
};
