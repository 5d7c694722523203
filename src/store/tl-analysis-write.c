/* Saves the parts of an analysis that the database does not have yet. */
#include "tl-model-methods.h"
#include "tl-store-analysis.h"
#include "tl-stored.h"

static char *take_json_text(JsonObject *json)
{
    char *text = tl_json_to_string(json, false);
    json_object_unref(json);
    return text;
}

static void save_model(TlStore *store, const TlModelInfo *model)
{
    g_autofree char *info = take_json_text(tl_model_info_to_json(model));
    tl_sql_run(store,
               "INSERT INTO models (hash, info) VALUES (?1, ?2)"
               " ON CONFLICT (hash) DO UPDATE SET info = ?2 WHERE info IS NOT ?2",
               TL_SQL_TEXT(model->hash), TL_SQL_TEXT(info));
}

static int64_t find_or_insert_analysis(TlStore *store, int64_t session_id,
                                       const TlAnalysis *analysis)
{
    const TlSegmentPlan *plan = analysis->plan;
    const TlModelInfo *model = analysis->model;
    g_autofree char *digest = tl_stored_plan_digest(plan, model->recipe);
    const int64_t id = tl_sql_run(
        store,
        "SELECT id FROM analyses WHERE session_id = ? AND model_hash = ? AND plan_digest = ?",
        TL_SQL_INT(session_id), TL_SQL_TEXT(model->hash), TL_SQL_TEXT(digest));
    if (id != 0 && !g_hash_table_contains(store->damaged, &id))
        return id;
    tl_sql_run(store, "DELETE FROM analyses WHERE id = ?", TL_SQL_INT(id));
    g_autofree char *text = take_json_text(tl_segment_plan_to_json(plan, model->recipe));
    return tl_sql_run(store,
                      "INSERT INTO analyses (session_id, model_hash, plan_digest, created_us,"
                      " n_segments, unfamiliar, plan) VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id",
                      TL_SQL_INT(session_id), TL_SQL_TEXT(model->hash), TL_SQL_TEXT(digest),
                      TL_SQL_INT(g_get_real_time()), TL_SQL_INT(plan->n_segments),
                      TL_SQL_INT(plan->unfamiliar), TL_SQL_TEXT(text));
}

static void save_result(TlStore *store, int64_t session_id, int64_t id, const TlResult *result,
                        size_t n_classes)
{
    uint8_t probabilities[sizeof result->probabilities];
    tl_stored_copy_little_endian(probabilities, result->probabilities, n_classes, sizeof(double));
    /* A second run that has not come as far as the first leaves the first one's result. */
    tl_sql_run(store,
               "UPDATE analyses SET n_done = ?1, class_index = ?2, inconclusive = ?3,"
               " probabilities = ?4 WHERE id = ?5 AND n_done <= ?1",
               TL_SQL_INT(result->n_done), TL_SQL_INT(result->class_index),
               TL_SQL_INT(result->inconclusive),
               TL_SQL_BLOB(probabilities, n_classes * sizeof(double)), TL_SQL_INT(id));
    tl_sql_run(store,
               "UPDATE analyses SET save_order = 1 + (SELECT max(save_order) FROM analyses"
               " WHERE session_id = ?) WHERE id = ?",
               TL_SQL_INT(session_id), TL_SQL_INT(id));
}

/* For each segment, whether `sql` gives a row for it. */
static bool *list_stored(TlStore *store, const char *sql, int64_t owner_id, size_t n_segments)
{
    bool *stored = g_new0(bool, n_segments);
    g_autoptr(sqlite3_stmt) row = tl_sql_query(store, sql, TL_SQL_INT(owner_id));
    while (tl_sql_next(store, row)) {
        const size_t segment = (size_t)sqlite3_column_int64(row, 0);
        if (segment < n_segments)
            stored[segment] = true;
    }
    return stored;
}

static void insert_segment(TlStore *store, const char *sql, int64_t owner_id, size_t segment,
                           const void *data, size_t size)
{
    tl_sql_run(store, sql, TL_SQL_INT(owner_id), TL_SQL_INT(segment),
               TL_SQL_INT(tl_stored_crc(segment, data, size)), TL_SQL_BLOB(data, size));
}

static void save_logits(TlStore *store, int64_t id, const TlAnalysis *analysis)
{
    const size_t n_classes = analysis->model->n_classes;
    g_autofree bool *stored = list_stored(store, "SELECT segment FROM logits WHERE analysis_id = ?",
                                          id, analysis->plan->n_segments);
    for (size_t s = 0; s < analysis->plan->n_segments; s++) {
        const float *logits = tl_analysis_logits(analysis, s);
        if (logits == NULL || stored[s])
            continue;
        uint8_t data[TL_MAX_CLASSES * sizeof(float)];
        tl_stored_copy_little_endian(data, logits, n_classes, sizeof(float));
        insert_segment(store,
                       "INSERT INTO logits (analysis_id, segment, crc, data) VALUES (?, ?, ?, ?)",
                       id, s, data, n_classes * sizeof(float));
    }
}

static int64_t find_or_insert_explanation(TlStore *store, int64_t analysis_id,
                                          const TlExplanation *explanation, const TlRecipe *recipe)
{
    const TlMethod *method = &explanation->method;
    const char *mark = explanation->from_zero ? NULL : tl_recipe_start_mark(recipe, method->kind);
    return tl_sql_run(store,
                      "INSERT INTO explanations (analysis_id, method, layer, rules, class_index)"
                      " VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET method = method"
                      " RETURNING id",
                      TL_SQL_INT(analysis_id), TL_SQL_TEXT(tl_method_name(method->kind)),
                      TL_SQL_TEXT(method->layer), TL_SQL_TEXT(mark != NULL ? mark : method->rules),
                      TL_SQL_INT(explanation->class_index));
}

static void save_explanation(TlStore *store, int64_t analysis_id, const TlExplanation *explanation,
                             const TlRecipe *recipe)
{
    const int64_t id = find_or_insert_explanation(store, analysis_id, explanation, recipe);
    g_autofree bool *stored =
        list_stored(store, "SELECT segment FROM attributions WHERE explanation_id = ?", id,
                    explanation->n_segments);
    for (size_t s = 0; s < explanation->n_segments && store->failure == NULL; s++) {
        const TlAttribution *attribution = tl_explanation_get(explanation, s);
        if (attribution == NULL || stored[s])
            continue;
        g_autoptr(GBytes) bytes = tl_attribution_save(attribution, &recipe->axes);
        insert_segment(
            store,
            "INSERT INTO attributions (explanation_id, segment, crc, data) VALUES (?, ?, ?, ?)", id,
            s, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    }
}

bool tl_store_save_analysis(TlStore *store, int64_t session_id, const TlAnalysis *analysis,
                            GError **error)
{
    /* Taken first, so that it counts no segment that a worker finishes too late to be written. */
    const TlResult result = tl_analysis_result(analysis);
    if (result.n_done == 0)
        return true;
    tl_sql_begin_session(store, TL_SQL_WRITE, session_id);
    save_model(store, analysis->model);
    const int64_t id = find_or_insert_analysis(store, session_id, analysis);
    save_result(store, session_id, id, &result, analysis->model->n_classes);
    save_logits(store, id, analysis);
    g_autoptr(GPtrArray) explanations = tl_analysis_list_explanations(analysis);
    for (guint i = 0; i < explanations->len; i++)
        if (tl_explanation_n_done(explanations->pdata[i]) > 0)
            save_explanation(store, id, explanations->pdata[i], analysis->model->recipe);
    return tl_sql_end(store, error);
}
