/* Reads remarks, and writes only what one editor changed, so that another's work stays. */
#include "tl-remarks-rows.h"

#include "tl-limits.h"

static const char *const state_names[TL_N_STATES] = {"components", "epochs"};

static char *read_text(TlStore *store, int64_t id, TlTextKind kind, TlNotesMark *mark)
{
    g_autoptr(sqlite3_stmt) row = tl_sql_query(
        store, "SELECT id, text FROM notes WHERE session_id = ? AND kind = ? ORDER BY id",
        TL_SQL_INT(id), TL_SQL_INT(kind));
    GString *whole = g_string_new(NULL);
    while (tl_sql_next(store, row)) {
        g_autofree char *text = tl_sql_dup_text(row, 1);
        g_string_append_printf(whole, "%s%s", whole->len > 0 && *text != '\0' ? "\n\n" : "", text);
        mark->last = sqlite3_column_int64(row, 0);
    }
    return g_string_free(whole, FALSE);
}

static bool is_time(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) == SQLITE_FLOAT &&
           sqlite3_column_double(row, column) >= 0 &&
           sqlite3_column_double(row, column) <= TL_MAX_TIME_S;
}

static bool read_annotations(TlStore *store, int64_t id, GPtrArray *annotations)
{
    g_autoptr(sqlite3_stmt) row = tl_sql_query(store,
                                               "SELECT onset_s, duration_s, text, channels,"
                                               " artefact FROM annotations WHERE session_id = ?",
                                               TL_SQL_INT(id));
    bool sound = true;
    while (tl_sql_next(store, row)) {
        if (!is_time(row, 0) || !is_time(row, 1)) {
            sound = false;
            continue;
        }
        g_auto(GStrv) channels = g_strsplit(tl_sql_raw_text(row, 3), "\n", -1);
        g_ptr_array_add(annotations,
                        tl_annotation_new(sqlite3_column_double(row, 0),
                                          sqlite3_column_double(row, 1), tl_sql_raw_text(row, 2),
                                          (const char *const *)channels,
                                          sqlite3_column_int64(row, 4) != 0));
    }
    tl_annotations_settle(annotations);
    return sound;
}

static void read_opinions(TlStore *store, int64_t id, GHashTable *opinions)
{
    g_autoptr(sqlite3_stmt) row = tl_sql_query(
        store, "SELECT finding, agrees FROM opinions WHERE session_id = ?", TL_SQL_INT(id));
    while (tl_sql_next(store, row)) {
        const TlOpinion opinion =
            sqlite3_column_int64(row, 1) != 0 ? TL_OPINION_AGREE : TL_OPINION_DISAGREE;
        g_hash_table_insert(opinions, tl_sql_dup_text(row, 0), GINT_TO_POINTER(opinion));
    }
}

static void read_state(TlStore *store, int64_t id, TlStateKind kind, TlRemarks *remarks)
{
    g_autoptr(sqlite3_stmt) row =
        tl_sql_query(store, "SELECT json FROM states WHERE session_id = ? AND name = ?",
                     TL_SQL_INT(id), TL_SQL_TEXT(state_names[kind]));
    if (tl_sql_next(store, row))
        tl_remarks_set_state(remarks, kind, tl_sql_raw_text(row, 0));
}

bool tl_remarks_read(TlStore *store, TlSession *session)
{
    TlRemarks *remarks = session->remarks = tl_remarks_new();
    for (TlTextKind kind = 0; kind < TL_N_TEXTS; kind++) {
        g_free(remarks->texts[kind]);
        remarks->texts[kind] = read_text(store, session->id, kind, &session->text_marks[kind]);
    }
    for (TlStateKind kind = 0; kind < TL_N_STATES; kind++)
        read_state(store, session->id, kind, remarks);
    read_opinions(store, session->id, remarks->opinions);
    return read_annotations(store, session->id, remarks->annotations);
}

