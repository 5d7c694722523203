/* Cross-validation, its audit, resuming, and the card of a trained model. */
#include "tl-analysis.h"
#include "tl-test-dataset.h"
#include "tl-train.h"

static JsonObject *study_of(TlDataset *dataset, TlStudy study)
{
    g_autoptr(GError) error = NULL;
    JsonObject *result = tl_study_run(dataset, &study, &(TlWatch){1}, &error);
    g_assert_no_error(error);
    return result;
}

static void test_split_by_segment_flatters(void)
{
    /* People differ and classes do not, so all there is to learn is who is who. */
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){16, 2, .length_s = 32, .quirk = 20},
                        tl_test_quick_recipe("training.learning_rate=0.1"));
    g_autoptr(JsonObject) by_segment = study_of(dataset, (TlStudy){TL_SPLIT_SEGMENT});
    g_autoptr(JsonObject) by_person = study_of(dataset, (TlStudy){TL_SPLIT_PERSON});
    g_assert_true(json_object_get_boolean_member(by_segment, "optimistic"));
    g_assert_cmpfloat(tl_test_figure(by_segment, "segment.accuracy"), >, 0.9);
    g_assert_cmpfloat(tl_test_figure(by_person, "segment.accuracy"), <, 0.7);
    /* Calibration takes the false confidence away. */
    g_assert_cmpfloat(tl_test_figure(by_person, "calibration.temperature"), >, 3);
    g_assert_cmpfloat(tl_test_figure(by_person, "calibration.calibrated.brier"), <,
                      tl_test_figure(by_person, "calibration.raw.brier"));
}

static void test_audit_finds_the_mains(void)
{
    const double amplitudes[] = {0, 15};
    for (size_t i = 0; i < G_N_ELEMENTS(amplitudes); i++) {
        g_autoptr(TlDataset) dataset =
            tl_test_dataset((TlTestCohort){24, 2, .rhythm = 10, .mains = amplitudes[i]},
                            tl_test_quick_recipe("representation.band_edges_hz=[2,10,20,40]"));
        g_autoptr(JsonObject) result =
            study_of(dataset, (TlStudy){.audit = true, .n_audit_folds = 4});
        g_assert_cmpfloat(tl_test_figure(result, "person.accuracy"), ==, 1);
        g_assert_cmpfloat(tl_test_figure(result, "audit.shuffled.n_folds"), ==, 4);
        g_assert_cmpfloat(tl_test_figure(result, "audit.shuffled.person.auc"), <, 0.8);
        g_assert_cmpfloat(tl_test_figure(result, "audit.length.person.auc"), <, 0.7);
        g_assert_cmpfloat(tl_test_figure(result, "audit.group.person.auc"), <, 0.8);
        g_assert_cmpint(tl_test_figure(result, "audit.mains.person.auc") > 0.9, ==,
                        amplitudes[i] > 0);
    }
}

static void test_channels_and_relevance_find_the_rhythm(void)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){18, 3, .rhythm = 10},
                        tl_test_quick_recipe("training.learning_rate=0.1", "training.batch=8",
                                             "training.weight_decay=1"));
    const TlMethod lrp = {.kind = TL_METHOD_LRP};
    g_autoptr(JsonObject) result = study_of(
        dataset,
        (TlStudy){.n_folds = 3, .explain = &lrp, .each_channel = true, .weight_by = "age"});
    g_assert_cmpfloat(tl_test_figure(result, "weighted.person.accuracy"), ==, 1);
    g_assert_cmpfloat(tl_test_figure(result, "channels.0.person.auc"), >, 0.95);
    g_assert_cmpfloat(tl_test_figure(result, "channels.3.person.auc"), <, 0.8);
    g_assert_cmpfloat(tl_test_figure(result, "relevance.classes.0.people"), ==, 6);
    g_assert_cmpfloat(tl_test_figure(result, "relevance.classes.0.channels.0") +
                          tl_test_figure(result, "relevance.classes.0.channels.1"),
                      >, 0.75);
    g_assert_cmpfloat(tl_test_figure(result, "relevance.classes.0.bands.1"), >,
                      tl_test_figure(result, "relevance.classes.0.bands.2"));
}

