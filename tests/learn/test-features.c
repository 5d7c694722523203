/* The features-* recipes from recordings to a saved model, and recipes side by side. */
#include "tl-comparison.h"
#include "tl-inputs.h"
#include "tl-model.h"
#include "tl-onnx.h"
#include "tl-runner.h"
#include "tl-test-dataset.h"

#include <math.h>

#define N_TRAINING_PEOPLE 10

static const TlWatch one_thread = {.n_threads = 1};

static TlRecipe *small_recipe(const char *name, const char *change)
{
    const char *layers = "layers=[{'type': 'conv', 'filters': 4, 'kernel': [3]}, {'type': "
                         "'flatten'}, {'type': 'dense'}]";
    if (g_str_equal(name, "features-hybrid"))
        return tl_test_recipe(name, TL_TEST_FOUR_CHANNELS, "training.passes=15",
                              "training.batch=16", "training.learning_rate=0.02",
                              "training.validation_share=0.2", layers, change);
    return tl_test_recipe(name, TL_TEST_FOUR_CHANNELS, change);
}

static TlDataset *rhythms(size_t n_people, size_t n_classes, TlRecipe *recipe)
{
    return tl_test_dataset((TlTestCohort){n_people, n_classes, .length_s = 12, .rhythm = 25},
                           recipe);
}

/* With three classes the first ten people are uneven, so SMOTE has work to do. */
static TlFit *fit_first_people(TlDataset *dataset, const double *weights, uint64_t seed,
                               const TlWatch *watch, GError **error)
{
    g_autofree size_t *labels = tl_study_labels(dataset, NULL);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < dataset->n_samples; i++)
        if (dataset->samples[i].person < N_TRAINING_PEOPLE)
            g_array_append_val(samples, i);
    return tl_fit_new(dataset, &(TlTask){labels, dataset->cohort->n_classes, weights},
                      (const void *)samples->data, samples->len, seed, watch, error);
}

static bool same_network(const TlFit *a, const TlFit *b)
{
    g_autoptr(GBytes) first = tl_onnx_serialise(a->network, (const char *const[]){NULL});
    g_autoptr(GBytes) second = tl_onnx_serialise(b->network, (const char *const[]){NULL});
    return g_bytes_equal(first, second);
}

/* The held-out people are classified rightly, and just the same by the saved file. */
static void check_saved_model(const TlFit *fit)
{
    const TlDataset *dataset = fit->dataset;
    g_autoptr(JsonObject) card =
        tl_card_new("saved", (const char *const *)dataset->cohort->classes);
    g_autoptr(TlModel) made = tl_model_new(fit->network, dataset->recipe, card, fit->fitted, NULL);
    g_assert_true(tl_model_save(made, tl_test_scratch("saved.onnx"), NULL));
    g_autoptr(TlModel) model = tl_model_open(tl_test_scratch("saved.onnx"), NULL);
    g_autoptr(TlRunner) runner = tl_runner_new(model->network, 1);
    g_autoptr(TlInputs) inputs = tl_inputs_new(dataset, model->fitted);
    double n_tested = 0;
    double n_right = 0;
    for (size_t i = 0; i < dataset->n_samples; i++) {
        const size_t person = dataset->samples[i].person;
        if (person < N_TRAINING_PEOPLE)
            continue;
        float logits[3];
        double before[3], after[3];
        g_assert_true(tl_fit_predict(fit, &i, 1, logits, 1, NULL, NULL));
        tl_softmax(logits, 3, 1, before);
        tl_softmax(tl_runner_forward(runner, tl_inputs_get(inputs, 0, i, NULL, NULL)), 3, 1, after);
        for (size_t k = 0; k < 3; k++)
            g_assert_cmpfloat_with_epsilon(before[k], after[k], 1e-6);
        n_right += tl_likeliest(after, 3) == dataset->cohort->people[person].label;
        n_tested++;
    }
    g_assert_cmpfloat(n_right / n_tested, >, 0.9);
}

