/* Reads sessions from their rows, trusting nothing in them. */
#include "tl-remarks-rows.h"
#include "tl-stored.h"

#define MAX_DURATION_S 1e12

/* A sidecar can change under an unchanged header, which only a later session at the path shows. */
#define SELECT_SESSIONS(condition)                                                                 \
    "SELECT id, name, created_us, used_us, path, file_stamp, fingerprint, settings, format,"       \
    " n_channels, duration_s, patient, synthetic, view_state, recorded,"                           \
    " EXISTS (SELECT 1 FROM sessions later WHERE later.path = s.path"                              \
    "  AND later.fingerprint != s.fingerprint AND later.used_us > s.used_us)"                      \
    " FROM sessions s WHERE " condition " ORDER BY used_us DESC, id DESC"

enum {
    ID,
    NAME,
    CREATED_US,
    USED_US,
    PATH,
    FILE_STAMP,
    FINGERPRINT,
    SETTINGS,
    FORMAT,
    N_CHANNELS,
    DURATION_S,
    PATIENT,
    SYNTHETIC,
    VIEW_STATE,
    RECORDED,
    SUPERSEDED,
};

static void note_damage(TlSession *session, const char *damage)
{
    if (session->damage == NULL)
        session->damage = g_strdup(damage);
}

/* A thousand sessions share a handful of models, so each is parsed once. */
static TlModelInfo *find_model(TlStore *store, GHashTable *models, const char *hash)
{
    TlModelInfo *model = g_hash_table_lookup(models, hash);
    if (model == NULL && (model = tl_stored_model(store, hash)) != NULL)
        g_hash_table_insert(models, model->hash, model);
    return model;
}

static bool read_probabilities(sqlite3_stmt *row, int column, size_t count, double *probabilities)
{
    const void *stored = sqlite3_column_blob(row, column);
    if ((size_t)sqlite3_column_bytes(row, column) != count * sizeof(double))
        return false;
    tl_stored_copy_little_endian(probabilities, stored, count, sizeof(double));
    for (size_t k = 0; k < count; k++)
        if (!(probabilities[k] >= 0 && probabilities[k] <= 1 + 1e-6))
            return false;
    return true;
}

static void read_result(TlStore *store, GHashTable *models, TlSession *session)
{
    g_autoptr(sqlite3_stmt) row =
        tl_sql_query(store,
                     "SELECT model_hash, n_segments, unfamiliar, n_done, class_index, inconclusive,"
                     " probabilities FROM analyses WHERE session_id = ?"
                     " ORDER BY save_order DESC LIMIT 1",
                     TL_SQL_INT(session->id));
    if (!tl_sql_next(store, row))
        return;
    TlModelInfo *model = find_model(store, models, tl_sql_raw_text(row, 0));
    TlResult result = {
        .n_done = (size_t)sqlite3_column_int64(row, 3),
        .class_index = (size_t)sqlite3_column_int64(row, 4),
        .inconclusive = sqlite3_column_int64(row, 5) != 0,
    };
    if (model == NULL || result.class_index >= model->n_classes ||
        !read_probabilities(row, 6, model->n_classes, result.probabilities)) {
        note_damage(session, _("The stored result is damaged"));
        return;
    }
    session->model = tl_model_info_ref(model);
    session->result = result;
    session->n_segments = (size_t)sqlite3_column_int64(row, 1);
    session->unfamiliar = sqlite3_column_int64(row, 2) != 0;
}

static void read_settings(sqlite3_stmt *row, TlSession *session)
{
    g_autoptr(JsonObject) json = tl_stored_json(row, SETTINGS);
    g_autoptr(GError) error = NULL;
    session->settings = json != NULL ? tl_import_settings_from_json(json, &error) : NULL;
    if (session->settings == NULL) {
        session->settings = tl_import_settings_new();
        note_damage(session, _("The stored import settings are damaged"));
    }
}