static void test_pairs_and_groups(void)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){8, 2, .rhythm = 10},
                        tl_test_quick_recipe("segments.vote=3", "training.learning_rate=0.1",
                                             "channels=['F3','F4']"));
    g_autoptr(JsonObject) pairs = study_of(dataset, (TlStudy){TL_SPLIT_PAIR});
    g_assert_cmpfloat(tl_test_figure(pairs, "n_folds"), ==, 16);
    g_assert_cmpfloat(tl_test_figure(pairs, "mean_fold_auc"), ==, 1);
    g_autoptr(JsonObject) groups = study_of(dataset, (TlStudy){TL_SPLIT_GROUP});
    g_assert_cmpfloat(tl_test_figure(groups, "folds.1.person.n"), ==, 4);
    g_assert_cmpfloat(tl_test_figure(groups, "block.n"), ==, 8);
}

typedef struct {
    size_t n_passes;
    size_t stop_at;
    GCancellable *cancellable;
} Counter;

static void count_pass(const TlPass *pass, void *user_data)
{
    Counter *counter = user_data;
    if (++counter->n_passes == counter->stop_at)
        g_cancellable_cancel(counter->cancellable);
}

/* Returns the passes that it took; `text` gets the result unless it was stopped. */
static size_t run_counted(TlDataset *dataset, uint64_t seed, size_t stop_at, char **text)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Counter counter = {0, stop_at, cancellable};
    const TlWatch watch = {1, {.cancellable = cancellable}, count_pass, &counter};
    g_autoptr(JsonObject) result = tl_study_run(dataset, &(TlStudy){.seed = seed}, &watch, NULL);
    g_assert_cmpint(result == NULL, ==, stop_at > 0);
    if (result != NULL)
        *text = tl_json_to_string(result, false);
    return counter.n_passes;
}

static void test_resumes_at_the_last_finished_fold(void)
{
    g_autoptr(TlDataset) dataset = tl_test_dataset((TlTestCohort){10, 2, .quirk = 5},
                                                   tl_test_quick_recipe("training.passes=10"));
    g_autofree char *straight = NULL;
    g_autofree char *other_seed = NULL;
    g_autofree char *resumed = NULL;
    g_assert_cmpuint(run_counted(dataset, 1, 0, &straight), ==, 50);
    g_assert_cmpuint(run_counted(dataset, 1, 35, NULL), ==, 35);
    g_assert_cmpuint(run_counted(dataset, 2, 0, &other_seed), ==, 50);
    g_assert_cmpuint(run_counted(dataset, 1, 0, &resumed), ==, 20);
    g_assert_cmpstr(resumed, ==, straight);
    g_assert_cmpstr(other_seed, !=, straight);
}

static void test_trained_model_carries_its_evidence(void)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){14, 2, .rhythm = 10}, tl_test_quick_recipe(NULL));
    const TlTrain options = {"mine", .evaluate = true, .study = {.audit = true}};
    g_autoptr(TlModel) trained = tl_train(dataset, &options, &(TlWatch){1}, NULL, NULL);
    g_assert_true(tl_model_save(trained, tl_test_scratch("mine.onnx"), NULL));
    g_autoptr(TlModel) model = tl_model_open(tl_test_scratch("mine.onnx"), NULL);
    JsonObject *card = model->info->card;
    g_assert_cmpfloat(tl_test_figure(card, "evaluation.group.folds.1.person.accuracy"), ==, 1);
    g_assert_cmpfloat(tl_test_figure(card, "evaluation.person.person.intervals.accuracy.0"), <,
                      0.8);
    g_assert_cmpfloat(tl_test_figure(card, "audit.shuffled.person.n"), ==, 14);
    g_assert_cmpfloat(model->info->temperature, !=, 1);
    g_assert_true(model->info->synthetic);
    g_autofree char *text = tl_json_to_string(card, false);
    g_assert_null(strstr(text, "p01"));

    g_autoptr(TlRecording) recording =
        tl_recording_open(dataset->cohort->files[1].path, NULL, NULL);
    g_autoptr(TlAnalysis) analysis = tl_analysis_prepare(recording, model, NULL, NULL);
    g_assert_true(tl_analysis_run(analysis, recording, model, &(TlRun){0}, NULL));
    g_assert_cmpfloat(tl_analysis_result(analysis).probabilities[1], >, 0.9);
    tl_test_assert_contains(analysis->plan->warnings->pdata[0], "trained on this recording");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/study/segment-flatters", test_split_by_segment_flatters);
    g_test_add_func("/study/audit", test_audit_finds_the_mains);
    g_test_add_func("/study/channels-and-relevance", test_channels_and_relevance_find_the_rhythm);
    g_test_add_func("/study/pairs-and-groups", test_pairs_and_groups);
    g_test_add_func("/study/resume", test_resumes_at_the_last_finished_fold);
    g_test_add_func("/train/card", test_trained_model_carries_its_evidence);
    return g_test_run();
}
