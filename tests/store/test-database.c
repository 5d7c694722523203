/* The database file: whose it is, who may read it, and what it survives. */
#include "tl-faults.h"
#include "tl-sample.h"
#include "tl-schema.h"
#include "tl-store-analysis.h"

#include <glib/gstdio.h>
#include <sys/wait.h>
#include <unistd.h>

#define N_KILLS 200

static int permissions(const char *path)
{
    GStatBuf status;
    g_assert_no_errno(g_stat(path, &status));
    return (int)(status.st_mode & 0777);
}

static void test_owner_only(void)
{
    const mode_t mask = umask(0);
    g_autofree char *path = tl_store_default_path();
    g_autofree char *folder = g_path_get_dirname(path);
    const char *empty = tl_test_write("empty.db", "", 0);
    g_assert_no_errno(g_chmod(empty, 0666));
    tl_store_free(tl_sample_store(NULL));
    tl_store_free(tl_sample_store(empty));
    umask(mask);
    g_assert_true(g_str_has_prefix(path, g_get_user_data_dir()));
    g_assert_cmpint(permissions(path), ==, 0600);
    g_assert_cmpint(permissions(folder), ==, 0700);
    g_assert_cmpint(permissions(empty), ==, 0600);
}

static void assert_refused_untouched(const char *path, TlError code, const char *cause)
{
    g_autoptr(GBytes) before = tl_sample_read_file(path);
    GError *error = NULL;
    g_assert_null(tl_store_open(path, &error));
    tl_test_assert_contains(error->message, path);
    tl_assert_failure(error, (int)code, cause);
    g_autoptr(GBytes) after = tl_sample_read_file(path);
    g_assert_true(g_bytes_equal(before, after));
    g_autofree char *log = g_strconcat(path, "-wal", NULL);
    g_assert_false(g_file_test(log, G_FILE_TEST_EXISTS));
}

/* A database with one session, whose notes are "0". */
static TlSession *start_library(const char *path)
{
    g_autoptr(TlStore) store = tl_sample_store(path);
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    TlSession *session = tl_sample_attach(store, recording);
    tl_sample_set_notes(store, session, "0");
    return session;
}

static int64_t number_in_notes(const char *path, int64_t id)
{
    g_autoptr(TlStore) store = tl_sample_store(path);
    g_autoptr(TlSession) session = tl_sample_get(store, id);
    return g_ascii_strtoll(session->remarks->texts[TL_TEXT_NOTES], NULL, 10);
}

static void test_strangers_are_left_alone(void)
{
    const char *foreign = tl_test_scratch("odd ?name#%41.db");
    tl_sample_sql(foreign, "PRAGMA journal_mode = WAL; CREATE TABLE recipes (name)");
    assert_refused_untouched(foreign, TL_ERROR_UNSUPPORTED, "another program");
    assert_refused_untouched(tl_sample_write_edf("b.edf", 1), TL_ERROR_DAMAGED, "not a session");
    assert_refused_untouched(tl_test_write("byte", "\n", 1), TL_ERROR_DAMAGED, "too short");

    const char *ours = tl_test_scratch("s.db");
    tl_session_unref(start_library(ours));
    g_autoptr(GBytes) whole = tl_sample_read_file(ours);
    for (size_t size = 700; size + 4096 < g_bytes_get_size(whole); size += 4096)
        assert_refused_untouched(
            tl_test_write("cut.db", g_bytes_get_data(whole, NULL), (gssize)size), TL_ERROR_DAMAGED,
            "damaged");
    tl_sample_sql(ours, "PRAGMA user_version = 999; PRAGMA journal_mode = WAL");
    assert_refused_untouched(ours, TL_ERROR_UNSUPPORTED, "newer version");

    GError *error = NULL;
    g_assert_null(tl_store_open(tl_test_scratch("."), &error));
    tl_assert_failure(error, TL_ERROR_IO, "folder");
}

