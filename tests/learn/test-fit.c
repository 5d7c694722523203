/* Splits, and what a fit may and may not have seen. */
#include "tl-onnx.h"
#include "tl-propensity.h"
#include "tl-test-dataset.h"

#include <math.h>

static const TlWatch one_thread = {.n_threads = 1};

static uint64_t people_in(const TlDataset *dataset, const GArray *samples)
{
    uint64_t people = 0;
    for (size_t i = 0; i < samples->len; i++)
        people |= UINT64_C(1) << dataset->samples[g_array_index(samples, size_t, i)].person;
    return people;
}

static void check_split(const TlDataset *dataset, const TlTask *task, TlSplitKind kind,
                        size_t n_folds, uint64_t seed)
{
    g_autoptr(TlSplit) split = tl_split_new(dataset, task, kind, n_folds, seed, NULL);
    g_autoptr(GHashTable) tests = g_hash_table_new(NULL, NULL);
    const uint64_t everyone = (UINT64_C(1) << dataset->n_people) - 1;
    size_t n_tested = 0;
    uint64_t tested = 0;
    for (size_t fold = 0; fold < split->n_folds; fold++) {
        g_autoptr(GArray) training = tl_split_training(split, fold);
        g_autoptr(GArray) test = tl_split_test(split, fold);
        g_assert_cmphex(people_in(dataset, training), ==, everyone & ~people_in(dataset, test));
        g_assert_true(g_hash_table_add(tests, GSIZE_TO_POINTER(people_in(dataset, test))));
        tested |= people_in(dataset, test);
        n_tested += test->len;
    }
    g_assert_cmphex(tested, ==, everyone);
    g_assert_cmpuint(n_tested, ==, kind == TL_SPLIT_PAIR ? 6 * 5 * 2 * 4 : dataset->n_samples);
}

static void test_no_person_is_on_both_sides(void)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){11, 2}, tl_test_quick_recipe(NULL));
    g_autofree size_t *labels = tl_study_labels(dataset, NULL);
    const TlTask task = {labels, 2};
    for (uint64_t seed = 0; seed < 10; seed++) {
        check_split(dataset, &task, TL_SPLIT_PERSON, 2 + seed, seed);
        check_split(dataset, &task, TL_SPLIT_GROUP, 0, seed);
        check_split(dataset, &task, TL_SPLIT_PAIR, 0, seed);
    }
    /* The same check finds the overlap where there is one. */
    g_autoptr(TlSplit) split = tl_split_new(dataset, &task, TL_SPLIT_SEGMENT, 4, 0, NULL);
    g_autoptr(GArray) training = tl_split_training(split, 0);
    g_autoptr(GArray) test = tl_split_test(split, 0);
    g_assert_cmphex(people_in(dataset, training) & people_in(dataset, test), !=, 0);
    g_assert_cmpuint(training->len + test->len, ==, dataset->n_samples);

    g_autoptr(GError) error = NULL;
    g_assert_null(tl_split_new(dataset, &task, TL_SPLIT_PERSON, 12, 0, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "allows 2 to 11 folds");
}

static uint64_t samples_in(GArray *owned)
{
    g_autoptr(GArray) samples = owned;
    uint64_t set = 0;
    for (size_t i = 0; i < samples->len; i++)
        set |= UINT64_C(1) << g_array_index(samples, size_t, i);
    return set;
}

static void check_aside(const TlDataset *dataset, const TlTask *task, TlSplitKind kind,
                        uint64_t seed)
{
    g_autoptr(TlSplit) whole = tl_split_new(dataset, task, kind, 3 + seed % 4, seed, NULL);
    g_autoptr(TlSplit) rest = tl_split_new(dataset, task, kind, 3 + seed % 4, seed, NULL);
    const size_t aside = seed % whole->n_folds;
    g_assert_true(tl_split_set_aside(rest, aside, NULL));
    g_assert_cmpuint(rest->n_folds, ==, whole->n_folds - 1);
    const uint64_t unseen = samples_in(tl_split_test(whole, aside));
    g_assert_cmphex(unseen, !=, 0);
    for (size_t fold = 0; fold < rest->n_folds; fold++) {
        const size_t same = fold + (fold >= aside);
        g_autofree char *name = tl_split_fold_name(rest, fold);
        g_assert_cmpuint(g_ascii_strtoull(name, NULL, 10), ==, same);
        g_assert_cmphex(samples_in(tl_split_test(rest, fold)), ==,
                        samples_in(tl_split_test(whole, same)));
        g_assert_cmphex(samples_in(tl_split_training(rest, fold)), ==,
                        samples_in(tl_split_training(whole, same)) & ~unseen);
    }
}

