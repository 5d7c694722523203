/* Which session a recording belongs to; names, notes, view state and erasing. */
#include "tl-sample.h"

#include <glib/gstdio.h>

static int64_t session_of(TlStore *store, const char *path, const TlImportSettings *settings)
{
    g_autoptr(TlRecording) recording = tl_sample_open(path, settings);
    g_autoptr(TlSession) session = tl_sample_attach(store, recording);
    return session->id;
}

static TlFileState file_state(TlStore *store, int64_t id)
{
    g_autoptr(TlSession) session = tl_sample_get(store, id);
    return session->file_state;
}

static void test_facts_are_kept(void)
{
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlRecording) recording = tl_sample_recording("caf\xe9.edf", 1);
    g_autoptr(TlSession) session = tl_sample_attach(store, recording);
    g_assert_cmpstr(session->path, ==, recording->path);
    g_assert_true(g_utf8_validate(session->name, -1, NULL));
    g_assert_cmpstr(session->format, ==, recording->format);
    g_assert_cmpuint(session->n_channels, ==, 3);
    g_assert_cmpfloat(session->duration_s, ==, TL_SAMPLE_SECONDS);
    g_assert_true(session->synthetic);
    g_assert_cmpint(session->file_state, ==, TL_FILE_IN_PLACE);
    g_assert_cmpstr(session->remarks->texts[TL_TEXT_NOTES], ==, "");
    g_assert_null(session->model);
    g_assert_null(session->view_state);
    g_assert_null(session->damage);

    g_autoptr(GPtrArray) by_path = tl_store_find_by_path(store, recording->path, NULL);
    g_autoptr(GPtrArray) by_content =
        tl_store_find_by_fingerprint(store, session->fingerprint, NULL);
    g_autoptr(GPtrArray) none = tl_store_find_by_path(store, "/elsewhere.edf", NULL);
    g_assert_cmpuint(by_path->len, ==, 1);
    g_assert_cmpuint(by_content->len, ==, 1);
    g_assert_cmpuint(none->len, ==, 0);
}

static void test_moved_file_is_relinked(void)
{
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    const char *before = tl_sample_write_edf("a.edf", 1);
    const char *after = tl_test_scratch("archive/b.edf");
    const int64_t id = session_of(store, before, NULL);
    g_assert_no_errno(g_rename(before, after));
    g_assert_cmpint(file_state(store, id), ==, TL_FILE_MISSING);
    g_assert_cmpint(session_of(store, after, NULL), ==, id);
    g_autoptr(TlSession) session = tl_sample_get(store, id);
    g_assert_cmpstr(session->path, ==, after);
    g_assert_cmpint(session->file_state, ==, TL_FILE_IN_PLACE);
}

static void test_changed_file_is_another_session(void)
{
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlRecording) original = tl_sample_recording("a.edf", 1);
    g_autoptr(TlSession) first = tl_sample_attach(store, original);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_fixed_analysis(original, model, 2, 6);
    tl_sample_save(store, first, analysis);

    g_autoptr(TlRecording) changed = tl_sample_recording("a.edf", 2);
    g_autoptr(TlSession) second = tl_sample_attach(store, changed);
    g_assert_cmpint(second->id, !=, first->id);
    g_assert_null(second->model);
    g_assert_cmpint(file_state(store, first->id), ==, TL_FILE_MODIFIED);

    g_assert_cmpint(session_of(store, tl_sample_write_edf("a.edf", 1), NULL), ==, first->id);
    g_assert_cmpint(file_state(store, first->id), ==, TL_FILE_IN_PLACE);
    g_assert_cmpint(file_state(store, second->id), ==, TL_FILE_MODIFIED);
}

static void test_settings_tell_sessions_apart(void)
{
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    const char *path = tl_sample_write_mat("a.mat", (const size_t[]){2, 2, 0}, 1);
    g_auto(GStrv) labels = g_strsplit("Fp1 Fp2", " ", -1);
    g_auto(GStrv) swapped = g_strsplit("Fp2 Fp1", " ", -1);
    const TlImportSettings variants[] = {
        {128, labels, (char *)"uV", (char *)"m0"},  {256, labels, (char *)"uV", (char *)"m0"},
        {128, swapped, (char *)"uV", (char *)"m0"}, {128, labels, (char *)"mV", (char *)"m0"},
        {128, labels, (char *)"uV", (char *)"m1"},
    };
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(variants); i++)
        g_assert_cmpint(session_of(store, path, &variants[i % G_N_ELEMENTS(variants)]), ==,
                        1 + i % G_N_ELEMENTS(variants));
    const TlImportSettings other_words = {128, labels, (char *)"µV", (char *)"m0"};
    g_assert_cmpint(session_of(store, path, &other_words), ==, 1);

    g_autoptr(GPtrArray) sessions = tl_store_list(store, NULL);
    g_assert_cmpuint(sessions->len, ==, G_N_ELEMENTS(variants));
    g_assert_cmpint(((TlSession *)sessions->pdata[0])->id, ==, 1);
    g_assert_cmpstr(((TlSession *)sessions->pdata[1])->settings->variable, ==, "m1");
}

