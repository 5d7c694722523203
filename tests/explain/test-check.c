/* The checks pass a faithful explanation and fail bad ones; the default maps find what was planted.
 */
#include "tl-check.h"
#include "tl-ranks.h"
#include "tl-test-network.h"
#include "tl-trainer.h"

#include <math.h>

#define SIDE 32
#define BLOCK 6
#define N_INPUTS 12
#define LINEAR "{'type':'flatten'},{'type':'dense'}"

typedef struct {
    float values[SIDE * SIDE];
    size_t planted; /* the first element of that block */
} Matrix;

static size_t draw_block(TlRandom *random)
{
    const size_t top = tl_random_below(random, SIDE - BLOCK);
    return top * SIDE + tl_random_below(random, SIDE - BLOCK);
}

static bool is_in_block(size_t first, size_t i)
{
    return i / SIDE - first / SIDE < BLOCK && i % SIDE - first % SIDE < BLOCK;
}

/* Weak correlations of both signs, and a block of strong positive ones that tells nothing. Only
 * class 1 also has a block of strong negative ones. */
static void make_matrix(Matrix *matrix, int32_t label, TlRandom *random)
{
    const size_t decoy = draw_block(random);
    matrix->planted = draw_block(random);
    for (size_t i = 0; i < SIDE * SIDE; i++) {
        const double level =
            label == 1 && is_in_block(matrix->planted, i) ? -0.7 : 0.7 * is_in_block(decoy, i);
        matrix->values[i] = (float)(level + 0.2 * tl_random_normal(random));
    }
}

static TlNetwork *train_on_planted_blocks(void)
{
    TlNetwork *network = tl_test_layers(&(TlShape){3, {1, SIDE, SIDE}},
                                        TL_TEST_BLOCK(8) TL_TEST_BLOCK(8) TL_TEST_HEAD(0), 2);
    g_autoptr(TlTrainer) trainer =
        tl_trainer_new(network, &(TlTrainerOptions){4, .n_threads = 1}, NULL);
    TlRandom random = tl_random_stream(1, 0);
    const int32_t labels[] = {0, 1, 0, 1};
    Matrix batch[4];
    for (int32_t step = 0; step < 150; step++) {
        for (size_t i = 0; i < 4; i++)
            make_matrix(&batch[i], labels[i], &random);
        tl_trainer_step(
            trainer,
            (const float *[]){batch[0].values, batch[1].values, batch[2].values, batch[3].values},
            labels, (float[]){1, 1, 1, 1}, 4, 3e-3);
    }
    return network;
}

static TlCheck *run_check(TlNetwork *network, TlMethod method, int32_t n_threads,
                          const TlProgress *progress, GError **error)
{
    TlRandom random = tl_random_stream(2, 0);
    Matrix matrices[N_INPUTS];
    const float *inputs[N_INPUTS];
    for (size_t i = 0; i < N_INPUTS; i++) {
        make_matrix(&matrices[i], 1, &random);
        inputs[i] = matrices[i].values;
    }
    method.patch[1] = method.patch[2] = 4;
    return tl_check_run(network, &method, 1, inputs, N_INPUTS, n_threads, progress, error);
}

static char *to_text(const TlCheck *check)
{
    g_autoptr(JsonObject) object = tl_check_to_json(check);
    return tl_json_to_string(object, false);
}

static void test_default_lrp_finds_the_block(void)
{
    g_autoptr(TlNetwork) network = train_on_planted_blocks();
    g_autoptr(TlExplainer) explainer = tl_explainer_new(network, &(TlMethod){TL_METHOD_LRP}, NULL);
    TlRandom random = tl_random_stream(3, 0);
    double mean_share = 0;
    for (int32_t round = 0; round < 20; round++) {
        Matrix matrix;
        make_matrix(&matrix, 1, &random);
        const TlRelevance relevance = tl_explainer_run(explainer, matrix.values, 1);
        double inside = 0, magnitude = 0;
        for (size_t i = 0; i < SIDE * SIDE; i++) {
            inside += is_in_block(matrix.planted, i) ? relevance.values[i] : 0;
            magnitude += fabsf(relevance.values[i]);
        }
        mean_share += inside / magnitude / 20;
    }
    /* The block is 3.5% of the matrix. */
    g_assert_cmpfloat(mean_share, >, 0.7);
}

static void test_checks_a_trained_network(void)
{
    g_autoptr(TlNetwork) network = train_on_planted_blocks();
    g_autoptr(TlCheck) check = run_check(network, (TlMethod){TL_METHOD_LRP}, 1, NULL, NULL);
    g_autofree char *text = to_text(check);
    g_assert_cmpfloat(check->deletion.wins, >, 0.85);
    /* Strong entries stand out to a random network too. */
    g_assert_cmpint(check->randomisation.verdict, !=, TL_VERDICT_FAILED);
    g_assert_cmpint(check->agreement.verdict, !=, TL_VERDICT_FAILED);
    g_assert_true(isnan(check->agreement.similarity[TL_METHOD_LRP]));
    g_assert_cmpfloat(check->deletion.fraction[TL_DELETION_POINTS - 1], ==, 0.5);
    g_assert_cmpfloat_with_epsilon(check->deletion.by_relevance[0], check->deletion.by_chance[0],
                                   1e-9);
    g_assert_cmpfloat(check->deletion.by_relevance[2], <, check->deletion.by_chance[2] - 1);
    tl_test_assert_contains(text, "\"sentence\":\"Removing the highlighted parts");

    g_autoptr(TlCheck) threaded = run_check(network, (TlMethod){TL_METHOD_LRP}, 3, NULL, NULL);
    g_autofree char *same = to_text(threaded);
    g_assert_cmpstr(text, ==, same);
}

