/* The maximum, mean or sum over a run of neighbouring axes; global pools are these. */
#include "tl-relevance.h"

/* Each output stands for `length` inputs that lie `step` apart. */
typedef struct {
    int64_t n_outputs, length, step;
} Reduction;

static bool reduce_shape(TlCall *call, GError **error)
{
    const TlNode *node = call->node;
    const TlShape *input = &call->in[0].shape;
    TlShape *output = &call->out.shape;
    if (node->n_axes < 1 || tl_shape_size(input) == 0)
        return tl_fail(error, TL_ERROR_MISMATCH, _("its input has no axis to pool over"));
    output->rank = 0;
    for (int32_t axis = 0; axis < input->rank; axis++) {
        const bool reduced = axis >= node->axis && axis < node->axis + node->n_axes;
        if (!reduced || node->keep_axes)
            output->dims[output->rank++] = reduced ? 1 : input->dims[axis];
    }
    return true;
}

static Reduction describe(const TlCall *call)
{
    const TlShape *input = &call->in[0].shape;
    const int32_t end = call->node->axis + call->node->n_axes;
    return (Reduction){
        (int64_t)tl_shape_size(&call->out.shape),
        tl_shape_span(input, call->node->axis, end),
        tl_shape_span(input, end, input->rank),
    };
}

static int64_t first_input(const Reduction *reduction, int64_t output)
{
    return output / reduction->step * reduction->step * reduction->length +
           output % reduction->step;
}

static void max_forward(const TlCall *call)
{
    const Reduction reduction = describe(call);
    for (int64_t output = 0; output < reduction.n_outputs; output++) {
        const float *input = call->in[0].data + first_input(&reduction, output);
        float greatest = input[0];
        for (int64_t i = 1; i < reduction.length; i++)
            greatest = MAX(input[i * reduction.step], greatest);
        call->out.data[output] = greatest;
    }
}

/* A tie goes to the first. */
static void max_backward(const TlCall *call)
{
    const Reduction reduction = describe(call);
    for (int64_t output = 0; output < reduction.n_outputs; output++) {
        int64_t winner = first_input(&reduction, output);
        const int64_t last = winner + (reduction.length - 1) * reduction.step;
        while (winner < last && call->in[0].data[winner] < call->out.data[output])
            winner += reduction.step;
        call->in[0].gradient[winner] += call->out.gradient[output];
    }
}

static double divisor(const TlCall *call, const Reduction *reduction)
{
    return call->node->op == &tl_op_reduce_mean ? (double)reduction->length : 1;
}

static void sum_forward(const TlCall *call)
{
    const Reduction reduction = describe(call);
    for (int64_t output = 0; output < reduction.n_outputs; output++) {
        const float *input = call->in[0].data + first_input(&reduction, output);
        double sum = 0;
        for (int64_t i = 0; i < reduction.length; i++)
            sum += input[i * reduction.step];
        call->out.data[output] = (float)(sum / divisor(call, &reduction));
    }
}

static void sum_backward(const TlCall *call)
{
    const Reduction reduction = describe(call);
    for (int64_t output = 0; output < reduction.n_outputs; output++) {
        float *below = call->in[0].gradient + first_input(&reduction, output);
        const float part = (float)(call->out.gradient[output] / divisor(call, &reduction));
        for (int64_t i = 0; i < reduction.length; i++)
            below[i * reduction.step] += part;
    }
}

#define REDUCTION(onnx_name, kernel, how)                                                          \
    {                                                                                              \
        .name = (onnx_name), .family = TL_FAMILY_REDUCE, .shape = reduce_shape,                    \
        .forward = kernel##_forward, .backward = kernel##_backward, .relevance = (how),            \
    }

const TlOperator tl_op_reduce_max = REDUCTION("ReduceMax", max, tl_relevance_route);
const TlOperator tl_op_reduce_mean = REDUCTION("ReduceMean", sum, tl_relevance_proportional);
const TlOperator tl_op_reduce_sum = REDUCTION("ReduceSum", sum, tl_relevance_proportional);
