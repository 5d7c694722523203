/* From a recording to prepared segments and their pictures. */
#include "tl-edf-writer.h"
#include "tl-exclusions.h"
#include "tl-representation.h"
#include "tl-scalogram.h"
#include "tl-segment-plan.h"
#include "tl-test-signals.h"

#include <math.h>

#define TWO_CHANNELS "channels=['Fp1','T7']"
#define RAW "representation={'kind':'raw'}"

static TlSegmentPlan *plan_of(const TlRecording *recording, const TlRecipe *recipe, bool unfiltered)
{
    g_autoptr(GError) error = NULL;
    TlSegmentPlan *plan = tl_segment_plan_new(recording, recipe, unfiltered, NULL, &error);
    g_assert_no_error(error);
    return plan;
}

static float *all_pictures(const TlRecording *recording, TlRecipe *recipe, size_t *count)
{
    g_autoptr(TlSegmentPlan) plan = plan_of(recording, recipe, false);
    g_autoptr(TlRepresentation) representation = tl_representation_new(recipe);
    g_autofree float *signals = g_new(float, recipe->n_channels * recipe->n_samples);
    *count = plan->n_segments * tl_recipe_input_size(recipe);
    float *pictures = g_new(float, *count);
    for (size_t i = 0; i < plan->n_segments; i++) {
        g_assert_true(tl_segment_plan_read(plan, recording, recipe, i, signals, NULL));
        tl_representation_run(representation, signals, pictures + i * tl_recipe_input_size(recipe));
    }
    return pictures;
}

static void test_recipe_matches_scipy(const void *name)
{
    TlShape shape;
    g_autofree float *rows = tl_test_load_npy("pipeline/fixtures/signals.npy", &shape);
    g_autoptr(TlRecording) recording =
        tl_test_open_signals("EEG Fp1-Ref,FP2,O1.,T3,T4", 128, rows, shape.dims[1]);
    const char *change = "ica={}";
    if (strcmp(name, "cwt-net") == 0)
        change = "representation={'kind':'cwt-correlation','scales':4,'scale_step':9}";
    g_autoptr(TlRecipe) recipe =
        tl_test_recipe(name, "channels=['Fp1','Fp2','O1']", "rate_hz=128", change);
    size_t count = 0;
    g_autofree float *actual = all_pictures(recording, recipe, &count);
    g_autofree char *fixture = g_strdup_printf("pipeline/fixtures/%s.npy", (const char *)name);
    g_autofree float *expected = tl_test_load_npy(fixture, &shape);
    g_assert_cmpuint(count, ==, tl_shape_size(&shape));
    g_assert_cmpfloat(tl_test_max_difference(actual, expected, count), <,
                      recipe->cycles != NULL ? 0.02 : 1e-3);
}

static float tones(double time_s, size_t channel)
{
    return (float)(30 * sin(2 * G_PI * (channel == 0 ? 9.3 : 31.7) * time_s));
}

static TlRecording *open_tones(double rate_hz)
{
    const size_t n = (size_t)(21 * rate_hz);
    g_autofree float *rows = g_new(float, 2 * n);
    for (size_t i = 0; i < 2 * n; i++)
        rows[i] = 5000 + tones((double)(i % n) / rate_hz, i / n);
    return tl_test_open_signals("Fp1,T7", rate_hz, rows, n);
}

static void test_resampling_keeps_true_times(void)
{
    g_autoptr(TlRecipe) recipe =
        tl_test_recipe("cwt-net", TWO_CHANNELS, RAW, "segments.subtract_mean=false", "reject={}");
    const double rates_hz[] = {100, 200, 256, 500};
    for (size_t r = 0; r < G_N_ELEMENTS(rates_hz); r++) {
        g_autoptr(TlRecording) recording = open_tones(rates_hz[r]);
        size_t count = 0;
        g_autofree float *pictures = all_pictures(recording, recipe, &count);
        g_assert_cmpuint(count, ==, 5 * 2 * 512);
        /* The first segment meets the edge. A shift of a hundredth of a sample would show. */
        for (size_t i = 1024; i < count; i++) {
            const size_t sample = i / 1024 * 512 + i % 512;
            g_assert_cmpfloat_with_epsilon(pictures[i] - 5000,
                                           tones((double)sample / 128, i / 512 % 2), 0.4);
        }
    }
}

