/* Annotations, opinions and the conclusion: in the store, as CSV and in a session file. */
#include "tl-annotation-files.h"
#include "tl-sample.h"
#include "tl-session-file.h"
#include "tl-store-analysis.h"

#include <glib/gstdio.h>

static GPtrArray *awkward_annotations(void)
{
    static const char *const texts[] = {
        "=1+1", "'=kept", "a,\"b\";\nc", "", "±5 µV", "@SUM(A1)", "'); DROP TABLE notes; --"};
    GPtrArray *set = tl_annotations_new();
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_ptr_array_add(set, tl_annotation_new((double)i / 3, (double)(i % 2) / 7, texts[i],
                                               i % 3 ? NULL : (const char *[]){"Fp1", "O1", NULL},
                                               i == 3));
    tl_annotations_settle(set);
    g_test_queue_destroy((GDestroyNotify)g_ptr_array_unref, set);
    return set;
}

static void assert_same_set(const GPtrArray *a, const GPtrArray *b)
{
    g_assert_cmpuint(a->len, ==, b->len);
    for (guint i = 0; i < a->len; i++)
        g_assert_cmpint(tl_annotation_compare(a->pdata[i], b->pdata[i]), ==, 0);
}

static void test_csv_round_trip(void)
{
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    const GPtrArray *set = awkward_annotations();
    const char *path = tl_test_scratch("marks.csv");
    tl_assert_succeeds(tl_annotations_write_csv(set, recording, path, &error));
    g_autoptr(GPtrArray) read = NULL;
    tl_assert_succeeds(read = tl_annotations_read_csv(path, recording, &error));
    assert_same_set(read, set);
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_assert_false(g_regex_match_simple(",\"?[=@]", text, 0, 0));
    GError *failure = NULL;
    g_assert_false(tl_annotations_write_csv(set, recording, recording->path, &failure));
    tl_assert_failure(failure, TL_ERROR_USAGE, "never written");
}

static void test_csv_as_people_write_it(void)
{
    static const char *const alike[] = {
        "Onset (s);Duration;Description;Channel\r\n1,5;0,5;Blink;fp1\r\n",
        "start\tend\tlabel\tchannels\n\n0:01.5\t2\t Blink \tFP1\n",
        "Marks of Monday\nonset,duration,text,channels\n1.5,0.5,Blink,Fp1\n",
        "1.5,0.5,Blink,Fp1\n",
    };
    static const char *const refused[][2] = {
        {"onset,text\n1,a\n99,b\n", "line 3: 99 is outside"},
        {"onset,channels\n1,Cz\n", "no channel “Cz”"},
        {"onset,duration\n1,-4\n", "not a time after"},
        {"name,age\nA,4\n", "not a table of annotations"},
    };
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlAnnotation) expected =
        tl_annotation_new(1.5, 0.5, "Blink", (const char *[]){"Fp1", NULL}, false);
    for (size_t i = 0; i < G_N_ELEMENTS(alike); i++) {
        g_autoptr(GPtrArray) read = NULL;
        tl_assert_succeeds(read = tl_annotations_read_csv(tl_test_write("a.csv", alike[i], -1),
                                                          recording, &error));
        g_assert_cmpuint(read->len, ==, 1);
        g_assert_cmpint(tl_annotation_compare(read->pdata[0], expected), ==, 0);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(
            tl_annotations_read_csv(tl_test_write("b.csv", refused[i][0], -1), recording, &error));
        tl_test_assert_contains(error->message, "b.csv");
        tl_test_assert_contains(error->message, refused[i][1]);
    }
}

static void test_artefacts_are_left_out(void)
{
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(GPtrArray) set = tl_annotations_new();
    g_ptr_array_add(set, tl_annotation_new(1, 1.5, "", NULL, true));
    g_ptr_array_add(set, tl_annotation_new(3.2, 0.5, "not an artefact", NULL, false));
    g_ptr_array_add(set, tl_annotation_new(5.5, 0, "", (const char *[]){"O1", NULL}, true));
    g_autoptr(GArray) exclusions = tl_annotations_exclusions(set, recording);
    g_autoptr(TlAnalysis) before = tl_analysis_prepare(recording, model, NULL, NULL);
    g_autoptr(TlAnalysis) after =
        tl_analysis_prepare_excluding(recording, model, exclusions, NULL, NULL);
    const TlSegment kept[] = {{0, 1}, {3, 4}, {4, 5}};
    tl_assert_same_bytes(after->plan->segments, after->plan->n_segments * sizeof(TlSegment), kept,
                         sizeof kept);
    g_assert_cmpint(after->plan->left_out[0].reason, ==, TL_LEFT_OUT_MARKED);
    g_assert_false(tl_exclusions_are_kept(exclusions, before));
    g_assert_true(tl_exclusions_are_kept(exclusions, after));
    g_assert_false(tl_exclusions_are_kept(NULL, after));
}

