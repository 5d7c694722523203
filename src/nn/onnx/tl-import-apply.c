/* Makes symbols: constants are computed by the engine's own operators, the rest become nodes. */
#include "tl-import.h"

#include "tl-onnx-tensor.h"

/* Room for the weights, a transposed copy of them and the arithmetic on shapes. */
#define MAX_FOLDED_ELEMENTS (3 * TL_MAX_CONSTANT_ELEMENTS)
#define MAX_FOLDED_WORK 1e9

static TlSymbol *new_symbol(TlImport *import, const TlShape *shape, size_t n_floats)
{
    TlSymbol *symbol = g_malloc0(sizeof *symbol + n_floats * sizeof(float));
    symbol->shape = *shape;
    g_ptr_array_add(import->symbols, symbol);
    return symbol;
}

TlSymbol *tl_import_activation(TlImport *import, int32_t value)
{
    TlSymbol *symbol = new_symbol(import, &tl_graph_value(import->network, value)->shape, 0);
    symbol->shape.dims[0] *= import->batch;
    symbol->value = value;
    return symbol;
}

static bool spend(TlImport *import, size_t elements, double work)
{
    import->folded_elements += elements + sizeof(TlSymbol);
    import->folded_work += work;
    return (import->folded_elements <= MAX_FOLDED_ELEMENTS &&
            import->folded_work <= MAX_FOLDED_WORK) ||
           tl_fail(&import->error, TL_ERROR_LIMIT, _("the file’s constants are too large"));
}

static TlSymbol *new_checked_constant(TlImport *import, const TlShape *shape, bool is_integer)
{
    if (!spend(import, tl_shape_size(shape), 0))
        return NULL;
    TlSymbol *symbol = new_symbol(import, shape, tl_shape_size(shape));
    symbol->data = (float *)(symbol + 1);
    symbol->is_integer = is_integer;
    return symbol;
}

TlSymbol *tl_import_new_constant(TlImport *import, const TlShape *shape, bool is_integer)
{
    if (import->error != NULL || !tl_shape_check_size(shape, &import->error))
        return NULL;
    return new_checked_constant(import, shape, is_integer);
}

const TlSymbol *tl_import_filled(TlImport *import, const TlShape *shape, float number,
                                 bool is_integer)
{
    TlSymbol *symbol = tl_import_new_constant(import, shape, is_integer);
    const size_t count = symbol != NULL ? tl_shape_size(shape) : 0;
    for (size_t i = 0; i < count; i++)
        symbol->data[i] = number;
    return symbol;
}

const TlSymbol *tl_import_tensor(TlImport *import, const Onnx__Tensor *tensor)
{
    TlShape shape;
    if (import->error != NULL || !tl_onnx_tensor_check(tensor, &shape, &import->error))
        return NULL;
    TlSymbol *symbol =
        new_checked_constant(import, &shape, tl_onnx_type_is_integer(tensor->data_type));
    if (symbol != NULL)
        tl_onnx_tensor_decode(tensor, symbol->data, tl_shape_size(&shape));
    return symbol;
}

static const TlSymbol *fold(TlImport *import, TlCall *call, bool is_integer)
{
    const TlOperator *op = call->node->op;
    if (op->family == TL_FAMILY_CONV || op->family == TL_FAMILY_POOL ||
        op->family == TL_FAMILY_BATCH_NORM || op->kept != NULL)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("its first input does not depend on the data"));
    TlSymbol *result = tl_import_new_constant(import, &call->out.shape, is_integer);
    if (result == NULL || !spend(import, 0, tl_call_work(call)))
        return NULL;
    const size_t count = tl_shape_size(&result->shape);
    call->out.data = result->data;
    if (count > 0)
        op->forward(call);
    for (size_t i = 0; is_integer && i < count; i++)
        result->data[i] = (float)tl_import_whole(result->data[i]);
    return result;
}

