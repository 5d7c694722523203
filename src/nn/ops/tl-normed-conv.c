/* A convolution of three taps over one channel, an optional ReLU, a batch norm and a
 * max pool of two, as one operator. It goes backward only in training, and only to its weights. */
#include "tl-maths.h"
#include "tl-operator.h"
#include "tl-parallel.h"

#include <math.h>

#define TAPS TL_NORMED_TAPS
#define FILTER_FLOATS (sizeof(TlNormedFilter) / sizeof(float))

enum {
    INPUT,
    WEIGHTS,
    BIAS,
    SCALE,
    SHIFT,
    MEAN,
    VARIANCE,
};

typedef struct {
    const TlCall *call;
    const TlMaths *maths;
    TlNormedInput input;
    TlNormedFilter *filters;
    size_t n_filters;
    float *taps, *pairs;
} Normed;

/* Of the convolution, in one row. */
static size_t count_positions(const TlCall *call)
{
    const TlSlide *slide = &call->node->window[1];
    return call->in[INPUT].shape.dims[2] + slide->before + slide->after - (TAPS - 1);
}

static bool normed_shape(TlCall *call, GError **error)
{
    call->out.shape = (TlShape){3,
                                {call->in[INPUT].shape.dims[0], call->in[WEIGHTS].shape.dims[0],
                                 (int64_t)count_positions(call) / 2}};
    return true;
}

static size_t normed_kept(const TlCall *call)
{
    const int64_t *dims = call->out.shape.dims;
    return dims[1] * FILTER_FLOATS +
           dims[0] * (TAPS * count_positions(call) + (TAPS + 1) * dims[2]);
}

static Normed describe(const TlCall *call)
{
    const int64_t *dims = call->out.shape.dims;
    const size_t n_positions = dims[0] * count_positions(call);
    float *taps = call->kept + dims[1] * FILTER_FLOATS, *pairs = taps + TAPS * n_positions;
    const TlNormedInput input = {call->node->beta,  dims[0], n_positions, dims[2],
                                 dims[1] * dims[2], taps,    pairs};
    return (Normed){call, tl_maths(), input, (TlNormedFilter *)call->kept, dims[1], taps, pairs};
}

static float padded_input(const TlCall *call, size_t row, size_t index)
{
    const int64_t length = call->in[INPUT].shape.dims[2];
    const int64_t at = (int64_t)index - call->node->window[1].before;
    return at >= 0 && at < length ? call->in[INPUT].data[row * length + at] : 0;
}

static void unfold(const Normed *normed)
{
    const TlNormedInput *input = &normed->input;
    const size_t count = count_positions(normed->call);
    for (size_t row = 0; row < input->n_rows; row++) {
        for (size_t t = 0; t < TAPS; t++)
            for (size_t i = 0; i < count; i++)
                normed->taps[t * input->n_positions + row * count + i] =
                    padded_input(normed->call, row, i + t);
        for (size_t t = 0; t <= TAPS; t++)
            for (size_t i = 0; i < input->length; i++)
                normed->pairs[(row * (TAPS + 1) + t) * input->length + i] =
                    padded_input(normed->call, row, 2 * i + t);
    }
}

static double inverse_deviation(const Normed *normed, const TlNormedFilter *filter)
{
    return 1 /
           sqrt(filter->squares / (double)normed->input.n_positions + normed->call->node->alpha);
}

static void forward_block(size_t block, int32_t worker, void *user_data)
{
    const Normed *normed = user_data;
    const TlTensor *in = normed->call->in;
    const size_t first = block * TL_NORMED_BLOCK;
    const size_t count = MIN(TL_NORMED_BLOCK, normed->n_filters - first);
    for (size_t f = first; f < first + count; f++) {
        TlNormedFilter *filter = &normed->filters[f];
        memcpy(filter->weights, in[WEIGHTS].data + f * TAPS, sizeof(float[TAPS]));
        filter->weights[TAPS] = in[BIAS].data[f];
        filter->shift = in[SHIFT].data[f];
        if (!normed->call->training) {
            filter->mean = in[MEAN].data[f];
            filter->gain =
                in[SCALE].data[f] / sqrtf(in[VARIANCE].data[f] + normed->call->node->alpha);
            continue;
        }
        normed->maths->normed_measure(&normed->input, filter);
        filter->gain = (float)(in[SCALE].data[f] * inverse_deviation(normed, filter));
        tl_follow_batch(&in[MEAN].data[f], filter->mean);
        tl_follow_batch(&in[VARIANCE].data[f],
                        filter->squares / (double)(normed->input.n_positions - 1));
    }
    normed->maths->normed_forward(&normed->input, normed->filters + first, count,
                                  normed->call->out.data + first * normed->input.length);
}

/* Batch norm's gradient, gain (g - mean(g) - n mean(g n)), summed against each weight's input. */
static void backward_block(size_t block, int32_t worker, void *user_data)
{
    const Normed *normed = user_data;
    const TlTensor *in = normed->call->in;
    const size_t first = block * TL_NORMED_BLOCK;
    const size_t count = MIN(TL_NORMED_BLOCK, normed->n_filters - first);
    normed->maths->normed_backward(&normed->input, normed->filters + first, count,
                                   normed->call->out.gradient + first * normed->input.length);
    for (size_t f = first; f < first + count; f++) {
        const TlNormedFilter *filter = &normed->filters[f];
        const double inverse = inverse_deviation(normed, filter);
        const double level = filter->slope / (double)normed->input.n_positions;
        const double tilt =
            filter->slope_moment * inverse * inverse / (double)normed->input.n_positions;
        in[SCALE].gradient[f] += (float)(filter->slope_moment * inverse);
        in[SHIFT].gradient[f] += filter->slope;
        for (size_t t = 0; t <= TAPS; t++)
            *(t < TAPS ? &in[WEIGHTS].gradient[f * TAPS + t] : &in[BIAS].gradient[f]) +=
                (float)(filter->gain * (filter->slope_inputs[t] - level * filter->inputs[t] -
                                        tilt * filter->moments[t]));
    }
}

static void visit_blocks(Normed *normed, TlParallelFunc visit)
{
    tl_parallel_for((normed->n_filters + TL_NORMED_BLOCK - 1) / TL_NORMED_BLOCK,
                    normed->call->n_threads, visit, normed);
}

static void normed_forward(const TlCall *call)
{
    Normed normed = describe(call);
    unfold(&normed);
    visit_blocks(&normed, forward_block);
}

static void normed_backward(const TlCall *call)
{
    Normed normed = describe(call);
    visit_blocks(&normed, backward_block);
}

const TlOperator tl_op_normed_conv = {
    .name = "NormedConv",
    .family = TL_FAMILY_BATCH_NORM,
    .n_weights = 4,
    .shape = normed_shape,
    .kept = normed_kept,
    .forward = normed_forward,
    .backward = normed_backward,
};
