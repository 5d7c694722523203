/* The store behind a main loop: autosave, remembered answers and failures that reach the user. */
#include "tl-faults.h"
#include "tl-sample.h"

#include <glib/gstdio.h>
#include <sqlite3.h>

typedef struct {
    TlLibrary *library;
    TlRecording *recording;
    GPtrArray *failures;
} Fixture;

static void on_failed(GPtrArray *failures, const char *message)
{
    g_ptr_array_add(failures, g_strdup(message));
}

static void set_up(Fixture *f, const void *unused)
{
    f->library = tl_library_new(NULL);
    f->recording = tl_sample_recording("a.edf", 1);
    f->failures = g_ptr_array_new_with_free_func(g_free);
    g_signal_connect_swapped(f->library, "failed", G_CALLBACK(on_failed), f->failures);
}

static void tear_down(Fixture *f, const void *unused)
{
    tl_sample_close_library(f->library);
    g_assert_cmpuint(f->failures->len, ==, 0);
    tl_recording_unref(f->recording);
    g_ptr_array_unref(f->failures);
}

static void expect_failure(Fixture *f, const char *part)
{
    g_assert_cmpuint(f->failures->len, ==, 1);
    tl_test_assert_contains(f->failures->pdata[0], part);
    g_ptr_array_set_size(f->failures, 0);
}

static TlSession *read_back(TlReview *review)
{
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    return tl_sample_get(store, tl_review_get_session(review)->id);
}

static TlRecording *open_file(Fixture *f, const char *path, GError **error)
{
    g_autoptr(GAsyncResult) result = NULL;
    tl_library_open_async(f->library, path, NULL, NULL, tl_sample_keep_result, &result);
    tl_run_until(result != NULL);
    return tl_library_open_finish(f->library, result, error);
}

static void test_saves_by_itself(Fixture *f, const void *unused)
{
    g_autoptr(TlReview) review = tl_sample_review(f->library, f->recording);
    for (size_t length = 1; length <= 50; length++) {
        g_autofree char *notes = g_strnfill(length, 'x');
        tl_review_set_text(review, TL_TEXT_NOTES, notes);
    }
    g_assert_cmpint(tl_review_get_notes_state(review), ==, TL_NOTES_SAVING);
    tl_run_until(tl_review_get_notes_state(review) == TL_NOTES_SAVED);
    g_autoptr(TlSession) session = read_back(review);
    g_assert_cmpuint(strlen(session->remarks->texts[TL_TEXT_NOTES]), ==, 50);
    /* Versions are numbered, so this says that the keystrokes made one write. */
    g_assert_cmpint(session->text_marks[TL_TEXT_NOTES].last, ==, 1);
}

static void test_reopening_at_once_loses_nothing(Fixture *f, const void *unused)
{
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_analysis(f->recording, model);
    g_autoptr(JsonObject) view = tl_json_parse("{\"version\": 1, \"gain\": 3}", -1, "view", NULL);
    TlReview *first = tl_sample_review(f->library, f->recording);
    tl_review_set_text(first, TL_TEXT_NOTES, "last words");
    tl_review_set_view_state(first, view);
    tl_review_save_analysis(first, analysis);
    g_object_unref(first);

    g_autoptr(TlReview) second = tl_sample_review(f->library, f->recording);
    g_assert_cmpstr(tl_review_get_session(second)->remarks->texts[TL_TEXT_NOTES], ==, "last words");
    g_assert_true(json_object_equal(tl_review_get_session(second)->view_state, view));
    g_assert_cmpuint(tl_review_get_analyses(second)->len, ==, 1);
    g_assert_cmpuint(tl_review_get_warnings(second)->len, ==, 0);

    tl_review_set_text(second, TL_TEXT_NOTES, "on quitting");
    tl_assert_succeeds(tl_library_flush(f->library, &error));
    g_autoptr(TlSession) session = read_back(second);
    g_assert_cmpstr(session->remarks->texts[TL_TEXT_NOTES], ==, "on quitting");
}