static void test_text_stays_text(void)
{
    static const char text[] = "O’Brien'); DROP TABLE sessions; -- <b>%s</b> 脳波";
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlSession) session = tl_sample_attach(store, recording);
    g_autoptr(JsonObject) view = json_object_new();
    tl_json_set_string(view, "channel", text);
    tl_json_set_number(view, "from_s", 0.1 + 0.2);
    tl_assert_succeeds(tl_store_rename(store, session->id, text, &error));
    tl_assert_succeeds(tl_store_set_view_state(store, session->id, view, &error));
    tl_sample_set_notes(store, session, text);
    GError *refusal = NULL;
    g_assert_false(tl_store_rename(store, session->id, "  ", &refusal));
    tl_assert_failure(refusal, TL_ERROR_USAGE, "empty");

    g_autoptr(TlStore) later = tl_sample_store(NULL);
    g_autoptr(TlSession) again = tl_sample_attach(later, recording);
    g_assert_cmpstr(again->name, ==, text);
    g_assert_cmpstr(again->remarks->texts[TL_TEXT_NOTES], ==, text);
    g_assert_true(json_object_equal(again->view_state, view));
}

static void assert_notes(TlStore *store, int64_t id, const char *expected)
{
    g_autoptr(TlSession) session = tl_sample_get(store, id);
    g_assert_cmpstr(session->remarks->texts[TL_TEXT_NOTES], ==, expected);
}

static void test_two_editors_lose_nothing(void)
{
    g_autoptr(TlStore) one = tl_sample_store(NULL);
    g_autoptr(TlStore) two = tl_sample_store(NULL);
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlSession) session = tl_sample_attach(one, recording);
    const int64_t id = session->id;
    g_autoptr(TlSession) first = tl_session_copy(session);
    g_autoptr(TlSession) second = tl_session_copy(session);
    tl_assert_succeeds(tl_sample_write(one, first, TL_TEXT_NOTES, "spi", &error));
    tl_assert_succeeds(tl_sample_write(two, second, TL_TEXT_NOTES, "blink", &error));
    tl_assert_succeeds(tl_sample_write(one, first, TL_TEXT_NOTES, "spike", &error));
    assert_notes(two, id, "blink\n\nspike");

    g_autoptr(TlSession) reopened = tl_sample_get(one, id);
    g_autoptr(TlSession) both = tl_session_copy(reopened);
    tl_assert_succeeds(tl_sample_write(one, both, TL_TEXT_NOTES, "tidied", &error));
    assert_notes(two, id, "tidied");
}

static bool file_holds(const char *path, const char *text)
{
    g_autoptr(GBytes) bytes = tl_sample_read_file(path);
    return memmem(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), text, strlen(text)) !=
           NULL;
}

static void test_delete_erases(void)
{
    const char *path = tl_test_scratch("library/s.db");
    g_autoptr(TlStore) store = tl_sample_store(path);
    g_autoptr(TlRecording) other = tl_sample_recording("kept.edf", 2);
    g_autoptr(TlSession) kept = tl_sample_attach(store, other);
    g_autoptr(TlRecording) recording = tl_sample_patient_recording("secret-file.edf");
    g_autoptr(TlSession) session = tl_sample_attach(store, recording);
    g_autoptr(TlModel) model = tl_sample_model("secret-model", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_analysis(recording, model);
    tl_sample_save(store, session, analysis);
    g_autoptr(GString) notes = g_string_new(NULL);
    while (notes->len < 20000)
        g_string_append(notes, "secret draft ");
    tl_sample_set_notes(store, session, notes->str);
    tl_sample_set_notes(store, session, "secret note");
    tl_sample_set_notes(store, kept, "harmless");
    g_assert_false(file_holds(path, "secret draft"));
    g_assert_true(file_holds(path, "secret note") && file_holds(path, "Person") &&
                  file_holds(path, session->fingerprint));

    tl_assert_succeeds(tl_store_delete(store, session->id, &error));
    g_assert_false(file_holds(path, "secret") || file_holds(path, "Person") ||
                   file_holds(path, session->fingerprint));
    g_assert_cmpint(tl_sample_sql(path, "SELECT (SELECT count(*) FROM logits) + (SELECT count(*)"
                                        " FROM attributions) + freelist_count"
                                        " FROM pragma_freelist_count"),
                    ==, 0);
    g_autoptr(GDir) folder = g_dir_open(tl_test_scratch("library"), 0, NULL);
    g_assert_cmpstr(g_dir_read_name(folder), ==, "s.db");
    g_assert_null(g_dir_read_name(folder));
    g_assert_true(g_file_test(recording->path, G_FILE_TEST_EXISTS));
    assert_notes(store, kept->id, "harmless");

    GError *error = NULL;
    g_assert_false(tl_sample_write(store, session, TL_TEXT_NOTES, "late", &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "deleted");
    g_assert_cmpint(session_of(store, recording->path, NULL), >, session->id);
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/sessions/facts-are-kept", test_facts_are_kept);
    g_test_add_func("/sessions/moved-file-is-relinked", test_moved_file_is_relinked);
    g_test_add_func("/sessions/changed-file-is-another-session",
                    test_changed_file_is_another_session);
    g_test_add_func("/sessions/settings-tell-sessions-apart", test_settings_tell_sessions_apart);
    g_test_add_func("/sessions/text-stays-text", test_text_stays_text);
    g_test_add_func("/sessions/two-editors-lose-nothing", test_two_editors_lose_nothing);
    g_test_add_func("/sessions/delete-erases", test_delete_erases);
    return g_test_run();
}
