/* The correlation matrix against PyWavelets and NumPy, and its fast paths against the definition.
 */
#include "tl-correlation.h"
#include "tl-cwt.h"
#include "tl-random.h"
#include "tl-scatter.h"
#include "tl-test-dsp.h"

#include <math.h>

/* The AVX-512 source, compiled for whatever this machine has. */
extern const TlDspKernels tl_dsp_kernels_wide;

typedef struct {
    size_t n_channels, n_samples;
    const double *scales;
    size_t n_scales;
} Layout;

static size_t side_of(Layout layout)
{
    return layout.n_channels * layout.n_scales;
}

static double difference(Layout layout, const float *a, const float *b)
{
    return tl_test_max_difference(a, b, side_of(layout) * side_of(layout));
}

static float *correlate(Layout layout, const float *signals)
{
    float *matrix = g_new(float, side_of(layout) * side_of(layout));
    g_autoptr(TlCorrelation) plan =
        tl_correlation_new(layout.n_channels, layout.scales, layout.n_scales, layout.n_samples);
    tl_correlation_run(plan, signals, matrix);
    return matrix;
}

/* Runs twice, so that anything left over from a run would show. */
static float *correlate_with(const TlDspKernels *kernels, Layout layout, const float *signals)
{
    size_t side = side_of(layout), n = layout.n_samples;
    g_autoptr(TlWavelets) wavelets = tl_wavelets_new(layout.scales, layout.n_scales);
    g_autoptr(TlScatter) scatter = tl_scatter_new(wavelets, layout.n_channels, n, kernels);
    g_autofree float *levelled = g_new(float, layout.n_channels *n);
    g_autofree float *gains = g_new(float, side);
    float *matrix = g_new(float, side *side);
    for (size_t c = 0; c < layout.n_channels; c++)
        kernels->level(signals + c * n, n, levelled + c * n);
    tl_scatter_run(scatter, signals, matrix);
    tl_scatter_run(scatter, levelled, matrix);
    kernels->normalise(matrix, side, gains);
    return matrix;
}

static float *correlate_by_definition(Layout layout, const float *signals)
{
    size_t side = side_of(layout), n = layout.n_samples;
    g_autofree float *rows = g_new(float, side *n);
    g_autoptr(TlCwt) cwt = tl_cwt_new(layout.scales, layout.n_scales, n);
    for (size_t c = 0; c < layout.n_channels; c++)
        tl_cwt_run(cwt, signals + c * n, rows + c * layout.n_scales * n);
    tl_standardise_rows(rows, side, n);
    float *matrix = g_new(float, side *side);
    for (size_t p = 0; p < side; p++)
        for (size_t q = p; q < side; q++) {
            double sum = 0;
            for (size_t t = 0; t < n; t++)
                sum += (double)rows[p * n + t] * rows[q * n + t];
            matrix[p * side + q] = matrix[q * side + p] = (float)(sum / (double)n);
        }
    return matrix;
}

static float *noise(Layout layout, uint64_t seed)
{
    TlRandom random = tl_random_stream(seed, 0);
    float *signals = g_new(float, layout.n_channels *layout.n_samples);
    for (size_t i = 0; i < layout.n_channels * layout.n_samples; i++)
        signals[i] = (float)tl_random_normal(&random);
    return signals;
}

static void check_every_path(Layout layout, const float *signals, const float *expected,
                             double tolerance)
{
    g_autofree float *chosen = correlate(layout, signals);
    g_assert_cmpfloat(difference(layout, chosen, expected), <, tolerance);

    g_autoptr(TlWavelets) wavelets = tl_wavelets_new(layout.scales, layout.n_scales);
    if (layout.n_samples < wavelets->n_taps)
        return;
    for (TlIsa isa = 0; isa <= TL_N_ISAS; isa++) {
        if (isa < TL_N_ISAS && !tl_isa_is_supported(isa))
            continue;
        g_autofree float *matrix = correlate_with(
            isa < TL_N_ISAS ? tl_dsp_kernels(isa) : &tl_dsp_kernels_wide, layout, signals);
        g_assert_cmpfloat(difference(layout, matrix, expected), <, tolerance);
    }
}