static void test_units_are_converted(void)
{
    g_autofree float *rows = tl_test_noisy_rows(2, 512, 1);
    g_autoptr(TlRecording) recording = tl_test_open_signals("Fp1 (mV),T7 (uV)", 128, rows, 512);
    g_autoptr(TlRecipe) recipe = tl_test_recipe("cwt-net", TWO_CHANNELS, RAW, "filter={}",
                                                "unit=mV", "segments.subtract_mean=false");
    size_t count = 0;
    g_autofree float *picture = all_pictures(recording, recipe, &count);
    g_assert_cmpfloat_with_epsilon(picture[3], rows[3], 1e-5);
    g_assert_cmpfloat_with_epsilon(picture[512 + 3], rows[512 + 3] / 1000, 1e-8);
}

static void test_faulty_segments_are_left_out(void)
{
    const size_t n = 9 * 512;
    g_autofree float *rows = tl_test_noisy_rows(3, n, 2);
    rows[512 + 7] = NAN;
    memset(rows + n + 3 * 512, 0, 100 * sizeof(float));
    for (size_t i = 5 * 512; i < 6 * 512; i++)
        rows[i] = CLAMP(rows[i], -12, 12);
    rows[7 * 512 + 9] = 900;
    /* A channel that the recipe does not use may be as bad as it likes. */
    memset(rows + 2 * n, 0, n * sizeof(float));
    g_autoptr(TlRecording) recording = tl_test_open_signals("Fp1,T7,Cz", 128, rows, n);
    g_autoptr(TlRecipe) recipe = tl_test_recipe("cwt-net", TWO_CHANNELS, RAW);
    g_autoptr(TlSegmentPlan) plan = plan_of(recording, recipe, false);
    g_assert_cmpuint(plan->n_segments, ==, 5);
    g_assert_cmpuint(plan->n_left_out, ==, 4);
    for (size_t i = 0; i < 4; i++) {
        g_assert_cmpfloat(plan->left_out[i].segment.start_s, ==, 4 + 8 * (double)i);
        g_assert_cmpint(plan->left_out[i].reason, ==, (TlLeftOutReason)i);
    }
    tl_test_assert_contains(plan->warnings->pdata[0], "4 of 9 segments were left out");
    g_assert_cmpint(tl_segment_plan_find(plan, 8), ==, 1);
    g_assert_cmpint(tl_segment_plan_find(plan, 5), ==, -1);

    /* The invalid sample lies within the filter's reach of its neighbours. */
    size_t count = 0;
    g_autofree float *pictures = all_pictures(recording, recipe, &count);
    g_assert_true(isfinite(tl_test_max_difference(pictures, pictures, count)));
    g_autoptr(TlSegmentPlan) unfiltered = plan_of(recording, recipe, true);
    g_assert_cmpuint(unfiltered->n_segments, ==, 8);

    g_autoptr(JsonObject) stored = tl_segment_plan_to_json(plan, recipe);
    g_autoptr(TlSegmentPlan) loaded = tl_segment_plan_from_json(stored, recipe, NULL);
    g_assert_cmpmem(loaded->segments, (int)(loaded->n_segments * sizeof(TlSegment)), plan->segments,
                    5 * sizeof(TlSegment));
    g_assert_cmpint(loaded->left_out[2].reason, ==, TL_LEFT_OUT_CLIPPED);
}

static void test_flat_channel_gives_zero_rows(void)
{
    g_autofree float *rows = tl_test_noisy_rows(2, 1000, 3);
    for (size_t i = 0; i < 1000; i++)
        rows[i] = 140.1F;
    g_autoptr(TlRecording) recording = tl_test_open_signals("Fp1,T7", 250, rows, 1000);
    g_autoptr(TlRecipe) recipe = tl_test_recipe("cwt-net", TWO_CHANNELS, "reject={}");
    size_t count = 0;
    g_autofree float *matrix = all_pictures(recording, recipe, &count);
    g_assert_cmpfloat(tl_test_max_difference(matrix, (float[30 * 60]){0}, 30 * 60), ==, 0);
    g_assert_cmpfloat_with_epsilon(matrix[59 * 60 + 59], 1, 1e-5);

    g_autoptr(TlRecipe) strict = tl_test_recipe("cwt-net", TWO_CHANNELS);
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_segment_plan_new(recording, strict, false, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "1 × flat signal); channel Fp1");
}

