/* The classical learners on plain vectors, against scikit-learn, libsvm and XGBoost themselves. */
#include "tl-bayes.h"
#include "tl-booster.h"
#include "tl-json.h"
#include "tl-kernel.h"
#include "tl-model-info.h"
#include "tl-platt.h"
#include "tl-random.h"
#include "tl-reduction.h"
#include "tl-runner.h"
#include "tl-stack.h"
#include "tl-svm.h"
#include "tl-test.h"

#include <math.h>

#define N_ROWS 60
#define WIDTH 8

static double *expected(const char *key, size_t *count)
{
    g_autofree char *text = NULL;
    g_assert_true(
        g_file_get_contents(tl_test_fixture("learn/fixtures/classical.json"), &text, NULL, NULL));
    g_autoptr(JsonObject) json = tl_json_parse(text, -1, key, NULL);
    return tl_json_dup_numbers(json, key, count != NULL ? count : &(size_t){0}, NULL);
}

static void assert_as_expected(const char *key, const float *values, size_t count, double tolerance)
{
    size_t n_wanted = 0;
    g_autofree double *wanted = expected(key, &n_wanted);
    g_assert_cmpuint(count, ==, n_wanted);
    for (size_t i = 0; i < count; i++)
        g_assert_cmpfloat_with_epsilon(values[i], wanted[i], tolerance);
}

/* 30, 18 and 12 rows of three classes; for two classes, the last two are one. */
static TlVectors *fixture(size_t n_classes, bool weighted)
{
    g_autofree double *values = expected("values", NULL);
    g_autofree double *labels = expected("labels", NULL);
    g_autofree double *weights = expected("weights", NULL);
    TlVectors *table = tl_vectors_new(N_ROWS, WIDTH, n_classes);
    for (size_t i = 0; i < N_ROWS * WIDTH; i++)
        table->values[i] = (float)values[i];
    for (size_t i = 0; i < N_ROWS; i++)
        table->cases[i] =
            (TlCase){MIN((size_t)labels[i], n_classes - 1), i, weighted ? weights[i] : 1};
    return table;
}

/* Takes over `network`. */
static float *run_rows(TlNetwork *network, const TlVectors *table)
{
    g_assert_nonnull(network);
    g_autoptr(TlRunner) runner = tl_runner_new(network, 1);
    const size_t width = tl_network_n_outputs(network);
    float *outputs = g_malloc_n(table->n_rows * width, sizeof(float));
    for (size_t i = 0; i < table->n_rows; i++)
        memcpy(outputs + i * width, tl_runner_forward(runner, tl_vectors_row(table, i)),
               width * sizeof(float));
    tl_network_unref(network);
    return outputs;
}

static void test_pca_and_chi_square(void)
{
    g_autoptr(TlVectors) table = fixture(3, false);
    g_autoptr(TlProjection) projection = tl_pca_fit(table, 0.95, NULL, NULL);
    g_autoptr(TlVectors) components = tl_projection_apply(projection, table);
    g_assert_cmpuint(projection->n_components, <, WIDTH);
    assert_as_expected("components", components->values, N_ROWS * components->n_columns, 1e-5);

    g_autofree double *scores = tl_chi_square_scores(components);
    g_autofree double *wanted = expected("chi_square", NULL);
    for (size_t i = 0; i < components->n_columns; i++)
        g_assert_cmpfloat_with_epsilon(scores[i], wanted[i], 1e-5);
    tl_projection_keep_best(projection, scores, 3);
    g_autofree float *kept =
        run_rows(tl_projection_to_network(projection, &(TlShape){2, {2, 4}}, NULL), table);
    assert_as_expected("kept", kept, N_ROWS * projection->n_components, 1e-5);

    /* Three rows span a plane, however much variance is asked for. */
    g_autoptr(TlVectors) few = tl_vectors_select(table, (const size_t[]){0, 1, 2}, 3);
    g_autoptr(TlProjection) plane = tl_pca_fit(few, 1, NULL, NULL);
    g_assert_cmpuint(plane->n_components, ==, 2);
}

static double distance(const float *a, const float *b)
{
    double sum = 0;
    for (size_t j = 0; j < WIDTH; j++)
        sum += pow(a[j] - b[j], 2);
    return sqrt(sum);
}

