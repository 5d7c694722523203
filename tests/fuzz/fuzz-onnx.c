/* Parses an ONNX model, builds its network and, if the input is small, runs it once. */
#include "tl-fuzz.h"
#include "tl-onnx.h"
#include "tl-runner.h"

#define FREE_DIMENSION 12
#define MAX_INPUT_VALUES 20000

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    GError *error = NULL;
    g_autoptr(GBytes) file = g_bytes_new(bytes, size);
    g_autoptr(TlOnnx) onnx = tl_onnx_parse(file, "model", &error);
    if (!tl_fuzz_outcome(onnx != NULL, &error))
        return 0;
    TlShape shape = *tl_onnx_input_shape(onnx);
    for (int32_t i = 0; i < shape.rank; i++)
        shape.dims[i] = shape.dims[i] < 0 ? FREE_DIMENSION : shape.dims[i];
    g_autoptr(TlNetwork) network = tl_onnx_to_network(onnx, &shape, &error);
    if (!tl_fuzz_outcome(network != NULL, &error) || tl_shape_size(&shape) > MAX_INPUT_VALUES)
        return 0;
    g_autofree float *input = g_new(float, tl_shape_size(&shape));
    for (size_t i = 0; i < tl_shape_size(&shape); i++)
        input[i] = (float)(i % 7) - 3;
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    g_free(
        g_memdup2(tl_runner_forward(runner, input), tl_network_n_outputs(network) * sizeof(float)));
    return 0;
}
