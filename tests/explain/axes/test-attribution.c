/* From a picture of relevance to channels, pairs, bands and times. */
#include "tl-attribution.h"
#include "tl-correlation.h"
#include "tl-matrix-time.h"
#include "tl-random.h"
#include "tl-test.h"

#include <math.h>

#define EVERYTHING (TL_RESOLVES_CHANNELS | TL_RESOLVES_BANDS | TL_RESOLVES_TIME)
#define N_ROWS 9
#define N_TIMES 200

static double frequencies_hz[] = {20, 10, 6};

static TlAxes axes_of(TlAxisKind rows, TlAxisKind columns)
{
    const bool spectral = rows != TL_AXIS_CHANNEL || columns != TL_AXIS_TIME;
    return (TlAxes){rows, columns, 3, spectral ? 3 : 0, frequencies_hz, N_TIMES, 100};
}

static float *noise(size_t count, uint64_t seed)
{
    TlRandom random = tl_random_stream(seed, 0);
    float *values = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)tl_random_normal(&random);
    return values;
}

static double total(const float *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

static void correlate(float *rows, float *matrix)
{
    tl_standardise_rows(rows, N_ROWS, N_TIMES);
    for (size_t i = 0; i < N_ROWS * N_ROWS; i++) {
        double sum = 0;
        for (size_t t = 0; t < N_TIMES; t++)
            sum += rows[i / N_ROWS * N_TIMES + t] * rows[i % N_ROWS * N_TIMES + t];
        matrix[i] = (float)(sum / N_TIMES);
    }
}

static void test_matrix_to_time_follows_the_definition(void)
{
    /* Strongly correlated rows, for which the stabiliser does nothing. */
    g_autofree float *rows = noise(N_ROWS * N_TIMES, 1);
    g_autofree float *shared = noise(N_TIMES, 2);
    for (size_t i = 0; i < N_ROWS * N_TIMES; i++)
        rows[i] += 3 * shared[i % N_TIMES];
    float matrix[N_ROWS * N_ROWS];
    correlate(rows, matrix);
    g_autofree float *relevance = noise(N_ROWS * N_ROWS, 3);
    float expected[N_ROWS * N_TIMES] = {0};
    for (size_t p = 0; p < N_ROWS; p++)
        for (size_t q = 0; q < N_ROWS; q++)
            for (size_t t = 0; t < N_TIMES; t++) {
                const float share = relevance[p * N_ROWS + q] * rows[p * N_TIMES + t] *
                                    rows[q * N_TIMES + t] / (N_TIMES * matrix[p * N_ROWS + q]);
                expected[p * N_TIMES + t] += share / 2;
                expected[q * N_TIMES + t] += share / 2;
            }
    float actual[N_ROWS * N_TIMES];
    tl_matrix_time_share(&(TlMatrixTime){relevance, matrix, rows, N_ROWS, N_TIMES}, 0, N_ROWS, 0,
                         N_ROWS, actual);
    g_assert_cmpfloat(tl_test_max_difference(actual, expected, N_ROWS * N_TIMES), <, 2e-4);
}

static void test_matrix_to_time_conserves_near_zero(void)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        g_autofree float *rows = noise(N_ROWS * N_TIMES, seed);
        memset(rows, 0, N_TIMES * sizeof(float));
        float matrix[N_ROWS * N_ROWS];
        correlate(rows, matrix);
        g_autofree float *relevance = noise(N_ROWS * N_ROWS, 100 + seed);
        float shared[N_ROWS * N_TIMES];
        tl_matrix_time_share(&(TlMatrixTime){relevance, matrix, rows, N_ROWS, N_TIMES}, 0, N_ROWS,
                             0, N_ROWS, shared);
        g_assert_cmpfloat_with_epsilon(total(shared, N_ROWS * N_TIMES),
                                       total(relevance, N_ROWS * N_ROWS), 1e-3);
        g_assert_cmpfloat(
            tl_test_max_difference(shared, (float[N_ROWS * N_TIMES]){0}, N_ROWS * N_TIMES), <, 5);
    }
}

