/* Metrics, curves and logistic regression against scikit-learn; intervals by their properties. */
#include "tl-logistic.h"
#include "tl-metrics.h"
#include "tl-test.h"

#include <math.h>

static JsonObject *load_oracle(void)
{
    g_autofree char *text = NULL;
    g_assert_true(
        g_file_get_contents(tl_test_fixture("learn/fixtures/sklearn.json"), &text, NULL, NULL));
    return tl_json_parse(text, -1, "sklearn.json", NULL);
}

static void assert_same_list(JsonObject *actual, JsonObject *expected, const char *key)
{
    size_t n_actual = 0;
    size_t n_expected = 0;
    g_autofree double *a = tl_json_dup_numbers(actual, key, &n_actual, NULL);
    g_autofree double *b = tl_json_dup_numbers(expected, key, &n_expected, NULL);
    g_assert_cmpuint(n_expected, >, 0);
    g_assert_cmpuint(n_actual, ==, n_expected);
    for (size_t i = 0; i < n_actual; i++)
        g_assert_cmpfloat_with_epsilon(a[i], b[i], 1e-9);
}

static void check_case(JsonObject *oracle)
{
    size_t n = 0;
    size_t n_values = 0;
    g_autofree double *labels = tl_json_dup_numbers(oracle, "labels", &n, NULL);
    g_autofree double *weights = tl_json_dup_numbers(oracle, "weights", &n, NULL);
    g_autofree double *probabilities =
        tl_json_dup_numbers(oracle, "probabilities", &n_values, NULL);
    const size_t n_classes = n_values / n;
    g_autoptr(TlScores) scores = tl_scores_new(n_classes, 0);
    for (size_t i = 0; i < n; i++) {
        const double *row = probabilities + i * n_classes;
        tl_scores_add(scores,
                      &(TlScored){(size_t)labels[i], tl_likeliest(row, n_classes), i, weights[i]},
                      row);
    }

    g_autoptr(JsonObject) json = tl_scores_to_json(scores, false);
    for (TlMetric metric = 0; metric < TL_N_METRICS; metric++)
        g_assert_cmpfloat_with_epsilon(
            json_object_get_double_member(json, tl_metric_name(metric)),
            json_object_get_double_member(oracle, tl_metric_name(metric)), 1e-9);
    for (guint i = 0; i < n_classes * n_classes; i++) {
        JsonArray *row = json_array_get_array_element(
            json_object_get_array_member(json, "confusion"), i / (guint)n_classes);
        g_assert_cmpfloat_with_epsilon(
            json_array_get_double_element(row, i % (guint)n_classes),
            json_array_get_double_element(json_object_get_array_member(oracle, "confusion"), i),
            1e-9);
    }
    g_autoptr(JsonArray) curves = tl_scores_roc(scores);
    assert_same_list(tl_json_object_at(curves, 0), oracle, "false_positive_rate");
    assert_same_list(tl_json_object_at(curves, 0), oracle, "true_positive_rate");
    g_autoptr(JsonObject) calibration = tl_scores_calibration(scores, 5);
    assert_same_list(calibration, oracle, "predicted");
    assert_same_list(calibration, oracle, "observed");
    g_assert_cmpfloat_with_epsilon(json_object_get_double_member(calibration, "brier"),
                                   json_object_get_double_member(oracle, "brier"), 1e-9);
}

static void test_scores_match_sklearn(void)
{
    g_autoptr(JsonObject) oracle = load_oracle();
    for (size_t i = 0; i < 4; i++)
        check_case(tl_json_object_at(json_object_get_array_member(oracle, "scores"), i));
}