static void test_fold_set_aside_stays_unseen(void)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){11, 2}, tl_test_quick_recipe(NULL));
    g_assert_cmpuint(dataset->n_samples, <=, 64);
    g_autofree size_t *labels = tl_study_labels(dataset, NULL);
    for (uint64_t seed = 0; seed < 24; seed++) {
        check_aside(dataset, &(TlTask){labels, 2}, TL_SPLIT_PERSON, seed);
        check_aside(dataset, &(TlTask){labels, 2}, TL_SPLIT_SEGMENT, seed);
    }
}

/* Everything that a fit on the first 12 people holds, as bytes. */
static GBytes *fit_on_twelve(size_t n_people, int32_t n_threads, uint64_t seed)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){n_people, 2, .rhythm = 6, .quirk = 5},
                        tl_test_quick_recipe("training.keep_channels=2",
                                             "training.validation_share=0.3", "training.batch=8",
                                             "training.noise=0.1", "training.channel_dropout=0.1"));
    g_autofree size_t *labels = tl_study_labels(dataset, NULL);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < 12 * 4; i++)
        g_array_append_val(samples, i);
    TlTask task = {labels, 2};
    g_autofree double *weights = tl_propensity_weights(dataset, &task, "Age", samples, NULL);
    task.weights = weights;
    g_autoptr(TlFit) fit = tl_fit_new(dataset, &task, (const void *)samples->data, samples->len,
                                      seed, &(TlWatch){n_threads}, NULL);
    g_assert_cmpstrv(fit->dataset->recipe->channels, ((const char *[]){"F3", "F4", NULL}));
    g_assert_nonnull(fit->fitted->familiarity);
    g_assert_cmpuint(fit->validation->len, ==, 4 * 4);
    g_assert_cmpint(__builtin_popcountll(people_in(dataset, fit->validation)), ==, 4);

    g_autoptr(JsonObject) fitted = tl_fitted_to_json(fit->fitted, fit->dataset->recipe);
    g_autofree char *text = tl_json_to_string(fitted, false);
    return tl_onnx_serialise(fit->network, (const char *const[]){"fitted", text, NULL});
}

static void test_held_out_people_change_nothing(void)
{
    g_autoptr(GBytes) alone = fit_on_twelve(12, 1, 1);
    g_autoptr(GBytes) among_others = fit_on_twelve(20, 3, 1);
    g_autoptr(GBytes) other_seed = fit_on_twelve(12, 1, 2);
    g_assert_true(g_bytes_equal(alone, among_others));
    g_assert_false(g_bytes_equal(alone, other_seed));
}

static TlFit *fit_all(TlDataset *dataset, const size_t *labels)
{
    g_autofree size_t *samples = g_new(size_t, dataset->n_samples);
    for (size_t i = 0; i < dataset->n_samples; i++)
        samples[i] = i;
    return tl_fit_new(dataset, &(TlTask){labels, 2}, samples, dataset->n_samples, 0, &one_thread,
                      NULL);
}

static void test_early_stopping_keeps_the_best_pass(void)
{
    /* With nothing to learn, the validation loss soon rises. */
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){12, 2, .quirk = 9},
                        tl_test_quick_recipe("training.passes=500", "training.validation_share=0.3",
                                             "training.patience=4"));
    g_autofree size_t *labels = tl_study_labels(dataset, NULL);
    g_autoptr(TlFit) fit = fit_all(dataset, labels);
    g_assert_cmpuint(fit->history->len, <, 100);
    const double best = g_array_index(fit->history, TlPass, fit->history->len - 5).validation_loss;
    for (size_t i = 0; i < fit->history->len; i++)
        g_assert_cmpfloat(g_array_index(fit->history, TlPass, i).validation_loss, >=, best);

    const size_t *samples = (const void *)fit->validation->data;
    float logits[16][2];
    g_assert_true(tl_fit_predict(fit, samples, 16, logits[0], 1, NULL, NULL));
    double loss = 0;
    for (size_t i = 0; i < 16; i++) {
        const size_t label = labels[dataset->samples[samples[i]].person];
        loss += log1p(exp((double)logits[i][1 - label] - logits[i][label])) / 16;
    }
    g_assert_cmpfloat_with_epsilon(loss, best, 1e-6);
}

