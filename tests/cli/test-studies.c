/* `cohort`, `train` and `evaluate`, also spread over processes. */
#include "tl-test-cli.h"
#include "tl-test-signals.h"

#define RECIPE "--recipe=band-power", "--set", TL_TEST_FOUR_CHANNELS

static const char *cohort(void)
{
    return tl_test_write_cohort(&(TlTestCohort){12, 2, .rhythm = 4, .quirk = 3});
}

static void test_folds_under_gnu_parallel(void)
{
    g_autofree char *parallel = g_find_program_in_path("parallel");
    if (parallel == NULL) {
        g_test_skip("GNU parallel is not installed");
        return;
    }
    const char *table = cohort();
    const char *work = tl_test_scratch("work");
    const TlTestRun whole =
        tl_test_cli("evaluate", table, RECIPE, "--folds=3", "--audit", "--json");
    g_assert_cmpint(whole.status, ==, 0);
    tl_test_cli_json("evaluate", table, RECIPE, "--folds=3", "--audit", "--work", work, "--fold=1");
    tl_test_cli_assert_fails(
        tl_test_cli("evaluate", table, RECIPE, "--folds=3", "--audit", "--work", work, "--merge"),
        1, "fold 0 of 3 is missing");
    tl_test_cli_assert_fails(tl_test_cli("evaluate", table, RECIPE, "--folds=3", "--fold=3"), 2,
                             "0 to 2");

    const char *program = g_test_get_filename(G_TEST_BUILT, "..", "tracelight-cli", NULL);
    const char *words[] = {parallel, "--quote",   "-j2",     program,  "evaluate", table,
                           RECIPE,   "--folds=3", "--audit", "--work", work,       "--fold",
                           ":::",    "0",         "2",       NULL};
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "HOME", work, TRUE);
    int status = -1;
    g_assert_true(g_spawn_sync(NULL, (char **)words, environment, G_SPAWN_STDOUT_TO_DEV_NULL, NULL,
                               NULL, NULL, NULL, &status, NULL));
    g_assert_cmpint(status, ==, 0);
    g_assert_cmpstr(tl_test_cli("evaluate", table, RECIPE, "--folds=3", "--audit", "--work", work,
                                "--merge", "--json")
                        .out,
                    ==, whole.out);
}

static char *train_hash(const char *table, const char *seed, const char *threads)
{
    JsonNode *result =
        tl_test_cli_json("train", table, RECIPE, "--out", tl_test_scratch("m.onnx"), seed, threads);
    return g_strdup(json_object_get_string_member(json_node_get_object(result), "hash"));
}

static void test_same_seed_same_file(void)
{
    const char *table = cohort();
    g_autofree char *first = train_hash(table, "--seed=3", "--threads=1");
    g_autofree char *again = train_hash(table, "--seed=3", "--threads=2");
    g_autofree char *other = train_hash(table, "--seed=4", "--threads=1");
    g_assert_cmpstr(first, ==, again);
    g_assert_cmpstr(first, !=, other);
    const TlTestRun card = tl_test_cli("card", tl_test_scratch("m.onnx"));
    tl_test_assert_contains(card.out, "not evaluated");
    tl_test_assert_contains(card.out, "tracelight-cli train cohort.csv --recipe band-power");
    tl_test_cli_assert_fails(tl_test_cli("train", table, RECIPE, "--out", table), 2,
                             "never written");
}

