/* Starts, relinks, edits and erases sessions. */
#include "tl-remarks-rows.h"
#include "tl-stored.h"

static int64_t insert_session(TlStore *store, const TlRecording *recording, const char *fingerprint)
{
    g_autofree char *name = g_filename_display_basename(recording->path);
    return tl_sql_run(store,
                      "INSERT INTO sessions (name, created_us, fingerprint, format, n_channels,"
                      " duration_s, patient, synthetic, used_us, path, layout, settings)"
                      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, 0, '', '', '') RETURNING id",
                      TL_SQL_TEXT(name), TL_SQL_INT(g_get_real_time()), TL_SQL_TEXT(fingerprint),
                      TL_SQL_TEXT(recording->format), TL_SQL_INT(recording->n_channels),
                      TL_SQL_REAL(recording->duration_s), TL_SQL_TEXT(recording->patient),
                      TL_SQL_INT(recording->synthetic));
}

TlSession *tl_store_attach(TlStore *store, const TlRecording *recording, const char *fingerprint,
                           GError **error)
{
    g_autoptr(JsonObject) json = tl_import_settings_to_json(recording->settings);
    g_autofree char *settings = tl_json_to_string(json, false);
    g_autofree char *layout = tl_stored_layout(recording);
    g_autofree char *stamp = tl_stored_file_stamp(recording->path);
    g_autofree char *recorded =
        recording->start != NULL ? g_date_time_format(recording->start, "%F %T") : NULL;
    tl_sql_begin(store, TL_SQL_WRITE);
    /* The layout finds the session when the same answers were given in other words; the settings
     * find it when a later release tidies the labels that it reads. */
    int64_t id = tl_sql_run(store,
                            "SELECT id FROM sessions WHERE fingerprint = ?1 AND"
                            " (layout = ?2 OR settings = ?3) ORDER BY layout = ?2 DESC LIMIT 1",
                            TL_SQL_TEXT(fingerprint), TL_SQL_TEXT(layout), TL_SQL_TEXT(settings));
    if (id == 0)
        id = insert_session(store, recording, fingerprint);
    /* The order of use holds even if the clock is set back. */
    tl_sql_run(store,
               "UPDATE sessions SET layout = ?, settings = ?, recorded = ?,"
               " used_us = max(?, (SELECT max(used_us) + 1 FROM sessions)) WHERE id = ?",
               TL_SQL_TEXT(layout), TL_SQL_TEXT(settings), TL_SQL_TEXT(recorded),
               TL_SQL_INT(g_get_real_time()), TL_SQL_INT(id));
    tl_sql_run(store, "UPDATE sessions SET path = ?, file_stamp = ? WHERE fingerprint = ?",
               TL_SQL_PATH(recording->path), TL_SQL_TEXT(stamp), TL_SQL_TEXT(fingerprint));
    return tl_sql_end(store, error) ? tl_store_get(store, id, error) : NULL;
}

bool tl_store_rename(TlStore *store, int64_t id, const char *name, GError **error)
{
    g_autofree char *trimmed = g_strstrip(g_strdup(name));
    if (*trimmed == '\0')
        return tl_fail(error, TL_ERROR_USAGE, _("A session’s name cannot be empty"));
    tl_sql_begin_session(store, TL_SQL_WRITE, id);
    tl_sql_run(store, "UPDATE sessions SET name = ? WHERE id = ?", TL_SQL_TEXT(trimmed),
               TL_SQL_INT(id));
    return tl_sql_end(store, error);
}

bool tl_store_set_patient(TlStore *store, int64_t id, const char *patient, GError **error)
{
    g_autofree char *trimmed = g_strstrip(g_strdup(patient));
    tl_sql_begin_session(store, TL_SQL_WRITE, id);
    tl_sql_run(store, "UPDATE sessions SET patient = nullif(?, '') WHERE id = ?",
               TL_SQL_TEXT(trimmed), TL_SQL_INT(id));
    return tl_sql_end(store, error);
}

bool tl_store_delete(TlStore *store, int64_t id, GError **error)
{
    tl_sql_begin_session(store, TL_SQL_WRITE, id);
    tl_sql_run(store, "DELETE FROM sessions WHERE id = ?", TL_SQL_INT(id));
    tl_sql_run(store, "DELETE FROM models WHERE hash NOT IN (SELECT model_hash FROM analyses)");
    if (!tl_sql_end(store, error))
        return false;
    /* The rows are zeroed by now. Rebuilding the file also drops stray copies that moving rows
     * between pages left behind, and gives the space back; on a full disk it is done without. */
    sqlite3_exec(store->db, "VACUUM", NULL, NULL, NULL);
    return true;
}

bool tl_store_save_remarks(TlStore *store, TlSession *seen, const TlRemarks *remarks,
                           GError **error)
{
    TlNotesMark marks[TL_N_TEXTS];
    memcpy(marks, seen->text_marks, sizeof marks);
    tl_sql_begin_session(store, TL_SQL_WRITE, seen->id);
    tl_remarks_write(store, seen->id, seen->remarks, remarks, marks);
    if (!tl_sql_end(store, error))
        return false;
    memcpy(seen->text_marks, marks, sizeof marks);
    g_autoptr(TlRemarks) previous = seen->remarks;
    seen->remarks = tl_remarks_copy(remarks);
    return true;
}

bool tl_store_set_view_state(TlStore *store, int64_t id, JsonObject *state, GError **error)
{
    g_autofree char *text = tl_json_to_string(state, false);
    tl_sql_begin_session(store, TL_SQL_WRITE, id);
    tl_sql_run(store, "UPDATE sessions SET view_state = ? WHERE id = ?", TL_SQL_TEXT(text),
               TL_SQL_INT(id));
    return tl_sql_end(store, error);
}