/* How many of its class are nearer to `origin` than the one on the way to which `point` lies. */
static size_t rank_of_target(const TlVectors *table, size_t origin, const float *point)
{
    const float *from = tl_vectors_row(table, origin);
    const size_t label = table->cases[origin].label;
    double least_detour = INFINITY;
    double reach = 0;
    for (size_t i = 0; i < N_ROWS; i++) {
        const float *to = tl_vectors_row(table, i);
        const double detour = distance(from, point) + distance(point, to) - distance(from, to);
        if (i != origin && table->cases[i].label == label && detour < least_detour) {
            least_detour = detour;
            reach = distance(from, to);
        }
    }
    g_assert_cmpfloat(least_detour, <, 1e-5);
    g_assert_cmpfloat(distance(from, point), >, 0);
    size_t rank = 0;
    for (size_t i = 0; i < N_ROWS; i++)
        rank += i != origin && table->cases[i].label == label &&
                distance(from, tl_vectors_row(table, i)) < reach;
    return rank;
}

static void test_smote(void)
{
    g_autoptr(TlVectors) table = fixture(3, true);
    uint64_t ranks = 0;
    for (uint64_t seed = 0; seed < 5; seed++) {
        g_autoptr(TlVectors) balanced =
            tl_vectors_balance(table, (TlBalance){5, true}, seed, NULL, NULL);
        g_assert_cmpmem(balanced->values, sizeof(float[N_ROWS][WIDTH]), table->values,
                        sizeof(float[N_ROWS][WIDTH]));
        size_t counts[3] = {0};
        double weights[3] = {0};
        for (size_t i = 0; i < balanced->n_rows; i++) {
            const TlCase *own = &balanced->cases[i];
            counts[own->label]++;
            weights[own->label] += own->weight;
            g_assert_cmpuint(own->label, ==, table->cases[own->person].label);
            if (i >= N_ROWS)
                ranks |= UINT64_C(1)
                         << rank_of_target(table, own->person, tl_vectors_row(balanced, i));
        }
        for (size_t k = 0; k < 3; k++) {
            g_assert_cmpuint(counts[k], ==, 30);
            g_assert_cmpfloat_with_epsilon(weights[k], 30, 1e-9);
        }
    }
    g_assert_cmphex(ranks, ==, 0x1f);

    g_autoptr(TlVectors) lone = tl_vectors_select(table, (const size_t[]){0, 1, 2}, 3);
    for (size_t i = 0; i < 3; i++)
        lone->cases[i].label = i > 0;
    g_autoptr(TlVectors) repeated = tl_vectors_balance(lone, (TlBalance){5, true}, 0, NULL, NULL);
    g_assert_cmpuint(repeated->n_rows, ==, 4);
    g_assert_cmpfloat(distance(tl_vectors_row(repeated, 3), lone->values), ==, 0);
}

static void test_naive_bayes(void)
{
    g_autoptr(TlVectors) table = fixture(3, true);
    g_autofree float *rows = run_rows(tl_bayes_fit(table, NULL), table);
    for (float *row = rows; row < rows + 3 * N_ROWS; row += 3) {
        double probabilities[3];
        tl_softmax(row, 3, 1, probabilities);
        for (size_t k = 0; k < 3; k++)
            row[k] = (float)probabilities[k];
    }
    assert_as_expected("bayes", rows, 3 * N_ROWS, 1e-5);
}

static void test_platt(void)
{
    g_autoptr(TlVectors) table = fixture(3, false);
    double values[N_ROWS];
    for (size_t i = 0; i < N_ROWS; i++)
        values[i] = tl_vectors_row(table, i)[0];
    const TlPlatt platt = tl_platt_fit(values, table->cases, N_ROWS, 0);
    assert_as_expected("platt", (const float[]){(float)platt.slope, (float)platt.intercept}, 2,
                       1e-4);
}

/* Class 0's decision values, from a machine for two classes. */
static float *decide(const TlVectors *table, TlSvmOptions options)
{
    options.uncalibrated = true;
    float *logits = run_rows(tl_svm_fit(table, &options, 0, 1, NULL, NULL), table);
    for (size_t i = 0; i < table->n_rows; i++)
        logits[i] = logits[2 * i] - logits[2 * i + 1];
    return logits;
}

