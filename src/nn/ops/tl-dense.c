/* The fully connected layer. */
#include "tl-maths.h"
#include "tl-matmul.h"
#include "tl-relevance.h"

#define LARGE_WEIGHTS ((size_t)1 << 18)
/* As a dense layer over each step of a batch of sequences has. */
#define MANY_ROWS 1024

bool tl_call_is_large_dense(const TlCall *call)
{
    return call->node->op == &tl_op_dense && tl_shape_size(&call->in[1].shape) >= LARGE_WEIGHTS;
}

/* With a few dozen rows OpenBLAS spends as long packing large weights as multiplying by them,
 * and so it does with the rows if there are many and the weights are few. */
static void multiply(const TlCall *call, TlProduct p)
{
    if ((tl_call_is_large_dense(call) && p.m > 1) || call->out.shape.dims[0] >= MANY_ROWS)
        tl_multiply(&p, call->n_threads);
    else
        tl_matmul(p.a.transposed, p.b.transposed, p.m, p.n, p.k, p.a.data, p.a.stride, p.b.data,
                  p.b.stride, p.add ? 1 : 0, p.c, p.c_stride);
}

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
    multiply(call, (TlProduct){rows,
                               units,
                               features,
                               {call->in[0].data, features},
                               {call->in[1].data, features, true},
                               call->out.data,
                               units});
    for (size_t row = 0; call->node->n_inputs > 2 && row < rows; row++)
        tl_floats_add(call->out.data + row * units, call->in[2].data, units);
}

static void dense_backward(const TlCall *call)
{
    const size_t rows = call->out.shape.dims[0], units = call->out.shape.dims[1];
    const size_t features = call->in[0].shape.dims[1];
    const float *above = call->out.gradient;
    if (call->in[0].gradient != NULL)
        multiply(call, (TlProduct){rows,
                                   features,
                                   units,
                                   {above, units},
                                   {call->in[1].data, features},
                                   call->in[0].gradient,
                                   features,
                                   true});
    if (call->in[1].gradient != NULL)
        multiply(call, (TlProduct){units,
                                   features,
                                   rows,
                                   {above, units, true},
                                   {call->in[0].data, features},
                                   call->in[1].gradient,
                                   features,
                                   true});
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