static void test_answers_follow_the_content(Fixture *f, const void *unused)
{
    const char *path = tl_sample_write_mat("a.mat", (const size_t[]){19, 0}, 1);
    g_autoptr(TlImportSettings) preset = tl_import_settings_new_preset("adhd-children", NULL);
    g_autoptr(TlRecording) answered = tl_sample_open(path, preset);
    g_object_unref(tl_sample_review(f->library, answered));

    const char *moved = tl_test_scratch("moved.mat");
    g_assert_no_errno(g_rename(path, moved));
    g_autoptr(TlRecording) same = open_file(f, moved, NULL);
    g_assert_cmpuint(same->missing, ==, 0);
    g_assert_cmpstr(same->channels[18].label, ==, "Pz");
    g_autoptr(TlRecording) other =
        open_file(f, tl_sample_write_mat("a.mat", (const size_t[]){19, 0}, 2), NULL);
    g_assert_true(other->missing & TL_MISSING_RATE);

    GError *error = NULL;
    g_assert_null(open_file(f, tl_test_scratch("absent.edf"), &error));
    tl_assert_failure(error, TL_ERROR_IO, "absent.edf");
}

/* An EDF+ file of one record that holds nothing but an annotation. */
static const char *write_annotation_file(void)
{
    static const char record[32] = "+0\x14\x14\0+1\x14"
                                   "blink\x14";
    g_autoptr(GString) file = g_string_new(NULL);
    g_string_printf(file, "%-8s%-80s%-80s01.01.8500.00.00%-8s%-44s%-8s%-8s%-4s", "0", "X X X X",
                    "Startdate X X X X", "512", "EDF+C", "1", "0", "1");
    g_string_append_printf(file, "%-104s%-8s%-8s%-8s%-88s%-40s", "EDF Annotations", "-1", "1",
                           "-32768", "32767", "16");
    g_string_append_len(file, record, sizeof record);
    return tl_test_write("events.edf", file->str, (gssize)file->len);
}

static void test_annotations_stay_with_the_session(Fixture *f, const void *unused)
{
    const char *files[] = {write_annotation_file(), NULL};
    const TlImportSettings settings = {.annotation_files = (GStrv)files};
    g_autoptr(TlRecording) annotated = tl_sample_open(f->recording->path, &settings);
    g_autoptr(TlReview) before = tl_sample_review(f->library, f->recording);
    g_autoptr(TlReview) after = tl_sample_review(f->library, annotated);
    g_assert_cmpint(tl_review_get_session(before)->id, ==, tl_review_get_session(after)->id);
    g_autoptr(TlRecording) again = open_file(f, f->recording->path, NULL);
    g_assert_cmpuint(again->n_events, ==, 1);
}

static void test_changed_file_is_told(Fixture *f, const void *unused)
{
    g_autoptr(TlReview) before = tl_sample_review(f->library, f->recording);
    tl_review_set_text(before, TL_TEXT_NOTES, "about the old content");
    g_autoptr(TlRecording) changed = tl_sample_recording("a.edf", 2);
    g_autoptr(TlReview) after = tl_sample_review(f->library, changed);
    g_assert_cmpstr(tl_review_get_session(after)->remarks->texts[TL_TEXT_NOTES], ==, "");
    g_assert_cmpuint(tl_review_get_warnings(after)->len, ==, 1);
    tl_test_assert_contains(tl_review_get_warnings(after)->pdata[0], "has changed");
}

static void test_full_disk_is_told_once_and_retried(Fixture *f, const void *unused)
{
    g_autoptr(TlReview) review = tl_sample_review(f->library, f->recording);
    tl_fault_set(TL_FAULT_DISK_FULL, 0);
    tl_review_set_text(review, TL_TEXT_NOTES, "precious");
    for (size_t round = 0; round < 2; round++) {
        GError *error = NULL;
        g_assert_false(tl_library_flush(f->library, &error));
        tl_assert_failure(error, TL_ERROR_IO, "disk is full");
        g_assert_cmpint(tl_review_get_notes_state(review), ==, TL_NOTES_FAILED);
    }
    expect_failure(f, "disk is full");
    tl_fault_set(TL_FAULT_NONE, 0);
    tl_run_until(tl_review_get_notes_state(review) == TL_NOTES_SAVED);
    g_autoptr(TlSession) session = read_back(review);
    g_assert_cmpstr(session->remarks->texts[TL_TEXT_NOTES], ==, "precious");
}

