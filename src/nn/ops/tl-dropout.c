/* Dropout. The backward pass draws the forward pass's random numbers again, so no mask is kept. */
#include "tl-relevance.h"

static void add_kept(const TlCall *call, float *sums, const float *values)
{
    const float rate = call->training ? call->node->alpha : 0;
    const size_t count = tl_shape_size(&call->out.shape);
    TlRandom random = call->random;
    for (size_t i = 0; i < count; i++)
        if (tl_random_uniform(&random) >= rate)
            sums[i] += values[i] / (1 - rate);
}

static void dropout_forward(const TlCall *call)
{
    memset(call->out.data, 0, tl_shape_size(&call->out.shape) * sizeof(float));
    add_kept(call, call->out.data, call->in[0].data);
}

static void dropout_backward(const TlCall *call)
{
    add_kept(call, call->in[0].gradient, call->out.gradient);
}

const TlOperator tl_op_dropout = {
    .name = "Dropout",
    .family = TL_FAMILY_DROPOUT,
    .shape = tl_call_keep_shape,
    .forward = dropout_forward,
    .backward = dropout_backward,
    .relevance = tl_relevance_pass,
};