static void test_two_editors_merge(void)
{
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlSession) first = tl_sample_attach(store, recording);
    g_autoptr(TlSession) second = tl_session_copy(first);
    TlSession *const editors[] = {first, second};
    for (size_t i = 0; i < 2; i++) {
        g_autoptr(TlRemarks) remarks = tl_remarks_new();
        g_ptr_array_add(remarks->annotations, tl_annotation_new((double)i, 0, "x", NULL, false));
        tl_assert_succeeds(tl_store_save_remarks(store, editors[i], remarks, &error));
    }
    g_autoptr(TlSession) stored = tl_sample_get(store, first->id);
    g_assert_cmpuint(stored->remarks->annotations->len, ==, 2);
}

static TlSession *fill_session(TlStore *store, const TlRecording *recording,
                               const TlAnalysis *analysis)
{
    TlSession *session = tl_sample_attach(store, recording);
    g_autoptr(TlRemarks) remarks = tl_remarks_copy(session->remarks);
    g_ptr_array_unref(remarks->annotations);
    remarks->annotations = g_ptr_array_ref(awkward_annotations());
    tl_remarks_set_opinion(remarks, "some finding", TL_OPINION_DISAGREE);
    tl_assert_succeeds(tl_store_save_remarks(store, session, remarks, &error));
    tl_assert_succeeds(tl_sample_write(store, session, TL_TEXT_CONCLUSION, "Normal.", &error));
    tl_assert_succeeds(tl_store_set_patient(store, session->id, "Ann Other", &error));
    tl_sample_save(store, session, analysis);
    return session;
}

static void test_session_file(void)
{
    const char *path = tl_test_scratch("visit.tracelight");
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlRecording) stranger = tl_sample_patient_recording("b.edf");
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_analysis(recording, model);
    tl_session_unref(tl_sample_attach(store, stranger));
    g_autoptr(TlSession) session = fill_session(store, recording, analysis);
    tl_assert_succeeds(tl_store_export(store, session->id, path, &error));
    g_autoptr(GBytes) bytes = tl_sample_read_file(path);
    g_assert_null(memmem(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), "Person", 6));
    GStatBuf status;
    g_assert_no_errno(g_stat(path, &status));
    g_assert_cmpuint(status.st_mode & 0777, ==, 0600);

    g_autoptr(TlStore) other = tl_sample_store(tl_test_scratch("other.db"));
    for (size_t round = 0; round < 2; round++) {
        g_autoptr(GPtrArray) imported = NULL;
        tl_assert_succeeds(imported = tl_store_import(other, path, &error));
        const TlSession *copy = imported->pdata[0];
        g_assert_cmpint(copy->id, ==, 1);
        g_assert_cmpstr(copy->patient, ==, "Ann Other");
        g_assert_cmpstr(copy->remarks->texts[TL_TEXT_CONCLUSION], ==, "Normal.");
        g_assert_cmpuint(g_hash_table_size(copy->remarks->opinions), ==, 1);
        assert_same_set(copy->remarks->annotations, awkward_annotations());
    }
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) analyses = tl_store_load_analyses(other, 1, warnings, NULL);
    TlShape shape;
    g_autofree float *sent = tl_sample_figures(analysis, &shape);
    g_autofree float *received = tl_sample_figures(analyses->pdata[0], &shape);
    g_assert_cmpfloat(tl_test_max_difference(sent, received, tl_shape_size(&shape)), ==, 0);

    for (size_t size = 0; size < g_bytes_get_size(bytes); size += 3001) {
        g_autoptr(GError) error = NULL;
        const char *cut =
            tl_test_write("cut.tracelight", g_bytes_get_data(bytes, NULL), (gssize)size);
        g_autoptr(GPtrArray) partial = tl_store_import(other, cut, &error);
        g_assert_null(partial);
        tl_test_assert_contains(error->message, "cut.tracelight");
    }
}

static void test_delete_erases_remarks(void)
{
    const char *path = tl_test_scratch("s.db");
    g_autoptr(TlStore) store = tl_sample_store(path);
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_fixed_analysis(recording, model, 1, 6);
    g_autoptr(TlSession) session = fill_session(store, recording, analysis);
    const char *const secrets[] = {"Ann Other", "Normal.", "@SUM(A1)", "some finding"};
    for (size_t deleted = 0; deleted < 2; deleted++) {
        g_autoptr(GBytes) bytes = tl_sample_read_file(path);
        for (size_t i = 0; i < G_N_ELEMENTS(secrets); i++)
            g_assert_cmpint(memmem(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                                   secrets[i], strlen(secrets[i])) == NULL,
                            ==, (int)deleted);
        if (!deleted)
            tl_assert_succeeds(tl_store_delete(store, session->id, &error));
    }
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/remarks/csv-round-trip", test_csv_round_trip);
    g_test_add_func("/remarks/csv-as-people-write-it", test_csv_as_people_write_it);
    g_test_add_func("/remarks/artefacts-are-left-out", test_artefacts_are_left_out);
    g_test_add_func("/remarks/two-editors-merge", test_two_editors_merge);
    g_test_add_func("/remarks/session-file", test_session_file);
    g_test_add_func("/remarks/delete-erases", test_delete_erases_remarks);
    return g_test_run();
}
