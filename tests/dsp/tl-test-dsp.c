/* Loads the inputs that the dsp tests share. */
#include "tl-test-dsp.h"

const double tl_test_whole_scales[] = {1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                                       16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30};
const double tl_test_odd_scales[] = {0.3, 0.75, 1.5, 2.2, 3.1, 7.77, 12.5, 41.3};

float *tl_test_signals(size_t n_channels, size_t n_samples)
{
    TlShape shape;
    g_autofree float *whole = tl_test_load_npy("dsp/fixtures/signals.npy", &shape);
    g_assert_true(n_channels <= (size_t)shape.dims[0] && n_samples <= (size_t)shape.dims[1]);
    float *signals = g_new(float, n_channels *n_samples);
    for (size_t c = 0; c < n_channels; c++)
        memcpy(signals + c * n_samples, whole + c * shape.dims[1], n_samples * sizeof(float));
    return signals;
}
