/* Statements and transactions for the store's own files. The first failure in a transaction makes
 * the rest of it do nothing and is reported by tl_sql_end(), so callers test once. */
#pragma once

#include "tl-store.h"

#include <sqlite3.h>

struct TlStore {
    sqlite3 *db;
    char *path;
    int64_t version;     /* of the schema that this program writes */
    GError *failure;     /* of the open transaction */
    GHashTable *damaged; /* ids of analyses with unreadable rows, which the next save replaces */
};

typedef struct {
    int type;
    int64_t integer;
    double real;
    const void *bytes; /* NULL binds NULL */
    size_t size;
} TlSqlValue;

#define TL_SQL_INT(value) ((TlSqlValue){SQLITE_INTEGER, .integer = (int64_t)(value)})
#define TL_SQL_REAL(value) ((TlSqlValue){SQLITE_FLOAT, .real = (value)})
#define TL_SQL_TEXT(text) ((TlSqlValue){SQLITE_TEXT, .bytes = (text)})
#define TL_SQL_BLOB(data, length) ((TlSqlValue){SQLITE_BLOB, .bytes = (data), .size = (length)})
/* A file name need not be UTF-8. */
#define TL_SQL_PATH(path) TL_SQL_BLOB(path, strlen(path))
#define TL_SQL_VALUES(...) ((const TlSqlValue[]){__VA_ARGS__ __VA_OPT__(, ){0}})

typedef enum {
    TL_SQL_READ,
    TL_SQL_WRITE,
} TlSqlAccess;

/* Fails if another program has moved the schema on since the store was opened. */
void tl_sql_begin(TlStore *store, TlSqlAccess access);
/* The same, failing also if there is no such session. */
void tl_sql_begin_session(TlStore *store, TlSqlAccess access, int64_t session_id);
/* Commits, or rolls back and reports the failure. */
bool tl_sql_end(TlStore *store, GError **error);

/* Records SQLite's `code` as the failure unless it is a success. Returns whether all is well. */
bool tl_sql_check(TlStore *store, int code);
void tl_sql_fail_newer(TlStore *store);
void tl_sql_script(TlStore *store, const char *sql);

/* NULL after a failure, which tl_sql_next() takes as no rows. */
#define tl_sql_query(store, sql, ...) tl_sql_prepare(store, sql, TL_SQL_VALUES(__VA_ARGS__))
sqlite3_stmt *tl_sql_prepare(TlStore *store, const char *sql, const TlSqlValue *values);
bool tl_sql_next(TlStore *store, sqlite3_stmt *query);

/* Runs a statement and returns the first value of its first row as an integer, or 0. */
#define tl_sql_run(store, sql, ...) tl_sql_run_values(store, sql, TL_SQL_VALUES(__VA_ARGS__))
int64_t tl_sql_run_values(TlStore *store, const char *sql, const TlSqlValue *values);

/* Never NULL, and valid until the next row. */
const char *tl_sql_raw_text(sqlite3_stmt *query, int column);
/* Valid UTF-8, whatever the row holds. */
char *tl_sql_dup_text(sqlite3_stmt *query, int column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3_stmt, sqlite3_finalize)