static void write_text(TlStore *store, int64_t id, TlTextKind kind, const char *text,
                       TlNotesMark *mark)
{
    tl_sql_run(store, "DELETE FROM notes WHERE session_id = ? AND kind = ? AND id BETWEEN ? AND ?",
               TL_SQL_INT(id), TL_SQL_INT(kind), TL_SQL_INT(mark->first), TL_SQL_INT(mark->last));
    const int64_t version = tl_sql_run(
        store, "INSERT INTO notes (session_id, kind, text) VALUES (?, ?, ?) RETURNING id",
        TL_SQL_INT(id), TL_SQL_INT(kind), TL_SQL_TEXT(text));
    *mark = (TlNotesMark){version, version};
}

/* Runs `sql` for each annotation of `a` that is not in `b`. */
static void write_annotations(TlStore *store, int64_t id, const char *sql, const GPtrArray *a,
                              const GPtrArray *b)
{
    g_autoptr(GPtrArray) changed = tl_annotations_difference(a, b);
    for (guint i = 0; i < changed->len; i++) {
        const TlAnnotation *annotation = changed->pdata[i];
        g_autofree char *channels = g_strjoinv("\n", annotation->channels);
        tl_sql_run(store, sql, TL_SQL_INT(id), TL_SQL_REAL(annotation->onset_s),
                   TL_SQL_REAL(annotation->duration_s), TL_SQL_TEXT(annotation->text),
                   TL_SQL_TEXT(channels), TL_SQL_INT(annotation->artefact));
    }
}

static void write_opinions(TlStore *store, int64_t id, GHashTable *before, GHashTable *after)
{
    GHashTableIter iter;
    void *key;
    void *opinion;
    for (g_hash_table_iter_init(&iter, before); g_hash_table_iter_next(&iter, &key, NULL);)
        if (!g_hash_table_contains(after, key))
            tl_sql_run(store, "DELETE FROM opinions WHERE session_id = ? AND finding = ?",
                       TL_SQL_INT(id), TL_SQL_TEXT(key));
    for (g_hash_table_iter_init(&iter, after); g_hash_table_iter_next(&iter, &key, &opinion);)
        if (g_hash_table_lookup(before, key) != opinion)
            tl_sql_run(store,
                       "REPLACE INTO opinions (session_id, finding, agrees) VALUES (?, ?, ?)",
                       TL_SQL_INT(id), TL_SQL_TEXT(key),
                       TL_SQL_INT(GPOINTER_TO_INT(opinion) == TL_OPINION_AGREE));
}

static void write_state(TlStore *store, int64_t id, TlStateKind kind, const char *text)
{
    tl_sql_run(store, "DELETE FROM states WHERE session_id = ? AND name = ?", TL_SQL_INT(id),
               TL_SQL_TEXT(state_names[kind]));
    if (text != NULL)
        tl_sql_run(store, "INSERT INTO states (session_id, name, json) VALUES (?, ?, ?)",
                   TL_SQL_INT(id), TL_SQL_TEXT(state_names[kind]), TL_SQL_TEXT(text));
}

void tl_remarks_write(TlStore *store, int64_t session_id, const TlRemarks *before,
                      const TlRemarks *after, TlNotesMark marks[TL_N_TEXTS])
{
    for (TlTextKind kind = 0; kind < TL_N_TEXTS; kind++)
        if (!g_str_equal(before->texts[kind], after->texts[kind]))
            write_text(store, session_id, kind, after->texts[kind], &marks[kind]);
    write_annotations(store, session_id,
                      "DELETE FROM annotations WHERE"
                      " (session_id, onset_s, duration_s, text, channels, artefact)"
                      " = (?, ?, ?, ?, ?, ?)",
                      before->annotations, after->annotations);
    write_annotations(store, session_id,
                      "INSERT OR IGNORE INTO annotations"
                      " (session_id, onset_s, duration_s, text, channels, artefact)"
                      " VALUES (?, ?, ?, ?, ?, ?)",
                      after->annotations, before->annotations);
    write_opinions(store, session_id, before->opinions, after->opinions);
    for (TlStateKind kind = 0; kind < TL_N_STATES; kind++)
        if (g_strcmp0(before->states[kind], after->states[kind]) != 0)
            write_state(store, session_id, kind, after->states[kind]);
}
