/* Zero-phase filters against SciPy, and resampling against tones whose values are known. */
#include "tl-filter.h"
#include "tl-resample.h"
#include "tl-test-dsp.h"

#include <math.h>

enum {
    NOTCH = 1,
    HIGH_PASS = 2,
    LOW_PASS = 4,
    ALL = 7
};
static const int cascades[] = {NOTCH, HIGH_PASS, LOW_PASS, ALL};

static TlFilter design(int parts)
{
    TlFilter filter = {0};
    if (parts & NOTCH)
        tl_filter_add_notch(&filter, 50, 30, 128);
    if (parts & HIGH_PASS)
        tl_filter_add_high_pass(&filter, 3, 0.5, 128);
    if (parts & LOW_PASS)
        tl_filter_add_low_pass(&filter, 4, 30, 128);
    return filter;
}

static float *filtered(TlFilter filter, const float *signals, size_t n_rows, size_t n_samples)
{
    size_t count = n_rows * n_samples;
    g_autofree double *rows = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        rows[i] = signals[i];
    tl_filter_run(&filter, rows, n_rows, n_samples);
    float *result = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        result[i] = (float)rows[i];
    return result;
}

static void test_matches_scipy(void)
{
    enum {
        N = 400
    };
    g_autofree float *expected = tl_test_load_npy("dsp/fixtures/filtered.npy", NULL);
    g_autofree float *signal = tl_test_signals(1, N);
    for (size_t i = 0; i < G_N_ELEMENTS(cascades); i++) {
        g_autofree float *result = filtered(design(cascades[i]), signal, 1, N);
        g_assert_cmpfloat(tl_test_max_difference(result, expected + i * N, N), <, 1e-4);
    }
    g_autofree float *untouched = filtered(design(0), signal, 1, N);
    g_assert_cmpfloat(tl_test_max_difference(untouched, signal, N), ==, 0);
}

static void test_every_order_matches_scipy(void)
{
    enum {
        N = 100,
        N_DESIGNS = 6
    };
    g_autofree float *expected = tl_test_load_npy("dsp/fixtures/designs.npy", NULL);
    g_autofree float *signal = tl_test_signals(1, N);
    for (int32_t order = 1; order <= 8; order++) {
        TlFilter filters[N_DESIGNS] = {0};
        tl_filter_add_high_pass(&filters[0], order, 2, 128);
        tl_filter_add_low_pass(&filters[1], order, 45, 128);
        tl_filter_add_band_pass(&filters[2], order, 8, 13, 128);
        tl_filter_add_band_pass(&filters[3], order, 1, 40, 128);
        tl_filter_add_elliptic_high_pass(&filters[4], order, 0.1, 40, 1, 128);
        tl_filter_add_elliptic_band_stop(&filters[5], order, 1, 60, 48, 52, 128);
        for (size_t i = 0; i < N_DESIGNS; i++) {
            g_autofree float *result = filtered(filters[i], signal, 1, N);
            const float *row = expected + ((order - 1) * N_DESIGNS + i) * N;
            g_assert_cmpfloat(tl_test_max_difference(result, row, N), <, 1e-4);
        }
    }
}

static void test_rows_are_independent(void)
{
    enum {
        N_ROWS = 7,
        N = 200
    };
    g_autofree float *signals = tl_test_signals(1, N_ROWS * N);
    g_autofree float *together = filtered(design(ALL), signals, N_ROWS, N);
    for (size_t r = 0; r < N_ROWS; r++) {
        g_autofree float *alone = filtered(design(ALL), signals + r * N, 1, N);
        g_assert_cmpfloat(tl_test_max_difference(alone, together + r * N, N), ==, 0);
    }
}

static void test_constant_stays_constant_at_any_length(void)
{
    TlFilter filter = design(NOTCH | LOW_PASS);
    for (size_t n = 1; n < 40; n++) {
        double row[40];
        for (size_t t = 0; t < n; t++)
            row[t] = 140.1;
        tl_filter_run(&filter, row, 1, n);
        g_assert_cmpfloat_with_epsilon(row[0], 140.1, 1e-10);
        for (size_t t = 0; t < n; t++)
            g_assert_cmpfloat(row[t], ==, row[0]);
    }
}

static void test_piece_with_margins_matches_the_whole(void)
{
    enum {
        N = 6000,
        START = 2900,
        LENGTH = 200
    };
    g_autofree float *signal = tl_test_signals(3, N / 3);
    for (size_t i = 0; i < G_N_ELEMENTS(cascades); i++) {
        TlFilter filter = design(cascades[i]);
        size_t margin = tl_filter_settling_samples(&filter);
        g_assert_cmpuint(margin, <, START / 2);
        g_autofree float *whole = filtered(filter, signal, 1, N);
        g_autofree float *piece = filtered(filter, signal + START - margin, 1, LENGTH + 2 * margin);
        /* The signal reaches about 1,000. */
        g_assert_cmpfloat(tl_test_max_difference(piece + margin, whole + START, LENGTH), <, 1e-3);
    }
}

