/* Converts convolutions, pools, reductions, matrix products, batch norm and dropout. */
#include "tl-import.h"

#include "tl-window.h"

/* A list of `count` numbers, each `fallback` if the attribute is absent. */
static TlList get_per_axis(TlImport *import, const char *name, int32_t count, int64_t fallback)
{
    TlList list = tl_import_list(import, name, TL_NO_INPUT);
    if (list.count > 0 && list.count != count)
        (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("“%s” must list %d numbers"), name, count);
    for (int32_t i = list.count; i < count; i++)
        list.items[i] = fallback;
    return list;
}

static void pad_automatically(TlImport *import, TlSlide *slide, int64_t length)
{
    const char *mode = tl_import_string(import, "auto_pad", "NOTSET");
    if (g_str_equal(mode, "NOTSET") || *mode == '\0')
        return;
    slide->before = slide->after = 0;
    if (g_str_equal(mode, "SAME_UPPER") || g_str_equal(mode, "SAME_LOWER"))
        tl_slide_pad_same(slide, length);
    else if (!g_str_equal(mode, "VALID"))
        (void)tl_import_fail(import, TL_ERROR_DAMAGED, _("unknown padding “%s”"), mode);
    if (g_str_equal(mode, "SAME_LOWER"))
        *slide =
            (TlSlide){slide->kernel, slide->stride, slide->dilation, slide->after, slide->before};
}

/* `weights`, if any, give the kernel's size where the attribute does not. */
static void read_window(TlImport *import, TlNode *node, const TlSymbol *weights)
{
    const TlShape *input = &import->inputs[0]->shape;
    if (import->error != NULL || !tl_window_check_rank(input, &import->error))
        return;
    const int32_t n_axes = input->rank - 2;
    const TlList kernel = get_per_axis(import, "kernel_shape", n_axes, 0);
    const TlList strides = get_per_axis(import, "strides", n_axes, 1);
    const TlList dilations = get_per_axis(import, "dilations", n_axes, 1);
    const TlList pads = get_per_axis(import, "pads", 2 * n_axes, 0);
    node->window[0] = TL_SLIDE_NONE;
    for (int32_t i = 0; i < n_axes && import->error == NULL; i++) {
        TlSlide *slide = &node->window[i + 2 - n_axes];
        *slide = (TlSlide){
            kernel.count == 0 && weights != NULL ? weights->shape.dims[2 + i] : kernel.items[i],
            strides.items[i], dilations.items[i], pads.items[i], pads.items[n_axes + i]};
        if (tl_slide_check(slide, &import->error))
            pad_automatically(import, slide, input->dims[2 + i]);
    }
}

static const TlSymbol *convert_conv(TlImport *import)
{
    const TlSymbol *inputs[] = {import->inputs[0], tl_import_constant_input(import, 1),
                                tl_import_constant_input(import, 2)};
    TlNode node = {import->op, .n_inputs = inputs[2] != NULL ? 3 : 2,
                   .groups = tl_import_integer(import, "group", 1)};
    read_window(import, &node, inputs[1]);
    return tl_import_apply(import, node, inputs);
}

static const TlSymbol *convert_pool(TlImport *import)
{
    TlNode node = {import->op, .n_inputs = 1,
                   .round_up = tl_import_integer(import, "ceil_mode", 0) != 0,
                   .count_padding = tl_import_integer(import, "count_include_pad", 0) != 0};
    read_window(import, &node, NULL);
    if (node.op == &tl_op_average_pool && MAX(node.window[0].dilation, node.window[1].dilation) > 1)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("average pooling with dilation is not supported"));
    return tl_import_apply(import, node, import->inputs);
}

/* One node for each run of neighbouring axes, from the last. */
static const TlSymbol *reduce(TlImport *import, uint32_t axes, bool keep_axes)
{
    const TlSymbol *result = import->inputs[0];
    for (int32_t end = result->shape.rank; end > 0; end--) {
        int32_t first = end;
        while (first > 0 && (axes >> (first - 1) & 1) != 0)
            first--;
        if (first == end)
            continue;
        const TlNode node = {import->op, .n_inputs = 1, .axis = first, .n_axes = end - first,
                             .keep_axes = keep_axes};
        result = tl_import_apply(import, node, &result);
        end = first;
    }
    return result;
}

static const TlSymbol *convert_global_pool(TlImport *import)
{
    return reduce(import, ~3U, true);
}

static const TlSymbol *convert_reduce(TlImport *import)
{
    const TlList axes = tl_import_list(import, "axes", 1);
    const bool all = axes.count == 0 && tl_import_integer(import, "noop_with_empty_axes", 0) == 0;
    return reduce(import, all ? ~0U : tl_import_axes(import, &axes, import->inputs[0]->shape.rank),
                  tl_import_integer(import, "keepdims", 1) != 0);
}

