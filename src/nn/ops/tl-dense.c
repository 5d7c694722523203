/* The fully connected layer. */
#include "tl-matmul.h"
#include "tl-relevance.h"

static bool dense_shape(TlCall *call, GError **error)
{
    const TlShape *input = &call->in[0].shape, *weights = &call->in[1].shape;
    if (input->rank != 2 || weights->rank != 2 || input->dims[1] != weights->dims[1])
        return tl_call_fail_shapes(call, 0, 1, error);
    if (call->node->n_inputs > 2 &&
        !tl_shape_equal(&call->in[2].shape, &(TlShape){1, {weights->dims[0]}}))
        return tl_call_fail_shapes(call, 1, 2, error);
    call->out.shape = (TlShape){2, {input->dims[0], weights->dims[0]}};
    return true;
}

static void dense_forward(const TlCall *call)
{
    const size_t rows = call->out.shape.dims[0], units = call->out.shape.dims[1];
    const size_t features = call->in[0].shape.dims[1];
    tl_matmul(false, true, rows, units, features, call->in[0].data, features, call->in[1].data,
              features, 0, call->out.data, units);
    for (size_t row = 0; call->node->n_inputs > 2 && row < rows; row++)
        tl_floats_add(call->out.data + row * units, call->in[2].data, units);
}

static void dense_backward(const TlCall *call)
{
    const size_t rows = call->out.shape.dims[0], units = call->out.shape.dims[1];
    const size_t features = call->in[0].shape.dims[1];
    const float *above = call->out.gradient;
    if (call->in[0].gradient != NULL)
        tl_matmul(false, false, rows, features, units, above, units, call->in[1].data, features, 1,
                  call->in[0].gradient, features);
    if (call->in[1].gradient != NULL)
        tl_matmul(true, false, units, features, rows, above, units, call->in[0].data, features, 1,
                  call->in[1].gradient, features);
    for (size_t row = 0; call->in[2].gradient != NULL && row < rows; row++)
        tl_floats_add(call->in[2].gradient, above + row * units, units);
}

const TlOperator tl_op_dense = {
    .name = "Gemm",
    .family = TL_FAMILY_DENSE,
    .n_weights = 2,
    .shape = dense_shape,
    .forward = dense_forward,
    .backward = dense_backward,
    .relevance = tl_relevance_weighted,
};