static void test_planted_pair_band_and_time(void)
{
    /* Rows 2 and 8 are the theta rows of channels 0 and 2; they agree from 50% to 75%. */
    g_autofree float *rows = noise(N_ROWS * N_TIMES, 4);
    for (size_t t = 100; t < 150; t++)
        rows[2 * N_TIMES + t] = rows[8 * N_TIMES + t] = t % 2 == 0 ? 4 : -4;
    float matrix[N_ROWS * N_ROWS];
    correlate(rows, matrix);
    float relevance[N_ROWS * N_ROWS] = {
        [2 * N_ROWS + 8] = 2, [8 * N_ROWS + 2] = 1, [3] = 0.5F, [4 * N_ROWS + 4] = -9};
    const TlAxes axes = axes_of(TL_AXIS_CHANNEL_FREQUENCY, TL_AXIS_CHANNEL_FREQUENCY);
    g_autoptr(TlAttribution) result =
        tl_attribution_new(&axes, &(TlAttributionSource){relevance, EVERYTHING, matrix, rows});

    g_assert_cmpuint(result->n_clues, ==, 2);
    const TlClue *clue = &result->clues[0];
    g_assert_cmpint(clue->channel, ==, 0);
    g_assert_cmpint(clue->partner, ==, 2);
    g_assert_cmpint(clue->band, ==, TL_BAND_THETA);
    g_assert_cmpfloat(clue->relevance, ==, 3);
    g_assert_cmpfloat_with_epsilon(clue->from, 0.5, 0.02);
    g_assert_cmpfloat_with_epsilon(clue->to, 0.75, 0.02);
    g_assert_cmpint(result->clues[1].band, ==, TL_BAND_BETA);
    g_assert_cmpfloat(tl_test_max_difference(result->channels, (float[]){1.75F, -8.75F, 1.5F}, 3),
                      <, 1e-4);
    g_assert_cmpfloat(result->pairs[2 * 3 + 0], ==, 3);
}

static void test_blocks_of_channels_for_each_band(void)
{
    /* The 10 Hz block's entry between channels 1 and 2. */
    const float relevance[9 * 3] = {[(3 + 1) * 3 + 2] = 4};
    const TlAxes axes = axes_of(TL_AXIS_FREQUENCY_CHANNEL, TL_AXIS_CHANNEL);
    g_autoptr(TlAttribution) result = tl_attribution_new(
        &axes, &(TlAttributionSource){relevance, TL_RESOLVES_CHANNELS | TL_RESOLVES_BANDS});
    const TlClue expected = {1, 2, TL_BAND_ALPHA, 0, 1, 4};
    g_assert_cmpmem(result->clues, sizeof expected, &expected, sizeof expected);
    g_assert_cmpfloat(result->bands[2 * TL_N_BANDS + TL_BAND_ALPHA], ==, 2);
}

static void test_coarse_method_names_no_channel(void)
{
    float relevance[3 * N_TIMES] = {0};
    for (size_t i = 0; i < 3 * 50; i++)
        relevance[i / 50 * N_TIMES + 20 + i % 50] = 1;
    const TlAxes axes = axes_of(TL_AXIS_CHANNEL, TL_AXIS_TIME);
    g_autoptr(TlAttribution) result =
        tl_attribution_new(&axes, &(TlAttributionSource){relevance, TL_RESOLVES_TIME});
    const TlClue expected = {-1, -1, TL_BAND_NONE, 0.1F, 0.35F, 150};
    g_assert_cmpuint(result->n_clues, ==, 1);
    g_assert_cmpmem(result->clues, sizeof expected, &expected, sizeof expected);
}