static void test_recipe(const void *name)
{
    const char *selecting = "reduction.chi_square_share=0.5";
    g_autoptr(TlDataset) ten = rhythms(N_TRAINING_PEOPLE, 3, small_recipe(name, selecting));
    g_autoptr(TlDataset) more = rhythms(13, 3, small_recipe(name, selecting));
    g_autoptr(GError) error = NULL;
    g_autoptr(TlFit) alone = fit_first_people(ten, NULL, 1, &one_thread, &error);
    g_assert_no_error(error);
    /* Neither people who are held out nor threads change a bit of it; the seed and weights do. */
    g_autoptr(TlFit) among_others = fit_first_people(more, NULL, 1, &(TlWatch){3}, NULL);
    g_autoptr(TlFit) reseeded = fit_first_people(ten, NULL, 2, &one_thread, NULL);
    g_autoptr(TlFit) weighted =
        fit_first_people(ten, (const double[]){3, 3, 3, 1, 1, 1, 1, 1, 1, 1}, 1, &one_thread, NULL);
    g_assert_true(same_network(alone, among_others));
    g_assert_false(same_network(alone, reseeded));
    g_assert_false(same_network(alone, weighted));
    g_assert_cmpuint(alone->history->len, ==, tl_trains_in_passes(ten->recipe) ? 15 : 0);
    check_saved_model(among_others);

    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_cancellable_cancel(cancellable);
    g_assert_null(
        fit_first_people(ten, NULL, 1, &(TlWatch){1, {.cancellable = cancellable}}, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

/* The rhythm is in the first two channels alone. */
static void test_study_finds_the_channels(void)
{
    g_autoptr(TlDataset) dataset =
        rhythms(8, 2, small_recipe("features-svm", "training.keep_channels=2"));
    const TlStudy study = {
        .n_folds = 2, .explain_suitably = true, .audit = true, .each_channel = true};
    g_autoptr(GError) error = NULL;
    g_autoptr(JsonObject) result = tl_study_run(dataset, &study, &one_thread, &error);
    g_assert_no_error(error);
    g_assert_cmpfloat(tl_test_figure(result, "person.accuracy"), ==, 1);
    g_assert_cmpfloat(tl_test_figure(result, "channels.0.segment.auc"), >, 0.99);
    g_assert_cmpfloat(tl_test_figure(result, "channels.3.segment.auc"), <, 0.85);
    g_assert_cmpfloat(tl_test_figure(result, "audit.mains.segment.auc"), <, 0.85);
    g_assert_cmpfloat(tl_test_figure(result, "relevance.classes.0.channels.2"), ==, 0);
    g_assert_cmpfloat(tl_test_figure(result, "relevance.classes.0.channels.3"), ==, 0);
    /* The first class's rhythm is theta, and the second's beta. */
    g_assert_cmpfloat(tl_test_figure(result, "relevance.classes.0.bands.1"), >,
                      tl_test_figure(result, "relevance.classes.0.bands.0"));
    g_assert_cmpfloat(tl_test_figure(result, "relevance.classes.1.bands.3"), >,
                      tl_test_figure(result, "relevance.classes.1.bands.0"));

    g_assert_null(tl_study_run(dataset, &(TlStudy){.explain = &(TlMethod){TL_METHOD_LRP}},
                               &one_thread, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "Occlusion applies");
}

/* The bundled layers as they are, on a few components. */
static void test_hybrid(void)
{
    g_autoptr(TlDataset) dataset =
        rhythms(13, 3,
                tl_test_recipe("features-hybrid", TL_TEST_FOUR_CHANNELS, "reduction.variance=0.45",
                               "training.passes=6", "training.batch=32"));
    g_autoptr(GError) error = NULL;
    g_autoptr(TlFit) fit = fit_first_people(dataset, NULL, 0, &(TlWatch){2}, &error);
    g_assert_no_error(error);
    check_saved_model(fit);
}

static void test_settings_that_do_not_fit(void)
{
    static const char *const cases[][3] = {
        {"features-svm", "classifier.kind=forest", "naive-bayes, svm or stack"},
        {"band-net", "classifier.c=1", "naive-bayes, svm or stack"},
        {"band-net", "classifier.kind=svm", "either"},
        {"band-net", "reduction.chi_square_share=0.5", "needs “variance”"},
        {"features-hybrid", "training.noise=0.1", "go with neither"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(
            tl_test_try_recipe(cases[i][0], (const char *const[]){cases[i][1], NULL}, &error));
        tl_assert_failure(error, TL_ERROR_DAMAGED, cases[i][2]);
    }
}

static char *people_of_fold(JsonObject *comparison, size_t recipe, size_t fold)
{
    JsonObject *result = tl_json_object_at(tl_json_get_array(comparison, "recipes", NULL), recipe);
    g_auto(GStrv) names = tl_json_dup_strings(
        tl_json_object_at(tl_json_get_array(result, "folds", NULL), fold), "people", NULL);
    return g_strjoinv(" ", names);
}

static void test_comparison_shares_its_folds(void)
{
    const char *path = tl_test_write_cohort(&(TlTestCohort){12, 2, .length_s = 8, .rhythm = 25});
    g_autoptr(TlCohort) cohort = tl_cohort_open(path, NULL);
    /* The first person's recording becomes too short for the second recipe. */
    tl_test_write_cohort(&(TlTestCohort){1, 1, .length_s = 3, .rhythm = 25});

    g_autoptr(TlRecipe) short_segments = small_recipe("features-nb", NULL);
    g_autoptr(TlRecipe) long_segments = tl_test_quick_recipe(NULL);
    g_autoptr(GPtrArray) datasets =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_dataset_unref);
    g_ptr_array_add(datasets, tl_dataset_new(cohort, short_segments, NULL, 1, NULL, NULL));
    g_ptr_array_add(datasets, tl_dataset_new(cohort, long_segments, NULL, 1, NULL, NULL));
    g_assert_cmpuint(((TlDataset *)datasets->pdata[0])->n_people, ==, 12);

    g_autoptr(JsonObject) comparison =
        tl_comparison_run(datasets, &(TlStudy){.n_folds = 3}, &one_thread, NULL);
    g_auto(GStrv) left_out = tl_json_dup_strings(comparison, "left_out", NULL);
    g_assert_cmpstrv(left_out, ((const char *[]){cohort->people[0].name, NULL}));
    for (size_t fold = 0; fold < 3; fold++) {
        g_autofree char *first = people_of_fold(comparison, 0, fold);
        g_autofree char *second = people_of_fold(comparison, 1, fold);
        g_assert_cmpstr(first, ==, second);
    }
    g_assert_cmpfloat(tl_test_figure(comparison, "recipes.0.person.n"), ==, 11);
    g_assert_cmpfloat(tl_test_figure(comparison, "recipes.0.segment.accuracy"), >, 0.95);
}

/* On noise some pairs are in order and some not, so weights move the share. */
static void test_weighted_pairs(void)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){8, 2, .length_s = 6}, small_recipe("features-nb", NULL));
    TlStudy study = {.split = TL_SPLIT_PAIR, .weight_by = "age"};
    g_autoptr(JsonObject) by_age = tl_study_run(dataset, &study, &one_thread, NULL);
    const double weighted = tl_test_figure(by_age, "weighted.mean_fold_auc");
    g_assert_cmpfloat(weighted, !=, tl_test_figure(by_age, "mean_fold_auc"));
    g_assert_cmpfloat_with_epsilon(weighted, tl_test_figure(by_age, "mean_fold_auc"), 0.3);

    g_autoptr(TlDataset) plain = rhythms(8, 2, small_recipe("features-nb", NULL));
    g_autoptr(JsonObject) right = tl_study_run(plain, &study, &one_thread, NULL);
    g_assert_cmpfloat_with_epsilon(tl_test_figure(right, "weighted.mean_fold_auc"), 1, 1e-12);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_data_func("/features/naive-bayes", "features-nb", test_recipe);
    g_test_add_data_func("/features/svm", "features-svm", test_recipe);
#ifdef TL_HAVE_XGBOOST
    g_test_add_data_func("/features/stack", "features-stack", test_recipe);
#endif
    g_test_add_data_func("/features/network-behind-pca", "features-hybrid", test_recipe);
    g_test_add_func("/features/hybrid", test_hybrid);
    g_test_add_func("/features/study", test_study_finds_the_channels);
    g_test_add_func("/features/settings", test_settings_that_do_not_fit);
    g_test_add_func("/features/comparison", test_comparison_shares_its_folds);
    g_test_add_func("/features/weighted-pairs", test_weighted_pairs);
    return g_test_run();
}
