/* Batch normalisation over axis 1: by the batch's statistics in training, else by running ones. */
#include "tl-relevance.h"

#include <math.h>

/* The weight of a batch in the running statistics, as in PyTorch. */
#define MOMENTUM 0.1

enum {
    INPUT,
    SCALE,
    SHIFT,
    MEAN,
    VARIANCE,
};

/* One channel's elements are runs of `length`, `step` apart, from `first` up to `end`. */
typedef struct {
    int64_t first, end, step, length;
    double count, mean, variance, inverse_deviation;
} Channel;

static bool batch_norm_shape(TlCall *call, GError **error)
{
    const TlShape *input = &call->in[INPUT].shape;
    for (int32_t i = SCALE; i <= VARIANCE; i++)
        if (input->rank < 2 || !tl_shape_equal(&call->in[i].shape, &(TlShape){1, {input->dims[1]}}))
            return tl_call_fail_shapes(call, INPUT, i, error);
    return tl_call_keep_shape(call, error);
}

static void measure(Channel *channel, const float *input)
{
    double sum = 0, squares = 0;
    /* Measured from one of the values, so that a large mean costs the variance no digits. */
    const double origin = input[channel->first];
    for (int64_t run = channel->first; run < channel->end; run += channel->step) {
        for (int64_t i = run; i < run + channel->length; i++) {
            sum += input[i] - origin;
            squares += (input[i] - origin) * (input[i] - origin);
        }
    }
    channel->mean = origin + sum / channel->count;
    channel->variance = MAX(squares - sum * sum / channel->count, 0) / channel->count;
}

static Channel describe(const TlCall *call, int64_t index)
{
    const TlShape *shape = &call->in[INPUT].shape;
    const int64_t length = tl_shape_span(shape, 2, shape->rank);
    Channel channel = {
        .first = index * length,
        .end = (int64_t)tl_shape_size(shape),
        .step = shape->dims[1] * length,
        .length = length,
        .count = (double)(shape->dims[0] * length),
        .mean = call->in[MEAN].data[index],
        .variance = call->in[VARIANCE].data[index],
    };
    if (call->training)
        measure(&channel, call->in[INPUT].data);
    channel.inverse_deviation = 1 / sqrt(channel.variance + call->node->alpha);
    return channel;
}

void tl_follow_batch(float *running, double value)
{
    *running = (float)(*running + MOMENTUM * (value - *running));
}

static void batch_norm_forward(const TlCall *call)
{
    const float *input = call->in[INPUT].data;
    for (int64_t c = 0; c < call->out.shape.dims[1]; c++) {
        const Channel channel = describe(call, c);
        const float gain = (float)(call->in[SCALE].data[c] * channel.inverse_deviation);
        const float mean = (float)channel.mean, shift = call->in[SHIFT].data[c];
        for (int64_t run = channel.first; run < channel.end; run += channel.step)
            for (int64_t i = run; i < run + channel.length; i++)
                call->out.data[i] = (input[i] - mean) * gain + shift;
        if (call->training) {
            tl_follow_batch(&call->in[MEAN].data[c], channel.mean);
            tl_follow_batch(&call->in[VARIANCE].data[c],
                            channel.variance * channel.count / MAX(channel.count - 1, 1));
        }
    }
}

/* With n the normalised input and g the gradient above, the gradient below is gain g, and in
 * training gain (g - mean(g) - n mean(g n)). */
static void backward_channel(const TlCall *call, int64_t c)
{
    const Channel channel = describe(call, c);
    const float *input = call->in[INPUT].data, *above = call->out.gradient;
    double sum = 0, product = 0;
    for (int64_t run = channel.first; run < channel.end; run += channel.step) {
        for (int64_t i = run; i < run + channel.length; i++) {
            sum += above[i];
            product += above[i] * (input[i] - channel.mean) * channel.inverse_deviation;
        }
    }
    if (call->in[SCALE].gradient != NULL) {
        call->in[SCALE].gradient[c] += (float)product;
        call->in[SHIFT].gradient[c] += (float)sum;
    }
    float *below = call->in[INPUT].gradient;
    const double gain = call->in[SCALE].data[c] * channel.inverse_deviation;
    const double level = call->training ? sum / channel.count : 0;
    const double slope = call->training ? product / channel.count * channel.inverse_deviation : 0;
    for (int64_t run = channel.first; below != NULL && run < channel.end; run += channel.step)
        for (int64_t i = run; i < run + channel.length; i++)
            below[i] += (float)(gain * (above[i] - level - slope * (input[i] - channel.mean)));
}

static void batch_norm_backward(const TlCall *call)
{
    for (int64_t c = 0; c < call->out.shape.dims[1]; c++)
        backward_channel(call, c);
}

const TlOperator tl_op_batch_norm = {
    .name = "BatchNormalization",
    .family = TL_FAMILY_BATCH_NORM,
    .n_weights = 2,
    .shape = batch_norm_shape,
    .forward = batch_norm_forward,
    .backward = batch_norm_backward,
    .relevance = tl_relevance_proportional,
};
