/* A thin layer over SQLite that turns its result codes into messages. */
#include "tl-sql.h"

static const char *describe_refusal(sqlite3 *db, int code)
{
    switch (code) {
    case SQLITE_FULL:
        return _("the disk is full");
    case SQLITE_READONLY:
    case SQLITE_PERM:
        return _("the file or its folder is read-only, or has been moved");
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return _("another program is keeping the file locked");
    case SQLITE_CANTOPEN:
    case SQLITE_IOERR:
        return sqlite3_system_errno(db) != 0 ? g_strerror(sqlite3_system_errno(db))
                                             : sqlite3_errstr(code);
    case SQLITE_NOMEM:
    case SQLITE_TOOBIG:
        return sqlite3_errstr(code);
    default:
        return NULL;
    }
}

bool tl_sql_check(TlStore *store, int code)
{
    if (store->failure != NULL)
        return false;
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    const char *refusal = describe_refusal(store->db, code);
    if (refusal != NULL)
        return tl_fail(&store->failure, TL_ERROR_IO, _("%s: sessions cannot be kept here: %s"),
                       store->path, refusal);
    return tl_fail(&store->failure, TL_ERROR_DAMAGED,
                   _("%s: the file is damaged or is not a session database: %s"), store->path,
                   sqlite3_errmsg(store->db));
}

void tl_sql_fail_newer(TlStore *store)
{
    tl_set_error(&store->failure, TL_ERROR_UNSUPPORTED,
                 _("%s: these sessions were saved by a newer version of Tracelight; update it to "
                   "open them"),
                 store->path);
}

void tl_sql_script(TlStore *store, const char *sql)
{
    if (store->failure == NULL)
        tl_sql_check(store, sqlite3_exec(store->db, sql, NULL, NULL, NULL));
}

void tl_sql_begin(TlStore *store, TlSqlAccess access)
{
    /* A writer takes its lock first: SQLite does not wait for one in mid-transaction. */
    tl_sql_script(store, access == TL_SQL_WRITE ? "BEGIN IMMEDIATE" : "BEGIN");
    if (tl_sql_run(store, "PRAGMA user_version") > store->version)
        tl_sql_fail_newer(store);
}

void tl_sql_begin_session(TlStore *store, TlSqlAccess access, int64_t session_id)
{
    tl_sql_begin(store, access);
    if (!tl_sql_run(store, "SELECT 1 FROM sessions WHERE id = ?", TL_SQL_INT(session_id)) &&
        store->failure == NULL)
        tl_set_error(&store->failure, TL_ERROR_MISMATCH,
                     _("%s: there is no session %lld; it may have been deleted"), store->path,
                     (long long)session_id);
}

bool tl_sql_end(TlStore *store, GError **error)
{
    tl_sql_script(store, "COMMIT");
    if (store->failure == NULL)
        return true;
    if (store->db != NULL && !sqlite3_get_autocommit(store->db))
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    g_propagate_error(error, g_steal_pointer(&store->failure));
    return false;
}

/* SQLite keeps copies, so a query may outlive the values that it was given. */
static int bind(sqlite3_stmt *query, int index, const TlSqlValue *value)
{
    if (value->type == SQLITE_INTEGER)
        return sqlite3_bind_int64(query, index, value->integer);
    if (value->type == SQLITE_FLOAT)
        return sqlite3_bind_double(query, index, value->real);
    if (value->bytes == NULL)
        return sqlite3_bind_null(query, index);
    if (value->type == SQLITE_TEXT)
        return sqlite3_bind_text(query, index, g_utf8_make_valid(value->bytes, -1), -1, g_free);
    return sqlite3_bind_blob64(query, index, g_memdup2(value->bytes, value->size), value->size,
                               g_free);
}

sqlite3_stmt *tl_sql_prepare(TlStore *store, const char *sql, const TlSqlValue *values)
{
    g_autoptr(sqlite3_stmt) query = NULL;
    if (store->failure != NULL ||
        !tl_sql_check(store, sqlite3_prepare_v2(store->db, sql, -1, &query, NULL)))
        return NULL;
    for (int i = 0; values[i].type != 0; i++)
        if (!tl_sql_check(store, bind(query, i + 1, &values[i])))
            return NULL;
    return g_steal_pointer(&query);
}

bool tl_sql_next(TlStore *store, sqlite3_stmt *query)
{
    if (store->failure != NULL)
        return false;
    const int code = sqlite3_step(query);
    return tl_sql_check(store, code) && code == SQLITE_ROW;
}

int64_t tl_sql_run_values(TlStore *store, const char *sql, const TlSqlValue *values)
{
    g_autoptr(sqlite3_stmt) query = tl_sql_prepare(store, sql, values);
    if (!tl_sql_next(store, query))
        return 0;
    const int64_t value = sqlite3_column_int64(query, 0);
    tl_sql_check(store, sqlite3_reset(query));
    return store->failure == NULL ? value : 0;
}

const char *tl_sql_raw_text(sqlite3_stmt *query, int column)
{
    const char *text = (const char *)sqlite3_column_text(query, column);
    return text != NULL ? text : "";
}

char *tl_sql_dup_text(sqlite3_stmt *query, int column)
{
    return g_utf8_make_valid(tl_sql_raw_text(query, column), -1);
}