/* One person in six has the rare class, and the signals say nothing. At the optimum of a logistic
 * model, the rare class's probability has the same weighted mean as its label. */
static double mean_rare_probability(const char *weighting, double rare_weight)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){12, 2, .length_s = 48},
                        tl_test_recipe("band-power", TL_TEST_FOUR_CHANNELS, weighting,
                                       "training.passes=200", "training.batch=144"));
    const size_t labels[12] = {1, 1};
    g_autoptr(TlFit) fit = fit_all(dataset, labels);
    double sum = 0;
    for (size_t i = 0; i < 144; i++) {
        float logits[2];
        g_assert_true(tl_fit_predict(fit, &i, 1, logits, 1, NULL, NULL));
        sum += (i < 24 ? rare_weight : 1) / (1 + exp((double)logits[0] - logits[1]));
    }
    return sum / (24 * rare_weight + 120);
}

static void test_class_weights(void)
{
    g_assert_cmpfloat_with_epsilon(mean_rare_probability("training.class_weights=false", 1),
                                   1.0 / 6, 0.01);
    g_assert_cmpfloat_with_epsilon(mean_rare_probability("training.class_weights=true", 5), 0.5,
                                   0.01);
}

static void test_weights_even_out_the_covariate(void)
{
    g_autoptr(TlDataset) dataset =
        tl_test_dataset((TlTestCohort){40, 2, .length_s = 4}, tl_test_quick_recipe(NULL));
    g_autofree size_t *labels = tl_study_labels(dataset, NULL);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < 40; i++)
        g_array_append_val(samples, i);
    g_autofree double *weights =
        tl_propensity_weights(dataset, &(TlTask){labels, 2}, "age", samples, NULL);
    double sums[2][2] = {{0}};
    for (size_t person = 0; person < 40; person++) {
        sums[labels[person]][0] +=
            weights[person] * g_ascii_strtod(dataset->cohort->people[person].cells[4], NULL);
        sums[labels[person]][1] += weights[person];
    }
    /* Unweighted, the classes' mean ages are 2 years apart. */
    g_assert_cmpfloat(fabs(sums[1][0] / sums[1][1] - sums[0][0] / sums[0][1]), <, 1.1);
    g_autofree double *by_site =
        tl_propensity_weights(dataset, &(TlTask){labels, 2}, "group", samples, NULL);
    g_assert_cmpfloat_with_epsilon(by_site[0], 1, 1e-9);
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_propensity_weights(dataset, &(TlTask){labels, 2}, "height", samples, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "no column “height”");
}

static void test_clinic_recipe_with_three_classes(void)
{
    g_autoptr(TlDataset) dataset = tl_test_dataset(
        (TlTestCohort){9, 3, "Fp1,Fp2,F3,F4,P3,P4,O1,O2,F7,F8,T3,T4", 500, 43, .rhythm = 20},
        tl_test_recipe("cwt-net-clinic", "training.passes=30", "training.batch=6"));
    g_autofree size_t *labels = tl_study_labels(dataset, NULL);
    const size_t training[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
    const size_t test[] = {12, 13, 14, 15, 16, 17};
    g_autoptr(TlFit) fit =
        tl_fit_new(dataset, &(TlTask){labels, 3}, training, 12, 0, &(TlWatch){2}, NULL);
    float logits[6][3];
    g_assert_true(tl_fit_predict(fit, test, 6, logits[0], 2, NULL, NULL));
    for (size_t i = 0; i < 6; i++) {
        double probabilities[3];
        tl_softmax(logits[i], 3, 1, probabilities);
        g_assert_cmpuint(tl_likeliest(probabilities, 3), ==, i / 2);
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/split/no-person-on-both-sides", test_no_person_is_on_both_sides);
    g_test_add_func("/split/set-aside", test_fold_set_aside_stays_unseen);
    g_test_add_func("/fit/held-out-people-change-nothing", test_held_out_people_change_nothing);
    g_test_add_func("/fit/early-stopping", test_early_stopping_keeps_the_best_pass);
    g_test_add_func("/fit/class-weights", test_class_weights);
    g_test_add_func("/fit/propensity", test_weights_even_out_the_covariate);
    g_test_add_func("/fit/clinic", test_clinic_recipe_with_three_classes);
    return g_test_run();
}