/* LRP is exact for a linear network; this one reads only every other band of four rows. */
static void test_passes_a_faithful_map(void)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){3, {1, SIDE, SIDE}}, LINEAR, 2);
    float *weights = tl_graph_value(network, tl_graph_node(network, 1)->inputs[1])->constant;
    for (size_t i = 0; i < 2 * SIDE * SIDE; i++)
        weights[i] *= (float)(i / SIDE / 4 % 2);
    g_autoptr(TlCheck) check = run_check(network, (TlMethod){TL_METHOD_LRP}, 1, NULL, NULL);
    g_assert_cmpint(check->deletion.verdict, ==, TL_VERDICT_PASSED);
    g_assert_cmpint(check->randomisation.verdict, ==, TL_VERDICT_PASSED);
    g_assert_cmpint(check->agreement.verdict, ==, TL_VERDICT_PASSED);
    g_assert_cmpfloat(check->agreement.similarity[TL_METHOD_OCCLUSION], >, 0.99);
    g_assert_true(isnan(check->agreement.similarity[TL_METHOD_GRADCAM]));
}

/* With no max pool to route it, the flat rule gives a map that knows only the padding. */
static void test_fails_a_map_that_ignores_the_weights(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){3, {1, SIDE, SIDE}},
                       "{'type':'conv','filters':2,'kernel':[9,9],'activation':'tanh'},{'type':'"
                       "flatten'},{'type':'dense'}",
                       2);
    g_autoptr(TlCheck) check =
        run_check(network, (TlMethod){TL_METHOD_LRP, .rules = "flat"}, 1, NULL, NULL);
    g_assert_cmpint(check->deletion.verdict, ==, TL_VERDICT_FAILED);
    g_assert_cmpint(check->randomisation.verdict, ==, TL_VERDICT_FAILED);
    g_assert_cmpint(check->agreement.verdict, ==, TL_VERDICT_FAILED);
    g_assert_cmpfloat(check->randomisation.similarity, >, 0.99);
    tl_test_assert_contains(check->randomisation.sentence, "much the same map");
}

static void test_fails_a_blank_map(void)
{
    g_autoptr(TlNetwork) network = tl_test_layers(&(TlShape){3, {1, SIDE, SIDE}}, LINEAR, 2);
    g_autoptr(TlCheck) check =
        run_check(network, (TlMethod){TL_METHOD_LRP, .rules = "flat"}, 1, NULL, NULL);
    g_assert_cmpint(check->deletion.verdict, ==, TL_VERDICT_FAILED);
    g_assert_cmpint(check->randomisation.verdict, ==, TL_VERDICT_FAILED);
    g_assert_cmpint(check->agreement.verdict, ==, TL_VERDICT_FAILED);
    tl_test_assert_contains(check->randomisation.sentence, "the same everywhere");

    g_autoptr(GError) error = NULL;
    g_assert_null(run_check(network, (TlMethod){TL_METHOD_GRADCAM}, 1, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "needs a convolution");
}

static void cancel_halfway(double fraction, const char *stage, void *cancellable)
{
    g_assert_false(g_cancellable_is_cancelled(cancellable));
    if (fraction > 0.5)
        g_cancellable_cancel(cancellable);
}

static void test_cancels(void)
{
    g_autoptr(TlNetwork) network =
        tl_test_layers(&(TlShape){3, {1, SIDE, SIDE}}, TL_TEST_BLOCK(8) TL_TEST_HEAD(0), 2);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    const TlProgress progress = {cancel_halfway, cancellable, cancellable};
    g_autoptr(GError) error = NULL;
    g_assert_null(run_check(network, (TlMethod){TL_METHOD_GRADCAM}, 2, &progress, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void test_rank_correlation(void)
{
    const double a[] = {1, 2, 2, 9, -4, 0}, b[] = {3, 1, 5, 5, 0, 5}, level[] = {1, 1, 1, 1, 1, 1};
    /* From scipy.stats.spearmanr. */
    g_assert_cmpfloat_with_epsilon(tl_rank_correlation(a, b, 6), 0.4928328829, 1e-9);
    g_assert_true(isnan(tl_rank_correlation(a, level, 6)));
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/check/default-lrp-finds-the-block", test_default_lrp_finds_the_block);
    g_test_add_func("/check/trained-network", test_checks_a_trained_network);
    g_test_add_func("/check/fails-a-map-that-ignores-the-weights",
                    test_fails_a_map_that_ignores_the_weights);
    g_test_add_func("/check/fails-a-blank-map", test_fails_a_blank_map);
    g_test_add_func("/check/passes-a-faithful-map", test_passes_a_faithful_map);
    g_test_add_func("/check/cancels", test_cancels);
    g_test_add_func("/check/rank-correlation", test_rank_correlation);
    return g_test_run();
}