/* Along the last axis of `input`, whatever its rank. `weights` are units x features. */
static const TlSymbol *apply_dense(TlImport *import, const TlSymbol *input, const TlSymbol *weights,
                                   const TlSymbol *bias)
{
    if (import->error != NULL)
        return NULL;
    if (weights->data == NULL || weights->shape.rank != 2 || input->shape.rank < 1)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("one of its two factors must be a constant matrix"));
    TlShape shape = input->shape;
    const int32_t last = shape.rank - 1;
    const TlShape rows = {2, {tl_shape_span(&shape, 0, last), shape.dims[last]}};
    const TlSymbol *inputs[] = {tl_import_reshape(import, input, &rows), weights, bias};
    const TlNode node = {&tl_op_dense, .n_inputs = bias != NULL ? 3 : 2};
    shape.dims[last] = weights->shape.dims[0];
    return tl_import_reshape(import, tl_import_apply(import, node, inputs), &shape);
}

static const TlSymbol *convert_matmul(TlImport *import)
{
    const TlSymbol *left = import->inputs[0], *right = import->inputs[1];
    if (left->data == NULL && right->data == NULL)
        return tl_import_binary(import, &tl_op_matmul, left, right);
    /* W x is the transpose of x' W'. */
    if (left->data != NULL && right->data == NULL)
        return tl_import_swap_last(
            import, apply_dense(import, tl_import_swap_last(import, right), left, NULL));
    if (right->data == NULL || right->shape.rank != 1)
        return apply_dense(import, left,
                           right->data != NULL ? tl_import_swap_last(import, right) : right, NULL);
    const TlShape one_unit = tl_shape_prepend(&right->shape, 1);
    TlShape shape = left->shape;
    shape.rank = MAX(shape.rank - 1, 0);
    return tl_import_reshape(
        import, apply_dense(import, left, tl_import_reshape(import, right, &one_unit), NULL),
        &shape);
}

static const TlSymbol *scale(TlImport *import, const TlSymbol *input, const char *attribute)
{
    const float factor = tl_import_number(import, attribute, TL_NO_INPUT, 1);
    if (input == NULL || factor == 1)
        return input;
    return tl_import_binary(import, &tl_op_mul, input,
                            tl_import_filled(import, &(TlShape){0}, factor, false));
}

static const TlSymbol *convert_gemm(TlImport *import)
{
    const TlSymbol *input = import->inputs[0];
    const TlSymbol *weights = scale(import, tl_import_constant_input(import, 1), "alpha");
    const TlSymbol *addend = scale(import, tl_import_input(import, 2), "beta");
    if (tl_import_integer(import, "transA", 0) != 0)
        input = tl_import_swap_last(import, input);
    if (tl_import_integer(import, "transB", 0) == 0)
        weights = tl_import_swap_last(import, weights);
    if (import->error != NULL)
        return NULL;
    if (addend == NULL || (addend->data != NULL &&
                           tl_shape_equal(&addend->shape, &(TlShape){1, {weights->shape.dims[0]}})))
        return apply_dense(import, input, weights, addend);
    return tl_import_binary(import, &tl_op_add, apply_dense(import, input, weights, NULL), addend);
}

static const TlSymbol *convert_batch_norm(TlImport *import)
{
    const TlNode node = {import->op, .n_inputs = 5,
                         .alpha = tl_import_number(import, "epsilon", TL_NO_INPUT, 1e-5F)};
    for (int32_t i = 1; i < node.n_inputs; i++)
        tl_import_constant_input(import, i);
    if (tl_import_integer(import, "training_mode", 0) != 0 || import->node->n_output > 1)
        return tl_import_fail(import, TL_ERROR_UNSUPPORTED,
                              _("it was exported in training mode; export it for inference"));
    const TlSymbol *variances = import->inputs[4];
    for (size_t i = 0; import->error == NULL && i < tl_shape_size(&variances->shape); i++)
        if (variances->data[i] + node.alpha <= 0)
            return tl_import_fail(import, TL_ERROR_DAMAGED, _("a variance is not positive"));
    return tl_import_apply(import, node, import->inputs);
}

static const TlSymbol *convert_dropout(TlImport *import)
{
    const float rate = tl_import_number(import, "ratio", 1, 0.5F);
    if (rate <= 0 || rate >= 1)
        return import->inputs[0];
    return tl_import_apply(import, (TlNode){import->op, .n_inputs = 1, .alpha = rate},
                           import->inputs);
}

const TlConverter tl_layer_converters[] = {
    {"Conv", convert_conv, 2, &tl_op_conv},
    {"MaxPool", convert_pool, 1, &tl_op_max_pool},
    {"AveragePool", convert_pool, 1, &tl_op_average_pool},
    {"GlobalMaxPool", convert_global_pool, 1, &tl_op_reduce_max},
    {"GlobalAveragePool", convert_global_pool, 1, &tl_op_reduce_mean},
    {"ReduceMax", convert_reduce, 1, &tl_op_reduce_max},
    {"ReduceMean", convert_reduce, 1, &tl_op_reduce_mean},
    {"ReduceSum", convert_reduce, 1, &tl_op_reduce_sum},
    {"MatMul", convert_matmul, 2, &tl_op_dense},
    {"Gemm", convert_gemm, 2, &tl_op_dense},
    {"BatchNormalization", convert_batch_norm, 5, &tl_op_batch_norm},
    {"Dropout", convert_dropout, 1, &tl_op_dropout},
    {NULL},
};
