/* Layer normalisation over the last axis. */
#include "tl-relevance.h"

#include <math.h>

enum {
    INPUT,
    SCALE,
    SHIFT,
};

/* What is kept of each line. */
typedef struct {
    float mean, inverse_deviation;
} Line;

static bool layer_norm_shape(TlCall *call, GError **error)
{
    const TlShape *input = &call->in[INPUT].shape;
    for (int32_t i = SCALE; i <= SHIFT; i++)
        if (input->rank < 2 ||
            !tl_shape_equal(&call->in[i].shape, &(TlShape){1, {input->dims[input->rank - 1]}}))
            return tl_call_fail_shapes(call, INPUT, i, error);
    return tl_call_keep_shape(call, error);
}

static size_t count_lines(const TlCall *call)
{
    return tl_shape_span(&call->out.shape, 0, call->out.shape.rank - 1);
}

static size_t layer_norm_kept(const TlCall *call)
{
    return count_lines(call) * sizeof(Line) / sizeof(float);
}

/* Two lines. */
static size_t layer_norm_scratch(const TlCall *call)
{
    return 2 * call->in[SCALE].shape.dims[0];
}

static float mean_of(const float *values, size_t count)
{
    return (float)(tl_floats_sum(values, count) / (double)count);
}

static void layer_norm_forward(const TlCall *call)
{
    const size_t count = call->in[SCALE].shape.dims[0], n_lines = count_lines(call);
    const float *scale = call->in[SCALE].data, *shift = call->in[SHIFT].data;
    for (size_t index = 0; index < n_lines; index++) {
        const float *input = call->in[INPUT].data + index * count;
        float *output = call->out.data + index * count;
        const float mean = mean_of(input, count);
        for (size_t i = 0; i < count; i++)
            output[i] = (input[i] - mean) * (input[i] - mean);
        const float inverse = 1 / sqrtf(mean_of(output, count) + call->node->alpha);
        for (size_t i = 0; i < count; i++)
            output[i] = (input[i] - mean) * inverse * scale[i] + shift[i];
        ((Line *)call->kept)[index] = (Line){mean, inverse};
    }
}

/* With n the normalised input and g the gradient above times the scale, the gradient below is
 * (g - mean(g) - n mean(g n)) / deviation. */
static void backward_line(const TlCall *call, size_t index)
{
    const size_t count = call->in[SCALE].shape.dims[0];
    const Line line = ((const Line *)call->kept)[index];
    const float *input = call->in[INPUT].data + index * count;
    const float *above = call->out.gradient + index * count;
    float *restrict scaled = call->scratch, *restrict products = call->scratch + count;
    for (size_t i = 0; i < count; i++)
        products[i] = above[i] * (input[i] - line.mean) * line.inverse_deviation;
    if (call->in[SCALE].gradient != NULL) {
        tl_floats_add(call->in[SCALE].gradient, products, count);
        tl_floats_add(call->in[SHIFT].gradient, above, count);
    }
    if (call->in[INPUT].gradient == NULL)
        return;
    for (size_t i = 0; i < count; i++) {
        scaled[i] = above[i] * call->in[SCALE].data[i];
        products[i] *= call->in[SCALE].data[i];
    }
    const float level = mean_of(scaled, count);
    const float tilt = mean_of(products, count) * line.inverse_deviation;
    float *below = call->in[INPUT].gradient + index * count;
    for (size_t i = 0; i < count; i++)
        below[i] += (scaled[i] - level - tilt * (input[i] - line.mean)) * line.inverse_deviation;
}

static void layer_norm_backward(const TlCall *call)
{
    const size_t n_lines = count_lines(call);
    for (size_t index = 0; index < n_lines; index++)
        backward_line(call, index);
}

/* With the deviation taken as a constant (Ali et al., 2022) it is linear, and shares by epsilon. */
static void layer_norm_relevance(const TlCall *call, const TlRule *rule)
{
    const size_t count = call->in[SCALE].shape.dims[0], n_lines = count_lines(call);
    float *ratios = call->scratch;
    for (size_t index = 0, at = 0; index < n_lines; index++, at += count) {
        const float inverse = ((const Line *)call->kept)[index].inverse_deviation;
        for (size_t i = 0; i < count; i++)
            ratios[i] = call->out.gradient[at + i] * call->in[SCALE].data[i] * inverse /
                        tl_stabilise(call->out.data[at + i], rule->epsilon);
        const float level = mean_of(ratios, count);
        for (size_t i = 0; i < count; i++)
            call->in[INPUT].gradient[at + i] += call->in[INPUT].data[at + i] * (ratios[i] - level);
    }
}

const TlOperator tl_op_layer_norm = {
    .name = "LayerNormalization",
    .family = TL_FAMILY_LAYER_NORM,
    .n_weights = 2,
    .shape = layer_norm_shape,
    .scratch = layer_norm_scratch,
    .kept = layer_norm_kept,
    .forward = layer_norm_forward,
    .backward = layer_norm_backward,
    .relevance = layer_norm_relevance,
};
