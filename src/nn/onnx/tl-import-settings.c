/* Reads a node's attributes and constant inputs. */
#include "tl-import.h"

#include <math.h>

/* Files write INT64_MAX for "to the end"; this is as good, and can be added to. */
#define FAR_AWAY ((int64_t)1 << 36)

const TlSymbol *tl_import_input(const TlImport *import, size_t index)
{
    return index < import->node->n_input ? import->inputs[index] : NULL;
}

const TlSymbol *tl_import_constant_input(TlImport *import, size_t index)
{
    const TlSymbol *input = tl_import_input(import, index);
    if (input != NULL && input->data == NULL)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("its input “%s” must be a constant, but depends on the data"),
                              import->node->input[index]);
    return input;
}

const Onnx__Attribute *tl_import_attribute(TlImport *import, const char *name,
                                           Onnx__Attribute__Type type)
{
    for (size_t i = 0; *name != '\0' && i < import->node->n_attribute; i++) {
        const Onnx__Attribute *attribute = import->node->attribute[i];
        if (!g_str_equal(attribute->name, name))
            continue;
        if (attribute->type != (int32_t)type ||
            (type == ONNX__ATTRIBUTE__TYPE__TENSOR && attribute->t == NULL))
            return tl_import_fail(import, TL_ERROR_DAMAGED, _("“%s” has the wrong type"), name);
        return attribute;
    }
    return NULL;
}

int64_t tl_import_whole(double number)
{
    return number > -FAR_AWAY ? (int64_t)fmin(number, FAR_AWAY) : -FAR_AWAY;
}

int64_t tl_import_integer(TlImport *import, const char *name, int64_t fallback)
{
    const Onnx__Attribute *attribute =
        tl_import_attribute(import, name, ONNX__ATTRIBUTE__TYPE__INT);
    return attribute != NULL ? tl_import_whole((double)attribute->i) : fallback;
}

const char *tl_import_string(TlImport *import, const char *name, const char *fallback)
{
    const Onnx__Attribute *attribute =
        tl_import_attribute(import, name, ONNX__ATTRIBUTE__TYPE__STRING);
    return attribute != NULL ? attribute->s : fallback;
}

float tl_import_number(TlImport *import, const char *name, size_t index, float fallback)
{
    const Onnx__Attribute *attribute =
        tl_import_attribute(import, name, ONNX__ATTRIBUTE__TYPE__FLOAT);
    const TlSymbol *input = tl_import_constant_input(import, index);
    if (input != NULL && tl_shape_size(&input->shape) != 1) {
        (void)tl_import_fail(import, TL_ERROR_UNSUPPORTED, _("its input “%s” must be one number"),
                             import->node->input[index]);
        return fallback;
    }
    const float number = attribute != NULL ? attribute->f : input != NULL ? *input->data : fallback;
    if (isnan(number))
        (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("one of its settings is not a number"));
    return number;
}

TlList tl_import_list(TlImport *import, const char *name, size_t index)
{
    const Onnx__Attribute *attribute =
        tl_import_attribute(import, name, ONNX__ATTRIBUTE__TYPE__INTS);
    const TlSymbol *input = tl_import_constant_input(import, index);
    TlList list = {0};
    if (attribute == NULL && input == NULL)
        return list;
    const size_t count = attribute != NULL ? attribute->n_ints : tl_shape_size(&input->shape);
    if (count > (size_t)TL_MAX_LIST) {
        (void)tl_import_fail(import, TL_ERROR_LIMIT, _("it lists more than %d axes"), TL_MAX_RANK);
        return list;
    }
    for (list.is_given = true; (size_t)list.count < count; list.count++)
        list.items[list.count] = tl_import_whole(
            attribute != NULL ? (double)attribute->ints[list.count] : input->data[list.count]);
    return list;
}

TlShape tl_import_shape(TlImport *import, size_t index)
{
    const TlList list = tl_import_list(import, "", index);
    if (list.count > TL_MAX_RANK)
        (void)tl_import_fail(import, TL_ERROR_LIMIT, _("it lists more than %d axes"), TL_MAX_RANK);
    TlShape shape = {MIN(list.count, TL_MAX_RANK), {0}};
    memcpy(shape.dims, list.items, shape.rank * sizeof shape.dims[0]);
    return shape;
}

int32_t tl_import_axis(TlImport *import, int64_t axis, int32_t rank)
{
    if (axis >= -rank && axis < rank)
        return (int32_t)(axis < 0 ? axis + rank : axis);
    (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("there is no axis %lld among %d"),
                         (long long)axis, rank);
    return 0;
}

uint32_t tl_import_axes(TlImport *import, const TlList *axes, int32_t rank)
{
    uint32_t bits = 0;
    for (int32_t i = 0; i < axes->count; i++) {
        const uint32_t bit = 1U << tl_import_axis(import, axes->items[i], rank);
        if ((bits & bit) != 0)
            (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("it names an axis twice"));
        bits |= bit;
    }
    return bits;
}