static TlStore *open_with_step(const char *path, const char *step, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_addv(builder, (const char **)tl_schema_steps());
    g_strv_builder_add(builder, step);
    g_auto(GStrv) steps = g_strv_builder_end(builder);
    return tl_store_open_with_schema(path, (const char *const *)steps, error);
}

static void test_migration(void)
{
    const char *path = tl_test_scratch("s.db");
    g_autoptr(TlSession) session = start_library(path);
    g_autoptr(TlStore) older = tl_sample_store(path);
    const int64_t version = tl_sample_sql(path, "PRAGMA user_version");
    GError *failure = NULL;
    g_assert_null(open_with_step(path, "DELETE FROM notes; NONSENSE", &failure));
    g_clear_error(&failure);
    g_assert_cmpint(tl_sample_sql(path, "PRAGMA user_version"), ==, version);

    for (size_t round = 0; round < 2; round++) {
        g_autoptr(TlStore) newer = NULL;
        tl_assert_succeeds(newer =
                               open_with_step(path, "UPDATE notes SET text = text + 7", &error));
        g_autoptr(TlSession) migrated = tl_sample_get(newer, session->id);
        g_assert_cmpstr(migrated->remarks->texts[TL_TEXT_NOTES], ==, "7");
    }
    g_assert_false(tl_store_rename(older, session->id, "late", &failure));
    tl_assert_failure(failure, TL_ERROR_UNSUPPORTED, "newer version");
}

static void test_read_only_folder(void)
{
    const char *path = tl_test_scratch("locked/s.db");
    const char *new_path = tl_test_scratch("locked/new.db");
    g_autoptr(TlSession) session = start_library(path);
    g_assert_no_errno(g_chmod(tl_test_scratch("locked"), 0500));
    tl_fault_obey_permissions(true);
    GError *error = NULL;
    g_assert_null(tl_store_open(new_path, &error));
    tl_assert_failure(error, TL_ERROR_IO, "Permission denied");
    g_autoptr(TlStore) store = tl_sample_store(path);
    g_assert_false(tl_store_rename(store, session->id, "other", &error));
    tl_assert_failure(error, TL_ERROR_IO, "read-only");
    g_assert_cmpint(number_in_notes(path, session->id), ==, 0);
    tl_fault_obey_permissions(false);
    g_assert_no_errno(g_chmod(tl_test_scratch("locked"), 0700));
}

static void test_disk_fills_at_every_write(void)
{
    const char *path = tl_test_scratch("s.db");
    g_autoptr(TlSession) session = start_library(path);
    g_autoptr(TlStore) store = tl_sample_store(path);
    g_autoptr(TlRecording) recording = tl_sample_open(session->path, NULL);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_analysis(recording, model);
    g_autoptr(GBytes) before = tl_sample_read_file(path);
    int32_t n_good = 0;
    for (;; n_good++) {
        GError *error = NULL;
        tl_fault_set(TL_FAULT_DISK_FULL, n_good);
        const bool saved = tl_store_save_analysis(store, session->id, analysis, &error);
        tl_fault_set(TL_FAULT_NONE, 0);
        if (saved)
            break;
        tl_assert_failure(error, TL_ERROR_IO, "the disk is full");
        g_assert_cmpint(number_in_notes(path, session->id), ==, 0);
        g_autoptr(GBytes) after = tl_sample_read_file(path);
        g_assert_true(g_bytes_equal(before, after));
    }
    g_assert_cmpint(n_good, >, 10);
    g_assert_cmpint(tl_sample_sql(path, "SELECT count(*) FROM attributions"), ==, 12);
}

