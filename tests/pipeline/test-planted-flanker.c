/* The event-related networks on a generated flanker task. In one class each stimulus is followed by
 * less alpha and by a burst of delta and theta near 100 ms, as Dubreuil-Vall et al. found. */
#include "tl-average-plates.h"
#include "tl-class-images.h"
#include "tl-edf-writer.h"
#include "tl-mean-picture.h"
#include "tl-random.h"
#include "tl-test-signals.h"
#include "tl-train.h"

#include <math.h>

#define RATE_HZ 128
#define N_CHANNELS 7
#define N_PEOPLE 16
#define N_TRIALS 24
#define TRIAL_SAMPLES 192
#define N_SAMPLES ((size_t)(N_TRIALS + 2) * TRIAL_SAMPLES)
#define BLINK_UV 150

static double bump(double time_s, double centre_s, double width_s)
{
    return exp(-pow((time_s - centre_s) / width_s, 2) / 2);
}

/* Each person has an alpha rhythm and a level of their own, and blinks. */
static void generate(float *rows, uint64_t seed, bool planted)
{
    static const double blink_gains[N_CHANNELS] = {1, 1, 0.4, 0.35, 0.4, 0.05, 0.05};
    TlRandom random = tl_random_stream(seed, 0);
    const double level = 0.7 + 0.6 * tl_random_uniform(&random);
    const double alpha_hz = 9 + 2 * tl_random_uniform(&random);
    double noise[N_CHANNELS] = {0};
    double alpha_phase = 0;
    for (size_t first = 0; first < N_SAMPLES; first += TRIAL_SAMPLES) {
        const double burst_hz = 3 + 3 * tl_random_uniform(&random);
        const double burst_phase = 2 * G_PI * tl_random_uniform(&random);
        const double blink_s = -0.3 + 4 * tl_random_uniform(&random);
        for (size_t i = 0; i < TRIAL_SAMPLES; i++) {
            const double time_s = (double)i / RATE_HZ - 0.5;
            alpha_phase += 2 * G_PI * alpha_hz / RATE_HZ + 0.1 * tl_random_normal(&random);
            const double alpha =
                10 * sin(alpha_phase) * (1 - 0.8 * planted * bump(time_s, 0.2, 0.12));
            const double burst = 22 * planted * bump(time_s, 0.1, 0.08) *
                                 sin(2 * G_PI * burst_hz * time_s + burst_phase);
            const double blink = blink_s < 0.8 ? BLINK_UV * bump(time_s, blink_s, 0.06) : 0;
            for (size_t c = 0; c < N_CHANNELS; c++) {
                noise[c] = 0.8 * noise[c] + 3 * tl_random_normal(&random);
                rows[c * N_SAMPLES + first + i] =
                    (float)(level * (noise[c] + alpha + burst) + blink_gains[c] * blink);
            }
        }
    }
}

static const char *write_person(size_t person, bool planted)
{
    static const char *const labels[] = {"Fp1", "Fp2", "F3", "Fz", "F4", "P3", "P4", NULL};
    g_autofree float *rows = g_new(float, N_CHANNELS *N_SAMPLES);
    generate(rows, person, planted);
    TlEvent events[N_TRIALS + 2];
    for (size_t i = 0; i < G_N_ELEMENTS(events); i++)
        events[i] = (TlEvent){(double)(i * TRIAL_SAMPLES) / RATE_HZ + 0.5, 0,
                              (char *)(i % (N_TRIALS + 1) == 0 ? "congruent" : "incongruent")};
    g_autofree char *name = g_strdup_printf("p%zu.edf", person);
    const char *path = tl_test_scratch(name);
    g_assert_true(tl_edf_write_synthetic(path, labels, RATE_HZ, rows, N_SAMPLES, events,
                                         G_N_ELEMENTS(events), NULL));
    return path;
}

static TlRecipe *flanker_recipe(const char *name)
{
    return tl_test_recipe(name, "segments.events=['incongruent']",
                          strcmp(name, "ersp-lstm") == 0 ? "training.passes=20"
                                                         : "training.passes=6",
                          "training.validation_share=0");
}

/* Class 0, "Affected", holds the even people. */
static TlDataset *open_cohort(const char *recipe_name, bool planted)
{
    g_autoptr(GString) table = g_string_new("file,person,label,age\n");
    for (size_t i = 0; i < N_PEOPLE; i++)
        g_string_append_printf(table, "%s,p%zu,%s,%zu\n", write_person(i, planted && i % 2 == 0), i,
                               i % 2 == 0 ? "Affected" : "Control", 20 + i);
    g_autoptr(TlCohort) cohort = tl_cohort_open(tl_test_write("cohort.csv", table->str, -1), NULL);
    g_autoptr(TlRecipe) recipe = flanker_recipe(recipe_name);
    TlDataset *dataset = tl_dataset_new(cohort, recipe, NULL, 0, NULL, NULL);
    g_assert_cmpuint(dataset->n_samples, ==, N_PEOPLE * N_TRIALS);
    return dataset;
}

