/* Cohorts as people write them, and files that cannot be used. */
#include "tl-dataset.h"
#include "tl-test-signals.h"

static TlCohort *parse(const char *text, GError **error)
{
    return tl_cohort_open(tl_test_write("cohort.csv", text, -1), error);
}

static void assert_clean_cohort(const TlCohort *cohort)
{
    g_assert_null(cohort->warning);
    g_assert_cmpuint(cohort->n_files, ==, 3);
    g_assert_cmpuint(cohort->n_people, ==, 2);
    g_assert_cmpstrv(cohort->classes, ((const char *[]){"ADHD", "Control", NULL}));
    g_assert_cmpstr(cohort->people[0].name, ==, "Zoë");
    g_assert_cmpuint(cohort->people[0].label, ==, 1);
    g_assert_cmpuint(cohort->files[2].person, ==, 0);
    g_assert_cmpstr(cohort->groups[cohort->people[1].group], ==, "b");
    g_assert_cmpstr(cohort->files[0].path, ==, tl_test_scratch("Data/one.edf"));
}

static void test_tables_as_people_save_them(void)
{
    tl_test_write("Data/one.edf", "", 0);
    const char *const tables[] = {
        "file,person,label,group\nData/one.edf,Zoë,Control,a\n2,Al,ADHD,b\n3,Zoë,Control,a\n",
        "\xef\xbb\xbfStudy 7;;;\r\n\r\n Label ; "
        "FILE;Group;Person\r\nControl;data\\ONE.edf;a;Zoë\r\n;;;\r\nADHD "
        ";2;b;Al\r\ncontrol;3;A;ZOË",
        "file\tperson\tlabel\tgroup\tage\n.\\Data\\one.edf\tZo\xeb\tControl\ta\t7,"
        "5\n2\tAl\tADHD\tb\n3\tZo\xeb\tControl\ta\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(TlCohort) cohort = parse(tables[i], &error);
        g_assert_no_error(error);
        assert_clean_cohort(cohort);
    }
    size_t size = 0;
    g_autofree char *wide = g_convert(tables[0], -1, "UTF-16", "UTF-8", NULL, &size, NULL);
    g_autoptr(TlCohort) cohort =
        tl_cohort_open(tl_test_write("wide.csv", wide, (gssize)size), NULL);
    assert_clean_cohort(cohort);
}

static void test_faults_are_named(void)
{
    const char *const cases[][2] = {
        {"a,b\n1,2\n", "no row has the headings"},
        {"file,label\n1,A\n2,B\n", "has no column “person”"},
        {"file,person,label,Label\n1,p,A,B\n", "two columns “label”"},
        {"file,person,label\n1,p,A\n2,,B\n", "line 3: nothing under “person”"},
        {"file,person,label\n1,p,A\n2,p,B\n", "line 3: “p” is labelled B here and A before"},
        {"file,person,label\n1,p,A\n2,q,B\n3,Lee, Al,B\n", "line 4: more cells than headings"},
        {"file,person,label\n1,p,A\n2,q,a\n", "this has 1"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(parse(cases[i][0], &error));
        tl_test_assert_contains(error->message, "cohort.csv");
        tl_test_assert_contains(error->message, cases[i][1]);
    }
}

static void test_positive_class_is_not_the_control(void)
{
    g_autoptr(TlCohort) cohort = parse("file,person,label\n1,p,Control\n2,q,Patient\n", NULL);
    size_t index = 0;
    g_assert_true(tl_cohort_positive_class(cohort, NULL, &index, NULL));
    g_assert_cmpuint(index, ==, 1);
    g_assert_true(tl_cohort_positive_class(cohort, "control", &index, NULL));
    g_assert_cmpuint(index, ==, 0);
}

static void test_folders_and_unusable_files(void)
{
    tl_test_write_cohort(&(TlTestCohort){.n_people = 4, .n_classes = 2});
    g_autofree char *bytes = NULL;
    size_t size = 0;
    g_assert_true(g_file_get_contents(tl_test_scratch("cohort/A/p00.edf"), &bytes, &size, NULL));
    tl_test_write("cohort/B/twin/visit.edf", bytes, (gssize)size);
    tl_test_write("cohort/B/cut.edf", bytes, 300);
    g_autofree float *rows = tl_test_noisy_rows(2, 1024, 0);
    tl_test_write_signals("cohort/A/few.csv", "F3,F4", 128, rows, 1024);

    g_autoptr(TlCohort) cohort = tl_cohort_open(tl_test_scratch("cohort"), NULL);
    g_assert_cmpstrv(cohort->classes, ((const char *[]){"A", "B", NULL}));
    g_assert_cmpuint(cohort->n_people, ==, 7);
    g_assert_cmpstr(cohort->people[6].name, ==, "B/twin");
    g_autoptr(TlRecipe) recipe = tl_test_quick_recipe("training.segments_per_person=3");
    g_autoptr(TlDataset) dataset = tl_dataset_new(cohort, recipe, NULL, 2, NULL, NULL);
    g_assert_cmpuint(dataset->n_people, ==, 4);
    g_assert_cmpuint(dataset->n_samples, ==, 16);
    g_assert_true(dataset->samples[2].in_training && !dataset->samples[3].in_training);
    tl_test_assert_contains(dataset->files[0].problem,
                            "few.csv lacks channels that the model needs: O1, O2");
    tl_test_assert_contains(dataset->files[3].problem, "cut.edf");
    tl_test_assert_contains(dataset->files[6].problem, "the same recording as A/p00.edf");
    g_assert_false(tl_cohort_check_output(cohort, tl_test_scratch("cohort/B/../A/p00.edf"), NULL));

    g_autoptr(TlRecipe) unfit = tl_test_recipe("cwt-net", NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_dataset_new(cohort, unfit, NULL, 2, NULL, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "none of its recordings can be used");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/cohort/as-saved", test_tables_as_people_save_them);
    g_test_add_func("/cohort/faults", test_faults_are_named);
    g_test_add_func("/cohort/positive", test_positive_class_is_not_the_control);
    g_test_add_func("/cohort/folders", test_folders_and_unusable_files);
    return g_test_run();
}
