/* ecg-net on generated ECG in the paper's three classes, each with a fault planted in one wave.
 * Only every fourth beat has it, so some segments of each class have none. Else a network would
 * know one class by the lack of the others' faults, and rightly point elsewhere. */
#include "tl-edf-writer.h"
#include "tl-mean-beat.h"
#include "tl-random.h"
#include "tl-test-signals.h"
#include "tl-train.h"

#include <math.h>

#define RATE_HZ 1000
#define N_SAMPLES ((size_t)16 * RATE_HZ)
#define N_CLASSES 3
#define N_PEOPLE 12

static const char *const classes[N_CLASSES] = {"ADHD", "ADHD+CD", "CD"};
/* From the R peak: a ripple on the P wave, a deep S wave, and a tall T wave. */
static const double planted_s[N_CLASSES] = {-0.16, 0.05, 0.26};

static double bump(double time_s, double centre_s, double width_s)
{
    return exp(-pow((time_s - centre_s) / width_s, 2) / 2);
}

static double beat_uv(double time_s, size_t class_index, bool faulty)
{
    const double at_s = planted_s[class_index];
    const double planted_uv[N_CLASSES] = {
        900 * bump(time_s, at_s, 0.03) * sin(2 * G_PI * 28 * (time_s - at_s)),
        -900 * bump(time_s, at_s, 0.012),
        1300 * bump(time_s, at_s, 0.045),
    };
    return 120 * bump(time_s, -0.16, 0.022) - 120 * bump(time_s, -0.025, 0.008) +
           1100 * bump(time_s, 0, 0.01) - 200 * bump(time_s, 0.025, 0.008) +
           300 * bump(time_s, 0.26, 0.045) + (faulty ? planted_uv[class_index] : 0);
}

static const char *write_person(size_t person)
{
    TlRandom random = tl_random_stream(person, 0);
    double level = 1;
    const double cycle_s = 0.75 + 0.2 * tl_random_uniform(&random);
    g_autofree float *lead = g_new(float, N_SAMPLES);
    double peak_s = 0.4;
    size_t n_beats = 0;
    for (size_t i = 0; i < N_SAMPLES; i++) {
        const double time_s = (double)i / RATE_HZ;
        if (time_s > peak_s + 0.42) {
            peak_s += cycle_s + 0.02 * tl_random_normal(&random);
            n_beats++;
            level = 0.85 + 0.3 * tl_random_uniform(&random);
        }
        lead[i] = (float)(level * beat_uv(time_s - peak_s, person % N_CLASSES, n_beats % 4 == 0) +
                          20 * tl_random_normal(&random) + 150 * sin(2 * G_PI * 0.1 * time_s) +
                          40 * sin(2 * G_PI * 50 * time_s));
    }
    g_autofree char *name = g_strdup_printf("p%zu.edf", person);
    const char *path = tl_test_scratch(name);
    g_assert_true(tl_edf_write_synthetic(path, (const char *const[]){"II", NULL}, RATE_HZ, lead,
                                         N_SAMPLES, NULL, 0, NULL));
    return path;
}

static TlModel *train(void)
{
    g_autoptr(GString) table = g_string_new("file,person,label\n");
    for (size_t i = 0; i < N_PEOPLE; i++)
        g_string_append_printf(table, "%s,p%zu,%s\n", write_person(i), i, classes[i % N_CLASSES]);
    g_autoptr(TlCohort) cohort = tl_cohort_open(tl_test_write("cohort.csv", table->str, -1), NULL);
    g_autoptr(TlRecipe) recipe = tl_test_recipe(
        "ecg-net", "training.passes=35", "training.learning_rate=0.003", "training.schedule=cosine",
        "training.batch=12", "training.segments_per_person=6");
    g_autoptr(TlDataset) dataset = tl_dataset_new(cohort, recipe, NULL, 0, NULL, NULL);
    /* The middle six of each person's eight segments. */
    for (size_t i = 0; i < dataset->n_samples; i++)
        g_assert_true(dataset->samples[i].in_training == (i % 8 != 0 && i % 8 != 7));
    return tl_train(dataset, &(TlTrain){"planted"}, &(TlWatch){0}, NULL, NULL);
}

static void check_beat(const TlMeanBeat *beat, size_t class_index)
{
    size_t peak = 0;
    size_t strongest = 0;
    for (size_t i = 0; i < beat->n_samples; i++) {
        peak = beat->mean[i] > beat->mean[peak] ? i : peak;
        strongest = beat->relevance[i] > beat->relevance[strongest] ? i : strongest;
    }
    const double strongest_s = beat->from_s + (double)strongest / RATE_HZ;
    g_test_message("%s: strongest at %+.3f s; P %.2f, QRS %.2f, T %.2f", classes[class_index],
                   strongest_s, beat->waves[0].share, beat->waves[1].share, beat->waves[2].share);
    g_assert_cmpfloat_with_epsilon(beat->from_s + (double)peak / RATE_HZ, 0, 0.005);
    g_assert_cmpfloat_with_epsilon(beat->mean[peak], 0.9, 0.25);
    /* Half of what the last convolution sees. */
    g_assert_cmpfloat_with_epsilon(strongest_s, planted_s[class_index], 0.04);
    for (size_t wave = 0; wave < TL_N_WAVES; wave++)
        g_assert_cmpfloat(beat->waves[class_index].share, >=, beat->waves[wave].share);
}

static void test_both_explanations_find_the_planted_wave(void)
{
    g_autoptr(TlModel) model = train();
    g_assert_true(model->info->synthetic);
    for (size_t k = 0; k < N_CLASSES; k++) {
        g_autoptr(TlRecording) unseen = tl_recording_open(write_person(N_PEOPLE + k), NULL, NULL);
        g_autoptr(TlAnalysis) analysis = tl_analysis_prepare(unseen, model, NULL, NULL);
        TlExplanation *const explanations[] = {
            tl_analysis_explanation(analysis, &(TlMethod){TL_METHOD_GRADCAM}, k),
            tl_analysis_explanation(analysis, &(TlMethod){TL_METHOD_LRP}, k),
        };
        g_assert_true(tl_analysis_run(analysis, unseen, model, &(TlRun){explanations, 2}, NULL));
        g_assert_cmpuint(tl_analysis_result(analysis).class_index, ==, k);
        for (size_t i = 0; i < G_N_ELEMENTS(explanations); i++) {
            g_autoptr(TlMeanBeat) beat =
                tl_mean_beat_new(analysis, explanations[i], unseen, NULL, NULL);
            check_beat(beat, k);
        }
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/ecg/both-explanations-find-the-planted-wave",
                    test_both_explanations_find_the_planted_wave);
    return g_test_run();
}