/* The mean over the channels of a patch of frequencies and times. */
static double patch_mean(const float *picture, const TlRecipe *recipe, double low_hz,
                         double high_hz, double from_s, double to_s)
{
    const TlAxes *axes = &recipe->axes;
    double sum = 0;
    size_t count = 0;
    for (size_t i = 0; i < tl_recipe_input_size(recipe); i++) {
        const double hz = axes->frequencies_hz[i / axes->n_times % axes->n_frequencies];
        const double time_s =
            ((double)(i % axes->n_times) + 0.5) * recipe->segment_s / (double)axes->n_times;
        const bool inside = hz >= low_hz && hz < high_hz && time_s >= from_s && time_s < to_s;
        sum += inside ? picture[i] : 0;
        count += inside;
    }
    return sum / (double)count;
}

static void check_dream(const TlModel *model)
{
    const TlRecipe *recipe = model->info->recipe;
    g_autofree float *images = tl_class_images_new(model, NULL, NULL, NULL);
    g_autofree float *difference = tl_class_images_difference(images, model->info, 0);
    const double slow = patch_mean(difference, recipe, 3, 6, 0.02, 0.2);
    const double alpha = patch_mean(difference, recipe, 8.5, 12, 0.1, 0.3);
    const double late = fabs(patch_mean(difference, recipe, 3, 20, 0.5, 0.8));
    g_test_message("DeepDream: delta and theta %+.3f, alpha %+.3f, late %.3f", slow, alpha, late);
    g_assert_cmpfloat(slow, >, 3 * late);
    g_assert_cmpfloat(alpha, <, -3 * late);
}

static void check_explanation(const TlModel *model, TlMethodKind kind, uint32_t resolves)
{
    g_autoptr(TlRecording) recording = tl_recording_open(write_person(100, true), NULL, NULL);
    g_autoptr(TlAnalysis) analysis = tl_analysis_prepare(recording, model, NULL, NULL);
    TlExplanation *explanation = tl_analysis_explanation(analysis, &(TlMethod){kind}, 0);
    g_assert_true(tl_analysis_run(analysis, recording, model, &(TlRun){&explanation, 1}, NULL));
    g_assert_cmpuint(tl_analysis_result(analysis).class_index, ==, 0);
    g_autoptr(TlMeanPicture) mean =
        tl_mean_picture_new(analysis, explanation, recording, 0, N_TRIALS, NULL, NULL);
    const TlRecipe *recipe = model->info->recipe;
    g_assert_cmphex(mean->resolves, ==, resolves);
    g_assert_cmpfloat(patch_mean(mean->values, recipe, 8.5, 12, 0.15, 0.25), <, -3);
    const double early = patch_mean(mean->relevance, recipe, 3, 12, 0, 0.3);
    const double late = patch_mean(mean->relevance, recipe, 3, 20, 0.5, 0.8);
    g_test_message("%s: early %g, late %g", tl_method_name(kind), early, late);
    /* Grad-CAM averages its gradient over all places, which the dense layers weigh differently. */
    g_assert_cmpfloat(early, >, kind == TL_METHOD_GRADCAM ? 0 : 2 * fabs(late));

    g_autoptr(GPtrArray) plates =
        tl_average_plates_new(&(TlAverageSource){analysis, explanation, recording, -1}, NULL, NULL);
    g_assert_cmpuint(plates->len, ==, 2);
    g_assert_true(tl_plates_write(plates, 0, 2, "<title>", "", tl_test_scratch("mean.svg"), NULL));
}

static void test_planted_effects_are_found(void)
{
    g_autoptr(TlDataset) dataset = open_cohort("ersp-net", true);
    g_autoptr(JsonObject) result =
        tl_study_run(dataset, &(TlStudy){TL_SPLIT_PERSON, 2}, &(TlWatch){0}, NULL);
    g_test_message("By person: %.3f; epochs %.3f", tl_test_figure(result, "person.accuracy"),
                   tl_test_figure(result, "segment.accuracy"));
    g_assert_cmpfloat(tl_test_figure(result, "person.accuracy"), >, 0.9);
    g_autoptr(TlModel) model = tl_train(dataset, &(TlTrain){"flanker"}, &(TlWatch){0}, NULL, NULL);
    g_assert_true(model->info->synthetic);
    check_dream(model);
    check_explanation(model, TL_METHOD_LRP,
                      TL_RESOLVES_CHANNELS | TL_RESOLVES_BANDS | TL_RESOLVES_TIME);
    check_explanation(model, TL_METHOD_HIRESCAM, TL_RESOLVES_BANDS | TL_RESOLVES_TIME);
    check_explanation(model, TL_METHOD_GRADCAM, TL_RESOLVES_BANDS | TL_RESOLVES_TIME);
}

