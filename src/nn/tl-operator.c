/* What the operator families share. */
#include "tl-operator.h"

#define LANES 8

int64_t tl_shape_span(const TlShape *shape, int32_t first, int32_t end)
{
    int64_t span = 1;
    for (int32_t axis = first; axis < end; axis++)
        span *= shape->dims[axis];
    return span;
}

static bool check_size(const TlShape *shape, size_t limit, GError **error)
{
    TlShape filled = *shape;
    for (int32_t axis = 0; axis < shape->rank; axis++) {
        if (shape->dims[axis] < 0)
            return tl_fail(error, TL_ERROR_DAMAGED, _("a tensor has a negative dimension"));
        filled.dims[axis] = MAX(shape->dims[axis], 1);
        limit = shape->dims[axis] > TL_MAX_ELEMENTS ? (size_t)TL_MAX_ELEMENTS : limit;
    }
    if (tl_shape_size(&filled) <= limit)
        return true;
    g_autofree char *text = tl_shape_to_string(shape);
    return tl_fail(error, TL_ERROR_LIMIT, _("a tensor of %s is past the limit of %d elements"),
                   text, (int)limit);
}

bool tl_shape_check_size(const TlShape *shape, GError **error)
{
    return check_size(shape, TL_MAX_ELEMENTS, error);
}

bool tl_shape_check_weights(const TlShape *shape, GError **error)
{
    return check_size(shape, TL_MAX_CONSTANT_ELEMENTS, error);
}

bool tl_call_fail_shapes(const TlCall *call, int32_t a, int32_t b, GError **error)
{
    g_autofree char *first = tl_shape_to_string(&call->in[a].shape);
    g_autofree char *second = tl_shape_to_string(&call->in[b].shape);
    return tl_fail(error, TL_ERROR_MISMATCH, _("the shapes %s and %s do not fit each other"), first,
                   second);
}

bool tl_call_keep_shape(TlCall *call, GError **error)
{
    call->out.shape = call->in[0].shape;
    return true;
}

double tl_call_work(const TlCall *call)
{
    const TlNode *node = call->node;
    const double outputs = (double)tl_shape_size(&call->out.shape);
    if (node->op->family == TL_FAMILY_CONV || node->op->family == TL_FAMILY_DENSE)
        return outputs * (double)tl_shape_span(&call->in[1].shape, 1, call->in[1].shape.rank);
    if (node->op->family == TL_FAMILY_MATMUL)
        return outputs * (double)call->in[0].shape.dims[call->in[0].shape.rank - 1];
    if (node->op->family == TL_FAMILY_RECURRENT)
        return (double)tl_shape_span(&call->in[0].shape, 0, 2) *
               (double)(tl_shape_size(&call->in[1].shape) + tl_shape_size(&call->in[2].shape));
    if (node->op->family == TL_FAMILY_TREES)
        return outputs + (double)(call->out.shape.dims[0] * call->in[1].shape.dims[0]);
    if (node->op->family == TL_FAMILY_POOL)
        return outputs * (double)node->window[0].kernel * (double)node->window[1].kernel;
    return MAX(outputs, (double)tl_shape_size(&call->in[0].shape));
}

TL_ALSO_FOR_AVX2 static void add_loop(float *restrict sums, const float *restrict values,
                                      size_t count)
{
    for (size_t i = 0; i < count; i++)
        sums[i] += values[i];
}

void tl_floats_add(float *restrict sums, const float *restrict values, size_t count)
{
    add_loop(sums, values, count);
}

/* Several running sums, so that each addition need not wait for the last. */
double tl_floats_sum(const float *values, size_t count)
{
    double lanes[LANES] = {0}, total = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += values[i + lane];
    for (; i < count; i++)
        total += values[i];
    for (size_t lane = 0; lane < LANES; lane++)
        total += lanes[lane];
    return total;
}
