/* Operators that only move elements: reshape, concatenate, transpose, slice and pad. */
#include "tl-relevance.h"

static bool reshape_shape(TlCall *call, GError **error)
{
    call->out.shape = call->node->target;
    if (tl_shape_size(&call->out.shape) == tl_shape_size(&call->in[0].shape))
        return true;
    g_autofree char *from = tl_shape_to_string(&call->in[0].shape);
    g_autofree char *to = tl_shape_to_string(&call->out.shape);
    return tl_fail(error, TL_ERROR_MISMATCH, _("%s cannot be reshaped to %s"), from, to);
}

/* Where a plan gives the output the memory of the input, there is nothing to do. */
static void reshape_forward(const TlCall *call)
{
    if (call->out.data != call->in[0].data)
        memcpy(call->out.data, call->in[0].data, tl_shape_size(&call->out.shape) * sizeof(float));
}

static void reshape_backward(const TlCall *call)
{
    if (call->out.gradient != call->in[0].gradient)
        tl_floats_add(call->in[0].gradient, call->out.gradient, tl_shape_size(&call->out.shape));
}

static bool concat_shape(TlCall *call, GError **error)
{
    const int32_t axis = call->node->axis;
    call->out.shape = call->in[0].shape;
    for (int32_t i = 1; i < call->node->n_inputs; i++) {
        TlShape shape = call->in[i].shape;
        call->out.shape.dims[axis] += shape.dims[axis];
        shape.dims[axis] = call->in[0].shape.dims[axis];
        if (!tl_shape_equal(&shape, &call->in[0].shape))
            return tl_call_fail_shapes(call, 0, i, error);
    }
    return true;
}

static void concatenate(const TlCall *call, bool backward)
{
    const int64_t n_blocks = tl_shape_span(&call->out.shape, 0, call->node->axis);
    int64_t output = 0;
    for (int64_t block = 0; block < n_blocks; block++) {
        for (int32_t i = 0; i < call->node->n_inputs; i++) {
            const TlTensor *input = &call->in[i];
            const int64_t count = tl_shape_span(&input->shape, call->node->axis, input->shape.rank);
            if (!backward)
                memcpy(call->out.data + output, input->data + block * count, count * sizeof(float));
            else if (input->gradient != NULL)
                tl_floats_add(input->gradient + block * count, call->out.gradient + output, count);
            output += count;
        }
    }
}

static void concat_forward(const TlCall *call)
{
    concatenate(call, false);
}

static void concat_backward(const TlCall *call)
{
    concatenate(call, true);
}

static bool remap_shape(TlCall *call, GError **error)
{
    const TlShape *input = &call->in[0].shape;
    call->out.shape.rank = input->rank;
    for (int32_t axis = 0; axis < input->rank; axis++) {
        const TlAxisMap *map = &call->node->maps[axis];
        const int64_t length = input->dims[map->source];
        const int64_t overhang = MAX(-map->start, map->start + map->count - length);
        if (call->node->edge != TL_EDGE_CONSTANT &&
            (length == 0 || (call->node->edge == TL_EDGE_REFLECT && overhang >= length)))
            return tl_fail(error, TL_ERROR_MISMATCH, _("it pads by more than its input's length"));
        call->out.shape.dims[axis] = map->count;
    }
    return true;
}

/* Where element i of an output axis comes from; negative for constant padding. */
static inline int64_t source_of(const TlAxisMap *map, int64_t i, int64_t length, TlEdge edge)
{
    const int64_t source = map->start + i * map->step;
    if (source >= 0 && source < length)
        return source;
    if (edge == TL_EDGE_REFLECT)
        return source < 0 ? -source : 2 * (length - 1) - source;
    return edge == TL_EDGE_REPEAT ? CLAMP(source, 0, length - 1) : -1;
}

