/* The correlation matrix against PyWavelets and NumPy. */
#include "tl-correlation.h"
#include "tl-test-dsp.h"

static void check_fixture(const char *fixture, size_t n_channels, size_t n_samples,
                          const double *scales, size_t n_scales)
{
    size_t side = n_channels * n_scales;
    g_autofree float *expected = tl_test_load_npy(fixture, NULL);
    g_autofree float *signals = tl_test_signals(n_channels, n_samples);
    g_autofree float *matrix = g_new(float, side *side);
    g_autoptr(TlCorrelation) plan = tl_correlation_new(n_channels, scales, n_scales, n_samples);
    tl_correlation_run(plan, signals, matrix);
    g_assert_cmpfloat(tl_test_max_difference(matrix, expected, side * side), <, 1e-4);
}

static void test_matches_numpy(void)
{
    check_fixture("dsp/fixtures/correlation-512.npy", 3, 512, tl_test_whole_scales, 30);
    check_fixture("dsp/fixtures/correlation-2000.npy", 2, 2000, tl_test_whole_scales, 30);
    check_fixture("dsp/fixtures/correlation-odd.npy", 3, 100, tl_test_odd_scales, 8);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/correlation/matches-numpy", test_matches_numpy);
    return g_test_run();
}
