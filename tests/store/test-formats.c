/* Databases as released versions wrote them open with everything in them. */
#include "tl-decomposition.h"
#include "tl-epoch-settings.h"
#include "tl-sample.h"
#include "tl-session-file.h"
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

static void assert_states(const TlRemarks *remarks, const TlRecording *recording)
{
    g_autoptr(TlDecomposition) components = NULL;
    g_autoptr(TlEpochSettings) epochs = NULL;
    tl_assert_succeeds(components = tl_decomposition_parse(remarks->states[TL_STATE_COMPONENTS],
                                                           recording, &error));
    tl_assert_succeeds(epochs = tl_epoch_settings_parse(remarks->states[TL_STATE_EPOCHS], &error));
    g_assert_cmpuint(components->n_components, ==, 3);
    g_assert_cmpuint(components->removed, ==, TL_COMPONENT_BIT(1));
    g_assert_cmpstrv(epochs->names, ((const char *[]){"go", "stop", NULL}));
    g_assert_cmpfloat(epochs->low_pass_hz, ==, 12);
}

static void set_state(TlStore *store, int64_t id, TlStateKind kind, const char *text)
{
    g_autoptr(TlSession) seen = tl_sample_get(store, id);
    g_autoptr(TlRemarks) remarks = tl_remarks_copy(seen->remarks);
    tl_remarks_set_state(remarks, kind, text);
    tl_assert_succeeds(tl_store_save_remarks(store, seen, remarks, &error));
}

/* An upgraded database takes states. On import, a session gains one that it lacks and keeps its
 * own. */
static void assert_states_travel(TlStore *store, int64_t id)
{
    const char *file = tl_test_scratch("visit.tracelight");
    set_state(store, id, TL_STATE_COMPONENTS, "{\"a\": 1}");
    set_state(store, id, TL_STATE_EPOCHS, "{\"b\": 1}");
    tl_assert_succeeds(tl_store_export(store, id, file, &error));
    set_state(store, id, TL_STATE_COMPONENTS, NULL);
    set_state(store, id, TL_STATE_EPOCHS, "{\"b\": 2}");
    g_autoptr(TlSession) before = tl_sample_get(store, id);
    g_assert_null(before->remarks->states[TL_STATE_COMPONENTS]);
    g_autoptr(GPtrArray) imported = NULL;
    tl_assert_succeeds(imported = tl_store_import(store, file, &error));
    const TlSession *after = imported->pdata[0];
    g_assert_cmpstr(after->remarks->states[TL_STATE_COMPONENTS], ==, "{\"a\": 1}");
    g_assert_cmpstr(after->remarks->states[TL_STATE_EPOCHS], ==, "{\"b\": 2}");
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
    if (version >= 3)
        assert_states(session->remarks, recording);
    assert_states_travel(store, session->id);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_data_func("/formats/version-1", GINT_TO_POINTER(1), test_version);
    g_test_add_data_func("/formats/version-2", GINT_TO_POINTER(2), test_version);
    g_test_add_data_func("/formats/version-3", GINT_TO_POINTER(3), test_version);
    return g_test_run();
}
