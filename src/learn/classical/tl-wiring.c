/* Appends nodes and keeps the first error. */
#include "tl-wiring.h"

TlWiring tl_wiring_begin(const TlShape *input)
{
    TlWiring wiring = {0};
    wiring.network = tl_graph_new(input, &wiring.error);
    return wiring;
}

TlWiring tl_wiring_begin_vector(size_t width)
{
    return tl_wiring_begin(&(TlShape){1, {(int64_t)width}});
}

TlNetwork *tl_wiring_end(TlWiring *wiring, int32_t output, GError **error)
{
    g_autoptr(TlNetwork) network = g_steal_pointer(&wiring->network);
    if (!tl_check(error, g_steal_pointer(&wiring->error), NULL))
        return NULL;
    tl_graph_finish(network, output);
    return g_steal_pointer(&network);
}

int32_t tl_wire(TlWiring *wiring, TlNode node)
{
    return wiring->error == NULL ? tl_graph_add_node(wiring->network, &node, &wiring->error)
                                 : TL_NONE;
}

int32_t tl_wire_constant(TlWiring *wiring, TlShape shape, const float *data)
{
    return wiring->error == NULL
               ? tl_graph_add_constant(wiring->network, &shape, data, &wiring->error)
               : TL_NONE;
}

int32_t tl_wire_dense(TlWiring *wiring, const char *name, int32_t input, size_t n_units,
                      const float *weights, const float *bias)
{
    if (wiring->error != NULL)
        return TL_NONE;
    const int64_t width = (int64_t)tl_graph_value_size(wiring->network, input);
    TlNode node = {&tl_op_dense, "", 2, {input}};
    g_strlcpy(node.name, name, sizeof node.name);
    node.inputs[1] = tl_wire_constant(wiring, (TlShape){2, {(int64_t)n_units, width}}, weights);
    if (bias != NULL)
        node.inputs[node.n_inputs++] =
            tl_wire_constant(wiring, (TlShape){1, {(int64_t)n_units}}, bias);
    return tl_wire(wiring, node);
}

int32_t tl_wire_quadratic(TlWiring *wiring, const char *name, size_t n_units, const float *linear,
                          const float *bias, size_t n_square_rows, const float *square)
{
    const int32_t first = tl_wire_dense(wiring, name, TL_INPUT_VALUE, n_units, linear, bias);
    const int32_t squares =
        tl_wire(wiring, (TlNode){&tl_op_pow, "squares", 1, {TL_INPUT_VALUE}, .alpha = 2});
    const int32_t second =
        tl_wire_dense(wiring, "of-squares", squares, n_square_rows, square, NULL);
    return tl_wire(wiring, (TlNode){&tl_op_add, "quadratic", 2, {first, second}});
}
