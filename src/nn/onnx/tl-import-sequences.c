/* Converts LSTM, GRU, layer norm and softmax. */
#include "tl-import.h"

enum {
    INPUT,
    WEIGHTS,
    RECURRENT,
    BIAS,
    LENGTHS,
    FIRST_STATE,
    FIRST_MEMORY,
    PEEPHOLES,
};

static void refuse(TlImport *import, const char *setting)
{
    (void)tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("its “%s” is not supported"), setting);
}

/* PyTorch and Keras write none of what is refused here. */
static void check_settings(TlImport *import)
{
    static const char *const zero_inputs[] = {
        [FIRST_STATE] = "initial_h", [FIRST_MEMORY] = "initial_c", [PEEPHOLES] = "P"};
    for (size_t index = FIRST_STATE; index <= PEEPHOLES; index++) {
        const TlSymbol *input = tl_import_constant_input(import, index);
        const size_t count = input != NULL ? tl_shape_size(&input->shape) : 0;
        for (size_t i = 0; i < count; i++)
            if (input->data[i] != 0)
                refuse(import, zero_inputs[index]);
    }
    if (tl_import_input(import, LENGTHS) != NULL)
        refuse(import, "sequence_lens");
    if (tl_import_attribute(import, "clip", ONNX__ATTRIBUTE__TYPE__FLOAT) != NULL)
        refuse(import, "clip");
    if (tl_import_integer(import, "layout", 0) != 0)
        refuse(import, "layout");
    if (tl_import_integer(import, "input_forget", 0) != 0)
        refuse(import, "input_forget");
    if (import->op == &tl_op_gru && tl_import_integer(import, "linear_before_reset", 0) == 0)
        refuse(import, "linear_before_reset = 0");
    const Onnx__Attribute *activations =
        tl_import_attribute(import, "activations", ONNX__ATTRIBUTE__TYPE__STRINGS);
    const size_t period = import->op == &tl_op_lstm ? 3 : 2;
    for (size_t i = 0; activations != NULL && i < activations->n_strings; i++)
        if (g_ascii_strcasecmp(activations->strings[i], i % period == 0 ? "Sigmoid" : "Tanh") != 0)
            refuse(import, "activations");
}

static bool has_output(const TlImport *import, size_t index)
{
    return index < import->node->n_output && *import->node->output[index] != '\0';
}

/* Every state is time x directions x batch x units, and the last lacks the time. */
static const TlSymbol *add_states(TlImport *import, const TlSymbol *const *inputs, bool sequences)
{
    const TlSymbol *states = tl_import_apply(
        import, (TlNode){import->op, .n_inputs = 4, .sequences = sequences}, inputs);
    if (states == NULL)
        return NULL;
    TlShape shape = states->shape;
    shape.dims[shape.rank - 1] = inputs[RECURRENT]->shape.dims[0];
    shape.dims[shape.rank++] = inputs[RECURRENT]->shape.dims[2];
    return tl_import_move_batch(import, tl_import_reshape(import, states, &shape), shape.rank - 2);
}

static const TlSymbol *convert_recurrent(TlImport *import)
{
    const TlSymbol *input = import->inputs[INPUT];
    const TlSymbol *inputs[] = {
        tl_import_upright(import, input), tl_import_constant_input(import, WEIGHTS),
        tl_import_constant_input(import, RECURRENT), tl_import_constant_input(import, BIAS)};
    check_settings(import);
    if (import->error != NULL)
        return NULL;
    /* Axes of one element can stand for each other. */
    const int64_t *dims = input->shape.dims;
    if (input->batch_axis != 1 && (dims[1] != 1 || dims[input->batch_axis] != 1))
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("its input’s second axis must be the batch"));
    const int64_t *sizes = inputs[RECURRENT]->shape.dims;
    if (!g_str_equal(tl_import_string(import, "direction", "forward"),
                     sizes[0] == 2 ? "bidirectional" : "forward"))
        refuse(import, "direction");
    if (inputs[BIAS] == NULL)
        inputs[BIAS] = tl_import_filled(import, &(TlShape){2, {sizes[0], 2 * sizes[1]}}, 0, false);
    import->second_output = has_output(import, 1) ? add_states(import, inputs, false) : NULL;
    return has_output(import, 0) ? add_states(import, inputs, true) : NULL;
}

static void check_last_axis(TlImport *import, int64_t fallback)
{
    const int32_t rank = import->inputs[0]->shape.rank;
    if (tl_import_axis(import, tl_import_integer(import, "axis", fallback), rank) != rank - 1 ||
        rank < 2)
        (void)tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                             _("it is supported only along the last axis"));
}

static const TlSymbol *convert_layer_norm(TlImport *import)
{
    const TlSymbol *inputs[] = {import->inputs[0], tl_import_constant_input(import, 1),
                                tl_import_constant_input(import, 2)};
    const TlNode node = {import->op, .n_inputs = 3,
                         .alpha = tl_import_number(import, "epsilon", TL_NO_INPUT, 1e-5F)};
    check_last_axis(import, -1);
    if (node.alpha <= 0)
        refuse(import, "epsilon");
    if (import->error == NULL && inputs[2] == NULL)
        inputs[2] = tl_import_filled(import, &inputs[1]->shape, 0, false);
    return tl_import_apply(import, node, inputs);
}

static const TlSymbol *convert_softmax(TlImport *import)
{
    check_last_axis(import, import->opset >= TL_OPSET_OF_ONE_AXIS_SOFTMAX ? -1 : 1);
    return tl_import_apply(import, (TlNode){import->op, .n_inputs = 1}, import->inputs);
}

const TlConverter tl_sequence_converters[] = {
    {"LSTM", convert_recurrent, 3, &tl_op_lstm},
    {"GRU", convert_recurrent, 3, &tl_op_gru},
    {"LayerNormalization", convert_layer_norm, 2, &tl_op_layer_norm},
    {"Softmax", convert_softmax, 1, &tl_op_softmax},
    {NULL},
};