static void check_against_definition(Layout layout, const float *signals, double tolerance)
{
    g_autofree float *expected = correlate_by_definition(layout, signals);
    check_every_path(layout, signals, expected, tolerance);
}

static void check_fixture(const char *fixture, Layout layout)
{
    g_autofree float *expected = tl_test_load_npy(fixture, NULL);
    g_autofree float *signals = tl_test_signals(layout.n_channels, layout.n_samples);
    check_every_path(layout, signals, expected, 2e-5);
}

static void test_matches_numpy(void)
{
    check_fixture("dsp/fixtures/correlation-512.npy", (Layout){3, 512, tl_test_whole_scales, 30});
    check_fixture("dsp/fixtures/correlation-2000.npy", (Layout){2, 2000, tl_test_whole_scales, 30});
    check_fixture("dsp/fixtures/correlation-odd.npy", (Layout){3, 100, tl_test_odd_scales, 8});
}

static void test_recipe_sizes(void)
{
    const Layout layouts[] = {{12, 512, tl_test_whole_scales, 30},
                              {19, 301, tl_test_whole_scales, 30},
                              {3, 10625, tl_test_whole_scales, 30}};
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++) {
        g_autofree float *signals = noise(layouts[i], i);
        check_against_definition(layouts[i], signals, 2e-5);
    }
}

/* Unsorted, non-integer scales; segments from far shorter than the wavelets to far longer. */
static void test_random_layouts(void)
{
    for (uint64_t seed = 0; seed < 120; seed++) {
        TlRandom random = tl_random_stream(seed, 1);
        double scales[7];
        double largest = 0.3 * pow(200, tl_random_uniform(&random));
        for (size_t s = 0; s < G_N_ELEMENTS(scales); s++)
            scales[s] = 0.2 + largest * tl_random_uniform(&random);
        Layout layout = {.scales = scales, .n_channels = 1 + tl_random_below(&random, 10)};
        layout.n_scales = 1 + tl_random_below(&random, G_N_ELEMENTS(scales));
        layout.n_samples = (size_t)(12 * pow(400, tl_random_uniform(&random)));
        g_autofree float *signals = noise(layout, seed);
        check_against_definition(layout, signals, 5e-5);
    }
}

/* Each is 1,000 times the noise. Those that fade at the ends leave the rows little to hide in. */
static void test_strong_interference(void)
{
    enum {
        OFFSET,
        RAMP,
        SWELL,
        MAINS,
        SPIKE,
        N_KINDS
    };
    const size_t lengths[] = {512, 3000};
    for (size_t i = 0; i < N_KINDS * G_N_ELEMENTS(lengths); i++) {
        Layout layout = {2, lengths[i / N_KINDS], tl_test_whole_scales, 30};
        g_autofree float *signals = noise(layout, i);
        for (size_t t = 0; t < 2 * layout.n_samples; t++) {
            double time = (double)(t % layout.n_samples) / (double)layout.n_samples;
            double swell = pow(sin(G_PI * time), 2);
            double shapes[] = {[OFFSET] = 1,
                               [RAMP] = time,
                               [SWELL] = swell,
                               [MAINS] = swell * sin(2 * G_PI * 50 / 128 * (double)t),
                               [SPIKE] = time == 0};
            signals[t] += (float)(1000 * shapes[i % N_KINDS]);
        }
        check_against_definition(layout, signals, 2e-4);
    }
}

/* One for each way of computing: scalograms, fine cross-spectra, coarse cross-spectra. */
static const Layout ways[] = {{3, 40, tl_test_whole_scales, 8},
                              {3, 200, tl_test_whole_scales, 8},
                              {3, 2000, tl_test_whole_scales, 8}};

