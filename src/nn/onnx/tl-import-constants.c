/* Converts the operators that make constants, as exporters use them to compute shapes. */
#include "tl-import.h"

#include "tl-onnx-tensor.h"

#include <math.h>

static const TlSymbol *convert_constant(TlImport *import)
{
    const Onnx__Attribute *value = import->node->n_attribute == 1 ? *import->node->attribute : NULL;
    const int32_t type = value != NULL ? value->type : 0;
    const bool is_list =
        type == ONNX__ATTRIBUTE__TYPE__INTS || type == ONNX__ATTRIBUTE__TYPE__FLOATS;
    const bool is_integer =
        type == ONNX__ATTRIBUTE__TYPE__INTS || type == ONNX__ATTRIBUTE__TYPE__INT;
    if (type == ONNX__ATTRIBUTE__TYPE__TENSOR && value->t != NULL)
        return tl_import_tensor(import, value->t);
    if (!is_list && !is_integer && type != ONNX__ATTRIBUTE__TYPE__FLOAT)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("it does not hold numbers"));
    const size_t count = !is_list ? 1 : is_integer ? value->n_ints : value->n_floats;
    const int64_t *integers = is_list ? value->ints : &value->i;
    const float *floats = is_list ? value->floats : &value->f;
    TlSymbol *result =
        tl_import_new_constant(import, &(TlShape){is_list, {(int64_t)count}}, is_integer);
    for (size_t i = 0; result != NULL && i < count; i++)
        result->data[i] = is_integer ? (float)integers[i] : floats[i];
    return result;
}

static const TlSymbol *convert_constant_of_shape(TlImport *import)
{
    const TlShape shape = tl_import_shape(import, 0);
    const Onnx__Attribute *value =
        tl_import_attribute(import, "value", ONNX__ATTRIBUTE__TYPE__TENSOR);
    if (value == NULL)
        return tl_import_filled(import, &shape, 0, false);
    const TlSymbol *fill = tl_import_tensor(import, value->t);
    if (fill == NULL || tl_shape_size(&fill->shape) != 1)
        return tl_import_fail(import, TL_ERROR_DAMAGED, _("its value must be one number"));
    return tl_import_filled(import, &shape, *fill->data, fill->is_integer);
}

static int64_t get_bound(TlImport *import, const char *name, int32_t fallback, int32_t rank)
{
    const int64_t bound = tl_import_integer(import, name, fallback);
    return CLAMP(bound < 0 ? bound + rank : bound, 0, rank);
}

static const TlSymbol *convert_shape(TlImport *import)
{
    const TlShape *input = &import->inputs[0]->shape;
    const int64_t start = get_bound(import, "start", 0, input->rank);
    const int64_t end = get_bound(import, "end", input->rank, input->rank);
    TlSymbol *result = tl_import_new_constant(import, &(TlShape){1, {MAX(end - start, 0)}}, true);
    for (int64_t axis = start; result != NULL && axis < end; axis++)
        result->data[axis - start] = (float)input->dims[axis];
    return result;
}

static const TlSymbol *map_constant(TlImport *import, float (*function)(float), bool is_integer)
{
    const TlSymbol *input = tl_import_constant_input(import, 0);
    TlSymbol *result =
        input != NULL ? tl_import_new_constant(import, &input->shape, is_integer) : NULL;
    const size_t count = result != NULL ? tl_shape_size(&result->shape) : 0;
    for (size_t i = 0; i < count; i++)
        result->data[i] = function != NULL ? function(input->data[i]) : input->data[i];
    return result;
}

static const TlSymbol *convert_cast(TlImport *import)
{
    const int32_t type = (int32_t)CLAMP(tl_import_integer(import, "to", 0), 0, INT32_MAX);
    const TlSymbol *input = import->inputs[0];
    if (type == ONNX__TENSOR__TYPE__FLOAT || type == ONNX__TENSOR__TYPE__DOUBLE)
        return input->is_integer ? map_constant(import, NULL, false) : input;
    if (tl_onnx_type_is_integer(type))
        return map_constant(import, truncf, true);
    return tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("a cast to %s is not supported"),
                          tl_onnx_type_name(type));
}

static const TlSymbol *convert_floor(TlImport *import)
{
    return map_constant(import, floorf, import->inputs[0]->is_integer);
}

static const TlSymbol *convert_ceil(TlImport *import)
{
    return map_constant(import, ceilf, import->inputs[0]->is_integer);
}

static const TlSymbol *convert_reduce_prod(TlImport *import)
{
    const TlSymbol *input = tl_import_constant_input(import, 0);
    if (input == NULL || input->shape.rank != 1 || input->shape.dims[0] > TL_MAX_RANK)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("it is supported only on shapes"));
    const TlShape shape = {tl_import_integer(import, "keepdims", 1) != 0, {1}};
    TlSymbol *result = tl_import_new_constant(import, &shape, input->is_integer);
    if (result == NULL)
        return NULL;
    *result->data = 1;
    for (int64_t i = 0; i < input->shape.dims[0]; i++)
        *result->data *= input->data[i];
    return result;
}

const TlConverter tl_constant_converters[] = {
    {"Constant", convert_constant, 0},
    {"ConstantOfShape", convert_constant_of_shape, 1},
    {"Shape", convert_shape, 1},
    {"Cast", convert_cast, 1},
    {"Floor", convert_floor, 1},
    {"Ceil", convert_ceil, 1},
    {"ReduceProd", convert_reduce_prod, 1},
    {NULL},
};