/* Four seconds of a unit tone on an offset. */
static float *tone(double tone_hz, double rate_hz)
{
    size_t count = (size_t)(4 * rate_hz);
    float *samples = g_new(float, count);
    for (size_t t = 0; t < count; t++)
        samples[t] = (float)(10 + sin(2 * G_PI * tone_hz * (double)t / rate_hz));
    return samples;
}

/* How far the middle two seconds of a resampled tone are from a tone of `expected_hz`. */
static double tone_error(double tone_hz, double from_hz, double to_hz, double expected_hz)
{
    size_t second = (size_t)to_hz;
    g_autofree float *in = tone(tone_hz, from_hz);
    g_autofree float *expected = tone(expected_hz, to_hz);
    g_autofree float *out = g_new(float, 4 * second);
    tl_resample(in, (size_t)(4 * from_hz), from_hz, out, 4 * second, to_hz);
    return tl_test_max_difference(out + second, expected + second, 2 * second);
}

static void test_resampling_keeps_time_and_amplitude(void)
{
    const double rates_hz[][2] = {{500, 128}, {128, 500}, {173.61, 128}, {256, 128}, {128, 128}};
    for (size_t i = 0; i < G_N_ELEMENTS(rates_hz); i++) {
        g_assert_cmpfloat(tone_error(7, rates_hz[i][0], rates_hz[i][1], 7), <, 1e-4);
        g_assert_cmpfloat(tone_error(50, rates_hz[i][0], rates_hz[i][1], 50), <, 1e-3);
    }
}

static void test_resampling_does_not_alias(void)
{
    g_assert_cmpfloat(tone_error(70, 500, 128, 0), <, 1e-4);
}

static void test_resampling_holds_the_ends(void)
{
    float step[400], out[600];
    for (size_t t = 0; t < G_N_ELEMENTS(step); t++)
        step[t] = t < 200 ? 140 : -30;
    tl_resample(step, G_N_ELEMENTS(step), 250, out, G_N_ELEMENTS(out), 128);
    for (size_t k = 0; k < 50; k++)
        g_assert_cmpfloat(out[k], ==, 140);
    for (size_t k = 155; k < G_N_ELEMENTS(out); k++)
        g_assert_cmpfloat_with_epsilon(out[k], -30, 1e-3);
}

static void test_resampled_piece_matches_the_whole(void)
{
    enum {
        N = 2000,
        SKIPPED = 400,
        LENGTH = 100
    };
    g_autofree float *signal = tl_test_signals(1, N);
    size_t margin = tl_resample_margin_samples(512, 128);
    float whole[N / 4], piece[N / 4];
    tl_resample(signal, N, 512, whole, N / 4, 128);
    tl_resample(signal + SKIPPED, 4 * LENGTH + 2 * margin, 512, piece, N / 4, 128);
    g_assert_cmpfloat(
        tl_test_max_difference(piece + margin / 4, whole + (SKIPPED + margin) / 4, LENGTH), <,
        1e-3);
}

static void test_resampling_limits(void)
{
    const double bad_hz[] = {0, -128, NAN, INFINITY, 128 * 257, 128.0 / 257};
    for (size_t i = 0; i < G_N_ELEMENTS(bad_hz); i++) {
        g_assert_false(tl_resample_is_possible(bad_hz[i], 128));
        g_assert_false(tl_resample_is_possible(128, bad_hz[i]));
    }
    const double extreme_hz[] = {128 * 256, 128.0 / 256};
    for (size_t i = 0; i < G_N_ELEMENTS(extreme_hz); i++) {
        float out[300];
        g_assert_true(tl_resample_is_possible(extreme_hz[i], 128));
        tl_resample((const float[]){5}, 1, extreme_hz[i], out, G_N_ELEMENTS(out), 128);
        g_assert_cmpfloat(out[G_N_ELEMENTS(out) - 1], ==, 5);
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/filter/matches-scipy", test_matches_scipy);
    g_test_add_func("/filter/every-order", test_every_order_matches_scipy);
    g_test_add_func("/filter/rows-are-independent", test_rows_are_independent);
    g_test_add_func("/filter/constant", test_constant_stays_constant_at_any_length);
    g_test_add_func("/filter/pieces", test_piece_with_margins_matches_the_whole);
    g_test_add_func("/resample/time-and-amplitude", test_resampling_keeps_time_and_amplitude);
    g_test_add_func("/resample/no-alias", test_resampling_does_not_alias);
    g_test_add_func("/resample/holds-the-ends", test_resampling_holds_the_ends);
    g_test_add_func("/resample/pieces", test_resampled_piece_matches_the_whole);
    g_test_add_func("/resample/limits", test_resampling_limits);
    return g_test_run();
}
