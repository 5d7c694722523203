/* Opens the database: makes sure that it is ours, then brings its schema up to date. */
#include "tl-schema.h"
#include "tl-sql.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define LOCK_WAIT_MS 15000
#define SMALLEST_DATABASE_BYTES 512

char *tl_store_default_path(void)
{
    return g_build_filename(g_get_user_data_dir(), "tracelight", "sessions.db", NULL);
}

static bool fail_from_errno(const char *path, GError **error)
{
    const int code = errno;
    return tl_fail(error, TL_ERROR_IO, _("%s: sessions cannot be kept here: %s"), path,
                   g_strerror(code));
}

/* An existing file is opened by SQLite alone, because closing any descriptor of a file drops every
 * lock that the process holds on it. SQLite gives its journal the database's permissions. */
static bool prepare_file(const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0700) != 0)
        return fail_from_errno(path, error);
    const int fd = g_open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    GStatBuf status;
    if ((fd >= 0 ? close(fd) != 0 : errno != EEXIST) || g_stat(path, &status) != 0)
        return fail_from_errno(path, error);
    if (!S_ISREG(status.st_mode))
        return tl_fail(error, TL_ERROR_IO, _("%s: sessions cannot be kept here: %s"), path,
                       _("it is a folder or a device"));
    if (status.st_size == 0)
        return g_chmod(path, 0600) == 0 || fail_from_errno(path, error);
    /* SQLite takes a file of one byte for an empty one and would write over it. */
    if (status.st_size < SMALLEST_DATABASE_BYTES)
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("%s: the file is damaged or is not a session database: %s"), path,
                       _("it is too short"));
    return true;
}

/* The schema's version, which is 0 for a database with nothing in it. */
static int64_t identify(TlStore *store)
{
    const int64_t id = tl_sql_run(store, "PRAGMA application_id");
    const int64_t version = tl_sql_run(store, "PRAGMA user_version");
    if (id == TL_STORE_APPLICATION_ID && version > store->version)
        tl_sql_fail_newer(store);
    const bool has_tables = tl_sql_run(store, "SELECT count(*) FROM sqlite_master") > 0;
    const bool ours = id == TL_STORE_APPLICATION_ID && version > 0;
    if (store->failure == NULL && !ours && (id != 0 || version != 0 || has_tables))
        tl_set_error(&store->failure, TL_ERROR_UNSUPPORTED,
                     _("%s: this database belongs to another program"), store->path);
    return version;
}

/* An ordinary connection may replay a journal or leave files beside the database, so a stranger's
 * is first turned away by one that cannot write at all. That one takes no locks and may catch
 * another instance in mid-commit, so its other failures mean nothing. */
static void turn_away_strangers(TlStore *store)
{
    g_autofree char *escaped = g_uri_escape_string(store->path, "/", FALSE);
    g_autofree char *uri = g_strconcat("file://", escaped, "?immutable=1", NULL);
    if (sqlite3_open_v2(uri, &store->db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL) ==
        SQLITE_OK) {
        tl_sql_script(store, "BEGIN");
        identify(store);
    }
    g_clear_pointer(&store->db, sqlite3_close);
    if (!g_error_matches(store->failure, TL_ERROR, TL_ERROR_UNSUPPORTED))
        g_clear_error(&store->failure);
}

static void connect_to(TlStore *store, const char *location)
{
    if (store->failure != NULL ||
        !tl_sql_check(store, sqlite3_open_v2(location, &store->db, SQLITE_OPEN_READWRITE, NULL)))
        return;
    sqlite3_busy_timeout(store->db, LOCK_WAIT_MS);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    /* The rollback journal is kept over WAL, in which deleted rows would linger. With it, only
     * EXTRA makes a commit outlast a power cut. */
    tl_sql_script(store, "PRAGMA synchronous = EXTRA; PRAGMA secure_delete = ON;"
                         "PRAGMA cell_size_check = ON;");
}

/* Foreign keys are off here, so that a step may rebuild a table without emptying its children. */
static bool upgrade(TlStore *store, const char *const *steps, GError **error)
{
    tl_sql_begin(store, TL_SQL_WRITE);
    /* Asked again under the lock: another instance may have been quicker. */
    for (int64_t version = identify(store); store->failure == NULL && version < store->version;
         version++) {
        g_autofree char *stamp =
            g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %lld",
                            TL_STORE_APPLICATION_ID, (long long)version + 1);
        tl_sql_script(store, steps[version]);
        tl_sql_script(store, stamp);
    }
    return tl_sql_end(store, error);
}

