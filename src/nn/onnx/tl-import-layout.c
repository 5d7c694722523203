/* Converts the operators that reshape, reorder, cut, pad and join. */
#include "tl-import.h"

static const TlSymbol *fail_lists(TlImport *import)
{
    return tl_import_fail(import, TL_ERROR_DAMAGED, _("its lists do not fit its input’s axes"));
}

static const TlSymbol *convert_identity(TlImport *import)
{
    return import->inputs[0];
}

/* In the list, 0 copies the input's dimension and -1 takes what is left. */
static const TlSymbol *convert_reshape(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    const bool zero_copies = tl_import_integer(import, "allowzero", 0) == 0;
    TlShape shape = tl_import_shape(import, 1);
    int32_t open_axis = TL_NONE;
    for (int32_t axis = 0; axis < shape.rank; axis++) {
        if (shape.dims[axis] == 0 && zero_copies && axis < input->rank)
            shape.dims[axis] = input->dims[axis];
        if (shape.dims[axis] == -1 && open_axis == TL_NONE) {
            open_axis = axis;
            shape.dims[axis] = 1;
        }
    }
    const size_t known = tl_shape_size(&shape);
    if (open_axis != TL_NONE && known > 0)
        shape.dims[open_axis] = (int64_t)(tl_shape_size(input) / known);
    return tl_import_reshape(import, import->inputs[0], &shape);
}

static const TlSymbol *convert_flatten(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    const int64_t given = tl_import_integer(import, "axis", 1);
    const int32_t axis =
        given == input->rank ? input->rank : tl_import_axis(import, given, input->rank);
    const TlShape shape = {
        2, {tl_shape_span(input, 0, axis), tl_shape_span(input, axis, input->rank)}};
    return tl_import_reshape(import, import->inputs[0], &shape);
}

static const TlSymbol *convert_squeeze(TlImport *import)
{
    const TlSymbol *input = import->inputs[0];
    const TlList list = tl_import_list(import, "axes", 1);
    const uint32_t axes = tl_import_axes(import, &list, input->shape.rank);
    TlShape shape = {0};
    for (int32_t axis = 0; axis < input->shape.rank; axis++) {
        /* A free batch is only 1 while the file is read, so "every axis of 1" spares it. */
        const bool is_single = input->shape.dims[axis] == 1 && (axis > 0 || input->data != NULL);
        if (list.count > 0 ? (axes >> axis & 1) == 0 : !is_single)
            shape.dims[shape.rank++] = input->shape.dims[axis];
    }
    return tl_import_reshape(import, input, &shape);
}

static const TlSymbol *convert_unsqueeze(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    const TlList list = tl_import_list(import, "axes", 1);
    TlShape shape = {input->rank + list.count, {0}};
    if (shape.rank > TL_MAX_RANK)
        return tl_import_fail(import, TL_ERROR_LIMIT, _("its output has more than %d axes"),
                              TL_MAX_RANK);
    const uint32_t axes = tl_import_axes(import, &list, shape.rank);
    for (int32_t axis = 0, source = 0; axis < shape.rank; axis++)
        shape.dims[axis] = (axes >> axis & 1) != 0 ? 1 : input->dims[source++];
    return tl_import_reshape(import, import->inputs[0], &shape);
}

/* A transpose, slice or pad that so far changes nothing. */
static TlNode start_remap(const TlOperator *op, const TlShape *input)
{
    TlNode node = {op, .n_inputs = 1};
    for (int32_t axis = 0; axis < input->rank; axis++)
        node.maps[axis] = (TlAxisMap){axis, 0, 1, input->dims[axis]};
    return node;
}

const TlSymbol *tl_import_remap(TlImport *import, const TlNode *node, const TlSymbol *input)
{
    bool changes = false;
    for (int32_t axis = 0; axis < input->shape.rank; axis++) {
        const TlAxisMap *map = &node->maps[axis];
        changes |= map->source != axis || map->start != 0 || map->step != 1 ||
                   map->count != input->shape.dims[axis];
    }
    return changes ? tl_import_apply(import, *node, &input) : input;
}

const TlSymbol *tl_import_swap_last(TlImport *import, const TlSymbol *input)
{
    if (input == NULL || input->shape.rank < 2)
        return input;
    const int32_t last = input->shape.rank - 1;
    TlNode node = start_remap(&tl_op_transpose, &input->shape);
    const TlAxisMap map = node.maps[last];
    node.maps[last] = node.maps[last - 1];
    node.maps[last - 1] = map;
    return tl_import_remap(import, &node, input);
}

static const TlSymbol *convert_transpose(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    const TlList order = tl_import_list(import, "perm", TL_NO_INPUT);
    tl_import_axes(import, &order, input->rank);
    if (order.is_given && order.count != input->rank)
        return fail_lists(import);
    TlNode node = {import->op, .n_inputs = 1};
    for (int32_t axis = 0; axis < input->rank; axis++) {
        const int32_t source =
            tl_import_axis(import, order.is_given ? order.items[axis] : -1 - axis, input->rank);
        node.maps[axis] = (TlAxisMap){source, 0, 1, input->dims[source]};
    }
    return tl_import_remap(import, &node, import->inputs[0]);
}

/* The listed axes, or the first `count` if there is no list. */
static TlList get_axes(TlImport *import, size_t index, int32_t count)
{
    TlList axes = tl_import_list(import, "axes", index);
    for (; !axes.is_given && axes.count < count; axes.count++)
        axes.items[axes.count] = axes.count;
    tl_import_axes(import, &axes, import->inputs[0]->shape.rank);
    return axes;
}

