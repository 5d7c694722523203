/* Converts the operators that work element by element. */
#include "tl-import.h"

#include <float.h>

static const TlSymbol *apply_unary(TlImport *import, const TlOperator *op, const TlSymbol *input,
                                   float alpha, float beta)
{
    return tl_import_apply(import, (TlNode){op, .n_inputs = 1, .alpha = alpha, .beta = beta},
                           &input);
}

static const TlSymbol *convert_unary(TlImport *import)
{
    return apply_unary(import, import->op, import->inputs[0], 0, 0);
}

static const TlSymbol *convert_sloped(TlImport *import)
{
    const float usual = import->op == &tl_op_elu ? 1 : 0.01F;
    return apply_unary(import, import->op, import->inputs[0],
                       tl_import_number(import, "alpha", TL_NO_INPUT, usual), 0);
}

static const TlSymbol *convert_clip(TlImport *import)
{
    const float low = tl_import_number(import, "min", 1, -FLT_MAX);
    const float high = tl_import_number(import, "max", 2, FLT_MAX);
    return apply_unary(import, import->op, import->inputs[0], low, high);
}

/* TensorFlow clips with the maximum or minimum of the data and one number. */
static const TlSymbol *convert_bound(TlImport *import)
{
    if (import->node->n_input != 2)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("it must have two inputs"));
    const size_t side = import->inputs[1]->data != NULL ? 1 : 0;
    const float bound = tl_import_number(import, "", side, 0);
    const bool is_floor = g_str_equal(import->node->op_type, "Max");
    return apply_unary(import, import->op, import->inputs[1 - side], is_floor ? bound : -FLT_MAX,
                       is_floor ? FLT_MAX : bound);
}

static const TlSymbol *convert_pow(TlImport *import)
{
    return apply_unary(import, import->op, import->inputs[0], tl_import_number(import, "", 1, 1),
                       0);
}

static const TlSymbol *convert_reciprocal(TlImport *import)
{
    return apply_unary(import, import->op, import->inputs[0], -1, 0);
}

static const TlSymbol *convert_neg(TlImport *import)
{
    const TlSymbol *zero = tl_import_filled(import, &(TlShape){0}, 0, true);
    return tl_import_binary(import, import->op, zero, import->inputs[0]);
}

static const TlSymbol *convert_binary(TlImport *import)
{
    /* As a power, a square counts as its layer's activation. */
    if (import->op == &tl_op_mul && import->inputs[0] == import->inputs[1])
        return apply_unary(import, &tl_op_pow, import->inputs[0], 2, 0);
    return tl_import_binary(import, import->op, import->inputs[0], import->inputs[1]);
}

static const TlSymbol *convert_sum(TlImport *import)
{
    const TlSymbol *sum = import->inputs[0];
    for (size_t i = 1; i < import->node->n_input; i++)
        if (import->inputs[i] != NULL)
            sum = tl_import_binary(import, import->op, sum, import->inputs[i]);
    return sum;
}

/* A product with ones, which have only the axes that grow. */
static const TlSymbol *convert_expand(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    TlShape shape = tl_import_shape(import, 1);
    for (int32_t depth = 1; depth <= MIN(shape.rank, input->rank); depth++)
        if (shape.dims[shape.rank - depth] == input->dims[input->rank - depth])
            shape.dims[shape.rank - depth] = 1;
    const TlSymbol *ones = tl_import_filled(import, &shape, 1, true);
    return tl_import_binary(import, import->op, import->inputs[0], ones);
}

static const TlSymbol *refuse_softmax(TlImport *import)
{
    return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                          _("it is supported only as the network’s last operator"));
}

const TlConverter tl_maths_converters[] = {
    {"Relu", convert_unary, 1, &tl_op_relu},
    {"LeakyRelu", convert_sloped, 1, &tl_op_leaky_relu},
    {"Elu", convert_sloped, 1, &tl_op_elu},
    {"Sigmoid", convert_unary, 1, &tl_op_sigmoid},
    {"Tanh", convert_unary, 1, &tl_op_tanh},
    {"Softplus", convert_unary, 1, &tl_op_softplus},
    {"Erf", convert_unary, 1, &tl_op_erf},
    {"Log", convert_unary, 1, &tl_op_log},
    {"Exp", convert_unary, 1, &tl_op_exp},
    {"Sqrt", convert_unary, 1, &tl_op_sqrt},
    {"Abs", convert_unary, 1, &tl_op_abs},
    {"Clip", convert_clip, 1, &tl_op_clip},
    {"Max", convert_bound, 2, &tl_op_clip},
    {"Min", convert_bound, 2, &tl_op_clip},
    {"Pow", convert_pow, 2, &tl_op_pow},
    {"Reciprocal", convert_reciprocal, 1, &tl_op_pow},
    {"Neg", convert_neg, 1, &tl_op_sub},
    {"Add", convert_binary, 2, &tl_op_add},
    {"Sub", convert_binary, 2, &tl_op_sub},
    {"Mul", convert_binary, 2, &tl_op_mul},
    {"Div", convert_binary, 2, &tl_op_div},
    {"Sum", convert_sum, 1, &tl_op_add},
    {"Expand", convert_expand, 2, &tl_op_mul},
    {"LogSoftmax", refuse_softmax, 1},
    {NULL},
};