static void keep_log(const char *domain, GLogLevelFlags level, const char *message, void *log)
{
    g_string_append(log, message);
}

static void test_patient_stays_out_of_messages(Fixture *f, const void *unused)
{
    g_autoptr(GString) log = g_string_new(NULL);
    const guint handler = g_log_set_handler(G_LOG_DOMAIN, G_LOG_LEVEL_MASK, keep_log, log);
    g_autoptr(TlRecording) recording = tl_sample_patient_recording("b.edf");
    g_autoptr(TlReview) review = tl_sample_review(f->library, recording);
    tl_test_assert_contains(tl_review_get_session(review)->patient, "Person");
    tl_fault_set(TL_FAULT_DISK_FULL, 0);
    tl_review_set_text(review, TL_TEXT_NOTES, "Person slept");
    g_assert_false(tl_library_flush(f->library, NULL));
    tl_fault_set(TL_FAULT_NONE, 0);
    g_log_remove_handler(G_LOG_DOMAIN, handler);
    g_string_append(log, f->failures->pdata[0]);
    g_assert_null(strstr(log->str, "Person"));
    expect_failure(f, "disk is full");
}

/* The lock is released by this very thread, so a call that waited on it would never return. */
static void test_main_loop_does_not_wait_for_a_lock(Fixture *f, const void *unused)
{
    g_autoptr(TlReview) review = tl_sample_review(f->library, f->recording);
    g_autofree char *path = tl_store_default_path();
    sqlite3 *other;
    sqlite3_open(path, &other);
    g_assert_cmpint(sqlite3_exec(other, "BEGIN EXCLUSIVE", NULL, NULL, NULL), ==, SQLITE_OK);
    g_autoptr(GAsyncResult) result = NULL;
    tl_library_rename(f->library, tl_review_get_session(review)->id, "first");
    tl_library_rename(f->library, tl_review_get_session(review)->id, "second");
    tl_library_list_async(f->library, NULL, tl_sample_keep_result, &result);
    g_main_context_iteration(NULL, FALSE);
    g_assert_null(result);
    sqlite3_close(other);
    tl_run_until(result != NULL);
    g_autoptr(GPtrArray) sessions = tl_library_list_finish(f->library, result, NULL);
    g_assert_cmpstr(((TlSession *)sessions->pdata[0])->name, ==, "second");
}

static void test_deleted_session_stays_deleted(Fixture *f, const void *unused)
{
    g_autoptr(TlReview) review = tl_sample_review(f->library, f->recording);
    tl_library_delete(f->library, tl_review_get_session(review)->id);
    tl_review_set_text(review, TL_TEXT_NOTES, "too late");
    tl_assert_succeeds(tl_library_flush(f->library, &error));
    g_assert_cmpint(tl_review_get_notes_state(review), ==, TL_NOTES_FAILED);

    g_autoptr(TlReview) again = tl_sample_review(f->library, f->recording);
    g_autoptr(TlStore) other_instance = tl_sample_store(NULL);
    g_assert_cmpstr(tl_review_get_session(again)->remarks->texts[TL_TEXT_NOTES], ==, "");
    tl_assert_succeeds(tl_store_delete(other_instance, tl_review_get_session(again)->id, &error));
    tl_review_set_text(again, TL_TEXT_NOTES, "too late");
    g_assert_false(tl_library_flush(f->library, NULL));
    expect_failure(f, "deleted");
}

static void test_damaged_library_is_set_aside(Fixture *f, const void *unused)
{
    g_autofree char *path = tl_store_default_path();
    g_autofree char *rubble = g_strnfill(5000, 'x');
    tl_store_free(tl_sample_store(NULL));
    tl_assert_succeeds(g_file_set_contents(path, rubble, -1, &error));
    g_object_unref(tl_sample_review(f->library, f->recording));
    g_assert_cmpuint(f->failures->len, ==, 1);
    g_autofree char *aside =
        g_strndup(strstr(f->failures->pdata[0], path), strlen(path) + strlen(".damaged-XXXXXX"));
    g_autoptr(GBytes) kept = tl_sample_read_file(aside);
    g_assert_cmpstr(g_bytes_get_data(kept, NULL), ==, rubble);
    expect_failure(f, "was damaged");
}