static bool broadcasts_by_sample(const TlCall *call)
{
    const TlShape *output = &call->out.shape;
    for (int32_t i = 0; i < 2; i++) {
        const TlShape *input = &call->in[i].shape;
        const bool has_rows = input->rank == output->rank;
        if (call->in[i].data != NULL ? has_rows && input->dims[0] != 1
                                     : !has_rows || input->dims[0] != output->dims[0])
            return false;
    }
    return true;
}

/* The network runs each sample alone, so no node may move, mix or count along axis 0. */
static bool keeps_samples_apart(const TlImport *import, const TlCall *call)
{
    const TlNode *node = call->node;
    switch (node->op->family) {
    case TL_FAMILY_BINARY:
        return broadcasts_by_sample(call);
    case TL_FAMILY_REDUCE:
    case TL_FAMILY_CONCAT:
        return node->axis > 0;
    case TL_FAMILY_RESHAPE:
        return node->target.rank > 0 && node->target.dims[0] % import->batch == 0;
    case TL_FAMILY_REMAP:
        return node->maps[0].source == 0 && node->maps[0].start == 0 && node->maps[0].step == 1 &&
               node->maps[0].count == call->in[0].shape.dims[0];
    default:
        return true;
    }
}

static const TlSymbol *add_to_network(TlImport *import, TlNode *node, const TlSymbol *const *inputs)
{
    for (int32_t i = 0; i < node->n_inputs; i++) {
        node->inputs[i] = inputs[i]->data == NULL
                              ? inputs[i]->value
                              : tl_graph_add_constant(import->network, &inputs[i]->shape,
                                                      inputs[i]->data, &import->error);
        if (node->inputs[i] == TL_NONE)
            return NULL;
    }
    node->target.dims[0] /= import->batch;
    node->maps[0].count /= import->batch;
    /* Of the nodes that stand for one in the file, the chief one takes its name. */
    if (node->op == import->op)
        g_strlcpy(node->name, import->node->name, sizeof node->name);
    const int32_t value = tl_graph_add_node(import->network, node, &import->error);
    return value != TL_NONE ? tl_import_activation(import, value) : NULL;
}

const TlSymbol *tl_import_fail_batch(TlImport *import)
{
    return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                          _("it works across the batch axis, which must stay first"));
}

const TlSymbol *tl_import_apply(TlImport *import, TlNode node, const TlSymbol *const *inputs)
{
    if (import->error != NULL)
        return NULL;
    TlCall call = {.node = &node, .n_threads = 1};
    int32_t n_constants = 0, n_integers = 0;
    for (int32_t i = 0; i < node.n_inputs; i++) {
        call.in[i] = (TlTensor){inputs[i]->shape, inputs[i]->data};
        n_constants += inputs[i]->data != NULL;
        n_integers += inputs[i]->is_integer;
    }
    if (!node.op->shape(&call, &import->error))
        return NULL;
    if (n_constants == node.n_inputs)
        return fold(import, &call, n_integers == node.n_inputs);
    if (node.op == &tl_op_concat && n_constants > 0)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("joining a constant to the data is not supported"));
    if (tl_import_moves_batch(&node, inputs))
        return tl_import_apply_moved(import, node, inputs);
    if (!keeps_samples_apart(import, &call))
        return tl_import_fail_batch(import);
    return add_to_network(import, &node, inputs);
}

const TlSymbol *tl_import_binary(TlImport *import, const TlOperator *op, const TlSymbol *a,
                                 const TlSymbol *b)
{
    return tl_import_apply(import, (TlNode){op, .n_inputs = 2}, (const TlSymbol *[]){a, b});
}

const TlSymbol *tl_import_reshape(TlImport *import, const TlSymbol *input, const TlShape *shape)
{
    if (input == NULL || tl_shape_equal(&input->shape, shape))
        return input;
    return tl_import_apply(import, (TlNode){&tl_op_reshape, .n_inputs = 1, .target = *shape},
                           &input);
}
