/* ONNX's recurrent operators have time first and the batch second. A symbol whose batch axis has
 * moved stands for a value that has that axis first and the others in the symbol's order. */
#include "tl-import.h"

const TlSymbol *tl_import_upright(TlImport *import, const TlSymbol *symbol)
{
    return symbol->batch_axis == 0 ? symbol : tl_import_activation(import, symbol->value);
}

const TlSymbol *tl_import_move_batch(TlImport *import, const TlSymbol *upright, int32_t axis)
{
    if (upright == NULL || axis == 0)
        return upright;
    TlSymbol *moved = tl_import_activation(import, upright->value);
    memcpy(moved->shape.dims, upright->shape.dims + 1, axis * sizeof *moved->shape.dims);
    moved->shape.dims[axis] = upright->shape.dims[0];
    moved->batch_axis = axis;
    return moved;
}

static int32_t upright_axis(int32_t axis, int32_t batch_axis)
{
    if (axis == batch_axis)
        return 0;
    return axis < batch_axis ? axis + 1 : axis;
}

static const TlSymbol *remap(TlImport *import, const TlNode *node, const TlSymbol *input)
{
    int32_t batch_axis = 0;
    while (node->maps[batch_axis].source != input->batch_axis)
        batch_axis++;
    TlNode upright = *node;
    for (int32_t axis = 0; axis < input->shape.rank; axis++) {
        TlAxisMap *map = &upright.maps[upright_axis(axis, batch_axis)];
        *map = node->maps[axis];
        map->source = upright_axis(map->source, input->batch_axis);
    }
    return tl_import_move_batch(
        import, tl_import_remap(import, &upright, tl_import_upright(import, input)), batch_axis);
}

/* The batch axis survives if it keeps its length and the number of elements before it. */
static const TlSymbol *reshape(TlImport *import, const TlShape *target, const TlSymbol *input)
{
    for (int32_t batch_axis = 0; batch_axis < target->rank; batch_axis++) {
        if (target->dims[batch_axis] != input->shape.dims[input->batch_axis] ||
            tl_shape_span(target, 0, batch_axis) !=
                tl_shape_span(&input->shape, 0, input->batch_axis))
            continue;
        TlShape shape = {target->rank, {0}};
        for (int32_t axis = 0; axis < target->rank; axis++)
            shape.dims[upright_axis(axis, batch_axis)] = target->dims[axis];
        return tl_import_move_batch(
            import, tl_import_reshape(import, tl_import_upright(import, input), &shape),
            batch_axis);
    }
    return tl_import_fail_batch(import);
}

bool tl_import_moves_batch(const TlNode *node, const TlSymbol *const *inputs)
{
    bool moves = node->op == &tl_op_transpose && node->maps[0].source != 0;
    for (int32_t i = 0; i < node->n_inputs; i++)
        moves |= inputs[i]->batch_axis != 0;
    return moves;
}

const TlSymbol *tl_import_apply_moved(TlImport *import, TlNode node, const TlSymbol *const *inputs)
{
    const TlFamily family = node.op->family;
    if (family == TL_FAMILY_REMAP)
        return remap(import, &node, inputs[0]);
    if (family == TL_FAMILY_RESHAPE)
        return reshape(import, &node.target, inputs[0]);
    if (family != TL_FAMILY_UNARY && family != TL_FAMILY_DROPOUT && family != TL_FAMILY_CONCAT)
        return tl_import_fail_batch(import);
    const int32_t batch_axis = inputs[0]->batch_axis;
    const TlSymbol *upright[TL_MAX_INPUTS];
    for (int32_t i = 0; i < node.n_inputs; i++) {
        if (inputs[i]->batch_axis != batch_axis)
            return tl_import_fail_batch(import);
        upright[i] = tl_import_upright(import, inputs[i]);
    }
    node.axis = upright_axis(node.axis, batch_axis);
    return tl_import_move_batch(import, tl_import_apply(import, node, upright), batch_axis);
}
