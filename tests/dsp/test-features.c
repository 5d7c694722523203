/* Magnitude spectra, Welch densities and log covariances against NumPy and SciPy. */
#include "tl-covariance.h"
#include "tl-spectrum.h"
#include "tl-test-dsp.h"
#include "tl-welch.h"

#include <math.h>

static void test_spectrum_matches_numpy(void)
{
    enum {
        N = 375
    };
    g_autofree float *expected = tl_test_load_npy("dsp/fixtures/spectrum.npy", NULL);
    g_autofree float *signal = tl_test_signals(1, N);
    float magnitudes[N / 2];
    g_autoptr(TlSpectrum) spectrum = tl_spectrum_new(N);
    tl_spectrum_run(spectrum, signal, magnitudes);
    g_assert_cmpfloat(tl_test_max_difference(magnitudes, expected, N / 2), <, 1e-6 * expected[0]);
}

static void check_welch(const char *fixture, size_t window, size_t n_samples)
{
    g_autofree float *expected = tl_test_load_npy(fixture, NULL);
    g_autofree float *signal = tl_test_signals(1, n_samples);
    g_autofree double *density = g_new(double, window / 2 + 1);
    g_autoptr(TlWelch) welch = tl_welch_new(window);
    tl_welch_median(welch, signal, n_samples, 128, density);
    for (size_t k = 0; k <= window / 2; k++)
        g_assert_cmpfloat_with_epsilon(density[k] / expected[k], 1, 1e-4);
}

/* An even window taken an odd number of times, and the reverse. */
static void test_welch_matches_scipy(void)
{
    check_welch("dsp/fixtures/welch-128.npy", 128, 512);
    check_welch("dsp/fixtures/welch-75.npy", 75, 200);
}

static void test_log_covariance_matches_scipy_in_any_unit(void)
{
    enum {
        COUNT = 3 * 512
    };
    g_autofree float *expected = tl_test_load_npy("dsp/fixtures/log-covariance.npy", NULL);
    g_autofree float *signals = tl_test_signals(3, COUNT / 3);
    const double gains[] = {1, 1e-30, 1e30};
    for (size_t i = 0; i < G_N_ELEMENTS(gains); i++) {
        double rows[COUNT];
        float result[9];
        for (size_t t = 0; t < COUNT; t++)
            rows[t] = gains[i] * (signals[t] + 1e6);
        tl_log_covariance(rows, 3, COUNT / 3, 1e-4, result);
        g_assert_cmpfloat(tl_test_max_difference(result, expected, 9), <, 1e-6);
    }
}

static void test_log_covariance_of_dead_rows_is_the_ridge(void)
{
    const double cases[][6] = {{0}, {0.1, 0.1, 0.1, 7, 7, 7}, {1, NAN, 3, 4, 5, 7}};
    const float expected[] = {logf(1e-4F), 0, 0, logf(1e-4F)};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        float result[4];
        tl_log_covariance(cases[i], 2, 3, 1e-4, result);
        g_assert_cmpfloat(tl_test_max_difference(result, expected, 4), <, 1e-5);
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/spectrum/matches-numpy", test_spectrum_matches_numpy);
    g_test_add_func("/welch/matches-scipy", test_welch_matches_scipy);
    g_test_add_func("/covariance/matches-scipy", test_log_covariance_matches_scipy_in_any_unit);
    g_test_add_func("/covariance/dead-rows", test_log_covariance_of_dead_rows_is_the_ridge);
    return g_test_run();
}
