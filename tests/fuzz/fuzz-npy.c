/* Parses a NumPy array and touches all that its shape promises. */
#include "tl-fuzz.h"
#include "tl-npy.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    GError *error = NULL;
    TlShape shape;
    g_autofree float *values = tl_npy_parse(bytes, size, "array", &shape, &error);
    if (tl_fuzz_outcome(values != NULL, &error))
        memset(values, 0, tl_shape_size(&shape) * sizeof *values);
    return 0;
}