static void test_units_do_not_matter(const void *way)
{
    Layout layout = *(const Layout *)way;
    g_autofree float *signals = tl_test_signals(3, layout.n_samples);
    g_autofree float *expected = correlate(layout, signals);
    const float gains[] = {1e-30F, 1e-6F, 1e30F};
    for (size_t i = 0; i < 3 * layout.n_samples; i++)
        signals[i] *= gains[i / layout.n_samples];
    g_autofree float *matrix = correlate(layout, signals);
    g_assert_cmpfloat(difference(layout, matrix, expected), <, 1e-5);
}

static void test_dead_channel_gives_zeros(const void *way)
{
    Layout layout = *(const Layout *)way;
    size_t side = side_of(layout), n = layout.n_samples;
    g_autofree float *signals = tl_test_signals(3, n);
    g_autofree float *expected = correlate(layout, signals);
    for (size_t p = layout.n_scales; p < 2 * layout.n_scales; p++)
        for (size_t q = 0; q < side; q++)
            expected[p * side + q] = expected[q * side + p] = 0;

    const float fillings[][2] = {{0, 0}, {140, 140}, {1, NAN}, {1, INFINITY}};
    for (size_t i = 0; i < G_N_ELEMENTS(fillings); i++) {
        for (size_t t = 0; t < n; t++)
            signals[n + t] = fillings[i][t == 7];
        g_autofree float *matrix = correlate(layout, signals);
        g_assert_cmpfloat(difference(layout, matrix, expected), ==, 0);
    }
}

static void test_is_a_correlation_matrix(const void *way)
{
    Layout layout = *(const Layout *)way;
    size_t side = side_of(layout), n = layout.n_samples;
    g_autofree float *signals = tl_test_signals(3, n);
    for (size_t t = 0; t < n; t++)
        signals[n + t] = -3 * signals[t];
    g_autofree float *matrix = correlate(layout, signals);
    for (size_t p = 0; p < side; p++) {
        g_assert_cmpfloat(matrix[p * side + p], ==, 1);
        for (size_t q = 0; q < side; q++) {
            g_assert_cmpfloat(matrix[p * side + q], ==, matrix[q * side + p]);
            g_assert_cmpfloat(fabsf(matrix[p * side + q]), <=, 1);
        }
    }
    for (size_t s = 0; s < layout.n_scales; s++)
        g_assert_cmpfloat_with_epsilon(matrix[s * side + layout.n_scales + s], -1, 1e-5);
}

static void test_one_sample_gives_zeros(void)
{
    Layout layout = {1, 1, tl_test_whole_scales, 2};
    g_autofree float *matrix = correlate(layout, (const float[]){5});
    g_assert_cmpfloat(difference(layout, matrix, (const float[4]){0}), ==, 0);
}

static void test_standardise_rows(void)
{
    float rows[] = {1e7F, 1e7F + 2, 0.1F, 0.1F, 3e-30F, 1e-30F};
    tl_standardise_rows(rows, 3, 2);
    g_assert_cmpfloat(tl_test_max_difference(rows, (const float[]){-1, 1, 0, 0, 1, -1}, 6), <,
                      1e-6);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/correlation/matches-numpy", test_matches_numpy);
    g_test_add_func("/correlation/recipe-sizes", test_recipe_sizes);
    g_test_add_func("/correlation/random-layouts", test_random_layouts);
    g_test_add_func("/correlation/strong-interference", test_strong_interference);
    g_test_add_func("/correlation/one-sample", test_one_sample_gives_zeros);
    g_test_add_func("/correlation/standardise-rows", test_standardise_rows);
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_autofree char *units = g_strdup_printf("/correlation/%zu/units", ways[i].n_samples);
        g_autofree char *dead = g_strdup_printf("/correlation/%zu/dead", ways[i].n_samples);
        g_autofree char *form = g_strdup_printf("/correlation/%zu/form", ways[i].n_samples);
        g_test_add_data_func(units, &ways[i], test_units_do_not_matter);
        g_test_add_data_func(dead, &ways[i], test_dead_channel_gives_zeros);
        g_test_add_data_func(form, &ways[i], test_is_a_correlation_matrix);
    }
    return g_test_run();
}
