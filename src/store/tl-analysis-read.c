/* Rebuilds analyses from their rows, leaving out what is damaged. */
#include "tl-model-methods.h"
#include "tl-store-analysis.h"
#include "tl-stored.h"

/* From a row of segment, crc and data; NULL unless they agree. */
static GBytes *read_segment(sqlite3_stmt *row, size_t n_segments, size_t *segment)
{
    *segment = (size_t)sqlite3_column_int64(row, 0);
    const void *data = sqlite3_column_blob(row, 2);
    const size_t size = (size_t)sqlite3_column_bytes(row, 2);
    if (sqlite3_column_type(row, 0) != SQLITE_INTEGER || *segment >= n_segments || size == 0 ||
        sqlite3_column_int64(row, 1) != tl_stored_crc(*segment, data, size))
        return NULL;
    return g_bytes_new(data, size);
}

/* This and the next two return whether every row was sound. */
static bool read_logits(TlStore *store, int64_t id, TlAnalysis *analysis)
{
    const size_t n_classes = analysis->model->n_classes;
    g_autoptr(sqlite3_stmt) row = tl_sql_query(
        store, "SELECT segment, crc, data FROM logits WHERE analysis_id = ?", TL_SQL_INT(id));
    bool sound = true;
    while (tl_sql_next(store, row)) {
        size_t segment;
        g_autoptr(GBytes) bytes = read_segment(row, analysis->plan->n_segments, &segment);
        if (bytes == NULL || g_bytes_get_size(bytes) != n_classes * sizeof(float) ||
            tl_analysis_logits(analysis, segment) != NULL) {
            sound = false;
            continue;
        }
        float logits[TL_MAX_CLASSES];
        tl_stored_copy_little_endian(logits, g_bytes_get_data(bytes, NULL), n_classes,
                                     sizeof(float));
        tl_analysis_set_logits(analysis, segment, logits);
    }
    return sound;
}

static bool read_attributions(TlStore *store, int64_t id, const TlAxes *axes,
                              TlExplanation *explanation)
{
    g_autoptr(sqlite3_stmt) row =
        tl_sql_query(store, "SELECT segment, crc, data FROM attributions WHERE explanation_id = ?",
                     TL_SQL_INT(id));
    bool sound = true;
    while (tl_sql_next(store, row)) {
        size_t segment;
        g_autoptr(GBytes) bytes = read_segment(row, explanation->n_segments, &segment);
        TlAttribution *attribution = NULL;
        if (bytes != NULL && tl_explanation_get(explanation, segment) == NULL)
            attribution = tl_attribution_load(bytes, axes, NULL);
        if (attribution != NULL)
            tl_explanation_set(explanation, segment, attribution);
        else
            sound = false;
    }
    return sound;
}

static bool copy_text(sqlite3_stmt *row, int column, char *to, size_t size)
{
    const char *text = tl_sql_raw_text(row, column);
    return g_utf8_validate(text, -1, NULL) && g_strlcpy(to, text, size) < size;
}

/* Adds it, still empty, from a row of id, method, layer, rules and class; NULL if damaged. */
static TlExplanation *read_explanation(sqlite3_stmt *row, TlAnalysis *analysis)
{
    TlMethod method;
    const size_t class_index = (size_t)sqlite3_column_int64(row, 4);
    if (class_index >= analysis->model->n_classes ||
        !tl_method_init(&method, tl_sql_raw_text(row, 1), NULL, NULL, NULL) ||
        !copy_text(row, 2, method.layer, sizeof method.layer))
        return NULL;
    const char *mark = tl_recipe_start_mark(analysis->model->recipe, method.kind);
    if (mark == NULL && !copy_text(row, 3, method.rules, sizeof method.rules))
        return NULL;
    return mark == NULL || g_str_equal(mark, tl_sql_raw_text(row, 3))
               ? tl_analysis_explanation(analysis, &method, class_index)
               : tl_analysis_explanation_from_zero(analysis, &method, class_index);
}

static bool read_explanations(TlStore *store, int64_t id, TlAnalysis *analysis)
{
    g_autoptr(sqlite3_stmt) row =
        tl_sql_query(store,
                     "SELECT id, method, layer, rules, class_index FROM explanations"
                     " WHERE analysis_id = ? ORDER BY id",
                     TL_SQL_INT(id));
    bool sound = true;
    while (tl_sql_next(store, row)) {
        TlExplanation *explanation = read_explanation(row, analysis);
        if (explanation == NULL || !read_attributions(store, sqlite3_column_int64(row, 0),
                                                      &analysis->model->recipe->axes, explanation))
            sound = false;
    }
    return sound;
}

/* From a row of id, model_hash, plan, plan_digest and the recording's n_channels. */
static TlAnalysis *read_empty_analysis(TlStore *store, sqlite3_stmt *row)
{
    g_autoptr(TlModelInfo) model = tl_stored_model(store, tl_sql_raw_text(row, 1));
    g_autoptr(JsonObject) json = tl_stored_json(row, 2);
    if (model == NULL || json == NULL)
        return NULL;
    const TlRecipe *recipe = model->recipe;
    g_autoptr(GError) error = NULL;
    g_autoptr(TlSegmentPlan) plan = tl_segment_plan_from_json(json, recipe, &error);
    if (plan == NULL)
        return NULL;

    for (size_t c = 0; c < recipe->n_sources; c++)
        if (plan->channels[c] >= (size_t)sqlite3_column_int64(row, 4))
            return NULL;
    g_autofree char *digest = tl_stored_plan_digest(plan, recipe);
    if (!g_str_equal(digest, tl_sql_raw_text(row, 3)))
        return NULL;
    return tl_analysis_new(model, g_steal_pointer(&plan));
}

static TlAnalysis *read_analysis(TlStore *store, sqlite3_stmt *row, GPtrArray *warnings)
{
    const int64_t id = sqlite3_column_int64(row, 0);
    TlAnalysis *analysis = read_empty_analysis(store, row);
    if (analysis != NULL) {
        const bool logits_sound = read_logits(store, id, analysis);
        if (read_explanations(store, id, analysis) && logits_sound)
            return analysis;
    }
    if (store->failure != NULL)
        return analysis;
    g_hash_table_add(store->damaged, g_memdup2(&id, sizeof id));
    g_ptr_array_add(warnings,
                    analysis == NULL
                        ? g_strdup(_("A saved analysis is damaged and was left out. Analyze the "
                                     "recording again to replace it."))
                        : g_strdup_printf(_("Some saved results of “%s” are damaged and were left "
                                            "out. Analyze the recording again to replace them."),
                                          analysis->model->title));
    return analysis;
}

GPtrArray *tl_store_load_analyses(TlStore *store, int64_t session_id, GPtrArray *warnings,
                                  GError **error)
{
    g_autoptr(GPtrArray) analyses =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_analysis_unref);
    tl_sql_begin_session(store, TL_SQL_READ, session_id);
    sqlite3_stmt *row = tl_sql_query(store,
                                     "SELECT a.id, model_hash, plan, plan_digest, n_channels"
                                     " FROM analyses a JOIN sessions s ON s.id = session_id"
                                     " WHERE session_id = ? ORDER BY save_order DESC",
                                     TL_SQL_INT(session_id));
    while (tl_sql_next(store, row)) {
        TlAnalysis *analysis = read_analysis(store, row, warnings);
        if (analysis != NULL)
            g_ptr_array_add(analyses, analysis);
    }
    sqlite3_finalize(row);
    return tl_sql_end(store, error) ? g_steal_pointer(&analyses) : NULL;
}
