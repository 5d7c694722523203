/* Copies sessions between stores. Everything is read as on opening, so checked, and written anew.
 */
#include "tl-session-file.h"

#include "tl-file.h"
#include "tl-input-file.h"
#include "tl-output-file.h"
#include "tl-schema.h"
#include "tl-store-analysis.h"
#include "tl-stored.h"

#define MAX_FILE_BYTES (1 << 30)
#define MAX_SALVAGED_ID 1000000

/* A session with all that belongs to it. */
typedef struct {
    TlSession *session;
    char *layout;
    char *stamp;
    GPtrArray *analyses;
    GPtrArray *warnings;
} Parcel;

static void clear_parcel(Parcel *parcel)
{
    g_clear_pointer(&parcel->session, tl_session_unref);
    g_free(parcel->layout);
    g_free(parcel->stamp);
    g_clear_pointer(&parcel->analyses, g_ptr_array_unref);
    g_clear_pointer(&parcel->warnings, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parcel, clear_parcel)

/* If it fails with `layout` set, only the analyses are lacking. */
static bool pack(TlStore *store, int64_t id, Parcel *parcel, GError **error)
{
    parcel->session = tl_store_get(store, id, error);
    if (parcel->session == NULL)
        return false;
    tl_sql_begin_session(store, TL_SQL_READ, id);
    sqlite3_stmt *row =
        tl_sql_query(store, "SELECT layout, file_stamp FROM sessions WHERE id = ?", TL_SQL_INT(id));
    if (tl_sql_next(store, row)) {
        parcel->layout = tl_sql_dup_text(row, 0);
        parcel->stamp = tl_sql_dup_text(row, 1);
    }
    sqlite3_finalize(row);
    if (!tl_sql_end(store, error))
        return false;
    parcel->warnings = g_ptr_array_new_with_free_func(g_free);
    parcel->analyses = tl_store_load_analyses(store, id, parcel->warnings, error);
    return parcel->analyses != NULL;
}

/* An attached file of annotations that is not on this computer would keep the recording shut. */
static char *word_settings(const TlImportSettings *settings)
{
    g_autoptr(GPtrArray) present = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (char **path = settings->annotation_files; path != NULL && *path != NULL; path++)
        if (g_file_test(*path, G_FILE_TEST_EXISTS))
            g_ptr_array_add(present, *path);
    TlImportSettings usable = *settings;
    usable.annotation_files = present->len > 0 ? (GStrv)present->pdata : NULL;
    g_autoptr(JsonObject) json = tl_import_settings_to_json(&usable);
    return tl_json_to_string(json, false);
}

/* `wanted_id` is 0 for the next free one. */
static int64_t find_or_insert(TlStore *store, const Parcel *parcel, int64_t wanted_id)
{
    const TlSession *session = parcel->session;
    const int64_t id = tl_sql_run(store,
                                  "UPDATE sessions SET patient = coalesce(patient, ?)"
                                  " WHERE fingerprint = ? AND layout = ? RETURNING id",
                                  TL_SQL_TEXT(session->patient), TL_SQL_TEXT(session->fingerprint),
                                  TL_SQL_TEXT(parcel->layout));
    if (id != 0)
        return id;
    g_autofree char *settings = word_settings(session->settings);
    g_autofree char *view =
        session->view_state != NULL ? tl_json_to_string(session->view_state, false) : NULL;
    return tl_sql_run(
        store,
        "INSERT INTO sessions (id, name, created_us, used_us, path, file_stamp, fingerprint,"
        " layout, settings, format, n_channels, duration_s, patient, synthetic, view_state,"
        " recorded) VALUES (nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING "
        "id",
        TL_SQL_INT(wanted_id), TL_SQL_TEXT(session->name), TL_SQL_INT(session->created_us),
        TL_SQL_INT(MIN(session->used_us, g_get_real_time())),
        TL_SQL_PATH(*session->path != '\0' ? session->path : "?"), TL_SQL_TEXT(parcel->stamp),
        TL_SQL_TEXT(session->fingerprint), TL_SQL_TEXT(parcel->layout), TL_SQL_TEXT(settings),
        TL_SQL_TEXT(session->format), TL_SQL_INT(session->n_channels),
        TL_SQL_REAL(session->duration_s), TL_SQL_TEXT(session->patient),
        TL_SQL_INT(session->synthetic), TL_SQL_TEXT(view), TL_SQL_TEXT(session->recorded));
}

static bool merge_remarks(TlStore *store, int64_t id, const TlRemarks *added, GError **error)
{
    g_autoptr(TlSession) seen = tl_store_get(store, id, error);
    if (seen == NULL)
        return false;
    g_autoptr(TlRemarks) merged = tl_remarks_merge(seen->remarks, added);
    return tl_store_save_remarks(store, seen, merged, error);
}

/* Each step can be done again, so one that fails half-way is completed by another try. */
static TlSession *unpack(TlStore *store, const Parcel *parcel, int64_t wanted_id, GError **error)
{
    tl_sql_begin(store, TL_SQL_WRITE);
    const int64_t id = find_or_insert(store, parcel, wanted_id);
    if (!tl_sql_end(store, error) || !merge_remarks(store, id, parcel->session->remarks, error))
        return NULL;
    for (guint i = parcel->analyses != NULL ? parcel->analyses->len : 0; i-- > 0;)
        if (!tl_store_save_analysis(store, id, parcel->analyses->pdata[i], error))
            return NULL;
    return tl_store_get(store, id, error);
}

bool tl_store_export(TlStore *store, int64_t id, const char *path, GError **error)
{
    g_auto(Parcel) parcel = {0};
    if (!pack(store, id, &parcel, error))
        return false;
    if (tl_path_is_same_file(path, parcel.session->path) || tl_path_is_same_file(path, store->path))
        return tl_fail(error, TL_ERROR_USAGE,
                       _("%s is the recording or the library itself. Choose another name."), path);
    g_autoptr(TlStore) file = tl_store_open_in_memory(NULL, path, error);
    g_autoptr(TlSession) copy = file != NULL ? unpack(file, &parcel, 0, error) : NULL;
    if (copy == NULL)
        return false;
    sqlite3_int64 size = 0;
    uint8_t *bytes = sqlite3_serialize(file->db, "main", &size, 0);
    const bool written = bytes != NULL && size <= MAX_FILE_BYTES
                             ? tl_write_file(path, bytes, (size_t)size, error)
                             : tl_fail(error, TL_ERROR_LIMIT,
                                       _("%s: the session is larger than the limit of %d MiB"),
                                       path, MAX_FILE_BYTES >> 20);
    sqlite3_free(bytes);
    return written;
}

static TlStore *open_file(TlStore *store, const char *path, GError **error)
{
    /* Reading it here would also drop the locks that SQLite holds on it. */
    if (tl_path_is_same_file(path, store->path))
        return tl_fail_null(error, TL_ERROR_USAGE, _("%s is the library itself"), path);
    g_autoptr(GBytes) bytes = tl_read_file(path, MAX_FILE_BYTES, error);
    return bytes != NULL ? tl_store_open_in_memory(bytes, path, error) : NULL;
}

static bool pack_sound(TlStore *file, int64_t id, Parcel *parcel, GError **error)
{
    return pack(file, id, parcel, error) &&
           ((parcel->session->damage == NULL && parcel->warnings->len == 0) ||
            tl_fail(error, TL_ERROR_DAMAGED, _("%s: the session in it is damaged"), file->path));
}

GPtrArray *tl_store_import(TlStore *store, const char *path, GError **error)
{
    g_autoptr(TlStore) file = open_file(store, path, error);
    g_autoptr(GPtrArray) found = file != NULL ? tl_store_list(file, error) : NULL;
    if (found == NULL)
        return NULL;
    if (found->len == 0)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: holds no session"), path);
    g_autoptr(GPtrArray) imported =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_session_unref);
    for (guint i = 0; i < found->len; i++) {
        g_auto(Parcel) parcel = {0};
        TlSession *session = pack_sound(file, ((TlSession *)found->pdata[i])->id, &parcel, error)
                                 ? unpack(store, &parcel, 0, error)
                                 : NULL;
        if (session == NULL)
            return NULL;
        g_ptr_array_add(imported, session);
    }
    return g_steal_pointer(&imported);
}

/* Ids are tried one by one, since a scan would end at the first bad page. They are kept, so that
 * windows that have a session open go on saving to it. */
size_t tl_store_salvage(TlStore *store, const char *damaged_path)
{
    g_autoptr(TlStore) damaged = tl_store_open(damaged_path, NULL);
    if (damaged == NULL)
        return 0;
    tl_sql_begin(damaged, TL_SQL_READ);
    const int64_t last_id = tl_sql_run(damaged, "SELECT max(id) FROM sessions");
    g_autoptr(GError) error = NULL;
    tl_sql_end(damaged, &error);
    size_t count = 0;
    for (int64_t id = 1; id <= MIN(last_id, MAX_SALVAGED_ID); id++) {
        g_auto(Parcel) parcel = {0};
        pack(damaged, id, &parcel, NULL);
        g_autoptr(TlSession) copy = parcel.layout != NULL ? unpack(store, &parcel, id, NULL) : NULL;
        count += copy != NULL;
    }
    return count;
}