/* As Python slices a list. `map` covers the whole axis so far. */
static void cut(TlAxisMap *map, int64_t start, int64_t end, int64_t step)
{
    const int64_t length = map->count, back = step < 0 ? 1 : 0;
    start = CLAMP(start < 0 ? start + length : start, 0, length - back);
    end = CLAMP(end < 0 ? end + length : end, -back, length - back);
    const int64_t distance = step < 0 ? start - end : end - start;
    const int64_t count = length > 0 && distance > 0 ? (distance - 1) / ABS(step) + 1 : 0;
    *map = (TlAxisMap){map->source, start, count > 1 ? step : 1, count};
}

static const TlSymbol *convert_slice(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    const TlList starts = tl_import_list(import, "starts", 1),
                 ends = tl_import_list(import, "ends", 2);
    const TlList axes = get_axes(import, 3, starts.count), steps = tl_import_list(import, "", 4);
    if (ends.count != starts.count || axes.count != starts.count ||
        (steps.is_given && steps.count != starts.count))
        return fail_lists(import);
    TlNode node = start_remap(import->op, input);
    for (int32_t i = 0; i < starts.count && import->error == NULL; i++) {
        const int64_t step = steps.is_given ? steps.items[i] : 1;
        if (step == 0)
            return tl_import_fail(import, TL_ERROR_DAMAGED, _("a step is zero"));
        cut(&node.maps[tl_import_axis(import, axes.items[i], input->rank)], starts.items[i],
            ends.items[i], step);
    }
    return tl_import_remap(import, &node, import->inputs[0]);
}

static const TlSymbol *convert_pad(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    const TlList pads = tl_import_list(import, "pads", 1), axes = get_axes(import, 3, input->rank);
    const char *mode = tl_import_string(import, "mode", "constant");
    if (pads.count != 2 * axes.count)
        return fail_lists(import);
    TlNode node = start_remap(import->op, input);
    node.alpha = tl_import_number(import, "value", 2, 0);
    if (g_str_equal(mode, "reflect"))
        node.edge = TL_EDGE_REFLECT;
    else if (g_str_equal(mode, "edge"))
        node.edge = TL_EDGE_REPEAT;
    else if (!g_str_equal(mode, "constant"))
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("unknown padding “%s”"), mode);
    for (int32_t i = 0; i < axes.count; i++) {
        TlAxisMap *map = &node.maps[tl_import_axis(import, axes.items[i], input->rank)];
        map->start = -pads.items[i];
        map->count += pads.items[i] + pads.items[axes.count + i];
    }
    return tl_import_remap(import, &node, import->inputs[0]);
}

/* Joins any number of parts, though one node takes only a few. */
static const TlSymbol *join(TlImport *import, const TlSymbol *const *parts, size_t n_parts,
                            int32_t axis)
{
    const TlSymbol *inputs[TL_MAX_INPUTS] = {parts[0]};
    TlNode node = {&tl_op_concat, .n_inputs = 1, .axis = axis};
    for (size_t i = 1; i < n_parts; i++) {
        if (parts[i] == NULL)
            return tl_import_fail(import, TL_ERROR_DAMAGED, _("an input is missing"));
        inputs[node.n_inputs++] = parts[i];
        if (node.n_inputs == TL_MAX_INPUTS || i == n_parts - 1) {
            inputs[0] = tl_import_apply(import, node, inputs);
            node.n_inputs = 1;
        }
    }
    return inputs[0];
}

static const TlSymbol *convert_concat(TlImport *import)
{
    const int64_t axis = tl_import_integer(import, "axis", 0);
    return join(import, import->inputs, import->node->n_input,
                tl_import_axis(import, axis, import->inputs[0]->shape.rank));
}

/* With constant indices this is one slice for each, joined. */
static const TlSymbol *convert_gather(TlImport *import)
{
    const TlSymbol *input = import->inputs[0], *indices = tl_import_constant_input(import, 1);
    const int32_t axis =
        tl_import_axis(import, tl_import_integer(import, "axis", 0), input->shape.rank);
    if (import->error != NULL)
        return NULL;
    const size_t count = tl_shape_size(&indices->shape);
    if (count == 0 || count > TL_MAX_NODES || indices->shape.rank > 1)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("it must have one index or a list of at most %d"), TL_MAX_NODES);
    g_autofree const TlSymbol **parts = g_new(const TlSymbol *, count);
    for (size_t i = 0; i < count; i++) {
        const int64_t index = tl_import_whole(indices->data[i]), length = input->shape.dims[axis];
        if (index < -length || index >= length)
            return tl_import_fail(import, TL_ERROR_DAMAGED, _("an index is out of range"));
        TlNode node = start_remap(&tl_op_slice, &input->shape);
        node.maps[axis] = (TlAxisMap){axis, index < 0 ? index + length : index, 1, 1};
        parts[i] = tl_import_remap(import, &node, input);
    }
    if (indices->shape.rank == 1)
        return join(import, parts, count, axis);
    TlShape shape = {0};
    for (int32_t kept = 0; kept < input->shape.rank; kept++)
        if (kept != axis)
            shape.dims[shape.rank++] = input->shape.dims[kept];
    return tl_import_reshape(import, parts[0], &shape);
}

const TlConverter tl_layout_converters[] = {
    {"Identity", convert_identity, 1},
    {"Reshape", convert_reshape, 2, &tl_op_reshape},
    {"Flatten", convert_flatten, 1, &tl_op_reshape},
    {"Squeeze", convert_squeeze, 1, &tl_op_reshape},
    {"Unsqueeze", convert_unsqueeze, 1, &tl_op_reshape},
    {"Transpose", convert_transpose, 1, &tl_op_transpose},
    {"Slice", convert_slice, 1, &tl_op_slice},
    {"Pad", convert_pad, 1, &tl_op_pad},
    {"Concat", convert_concat, 1, &tl_op_concat},
    {"Gather", convert_gather, 2},
    {NULL},
};