static void test_text_results(void)
{
    const char *table = cohort();
    tl_test_write("cohort/A/p00.edf", "gone", -1);
    const TlTestRun listing = tl_test_cli("cohort", table, RECIPE);
    tl_test_assert_contains(listing.out, "People: 11");
    tl_test_assert_contains(listing.out, "Group north: 2 A, 3 B");
    tl_test_assert_contains(listing.err, "p00.edf");
    tl_test_assert_contains(tl_test_cli("evaluate", table, RECIPE, "--split=segment").out,
                            "optimistic");
    const TlTestRun full = tl_test_cli("evaluate", table, RECIPE, "--audit", "--each-channel",
                                       "--explain=lrp", "--weight-by=age", "--folds=2");
    const char *const parts[] = {"By person",          "Specificity",      "inverse probability",
                                 "Each channel alone", "Mains band alone", "theta"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        tl_test_assert_contains(full.out, parts[i]);
    tl_test_cli_assert_fails(tl_test_cli("evaluate", table, RECIPE, "--split=random"), 2,
                             "segment, person, group or pair");
}

static void test_several_recipes(void)
{
    const char *table = cohort();
    JsonObject *alone =
        json_node_get_object(tl_test_cli_json("evaluate", table, RECIPE, "--folds=2"));
    JsonObject *both = json_node_get_object(
        tl_test_cli_json("evaluate", table, "--recipe=features-nb", RECIPE, "--folds=2"));
    g_autofree char *wanted = tl_json_to_string(alone, false);
    g_autofree char *second =
        tl_json_to_string(tl_json_object_at(tl_json_get_array(both, "recipes", NULL), 1), false);
    g_assert_cmpstr(second, ==, wanted);
    const TlTestRun text =
        tl_test_cli("evaluate", table, "--recipe=features-svm", RECIPE, "--folds=2");
    tl_test_assert_contains(strstr(text.out, "On the same folds"), "  features-svm\n");
    tl_test_cli_assert_fails(tl_test_cli("evaluate", table, RECIPE, "--recipe=absent"), 1,
                             "absent");
    tl_test_cli_assert_fails(tl_test_cli("evaluate", table), 2, "--recipe");
}

static void test_setting_a_fold_aside(void)
{
    const char *table = cohort();
    const char *work = tl_test_scratch("work");
    JsonObject *three =
        json_node_get_object(tl_test_cli_json("evaluate", table, RECIPE, "--folds=3"));
    JsonObject *rest = json_node_get_object(
        tl_test_cli_json("evaluate", table, RECIPE, "--folds=4", "--set-aside=3", "--work", work));
    g_assert_false(json_object_has_member(three, "set_aside"));
    g_assert_cmpstr(json_object_get_string_member(rest, "set_aside"), ==, "3");
    g_assert_cmpint(json_object_get_int_member(rest, "n_folds"), ==, 3);
    g_assert_cmpuint(tl_json_length(tl_json_get_array(rest, "people", NULL)), ==, 9);
    /* Kept folds may have been trained on the fold that is now set aside. */
    tl_test_cli_assert_fails(tl_test_cli("evaluate", table, RECIPE, "--folds=4", "--set-aside=2",
                                         "--work", work, "--merge"),
                             1, "fold 0 of 3 is missing");

    static const struct {
        const char *option;
        int32_t status;
        const char *message;
    } refused[] = {
        {"--folds=3", 2, "numbered 0 to 2"},
        {"--split=pair", 2, "pairs share their people"},
        {"--audit", 2, "needs the whole cohort"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
        tl_test_cli_assert_fails(
            tl_test_cli("evaluate", table, RECIPE, "--set-aside=3", refused[i].option),
            refused[i].status, refused[i].message);
    tl_test_cli_assert_fails(
        tl_test_cli("evaluate", table, RECIPE, "--set-aside=0", "--split=group"), 1,
        "three or more folds");
}

static void test_setting_a_group_aside(void)
{
    cohort();
    const char *table = tl_test_write("cohort/sites.csv",
                                      "file,person,label,group\n"
                                      "A/p00.edf,0,A,east\nB/p01.edf,1,B,east\n"
                                      "A/p02.edf,2,A,north\nB/p03.edf,3,B,north\n"
                                      "A/p04.edf,4,A,west\nB/p05.edf,5,B,west\n",
                                      -1);
    const TlTestRun run = tl_test_cli("evaluate", table, RECIPE, "--split=group", "--set-aside=1");
    tl_test_assert_contains(run.out, "Fold “north” was set aside");
    const char *folds = strstr(run.out, "\nFolds");
    tl_test_assert_contains(folds, "  east\n");
    tl_test_assert_contains(folds, "  west\n");
    g_assert_null(strstr(folds, "north"));
}

static void test_table_in_another_code_page(void)
{
    cohort();
    g_autofree char *saved = g_convert("file,person,label\nA/p00.edf,0,A\nB/p01.edf,1,对照组\n", -1,
                                       "GBK", "UTF-8", NULL, NULL, NULL);
    const TlTestRun run = tl_test_cli("cohort", tl_test_write("cohort/gbk.csv", saved, -1), RECIPE);
    g_assert_cmpint(run.status, ==, 0);
    tl_test_assert_contains(run.err, "gbk.csv: Line 3 was read as Windows-1252");
}

static void test_card_of_a_classifier(void)
{
    const char *out = tl_test_scratch("m.onnx");
    const TlTestRun trained =
        tl_test_cli("train", cohort(), "--recipe=features-svm", "--set", TL_TEST_FOUR_CHANNELS,
                    "--notice=Only a trial.", "--out", out);
    tl_test_assert_contains(trained.out, "Only a trial.\n  This model was trained on synthetic");
    tl_test_assert_contains(tl_test_cli("card", out).out, "principal components of 96 values");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/cli/gnu-parallel", test_folds_under_gnu_parallel);
    g_test_add_func("/cli/same-seed", test_same_seed_same_file);
    g_test_add_func("/cli/text-results", test_text_results);
    g_test_add_func("/cli/several-recipes", test_several_recipes);
    g_test_add_func("/cli/set-aside", test_setting_a_fold_aside);
    g_test_add_func("/cli/set-group-aside", test_setting_a_group_aside);
    g_test_add_func("/cli/another-code-page", test_table_in_another_code_page);
    g_test_add_func("/cli/classifier-card", test_card_of_a_classifier);
    return g_test_run();
}
