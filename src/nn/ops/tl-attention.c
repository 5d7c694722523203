/* What attention needs besides dense layers: softmax, and products of two activations. */
#include "tl-denormals.h"
#include "tl-maths.h"
#include "tl-parallel.h"
#include "tl-relevance.h"

/* Elements of a softmax that a thread takes at a time. */
#define PIECE 65536

typedef struct {
    const TlCall *call;
    const TlMaths *maths;
    bool backward;
} Job;

static size_t last_dim(const TlTensor *tensor, int32_t depth)
{
    return tensor->shape.dims[tensor->shape.rank - 1 - depth];
}

static size_t lines_of_piece(const TlCall *call)
{
    return MAX(PIECE / last_dim(&call->out, 0), 1);
}

static size_t count_lines(const TlCall *call)
{
    return tl_shape_span(&call->out.shape, 0, call->out.shape.rank - 1);
}

static void softmax_piece(size_t piece, int32_t worker, void *user_data)
{
    const Job *job = user_data;
    const TlTensor *in = &job->call->in[0], *out = &job->call->out;
    const size_t count = last_dim(out, 0), n_lines = lines_of_piece(job->call);
    const size_t end = MIN((piece + 1) * n_lines, count_lines(job->call)) * count;
    const uint32_t mode = tl_denormals_flush();
    for (size_t at = piece * n_lines * count; at < end; at += count) {
        if (job->backward)
            job->maths->softmax_backward(out->data + at, out->gradient + at, in->gradient + at,
                                         count, true);
        else
            job->maths->softmax(in->data + at, out->data + at, count);
    }
    tl_denormals_restore(mode);
}

static void run_softmax(const TlCall *call, bool backward)
{
    const size_t n_lines = lines_of_piece(call);
    tl_parallel_for((count_lines(call) + n_lines - 1) / n_lines, call->n_threads, softmax_piece,
                    &(Job){call, tl_maths(), backward});
}

static void softmax_forward(const TlCall *call)
{
    run_softmax(call, false);
}

static void softmax_backward(const TlCall *call)
{
    run_softmax(call, true);
}

static bool matmul_shape(TlCall *call, GError **error)
{
    const TlShape *left = &call->in[0].shape, *right = &call->in[1].shape;
    const int32_t last = left->rank - 1;
    if (left->rank < 3 || right->rank != left->rank || left->dims[last] != right->dims[last - 1] ||
        memcmp(left->dims, right->dims, (last - 1) * sizeof *left->dims) != 0)
        return tl_call_fail_shapes(call, 0, 1, error);
    call->out.shape = *left;
    call->out.shape.dims[last] = right->dims[last];
    return true;
}

static void multiply_pair(size_t pair, int32_t worker, void *user_data)
{
    const Job *job = user_data;
    const TlTensor *left = &job->call->in[0], *right = &job->call->in[1], *out = &job->call->out;
    const size_t m = last_dim(out, 1), n = last_dim(out, 0), k = last_dim(left, 0);
    const float *a = left->data + pair * m * k, *b = right->data + pair * k * n;
    const uint32_t mode = tl_denormals_flush();
    if (!job->backward)
        job->maths->multiply(&(TlProduct){m, n, k, {a, k}, {b, n}, out->data + pair * m * n, n});
    if (job->backward && left->gradient != NULL)
        job->maths->multiply(&(TlProduct){m,
                                          k,
                                          n,
                                          {out->gradient + pair * m * n, n},
                                          {b, n, true},
                                          left->gradient + pair * m * k,
                                          k,
                                          true});
    if (job->backward && right->gradient != NULL)
        job->maths->multiply(&(TlProduct){k,
                                          n,
                                          m,
                                          {a, k, true},
                                          {out->gradient + pair * m * n, n},
                                          right->gradient + pair * k * n,
                                          n,
                                          true});
    tl_denormals_restore(mode);
}

static void run_matmul(const TlCall *call, bool backward)
{
    tl_parallel_for(tl_shape_span(&call->out.shape, 0, call->out.shape.rank - 2), call->n_threads,
                    multiply_pair, &(Job){call, tl_maths(), backward});
}

static void matmul_forward(const TlCall *call)
{
    run_matmul(call, false);
}

static void matmul_backward(const TlCall *call)
{
    run_matmul(call, true);
}

/* The left factor, attention's weights, is taken as a constant (Ali et al., 2022). */
static void matmul_relevance(const TlCall *call, const TlRule *rule)
{
    const size_t n_outputs = tl_shape_size(&call->out.shape);
    const size_t n_values = tl_shape_size(&call->in[1].shape);
    TlCall back = *call;
    back.in[0].gradient = NULL;
    back.in[1].gradient = memset(call->scratch, 0, n_values * sizeof(float));
    back.out.gradient = call->scratch + n_values;
    for (size_t j = 0; j < n_outputs; j++)
        back.out.gradient[j] =
            call->out.gradient[j] / tl_stabilise(call->out.data[j], rule->epsilon);
    matmul_backward(&back);
    for (size_t i = 0; i < n_values; i++)
        call->in[1].gradient[i] += call->in[1].data[i] * back.in[1].gradient[i];
}

const TlOperator tl_op_softmax = {
    .name = "Softmax",
    .family = TL_FAMILY_SOFTMAX,
    .shape = tl_call_keep_shape,
    .forward = softmax_forward,
    .backward = softmax_backward,
    .relevance = tl_relevance_pass,
};

const TlOperator tl_op_matmul = {
    .name = "MatMul",
    .family = TL_FAMILY_MATMUL,
    .shape = matmul_shape,
    .forward = matmul_forward,
    .backward = matmul_backward,
    .relevance = matmul_relevance,
};