static void test_nothing_planted_gives_chance(void)
{
    g_autoptr(TlDataset) dataset = open_cohort("ersp-net", false);
    g_autoptr(JsonObject) result =
        tl_study_run(dataset, &(TlStudy){TL_SPLIT_PERSON, 2}, &(TlWatch){0}, NULL);
    g_test_message("By person: %.3f; epochs %.3f", tl_test_figure(result, "person.accuracy"),
                   tl_test_figure(result, "segment.accuracy"));
    /* Three standard errors for 384 epochs. */
    g_assert_cmpfloat_with_epsilon(tl_test_figure(result, "segment.accuracy"), 0.5, 0.08);
    g_assert_cmpfloat(tl_test_figure(result, "person.accuracy"), <, 0.8);
}

static void test_weighted_pairs_and_the_lstm(void)
{
    g_autoptr(TlDataset) dataset = open_cohort("ersp-lstm", true);
    g_autoptr(JsonObject) result = tl_study_run(
        dataset, &(TlStudy){TL_SPLIT_PAIR, 2, .weight_by = "age"}, &(TlWatch){0}, NULL);
    g_assert_cmpfloat(tl_test_figure(result, "person.accuracy"), ==, 1);
    g_autoptr(TlModel) model = tl_train(dataset, &(TlTrain){"flanker"}, &(TlWatch){0}, NULL, NULL);
    check_explanation(model, TL_METHOD_LRP,
                      TL_RESOLVES_CHANNELS | TL_RESOLVES_BANDS | TL_RESOLVES_TIME);
}

static float *read_first_channel(const TlRecording *recording, const TlRecipe *recipe,
                                 const TlSegmentPlan *plan)
{
    g_autofree float *signals = g_new(float, recipe->n_channels * recipe->n_samples);
    float *joined = g_new(float, plan->n_segments * recipe->n_samples);
    for (size_t i = 0; i < plan->n_segments; i++) {
        g_assert_true(tl_segment_plan_read(plan, recording, recipe, i, signals, NULL));
        memcpy(joined + i * recipe->n_samples, signals, recipe->n_samples * sizeof(float));
    }
    return joined;
}

static double highest(const float *joined, const TlRecipe *recipe)
{
    double peak = 0;
    for (size_t i = 0; i < N_TRIALS * recipe->n_samples; i++)
        peak = i % recipe->n_samples < recipe->n_samples - recipe->n_levels ? fmax(peak, joined[i])
                                                                            : peak;
    return peak;
}

static void test_blinks_are_removed_and_that_is_stored(void)
{
    g_autoptr(TlRecording) recording = tl_recording_open(write_person(1, false), NULL, NULL);
    g_autoptr(TlRecipe) recipe = flanker_recipe("ersp-net");
    g_autoptr(TlSegmentPlan) plan = tl_segment_plan_new(recording, recipe, false, NULL, NULL);
    tl_test_assert_contains(plan->warnings->pdata[0], "ICA removed 1 component");
    g_autoptr(JsonObject) json = tl_segment_plan_to_json(plan, recipe);
    g_autofree char *text = tl_json_to_string(json, false);
    g_autoptr(JsonObject) parsed = tl_json_parse(text, -1, "plan", NULL);
    g_autoptr(TlSegmentPlan) stored = tl_segment_plan_from_json(parsed, recipe, NULL);
    g_autofree float *cleaned = read_first_channel(recording, recipe, plan);
    g_autofree float *again = read_first_channel(recording, recipe, stored);
    g_assert_cmpfloat(tl_test_max_difference(cleaned, again, N_TRIALS * recipe->n_samples), <,
                      1e-4);
    g_assert_cmpfloat(highest(cleaned, recipe), <, BLINK_UV / 3.0);
    g_clear_pointer(&plan->cleaning, g_free);
    g_autofree float *blinking = read_first_channel(recording, recipe, plan);
    g_assert_cmpfloat(highest(blinking, recipe), >, BLINK_UV / 2.0);

    json_object_remove_member(parsed, "levels");
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_segment_plan_from_json(parsed, recipe, &error));
    tl_assert_failure(error, TL_ERROR_DAMAGED, "damaged");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/flanker/planted-effects-are-found", test_planted_effects_are_found);
    g_test_add_func("/flanker/nothing-planted-gives-chance", test_nothing_planted_gives_chance);
    g_test_add_func("/flanker/weighted-pairs-and-the-lstm", test_weighted_pairs_and_the_lstm);
    g_test_add_func("/flanker/blinks-are-removed-and-that-is-stored",
                    test_blinks_are_removed_and_that_is_stored);
    return g_test_run();
}