/* The file still opens, so the damage shows only when a session's results are read. */
static void test_deep_damage_is_salvaged(Fixture *f, const void *unused)
{
    g_autofree char *path = tl_store_default_path();
    TlStore *store = tl_sample_store(NULL);
    g_autoptr(TlSession) session = tl_sample_attach(store, f->recording);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_fixed_analysis(f->recording, model, 1, 6);
    tl_sample_set_notes(store, session, "precious");
    tl_sample_save(store, session, analysis);
    tl_store_free(store);
    const int64_t page_size = tl_sample_sql(path, "PRAGMA page_size");
    const int64_t page =
        tl_sample_sql(path, "SELECT rootpage FROM sqlite_schema WHERE name = 'logits'");
    gsize size;
    g_autofree char *bytes = g_bytes_unref_to_data(tl_sample_read_file(path), &size);
    memset(bytes + (page - 1) * page_size, 'x', (size_t)page_size);
    tl_assert_succeeds(g_file_set_contents(path, bytes, (gssize)size, &error));

    g_autoptr(TlReview) review = tl_sample_review(f->library, f->recording);
    g_assert_cmpstr(tl_review_get_session(review)->remarks->texts[TL_TEXT_NOTES], ==, "precious");
    g_autofree char *aside =
        g_strndup(strstr(f->failures->pdata[0], path), strlen(path) + strlen(".damaged-XXXXXX"));
    g_assert_true(g_file_test(aside, G_FILE_TEST_EXISTS));
    expect_failure(f, "what could be read of 1 session");
    g_assert_true(tl_sample_sql(path, "SELECT integrity_check = 'ok' FROM pragma_integrity_check"));
}

static void test_files_open_beside_a_newer_library(Fixture *f, const void *unused)
{
    g_autofree char *path = tl_store_default_path();
    tl_store_free(tl_sample_store(NULL));
    tl_sample_sql(path, "PRAGMA user_version = 999");
    g_autoptr(TlRecording) recording = open_file(f, f->recording->path, NULL);
    g_autoptr(GAsyncResult) result = NULL;
    tl_review_open_async(f->library, recording, NULL, tl_sample_keep_result, &result);
    tl_run_until(result != NULL);
    GError *error = NULL;
    g_assert_null(tl_review_open_finish(result, &error));
    tl_assert_failure(error, TL_ERROR_UNSUPPORTED, "newer version");
    g_assert_cmpint(tl_sample_sql(path, "PRAGMA user_version"), ==, 999);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *path;
        void (*run)(Fixture *, const void *);
    } tests[] = {
        {"/library/saves-by-itself", test_saves_by_itself},
        {"/library/reopening-at-once-loses-nothing", test_reopening_at_once_loses_nothing},
        {"/library/answers-follow-the-content", test_answers_follow_the_content},
        {"/library/annotations-stay-with-the-session", test_annotations_stay_with_the_session},
        {"/library/changed-file-is-told", test_changed_file_is_told},
        {"/library/full-disk-is-told-once-and-retried", test_full_disk_is_told_once_and_retried},
        {"/library/patient-stays-out-of-messages", test_patient_stays_out_of_messages},
        {"/library/main-loop-does-not-wait-for-a-lock", test_main_loop_does_not_wait_for_a_lock},
        {"/library/deleted-session-stays-deleted", test_deleted_session_stays_deleted},
        {"/library/damaged-library-is-set-aside", test_damaged_library_is_set_aside},
        {"/library/deep-damage-is-salvaged", test_deep_damage_is_salvaged},
        {"/library/files-open-beside-a-newer-library", test_files_open_beside_a_newer_library},
    };
    tl_test_init(&argc, &argv);
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        g_test_add(tests[i].path, Fixture, NULL, set_up, tests[i].run, tear_down);
    return g_test_run();
}