static void ask_libsvm(const TlVectors *table, size_t label, float *decisions)
{
    struct svm_node nodes[N_ROWS][WIDTH + 1];
    struct svm_node *rows[N_ROWS];
    double sides[N_ROWS];
    for (size_t i = 0; i < N_ROWS; i++) {
        for (int j = 0; j < WIDTH; j++)
            nodes[i][j] = (struct svm_node){j + 1, tl_vectors_row(table, i)[j]};
        nodes[i][WIDTH].index = -1;
        rows[i] = nodes[i];
        sides[i] = table->cases[i].label == label ? 1 : -1;
    }
    struct svm_model *model = svm_train(
        &(struct svm_problem){N_ROWS, sides, rows},
        &(struct svm_parameter){C_SVC, RBF, .gamma = 0.2, .cache_size = 1, .eps = 1e-6, .C = 2});
    for (size_t i = 0; i < N_ROWS; i++) {
        double value = 0;
        svm_predict_values(model, rows[i], &value);
        decisions[3 * i + label] = (float)value;
    }
    svm_free_and_destroy_model(&model);
}

/* libsvm stops within 1e-3 of the optimum, which bounds the agreement. */
static void test_svm(void)
{
    g_autoptr(TlVectors) three = fixture(3, false);
    g_autoptr(TlVectors) two = fixture(2, false);
    for (size_t room = 0; room <= TL_SVM_KERNEL_BYTES; room += TL_SVM_KERNEL_BYTES) {
        g_autoptr(TlKernel) kernel = tl_kernel_new(three, 1, room, 1, NULL, NULL);
        g_assert_cmpint(kernel->precomputed, ==, room > 0);
        g_autofree float *ours = run_rows(
            tl_svm_fit(three, &(TlSvmOptions){2, 0.2, room, true}, 0, 2, NULL, NULL), three);
        float theirs[3 * N_ROWS];
        for (size_t k = 0; k < 3; k++)
            ask_libsvm(three, k, theirs);
        g_assert_cmpfloat(tl_test_max_difference(ours, theirs, 3 * N_ROWS), <, 2e-3);
        g_autofree float *scaled = decide(two, (TlSvmOptions){10, 0, room});
        assert_as_expected("svm", scaled, N_ROWS, 3e-3);
    }
}

/* With weights of 2 and nearly 0 in turn, it is as if every other row were there at twice the cost.
 */
static void test_svm_weights(void)
{
    g_autoptr(TlVectors) table = fixture(2, false);
    size_t heavy[N_ROWS / 2];
    size_t n_heavy = 0;
    size_t seen[2] = {0};
    for (size_t i = 0; i < N_ROWS; i++) {
        const bool odd = seen[table->cases[i].label]++ % 2;
        table->cases[i].weight = odd ? 2 : 1e-9;
        if (odd)
            heavy[n_heavy++] = i;
    }
    const TlSvmOptions options = {0.3, 0.2, TL_SVM_KERNEL_BYTES};
    g_autoptr(TlVectors) half = tl_vectors_select(table, heavy, n_heavy);
    g_autofree float *of_all = decide(table, options);
    g_autofree float *of_half = decide(half, options);
    for (size_t i = 0; i < n_heavy; i++)
        g_assert_cmpfloat_with_epsilon(of_all[heavy[i]], of_half[i], 3e-3);
}

/* Classes at -1 and 1 on a line, under noise of deviation 1, have log odds of 2x. */
static void test_svm_is_calibrated(void)
{
    g_autoptr(TlVectors) table = tl_vectors_new(600, 1, 2);
    TlRandom random = tl_random_stream(1, 0);
    for (size_t i = 0; i < table->n_rows; i++) {
        table->cases[i] = (TlCase){i % 2, i, 1};
        table->values[i] = (float)(tl_random_normal(&random) + (i % 2 ? -1 : 1));
    }
    g_autofree float *logits = run_rows(
        tl_svm_fit(table, &(TlSvmOptions){0.01, 0.05, TL_SVM_KERNEL_BYTES}, 0, 1, NULL, NULL),
        table);
    for (size_t i = 0; i < table->n_rows; i++)
        g_assert_cmpfloat_with_epsilon(1 / (1 + exp((double)logits[2 * i + 1] - logits[2 * i])),
                                       1 / (1 + exp(-2.0 * table->values[i])), 0.06);
}