static void check_conserved_and_stored(const TlAxes *axes, uint32_t resolves)
{
    const size_t size = tl_axes_length(axes, axes->rows) * tl_axes_length(axes, axes->columns);
    g_autofree float *relevance = noise(size, size);
    g_autoptr(TlAttribution) result =
        tl_attribution_new(axes, &(TlAttributionSource){relevance, resolves});
    g_assert_cmpfloat_with_epsilon(total(result->channels, 3), total(relevance, size), 1e-3);
    if (result->bands != NULL)
        g_assert_cmpfloat_with_epsilon(total(result->bands, 3 * TL_N_BANDS), total(relevance, size),
                                       1e-3);

    g_autoptr(GBytes) saved = tl_attribution_save(result, axes);
    g_autoptr(TlAttribution) loaded = tl_attribution_load(saved, axes, NULL);
    g_assert_true(memcmp(loaded->trace, result->trace, tl_heat_size_bytes(result->trace)) == 0);
    g_autoptr(GBytes) again = tl_attribution_save(loaded, axes);
    g_assert_true(g_bytes_equal(saved, again));
    for (size_t cut = 0; cut < g_bytes_get_size(saved); cut += 7) {
        g_autoptr(GBytes) part = g_bytes_new_from_bytes(saved, 0, cut);
        g_autoptr(GError) error = NULL;
        g_assert_null(tl_attribution_load(part, axes, &error));
        tl_assert_failure(error, TL_ERROR_DAMAGED, "damaged");
    }
    TlAxes other = *axes;
    other.n_channels = 4;
    g_assert_null(tl_attribution_load(saved, &other, NULL));
}

static void test_every_picture_conserves_and_stores(void)
{
    const TlAxisKind kinds[][2] = {
        {TL_AXIS_CHANNEL, TL_AXIS_TIME},
        {TL_AXIS_CHANNEL_FREQUENCY, TL_AXIS_TIME},
        {TL_AXIS_CHANNEL, TL_AXIS_FREQUENCY},
        {TL_AXIS_NONE, TL_AXIS_FREQUENCY},
        {TL_AXIS_FREQUENCY_CHANNEL, TL_AXIS_CHANNEL},
        {TL_AXIS_CHANNEL_FREQUENCY, TL_AXIS_CHANNEL_FREQUENCY},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        const TlAxes axes = axes_of(kinds[i][0], kinds[i][1]);
        check_conserved_and_stored(&axes, TL_RESOLVES_CHANNELS |
                                              (kinds[i][1] == TL_AXIS_TIME ? TL_RESOLVES_TIME : 0));
    }
}

static void test_heat_keeps_weak_values_and_sums(void)
{
    const float values[] = {100, -1, 0, 50, 7, 7};
    g_autofree TlHeat *heat = tl_heat_new(values, 2, 3);
    g_assert_cmpfloat(tl_heat_get(heat, 0, 0), ==, 100);
    g_assert_cmpfloat_with_epsilon(tl_heat_get(heat, 0, 1), -1, 0.08);
    g_assert_cmpfloat(tl_heat_get(heat, 0, 2), ==, 0);
    /* The middle column is shared between the two cells. */
    g_autofree TlHeat *reduced = tl_heat_new_reduced(values, 2, 3, 1, 2);
    g_assert_cmpfloat_with_epsilon(tl_heat_get(reduced, 0, 0), 153, 1e-3);
    g_assert_cmpfloat_with_epsilon(tl_heat_get(reduced, 0, 1), 10, 0.4);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/matrix-time/definition", test_matrix_to_time_follows_the_definition);
    g_test_add_func("/matrix-time/conserves", test_matrix_to_time_conserves_near_zero);
    g_test_add_func("/attribution/planted", test_planted_pair_band_and_time);
    g_test_add_func("/attribution/band-blocks", test_blocks_of_channels_for_each_band);
    g_test_add_func("/attribution/coarse", test_coarse_method_names_no_channel);
    g_test_add_func("/attribution/conserved-and-stored", test_every_picture_conserves_and_stores);
    g_test_add_func("/heat/quantised", test_heat_keeps_weak_values_and_sums);
    return g_test_run();
}
