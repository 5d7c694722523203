/* Three taps on one channel cost less to compute again than to store, so only the pooled values of
 * a normed convolution ever reach memory. Vectors run over positions. */
#include "tl-maths-isa.h"

#define TAPS TL_NORMED_TAPS

/* Some positions of one filter. */
typedef struct {
    Vector inputs[TAPS + 1]; /* zero where the floor was not passed */
    Vector centred;          /* the value less the mean */
} Outputs;

/* The sums of TlNormedFilter that go backward, lane by lane. */
typedef struct {
    Vector slope, moment, inputs[TAPS + 1];
} Slopes;

INLINE Outputs convolve(const TlNormedFilter *filter, float floor, const Vector *taps)
{
    Vector sum = vector_of(filter->weights[TAPS]);
    UNROLLED
    for (size_t t = 0; t < TAPS; t++)
        sum += filter->weights[t] * taps[t];
    Outputs outputs;
    outputs.centred = vector_max(vector_of(floor), sum) - filter->mean;
    UNROLLED
    for (size_t t = 0; t <= TAPS; t++)
        outputs.inputs[t] =
            vector_choose(sum > floor, t < TAPS ? taps[t] : vector_of(1), (Vector){0});
    return outputs;
}

/* Lanes past the end of the batch are zero. */
INLINE Outputs convolve_at(const TlNormedInput *input, const TlNormedFilter *filter, size_t first,
                           size_t count)
{
    Vector taps[TAPS];
    UNROLLED
    for (size_t t = 0; t < TAPS; t++)
        taps[t] = vector_load_first(input->taps + t * input->n_positions + first, count);
    Outputs outputs = convolve(filter, input->floor, taps);
    if (count < LANES) {
        outputs.centred = vector_where(first_lanes(count), outputs.centred);
        outputs.inputs[TAPS] = vector_where(first_lanes(count), outputs.inputs[TAPS]);
    }
    return outputs;
}

void TL_ISA_NAME(tl_normed_measure)(const TlNormedInput *input, TlNormedFilter *filter)
{
    const size_t count = input->n_positions;
    TlNormedFilter own = *filter;
    Vector sum = {0}, squares = {0}, inputs[TAPS + 1] = {{0}}, moments[TAPS + 1] = {{0}};
    own.mean = 0;
    for (size_t i = 0; i < count; i += LANES)
        sum += convolve_at(input, &own, i, count - i).centred;
    own.mean = vector_sum(sum) / (float)count;
    for (size_t i = 0; i < count; i += LANES) {
        const Outputs outputs = convolve_at(input, &own, i, count - i);
        squares += outputs.centred * outputs.centred;
        UNROLLED
        for (size_t t = 0; t <= TAPS; t++) {
            inputs[t] += outputs.inputs[t];
            moments[t] += outputs.inputs[t] * outputs.centred;
        }
    }
    filter->mean = own.mean;
    filter->squares = vector_sum(squares);
    UNROLLED
    for (size_t t = 0; t <= TAPS; t++) {
        filter->inputs[t] = vector_sum(inputs[t]);
        filter->moments[t] = vector_sum(moments[t]);
    }
}

/* The greater of each pair after the norm; a tie goes to the first. */
INLINE Outputs find_winners(const TlNormedInput *input, const TlNormedFilter *filter, size_t row,
                            size_t first)
{
    const size_t length = input->length;
    Vector taps[TAPS + 1];
    UNROLLED
    for (size_t t = 0; t <= TAPS; t++)
        taps[t] = vector_load_first(input->pairs + (row * (TAPS + 1) + t) * length + first,
                                    length - first);
    const Vector even = convolve(filter, input->floor, taps).centred;
    const Vector odd = convolve(filter, input->floor, taps + 1).centred;
    const Integers odd_wins = odd * filter->gain > even * filter->gain;
    UNROLLED
    for (size_t t = 0; t < TAPS; t++)
        taps[t] = vector_choose(odd_wins, taps[t + 1], taps[t]);
    Outputs winners = convolve(filter, input->floor, taps);
    winners.centred = vector_choose(odd_wins, odd, even);
    return winners;
}

void TL_ISA_NAME(tl_normed_forward)(const TlNormedInput *input, const TlNormedFilter *filters,
                                    size_t count, float *output)
{
    const TlNormedInput own = *input;
    for (size_t row = 0; row < own.n_rows; row++) {
        for (size_t f = 0; f < count; f++) {
            const TlNormedFilter filter = filters[f];
            float *to = output + row * own.row_stride + f * own.length;
            for (size_t i = 0; i < own.length; i += LANES) {
                const Vector centred = find_winners(&own, &filter, row, i).centred;
                vector_store_first(to + i, centred * filter.gain + filter.shift, own.length - i);
            }
        }
    }
}

INLINE void add_row(const TlNormedInput *input, const TlNormedFilter *filter, size_t row,
                    const float *above, Slopes *sums)
{
    Slopes own = *sums;
    for (size_t i = 0; i < input->length; i += LANES) {
        const Outputs winners = find_winners(input, filter, row, i);
        const Vector slope = vector_load_first(above + i, input->length - i);
        own.slope += slope;
        own.moment += slope * winners.centred;
        UNROLLED
        for (size_t t = 0; t <= TAPS; t++)
            own.inputs[t] += slope * winners.inputs[t];
    }
    *sums = own;
}

void TL_ISA_NAME(tl_normed_backward)(const TlNormedInput *input, TlNormedFilter *filters,
                                     size_t count, const float *above)
{
    Slopes sums[TL_NORMED_BLOCK] = {{{0}}};
    for (size_t row = 0; row < input->n_rows; row++)
        for (size_t f = 0; f < count; f++)
            add_row(input, &filters[f], row, above + row * input->row_stride + f * input->length,
                    &sums[f]);
    for (size_t f = 0; f < count; f++) {
        filters[f].slope = vector_sum(sums[f].slope);
        filters[f].slope_moment = vector_sum(sums[f].moment);
        for (size_t t = 0; t <= TAPS; t++)
            filters[f].slope_inputs[t] = vector_sum(sums[f].inputs[t]);
    }
}