static void test_misfits_are_told_just_that(void)
{
    g_autofree float *rows = tl_test_noisy_rows(2, 511, 4);
    g_autoptr(TlRecording) recording = tl_test_open_signals("Fp1,T3", 128, rows, 511);
    g_autoptr(TlRecipe) three = tl_test_recipe("cwt-net", "channels=['O1','Fp1','O2']");
    g_autoptr(TlRecipe) two = tl_test_recipe("cwt-net", TWO_CHANNELS);
    g_autoptr(GError) error = NULL;
    g_assert_false(tl_segment_plan_match(recording, three, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "lacks channels that the model needs: O1, O2");
    g_assert_false(tl_segment_plan_match(recording, two, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "3.992 s, is shorter than one segment of 4 s");
}

/* 6 s, a gap of 100 s, then 9 s at another level. */
static TlRecording *open_with_gap(void)
{
    g_autofree float *rows = tl_test_noisy_rows(2, 15 * 128, 5);
    for (size_t i = 0; i < 2 * 15 * 128; i++)
        rows[i] += i % (15 * 128) < 6 * 128 ? 0 : 1e5F;
    TlRecording *recording = tl_test_open_signals("Fp1,T7", 128, rows, 15 * 128);
    static TlSpan spans[] = {{0, 6, 0}, {106, 9, 6}};
    recording->spans = spans;
    recording->n_spans = 2;
    return recording;
}

static void test_nothing_crosses_a_gap(void)
{
    g_autoptr(TlRecording) recording = open_with_gap();
    g_autoptr(TlRecipe) recipe =
        tl_test_recipe("cwt-net", TWO_CHANNELS, RAW, "filter={'high_pass_hz':1}");
    g_autoptr(TlSegmentPlan) plan = plan_of(recording, recipe, false);
    const TlSegment expected[] = {{0, 4}, {106, 110}, {110, 114}};
    g_assert_cmpmem(plan->segments, (int)(plan->n_segments * sizeof(TlSegment)), expected,
                    sizeof expected);
    /* Filtering across the gap would ring with the step of 100,000. */
    size_t count = 0;
    g_autofree float *pictures = all_pictures(recording, recipe, &count);
    g_assert_cmpfloat(tl_test_max_difference(pictures, (float[3 * 1024]){0}, count), <, 100);

    g_autoptr(TlScalogram) scalogram =
        tl_scalogram_new(recording, NULL, 0, 0, 115, 115, NULL, NULL);
    for (size_t i = 0; i < 30 * 115; i++)
        if (i % 115 >= 6 && i % 115 < 106)
            g_assert_true(isnan(scalogram->power_db[i]));
        else
            g_assert_cmpfloat(scalogram->power_db[i], <, 45);
}

static void test_scalogram_shows_the_tone(void)
{
    g_autoptr(TlRecording) recording = open_tones(200);
    g_autoptr(TlScalogram) scalogram = tl_scalogram_new(recording, NULL, 0, 5, 15, 50, NULL, NULL);
    g_assert_cmpfloat(scalogram->frequencies_hz[0], >, scalogram->nyquist_hz);
    for (size_t column = 0; column < 50; column++) {
        size_t best = 0;
        for (size_t row = 0; row < 30; row++)
            best = scalogram->power_db[row * 50 + column] > scalogram->power_db[best * 50 + column]
                       ? row
                       : best;
        g_assert_cmpfloat_with_epsilon(scalogram->frequencies_hz[best], 9.3, 1);
    }
}

static TlRecording *open_with_events(const TlEvent *events, size_t n_events)
{
    float ramp[10 * 128];
    for (size_t i = 0; i < G_N_ELEMENTS(ramp); i++)
        ramp[i] = (float)i;
    const char *path = tl_test_scratch("events.edf");
    g_assert_true(tl_edf_write_synthetic(path, (const char *const[]){"Fz", NULL}, 128, ramp,
                                         G_N_ELEMENTS(ramp), events, n_events, NULL));
    return tl_recording_open(path, NULL, NULL);
}

static void test_epochs_follow_events(void)
{
    const TlEvent events[] = {{0.1, 0, (char *)"go"}, {2, 0, (char *)"GO"},
                              {2, 0, (char *)"go"},   {2.5, 0, (char *)"go"},
                              {5, 0, (char *)"stop"}, {9.5, 0, (char *)"go"}};
    g_autoptr(TlRecording) recording = open_with_events(events, G_N_ELEMENTS(events));
    g_autoptr(TlRecipe) recipe =
        tl_test_recipe("ersp-net", "channels=['Fz']", RAW, "segments.events=['go']");
    g_autoptr(TlSegmentPlan) plan = plan_of(recording, recipe, true);
    g_assert_cmpuint(plan->n_segments, ==, 2);
    g_assert_cmpfloat(plan->segments[1].start_s, ==, 2.5);
    tl_test_assert_contains(plan->warnings->pdata[0], "2 events are too near");
    /* On a ramp, the 26 samples before the event have a mean 13.5 below it. */
    float epoch[102];
    g_assert_cmpuint(recipe->n_samples, ==, G_N_ELEMENTS(epoch));
    g_assert_true(tl_segment_plan_read(plan, recording, recipe, 1, epoch, NULL));
    g_assert_cmpfloat_with_epsilon(epoch[0], 13.5, 0.05);
    g_assert_cmpfloat_with_epsilon(epoch[100], 113.5, 0.05);

    g_autoptr(TlRecipe) other =
        tl_test_recipe("ersp-net", "channels=['Fz']", "segments.events=['S 1','S 2']");
    g_autoptr(GError) error = NULL;
    g_assert_false(tl_segment_plan_match(recording, other, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH,
                      "events.edf has none of the events that the model needs: S 1, S 2");
}

static void test_overlaps_are_shared(void)
{
    g_autoptr(TlRecording) recording = open_with_events(NULL, 0);
    g_autoptr(TlRecipe) recipe = tl_test_recipe("features-svm", "channels=['Fz']");
    g_autoptr(GArray) marks = g_array_new(FALSE, FALSE, sizeof(TlExclusion));
    g_array_append_vals(marks, &(TlExclusion){5.2, 5.4, -1}, 1);
    g_autoptr(TlSegmentPlan) plan =
        tl_segment_plan_new_excluding(recording, recipe, true, marks, NULL, NULL);
    g_assert_cmpuint(plan->n_segments, ==, 7);
    const double times_s[] = {0, 1.49, 1.5, 4.9, 5.5, 6, 9.9};
    const int64_t shown[] = {0, 0, 1, 3, -1, 4, 6};
    for (size_t i = 0; i < G_N_ELEMENTS(shown); i++)
        g_assert_cmpint(tl_segment_plan_find(plan, times_s[i]), ==, shown[i]);
    g_assert_cmpfloat(tl_left_out_shown(plan, 0).start_s, ==, 5);
    g_assert_cmpfloat(tl_left_out_shown(plan, 0).end_s, ==, 6);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_data_func("/scipy/cwt-net", "cwt-net", test_recipe_matches_scipy);
    g_test_add_data_func("/scipy/spectrum-net", "spectrum-net", test_recipe_matches_scipy);
    g_test_add_data_func("/scipy/band-net", "band-net", test_recipe_matches_scipy);
    g_test_add_data_func("/scipy/band-power", "band-power", test_recipe_matches_scipy);
    g_test_add_data_func("/scipy/ecg-net", "ecg-net", test_recipe_matches_scipy);
    g_test_add_data_func("/scipy/features-svm", "features-svm", test_recipe_matches_scipy);
    g_test_add_data_func("/scipy/ersp-net", "ersp-net", test_recipe_matches_scipy);
    g_test_add_func("/segments/resampling", test_resampling_keeps_true_times);
    g_test_add_func("/segments/units", test_units_are_converted);
    g_test_add_func("/segments/left-out", test_faulty_segments_are_left_out);
    g_test_add_func("/segments/flat", test_flat_channel_gives_zero_rows);
    g_test_add_func("/segments/misfits", test_misfits_are_told_just_that);
    g_test_add_func("/segments/gap", test_nothing_crosses_a_gap);
    g_test_add_func("/scalogram/tone", test_scalogram_shows_the_tone);
    g_test_add_func("/segments/epochs-follow-events", test_epochs_follow_events);
    g_test_add_func("/segments/overlaps-are-shared", test_overlaps_are_shared);
    return g_test_run();
}