static void test_logistic_matches_sklearn(void)
{
    g_autoptr(JsonObject) all = load_oracle();
    JsonObject *oracle = json_object_get_object_member(all, "logistic");
    size_t n = 0;
    g_autofree double *expected = tl_json_dup_numbers(oracle, "probabilities", &n, NULL);
    g_autofree double *values = tl_json_dup_numbers(oracle, "values", &n, NULL);
    size_t labels[40];
    for (guint i = 0; i < 40; i++)
        labels[i] = json_array_get_int_element(json_object_get_array_member(oracle, "labels"), i);
    const TlLogistic model = tl_logistic_fit(values, labels, 40, 3);
    for (size_t i = 0; i < 40 * 3; i++) {
        float logits[3];
        double probabilities[3];
        tl_logistic_logits(&model, values[i / 3], logits);
        tl_softmax(logits, 3, 1, probabilities);
        g_assert_cmpfloat_with_epsilon(probabilities[i % 3], expected[i], 1e-4);
    }
}

/* The accuracy's interval for 100 people, each with `copies` identical segments. */
static double *interval_of(size_t n_right, size_t copies)
{
    g_autoptr(TlScores) scores = tl_scores_new(2, 0);
    for (size_t i = 0; i < 100 * copies; i++) {
        const size_t person = i / copies;
        const size_t predicted = (person + (person >= n_right)) % 2;
        tl_scores_add(scores, &(TlScored){person % 2, predicted, person, 1},
                      (double[]){predicted == 0, predicted == 1});
    }
    g_autoptr(JsonObject) json = tl_scores_to_json(scores, true);
    size_t count = 0;
    return tl_json_dup_numbers(json_object_get_object_member(json, "intervals"), "accuracy", &count,
                               NULL);
}

static void test_intervals_are_over_people(void)
{
    /* 0.7 ± 1.96 sqrt(0.7 x 0.3 / 100), however many segments each person has. */
    g_autofree double *once = interval_of(70, 1);
    g_autofree double *repeated = interval_of(70, 20);
    g_assert_cmpfloat_with_epsilon(once[0], 0.61, 0.015);
    g_assert_cmpfloat_with_epsilon(once[1], 0.79, 0.015);
    g_assert_cmpfloat_with_epsilon(repeated[0], once[0], 1e-9);
    /* Clopper and Pearson's bound for 100 of 100. */
    g_autofree double *perfect = interval_of(100, 1);
    g_assert_cmpfloat_with_epsilon(perfect[0], 0.9638, 1e-4);
}

static void test_weights_keep_the_exact_bound(void)
{
    for (size_t right = 0; right < 2; right++) {
        g_autoptr(TlScores) scores = tl_scores_new(2, 1);
        for (size_t i = 0; i < 4; i++)
            tl_scores_add(scores,
                          &(TlScored){i % 2, (i + 1 + right) % 2, i, 0.1 + 0.37 * (double)i},
                          (double[]){0.5, 0.5});
        g_autoptr(JsonObject) json = tl_scores_to_json(scores, true);
        for (TlMetric metric = 0; metric < TL_METRIC_AUC; metric++) {
            size_t count = 0;
            g_autofree double *range = tl_json_dup_numbers(
                tl_json_get_object(json, "intervals", NULL), tl_metric_name(metric), &count, NULL);
            g_assert_cmpfloat_with_epsilon(range[1] - range[0], 0.6024, 1e-4);
        }
    }
}

static void test_one_class_has_no_auc(void)
{
    g_autoptr(TlScores) scores = tl_scores_new(2, 1);
    tl_scores_add(scores, &(TlScored){1, 1, 0, 1}, (double[]){0.2, 0.8});
    g_autoptr(JsonObject) json = tl_scores_to_json(scores, true);
    g_assert_true(json_object_get_null_member(json, "auc"));
    g_assert_true(json_object_get_null_member(json, "specificity"));
    g_assert_cmpfloat(json_object_get_double_member(json, "sensitivity"), ==, 1);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/metrics/sklearn", test_scores_match_sklearn);
    g_test_add_func("/metrics/intervals", test_intervals_are_over_people);
    g_test_add_func("/metrics/one-class", test_one_class_has_no_auc);
    g_test_add_func("/logistic/sklearn", test_logistic_matches_sklearn);
    g_test_add_func("/metrics/weights-keep-the-exact-bound", test_weights_keep_the_exact_bound);
    return g_test_run();
}
