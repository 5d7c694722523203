/* Databases as released versions wrote them open with everything in them. */
#include "tl-sample.h"
#include "tl-store-analysis.h"

static void assert_session_facts(const TlSession *session)
{
    g_assert_null(session->damage);
    g_assert_cmpstr(session->name, ==, "First visit");
    g_assert_cmpstr(session->remarks->texts[TL_TEXT_NOTES], ==, "Blink at 0:02\n±5 µV");
    g_assert_cmpint(session->file_state, ==, TL_FILE_MISSING);
    g_assert_cmpfloat(tl_json_get_number(session->view_state, "from_s", 0, 0, 9, NULL), ==, 1.5);
    g_assert_cmpstr(session->model->name, ==, "finished");
    g_assert_cmpuint(session->result.n_done, ==, TL_SAMPLE_SECONDS);
}

static void assert_remarks(const TlRemarks *remarks, TlAnalysis *analysis)
{
    g_autoptr(TlAnnotation) blink =
        tl_annotation_new(2, 0.25, "Blink", (const char *[]){"Fp1", "Fp2", NULL}, true);
    const TlExplanation *lrp = tl_sample_explanation(analysis, "lrp", 1);
    g_autoptr(TlSummary) summary = tl_summary_new(analysis, lrp);
    g_assert_cmpuint(remarks->annotations->len, ==, 1);
    g_assert_cmpint(tl_annotation_compare(remarks->annotations->pdata[0], blink), ==, 0);
    g_assert_cmpint(tl_remarks_get_opinion(remarks, analysis, lrp, &summary->findings[0]), ==,
                    TL_OPINION_DISAGREE);
    g_assert_cmpstr(remarks->texts[TL_TEXT_CONCLUSION], ==, "Normal.");
}

static const char *fixture(int32_t version, const char *extension)
{
    char *name = g_strdup_printf("store/fixtures/version-%d.%s", version, extension);
    g_test_queue_free(name);
    return name;
}

static void test_version(const void *data)
{
    const int32_t version = GPOINTER_TO_INT(data);
    g_autoptr(GBytes) bytes = tl_sample_read_file(tl_test_fixture(fixture(version, "db")));
    const char *path =
        tl_test_write("s.db", g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes));
    g_assert_cmpint(tl_sample_sql(path, "PRAGMA user_version"), ==, version);
    g_autoptr(TlStore) store = tl_sample_store(path);
    g_autoptr(TlSession) session = tl_sample_get(store, 1);
    assert_session_facts(session);

    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) analyses = NULL;
    tl_assert_succeeds(analyses = tl_store_load_analyses(store, session->id, warnings, &error));
    g_assert_cmpuint(warnings->len, ==, 0);
    g_assert_cmpuint(analyses->len, ==, 2);
    g_assert_cmpuint(tl_analysis_result(analyses->pdata[1]).n_done, ==, 4);
    if (version >= 2)
        assert_remarks(session->remarks, analyses->pdata[0]);
    TlShape shape;
    TlShape expected_shape;
    g_autofree float *figures = tl_sample_figures(analyses->pdata[0], &shape);
    g_autofree float *expected = tl_test_load_npy(fixture(version, "npy"), &expected_shape);
    g_assert_true(tl_shape_equal(&shape, &expected_shape));
    g_assert_cmpfloat(tl_test_max_difference(figures, expected, tl_shape_size(&shape)), <, 1e-6);

    /* With the unit in other words, only an unchanged fingerprint and layout find the session. */
    g_autoptr(TlImportSettings) settings = tl_import_settings_copy(session->settings);
    g_free(settings->unit);
    settings->unit = g_strdup("µV");
    g_autoptr(TlRecording) recording =
        tl_sample_open(tl_test_fixture(fixture(version, "mat")), settings);
    g_autoptr(TlSession) found = tl_sample_attach(store, recording);
    g_assert_cmpint(found->id, ==, session->id);
    tl_sample_save(store, found, analyses->pdata[0]);
    g_assert_cmpint(tl_sample_sql(path, "SELECT count(*) FROM analyses"), ==, 2);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_data_func("/formats/version-1", GINT_TO_POINTER(1), test_version);
    g_test_add_data_func("/formats/version-2", GINT_TO_POINTER(2), test_version);
    return g_test_run();
}