/* Counts up in the notes, telling `fd` of each number once it is saved, until it is killed. */
G_NORETURN static void count_until_killed(const char *path, const TlSession *session, int fd,
                                          int32_t n_good)
{
    TlStore *store = tl_sample_store(path);
    int64_t number = number_in_notes(path, session->id);
    tl_fault_set(TL_FAULT_KILL, n_good);
    for (;;) {
        char notes[32];
        g_snprintf(notes, sizeof notes, "%lld", (long long)++number);
        tl_sample_set_notes(store, session, notes);
        g_assert_cmpint(write(fd, &number, sizeof number), ==, sizeof number);
    }
}

/* Either half-way through each write in turn, or from outside at a random moment. */
static void test_saved_notes_survive_kills(const void *at_random)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    const char *path = tl_test_scratch("s.db");
    g_autoptr(TlSession) session = start_library(path);
    int64_t saved = 0;
    for (int32_t round = 0; round < N_KILLS; round++) {
        int ends[2];
        g_assert_no_errno(pipe(ends));
        const pid_t child = fork();
        if (child == 0)
            count_until_killed(path, session, ends[1], at_random != NULL ? INT32_MAX : round % 30);
        close(ends[1]);
        if (at_random != NULL) {
            g_assert_cmpint(read(ends[0], &saved, sizeof saved), ==, sizeof saved);
            g_usleep(g_rand_int_range(random, 0, 5000));
            g_assert_no_errno(kill(child, SIGKILL));
        }
        while (read(ends[0], &saved, sizeof saved) > 0)
            continue;
        close(ends[0]);
        int status;
        g_assert_cmpint(waitpid(child, &status, 0), ==, child);
        g_assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
        /* A kill from outside can fall between saving a number and telling of it. */
        const int64_t ahead = number_in_notes(path, session->id) - saved;
        g_assert_true(ahead == 0 || (ahead == 1 && at_random != NULL));
    }
    g_assert_cmpint(saved, >, 0);
    g_assert_true(tl_sample_sql(path, "SELECT integrity_check = 'ok' FROM pragma_integrity_check"));
}

static void test_instances_share_a_new_database(void)
{
    const char *path = tl_test_scratch("s.db");
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(TlAnalysis) analysis = tl_sample_analysis(recording, model);
    pid_t children[4];
    for (size_t i = 0; i < G_N_ELEMENTS(children); i++) {
        if ((children[i] = fork()) != 0)
            continue;
        TlStore *store = tl_sample_store(path);
        TlSession *session = tl_sample_attach(store, recording);
        session->text_marks[TL_TEXT_NOTES] = (TlNotesMark){0};
        for (size_t round = 0; round < 5; round++) {
            tl_sample_save(store, session, analysis);
            tl_assert_succeeds(
                tl_sample_write(store, session, TL_TEXT_NOTES, round % 2 ? "x" : "y", &error));
        }
        _exit(0);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(children); i++) {
        int status;
        g_assert_cmpint(waitpid(children[i], &status, 0), ==, children[i]);
        g_assert_cmpint(status, ==, 0);
    }
    g_assert_cmpint(tl_sample_sql(path, "SELECT count(*) FROM sessions"), ==, 1);
    g_assert_cmpint(tl_sample_sql(path, "SELECT count(*) FROM logits"), ==, TL_SAMPLE_SECONDS);
    g_assert_cmpint(tl_sample_sql(path, "SELECT count(*) FROM notes"), ==, G_N_ELEMENTS(children));
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/database/owner-only", test_owner_only);
    g_test_add_func("/database/strangers-are-left-alone", test_strangers_are_left_alone);
    g_test_add_func("/database/migration", test_migration);
    g_test_add_func("/database/read-only-folder", test_read_only_folder);
    g_test_add_func("/database/disk-fills-at-every-write", test_disk_fills_at_every_write);
    g_test_add_data_func("/database/kills-within-writes", NULL, test_saved_notes_survive_kills);
    g_test_add_data_func("/database/kills-at-random", "", test_saved_notes_survive_kills);
    g_test_add_func("/database/instances-share-a-new-database",
                    test_instances_share_a_new_database);
    return g_test_run();
}