#ifdef TL_HAVE_XGBOOST
static void test_trees_are_xgboosts(void)
{
    static const char *const settings[] = {"num_parallel_tree", "3",   "subsample", "0.8",
                                           "min_child_weight",  "0.1", NULL};
    for (size_t n_classes = 2; n_classes <= 3; n_classes++) {
        /* The rows it was trained on include those that lie exactly on a threshold. */
        g_autoptr(TlVectors) table = fixture(n_classes, true);
        g_autoptr(TlBooster) booster = tl_booster_train(table, settings, 8, 1, NULL, NULL);
        g_autofree float *theirs = tl_booster_predict(booster, table, NULL);
        TlWiring wiring = tl_wiring_begin_vector(WIDTH);
        const int32_t margins = tl_booster_wire(booster, &wiring, TL_INPUT_VALUE);
        g_autofree float *ours = run_rows(tl_wiring_end(&wiring, margins, NULL), table);
        g_assert_cmpfloat(fabsf(theirs[0]), >, 0.1);
        g_assert_cmpfloat(
            tl_test_max_difference(ours, theirs, N_ROWS * tl_booster_n_margins(n_classes)), <,
            1e-5);
    }
}

/* Each person is a tight cluster, and their class is arbitrary. If inner folds shared people, the
 * combiner would learn to be sure. */
static void test_stack_is_not_fooled_by_people(void)
{
    g_autoptr(TlVectors) table = tl_vectors_new(480, 4, 2);
    TlRandom noise = tl_random_stream(0, 0);
    for (size_t i = 0; i < table->n_rows; i++) {
        TlRandom centre = tl_random_stream(2, i % 80);
        table->cases[i] = (TlCase){i % 2, i % 80, 1};
        for (size_t j = 0; j < 4; j++)
            tl_vectors_row(table, i)[j] =
                (float)(tl_random_normal(&centre) + 0.01 * tl_random_normal(&noise));
    }
    double sureness[2] = {0};
    for (size_t mixed = 0; mixed < 2; mixed++) {
        g_autofree float *logits =
            run_rows(tl_stack_fit(table, (TlBalance){0}, 0, 2, NULL, NULL), table);
        for (size_t i = 0; i < table->n_rows; i++) {
            sureness[mixed] += 2 * logits[2 * i + i % 2] / (double)table->n_rows;
            table->cases[i].person = i;
        }
    }
    g_assert_cmpfloat(sureness[0], <, 2);
    g_assert_cmpfloat(sureness[1], >, 3);

    g_autoptr(TlVectors) few = tl_vectors_select(table, (const size_t[]){0, 1, 2}, 3);
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_stack_fit(few, (TlBalance){0}, 0, 1, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "two people of each class");
}
#else
static void test_stack_says_what_it_lacks(void)
{
    g_autoptr(TlVectors) table = fixture(2, false);
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_stack_fit(table, (TlBalance){0}, 0, 1, NULL, &error));
    tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "needs XGBoost");
}
#endif

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/learners/pca-and-chi-square", test_pca_and_chi_square);
    g_test_add_func("/learners/smote", test_smote);
    g_test_add_func("/learners/naive-bayes", test_naive_bayes);
    g_test_add_func("/learners/platt", test_platt);
    g_test_add_func("/learners/svm", test_svm);
    g_test_add_func("/learners/svm-weights", test_svm_weights);
    g_test_add_func("/learners/svm-calibrated", test_svm_is_calibrated);
#ifdef TL_HAVE_XGBOOST
    g_test_add_func("/learners/trees", test_trees_are_xgboosts);
    g_test_add_func("/learners/stack", test_stack_is_not_fooled_by_people);
#else
    g_test_add_func("/learners/no-stack", test_stack_says_what_it_lacks);
#endif
    return g_test_run();
}