static TlFileState read_file_state(sqlite3_stmt *row)
{
    g_autofree char *stamp = tl_stored_file_stamp(tl_sql_raw_text(row, PATH));
    if (stamp == NULL)
        return TL_FILE_MISSING;
    if (sqlite3_column_int(row, SUPERSEDED) ||
        !g_str_equal(stamp, tl_sql_raw_text(row, FILE_STAMP)))
        return TL_FILE_MODIFIED;
    return TL_FILE_IN_PLACE;
}

static TlSession *read_session(TlStore *store, GHashTable *models, sqlite3_stmt *row)
{
    TlSession *session = g_atomic_rc_box_new0(TlSession);
    const double duration_s = sqlite3_column_double(row, DURATION_S);
    *session = (TlSession){
        .id = sqlite3_column_int64(row, ID),
        .name = tl_sql_dup_text(row, NAME),
        .created_us = sqlite3_column_int64(row, CREATED_US),
        .used_us = sqlite3_column_int64(row, USED_US),
        .path = g_strdup(tl_sql_raw_text(row, PATH)),
        .fingerprint = tl_sql_dup_text(row, FINGERPRINT),
        .format = tl_sql_dup_text(row, FORMAT),
        .n_channels = (size_t)MAX(sqlite3_column_int64(row, N_CHANNELS), 0),
        .duration_s = duration_s >= 0 && duration_s < MAX_DURATION_S ? duration_s : 0,
        .synthetic = sqlite3_column_int64(row, SYNTHETIC) != 0,
        .file_state = read_file_state(row),
    };
    if (sqlite3_column_type(row, PATIENT) != SQLITE_NULL)
        session->patient = tl_sql_dup_text(row, PATIENT);
    if (sqlite3_column_type(row, RECORDED) != SQLITE_NULL)
        session->recorded = tl_sql_dup_text(row, RECORDED);
    read_settings(row, session);
    if (!tl_remarks_read(store, session))
        note_damage(session, _("Some stored annotations are damaged"));
    read_result(store, models, session);
    if (sqlite3_column_type(row, VIEW_STATE) != SQLITE_NULL &&
        (session->view_state = tl_stored_json(row, VIEW_STATE)) == NULL)
        note_damage(session, _("The stored view is damaged"));
    return session;
}

/* Ends the transaction that the caller has begun. */
static GPtrArray *read_sessions(TlStore *store, const char *sql, const TlSqlValue *values,
                                GError **error)
{
    g_autoptr(GPtrArray) sessions =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_session_unref);
    g_autoptr(GHashTable) models =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)tl_model_info_unref);
    sqlite3_stmt *row = tl_sql_prepare(store, sql, values);
    while (tl_sql_next(store, row))
        g_ptr_array_add(sessions, read_session(store, models, row));
    sqlite3_finalize(row);
    return tl_sql_end(store, error) ? g_steal_pointer(&sessions) : NULL;
}

TlSession *tl_store_get(TlStore *store, int64_t id, GError **error)
{
    tl_sql_begin_session(store, TL_SQL_READ, id);
    g_autoptr(GPtrArray) found =
        read_sessions(store, SELECT_SESSIONS("id = ?"), TL_SQL_VALUES(TL_SQL_INT(id)), error);
    return found != NULL ? tl_session_ref(g_ptr_array_index(found, 0)) : NULL;
}

GPtrArray *tl_store_list(TlStore *store, GError **error)
{
    tl_sql_begin(store, TL_SQL_READ);
    return read_sessions(store, SELECT_SESSIONS("1"), TL_SQL_VALUES(), error);
}

GPtrArray *tl_store_find_by_path(TlStore *store, const char *path, GError **error)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    tl_sql_begin(store, TL_SQL_READ);
    return read_sessions(store, SELECT_SESSIONS("path = ?"), TL_SQL_VALUES(TL_SQL_PATH(absolute)),
                         error);
}

GPtrArray *tl_store_find_by_fingerprint(TlStore *store, const char *fingerprint, GError **error)
{
    tl_sql_begin(store, TL_SQL_READ);
    return read_sessions(store, SELECT_SESSIONS("fingerprint = ?"),
                         TL_SQL_VALUES(TL_SQL_TEXT(fingerprint)), error);
}