static TlStore *new_store(char *path, const char *const *steps)
{
    TlStore *store = g_new0(TlStore, 1);
    store->path = path;
    store->version = g_strv_length((char **)steps);
    store->damaged = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    return store;
}

static bool take_up(TlStore *store, const char *const *steps, GError **error)
{
    tl_sql_script(store, "BEGIN");
    const int64_t version = identify(store);
    if (!tl_sql_end(store, error) || (version < store->version && !upgrade(store, steps, error)))
        return false;
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_FKEY, 1, NULL);
    return true;
}

TlStore *tl_store_open_with_schema(const char *path, const char *const *steps, GError **error)
{
    /* Made absolute, so that SQLite finds no meaning in ":memory:" or "file:". */
    g_autoptr(TlStore) store = new_store(
        path != NULL ? g_canonicalize_filename(path, NULL) : tl_store_default_path(), steps);
    if (!prepare_file(store->path, error))
        return NULL;
    turn_away_strangers(store);
    connect_to(store, store->path);
    return take_up(store, steps, error) ? g_steal_pointer(&store) : NULL;
}

static void load_bytes(TlStore *store, GBytes *bytes)
{
    const size_t size = g_bytes_get_size(bytes);
    uint8_t *copy = size > 0 && store->failure == NULL ? sqlite3_malloc64(size) : NULL;
    if (copy == NULL) {
        tl_sql_check(store, size > 0 ? SQLITE_NOMEM : SQLITE_OK);
        return;
    }
    memcpy(copy, g_bytes_get_data(bytes, NULL), size);
    tl_sql_check(store, sqlite3_deserialize(
                            store->db, "main", copy, (sqlite3_int64)size, (sqlite3_int64)size,
                            SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE));
}

TlStore *tl_store_open_in_memory(GBytes *bytes, const char *name, GError **error)
{
    g_autoptr(TlStore) store = new_store(g_strdup(name), tl_schema_steps());
    connect_to(store, ":memory:");
    if (bytes != NULL)
        load_bytes(store, bytes);
    if (!take_up(store, tl_schema_steps(), error))
        return NULL;
    if (tl_store_is_corrupt(store))
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: the session in it is damaged"), name);
    return g_steal_pointer(&store);
}

bool tl_store_is_corrupt(TlStore *store)
{
    tl_sql_begin(store, TL_SQL_READ);
    sqlite3_stmt *row = tl_sql_query(store, "PRAGMA quick_check(1)");
    const bool faulted = tl_sql_next(store, row) && !g_str_equal(tl_sql_raw_text(row, 0), "ok");
    sqlite3_finalize(row);
    g_autoptr(GError) error = NULL;
    tl_sql_end(store, &error);
    return faulted || g_error_matches(error, TL_ERROR, TL_ERROR_DAMAGED);
}

bool tl_store_check_session(TlStore *store, int64_t id, int64_t created_us, GError **error)
{
    tl_sql_begin_session(store, TL_SQL_READ, id);
    if (tl_sql_run(store, "SELECT created_us FROM sessions WHERE id = ?", TL_SQL_INT(id)) !=
            created_us &&
        store->failure == NULL)
        tl_set_error(&store->failure, TL_ERROR_MISMATCH,
                     _("%s: the library has been replaced, and this session is not in it"),
                     store->path);
    return tl_sql_end(store, error);
}

TlStore *tl_store_open(const char *path, GError **error)
{
    return tl_store_open_with_schema(path, tl_schema_steps(), error);
}

void tl_store_free(TlStore *store)
{
    if (store == NULL)
        return;
    sqlite3_close(store->db);
    g_hash_table_unref(store->damaged);
    g_free(store->path);
    g_free(store);
}

char *tl_store_set_aside(const char *path, GError **error)
{
    g_autofree char *aside = g_strconcat(path, ".damaged-XXXXXX", NULL);
    const int fd = g_mkstemp(aside);
    if (fd < 0 || close(fd) != 0 || g_rename(path, aside) != 0) {
        fail_from_errno(path, error);
        if (fd >= 0)
            g_unlink(aside);
        return NULL;
    }
    /* A journal, if there is one, is part of the database. */
    g_autofree char *journal = g_strconcat(path, "-journal", NULL);
    g_autofree char *journal_aside = g_strconcat(aside, "-journal", NULL);
    g_rename(journal, journal_aside);
    return g_steal_pointer(&aside);
}
