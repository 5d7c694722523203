/* The wavelet transform against PyWavelets. */
#include "tl-cwt.h"
#include "tl-test-dsp.h"

#include <math.h>

static void check_rows(const char *fixture, const double *scales)
{
    TlShape shape;
    g_autofree float *expected = tl_test_load_npy(fixture, &shape);
    size_t n_scales = shape.dims[0], n = shape.dims[1];
    g_autofree float *signal = tl_test_signals(1, n);
    g_autofree float *rows = g_new(float, n_scales *n);
    g_autoptr(TlCwt) cwt = tl_cwt_new(scales, n_scales, n);
    tl_cwt_run(cwt, signal, rows);
    /* Coefficients reach several hundred. */
    g_assert_cmpfloat(tl_test_max_difference(rows, expected, n_scales * n), <, 1e-3);
}

static void test_matches_pywavelets(void)
{
    check_rows("dsp/fixtures/cwt-whole.npy", tl_test_whole_scales);
    check_rows("dsp/fixtures/cwt-odd.npy", tl_test_odd_scales);
    check_rows("dsp/fixtures/cwt-long.npy", (const double[]){1, 6});
}

static void test_offset_reaches_only_the_ends(void)
{
    enum {
        N = 2000,
        REACH = 51
    };
    g_autofree float *signal = tl_test_signals(1, N);
    float plain[N], shifted[N];
    g_autoptr(TlCwt) cwt = tl_cwt_new((const double[]){10}, 1, N);
    tl_cwt_run(cwt, signal, plain);
    for (size_t t = 0; t < N; t++)
        signal[t] += 30000;
    tl_cwt_run(cwt, signal, shifted);
    g_assert_cmpfloat(tl_test_max_difference(plain + REACH, shifted + REACH, N - 2 * REACH), <,
                      0.02);
    g_assert_cmpfloat(tl_test_max_difference(plain, shifted, REACH), >, 1000);
}

static void test_tone_peaks_at_its_scale(void)
{
    enum {
        N = 1000
    };
    g_autofree float *rows = g_new(float, TL_TEST_N_WHOLE_SCALES *N);
    float tone[N];
    double cycles_per_sample = tl_cwt_frequency_hz(8, 250) / 250;
    for (size_t t = 0; t < N; t++)
        tone[t] = (float)cos(2 * G_PI * cycles_per_sample * ((double)t - N / 2.0));
    g_autoptr(TlCwt) cwt = tl_cwt_new(tl_test_whole_scales, TL_TEST_N_WHOLE_SCALES, N);
    tl_cwt_run(cwt, tone, rows);
    size_t best = 0;
    for (size_t s = 0; s < TL_TEST_N_WHOLE_SCALES; s++)
        if (fabsf(rows[s * N + N / 2]) > fabsf(rows[best * N + N / 2]))
            best = s;
    g_assert_cmpfloat(tl_test_whole_scales[best], ==, 8);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/cwt/matches-pywavelets", test_matches_pywavelets);
    g_test_add_func("/cwt/offset-reaches-only-the-ends", test_offset_reaches_only_the_ends);
    g_test_add_func("/cwt/tone-peaks-at-its-scale", test_tone_peaks_at_its_scale);
    return g_test_run();
}