/* The input offset of a line of the output; negative if it is all padding. */
static int64_t find_line(const TlCall *call, int64_t line)
{
    const TlShape *input = &call->in[0].shape;
    int64_t offset = 0;
    for (int32_t axis = input->rank - 2; axis >= 0; axis--) {
        const TlAxisMap *map = &call->node->maps[axis];
        const int64_t count = call->out.shape.dims[axis];
        const int64_t source =
            source_of(map, line % count, input->dims[map->source], call->node->edge);
        if (source < 0)
            return -1;
        offset += source * tl_shape_span(input, map->source + 1, input->rank);
        line /= count;
    }
    return offset;
}

static inline void remap(const TlCall *call, bool backward)
{
    const TlShape *input = &call->in[0].shape;
    const TlAxisMap map = call->node->maps[input->rank - 1];
    const int64_t stride = tl_shape_span(input, map.source + 1, input->rank);
    const int64_t count = call->out.shape.dims[input->rank - 1];
    const int64_t n_lines = tl_shape_span(&call->out.shape, 0, input->rank - 1);
    for (int64_t line = 0; line < n_lines; line++) {
        const int64_t offset = find_line(call, line);
        for (int64_t i = 0, output = line * count; i < count; i++, output++) {
            const int64_t source =
                offset < 0 ? -1 : source_of(&map, i, input->dims[map.source], call->node->edge);
            if (!backward)
                call->out.data[output] =
                    source < 0 ? call->node->alpha : call->in[0].data[offset + source * stride];
            else if (source >= 0)
                call->in[0].gradient[offset + source * stride] += call->out.gradient[output];
        }
    }
}

static void remap_forward(const TlCall *call)
{
    remap(call, false);
}

static void remap_backward(const TlCall *call)
{
    remap(call, true);
}

/* Moves a block whose axes have these `counts`, and lie `strides` apart in the input. Returns the
 * end of it in the output. */
static float *transpose_block(float *restrict input, float *restrict output, const int64_t *counts,
                              const int64_t *strides, int32_t n_axes, bool backward)
{
    const int64_t count = *counts, stride = *strides;
    if (n_axes > 1) {
        for (int64_t i = 0; i < count; i++)
            output = transpose_block(input + i * stride, output, counts + 1, strides + 1,
                                     n_axes - 1, backward);
        return output;
    }
    for (int64_t i = 0; i < count; i++) {
        if (backward)
            input[i * stride] += output[i];
        else
            output[i] = input[i * stride];
    }
    return output + count;
}

static void transpose(const TlCall *call, float *input, float *output, bool backward)
{
    const TlShape *shape = &call->in[0].shape;
    int64_t strides[TL_MAX_RANK] = {0};
    for (int32_t axis = 0; axis < shape->rank; axis++)
        strides[axis] = tl_shape_span(shape, call->node->maps[axis].source + 1, shape->rank);
    transpose_block(input, output, call->out.shape.dims, strides, shape->rank, backward);
}

static void transpose_forward(const TlCall *call)
{
    transpose(call, call->in[0].data, call->out.data, false);
}

static void transpose_backward(const TlCall *call)
{
    transpose(call, call->in[0].gradient, call->out.gradient, true);
}

#define LAYOUT(onnx_name, kind, kernel)                                                            \
    {                                                                                              \
        .name = (onnx_name), .family = (kind), .shape = kernel##_shape,                            \
        .forward = kernel##_forward, .backward = kernel##_backward,                                \
        .relevance = tl_relevance_route,                                                           \
    }

const TlOperator tl_op_reshape = LAYOUT("Reshape", TL_FAMILY_RESHAPE, reshape);
const TlOperator tl_op_concat = LAYOUT("Concat", TL_FAMILY_CONCAT, concat);
const TlOperator tl_op_transpose = {
    .name = "Transpose",
    .family = TL_FAMILY_REMAP,
    .shape = remap_shape,
    .forward = transpose_forward,
    .backward = transpose_backward,
    .relevance = tl_relevance_route,
};
const TlOperator tl_op_slice = LAYOUT("Slice", TL_FAMILY_REMAP, remap);
const TlOperator tl_op_pad = LAYOUT("Pad", TL_FAMILY_REMAP, remap);
