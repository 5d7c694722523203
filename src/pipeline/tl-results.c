/* Walks a folder, analyses what it can, and flattens the results into lines. */
#include "tl-results.h"

#include "tl-analysis-export.h"
#include "tl-csv.h"
#include "tl-output-file.h"

JsonObject *tl_results_new(void)
{
    JsonObject *results = json_object_new();
    tl_json_add_array(results, "results");
    tl_json_add_array(results, "failed");
    return results;
}

void tl_results_add(JsonObject *results, const char *file, const TlAnalysis *analysis,
                    const TlExplanation *explanation, const TlRecording *recording)
{
    JsonObject *item = tl_analysis_to_json(analysis, explanation, recording);
    tl_json_set_string(item, "file", file);
    json_array_add_object_element(json_object_get_array_member(results, "results"), item);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Paths relative to `root`. Links to folders are not followed, as they can form a loop. */
static bool list_files(const char *root, const char *relative, GPtrArray *files, GError **error)
{
    g_autofree char *path = g_build_filename(root, relative, NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, error);
    for (const char *name; folder != NULL && (name = g_dir_read_name(folder)) != NULL;) {
        g_autofree char *whole = g_build_filename(path, name, NULL);
        g_autofree char *child = g_build_filename(relative, name, NULL);
        if (*name == '.')
            continue;
        if (!g_file_test(whole, G_FILE_TEST_IS_DIR) || g_file_test(whole, G_FILE_TEST_IS_SYMLINK) ||
            !list_files(root, child, files, NULL))
            g_ptr_array_add(files, g_steal_pointer(&child));
    }
    return folder != NULL;
}

static TlRecording *open_whole(const char *path, const TlImportSettings *import, GError **error)
{
    const uint32_t needed = TL_MISSING_RATE | TL_MISSING_VARIABLE;
    g_autoptr(TlRecording) recording = tl_recording_open(path, NULL, error);
    if (recording != NULL && recording->missing != 0 && import != NULL) {
        tl_recording_unref(recording);
        recording = tl_recording_open(path, import, error);
    }
    return recording != NULL && tl_recording_require(recording, needed, error)
               ? g_steal_pointer(&recording)
               : NULL;
}

static bool analyse(JsonObject *results, const char *file, const TlRecording *recording,
                    const TlResultsJob *job, const TlProgress *progress, GError **error)
{
    TlRun run = {.n_threads = job->n_threads,
                 .progress.cancellable = progress != NULL ? progress->cancellable : NULL};
    g_autoptr(TlAnalysis) analysis =
        tl_analysis_prepare(recording, job->model, &run.progress, error);
    if (analysis == NULL || !tl_analysis_run(analysis, recording, job->model, &run, error))
        return false;
    TlExplanation *explanation = NULL;
    if (job->method != NULL) {
        explanation = tl_analysis_explanation(analysis, job->method,
                                              tl_analysis_result(analysis).class_index);
        run.explanations = &explanation;
        run.n_explanations = 1;
        if (!tl_analysis_run(analysis, recording, job->model, &run, error))
            return false;
    }
    tl_results_add(results, file, analysis, explanation, recording);
    return true;
}

static void add_file(JsonObject *results, const char *path, const char *file, bool in_folder,
                     const TlResultsJob *job, const TlProgress *progress)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(TlRecording) recording = open_whole(path, job->import, &cause);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *header = recording != NULL ? g_path_get_basename(recording->path) : NULL;
    if (recording != NULL && ((in_folder && !g_str_equal(name, header)) ||
                              analyse(results, file, recording, job, progress, &cause)))
        return;
    JsonObject *failure = tl_json_append_object(json_object_get_array_member(results, "failed"));
    tl_json_set_string(failure, "file", file);
    tl_json_set_string(failure, "reason", cause->message);
}

JsonObject *tl_results_compute(const char *path, const TlResultsJob *job,
                               const TlProgress *progress, GError **error)
{
    const bool in_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    if (!in_folder)
        g_ptr_array_add(files, g_path_get_basename(path));
    else if (!list_files(path, "", files, error))
        return NULL;
    g_ptr_array_sort(files, compare_names);
    g_autoptr(JsonObject) results = tl_results_new();
    for (guint i = 0; i < files->len; i++) {
        g_autofree char *whole = g_build_filename(path, in_folder ? files->pdata[i] : NULL, NULL);
        add_file(results, whole, files->pdata[i], in_folder, job, progress);
        if (!tl_progress_step(progress, (i + 1.0) / files->len, _("Analyzing"), error))
            return NULL;
    }
    if (tl_json_length(json_object_get_array_member(results, "results")) > 0)
        return g_steal_pointer(&results);
    const char *reason = tl_json_get_string(
        tl_json_object_at(json_object_get_array_member(results, "failed"), 0), "reason", "", NULL);
    if (!in_folder)
        return tl_fail_null(error, TL_ERROR_MISMATCH, "%s", reason);
    return tl_fail_null(error, TL_ERROR_MISMATCH,
                        _("%s holds no recording that this model can analyze. %s"), path, reason);
}

static void append_text(GString *table, const char *text)
{
    tl_csv_append_text(table, text);
    g_string_append_c(table, ',');
}

static void append_joined(GString *table, JsonObject *object, const char *key)
{
    g_auto(GStrv) texts = tl_json_dup_strings(object, key, NULL);
    g_autofree char *text = texts != NULL ? g_strjoinv(" ", texts) : g_strdup("");
    append_text(table, text);
}

static void append_result(GString *table, JsonObject *item)
{
    static const char *const texts[] = {"file", "model", "model_hash", "label"};
    static const char *const flags[] = {"inconclusive", "unfamiliar"};
    static const char *const lists[] = {"segments", "left_out"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        append_text(table, tl_json_get_string(item, texts[i], "", NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        append_text(table, tl_json_get_boolean(item, flags[i], false, NULL) ? "yes" : "no");
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_string_append_printf(table, "%zu,",
                               tl_json_length(tl_json_get_array(item, lists[i], NULL)));
    JsonArray *probabilities = tl_json_get_array(item, "probabilities", NULL);
    for (guint i = 0; i < tl_json_length(probabilities); i++) {
        if (!json_array_get_null_element(probabilities, i))
            tl_csv_append_number(table, json_array_get_double_element(probabilities, i));
        g_string_append_c(table, ',');
    }
    append_joined(table, tl_json_get_object(item, "evidence", NULL), "sentences");
    append_joined(table, item, "warnings");
    g_string_append_c(table, '\n');
}

char *tl_results_to_csv(JsonObject *results)
{
    JsonArray *items = json_object_get_array_member(results, "results");
    JsonArray *failed = json_object_get_array_member(results, "failed");
    g_auto(GStrv) classes = tl_json_dup_strings(tl_json_object_at(items, 0), "classes", NULL);
    GString *table =
        g_string_new("file,model,model_hash,label,inconclusive,unfamiliar,segments,left_out,");
    for (size_t i = 0; classes != NULL && classes[i] != NULL; i++) {
        g_autofree char *heading = g_strconcat("p_", classes[i], NULL);
        append_text(table, heading);
    }
    g_string_append(table, "evidence,warnings,error\n");
    for (size_t i = 0; i < tl_json_length(items); i++)
        append_result(table, tl_json_object_at(items, i));
    const size_t n_blank = 9 + (classes != NULL ? g_strv_length(classes) : 0);
    for (size_t i = 0; i < tl_json_length(failed); i++) {
        JsonObject *failure = tl_json_object_at(failed, i);
        append_text(table, tl_json_get_string(failure, "file", "", NULL));
        for (size_t k = 0; k < n_blank; k++)
            g_string_append_c(table, ',');
        tl_csv_append_text(table, tl_json_get_string(failure, "reason", "", NULL));
        g_string_append_c(table, '\n');
    }
    return g_string_free(table, FALSE);
}

/* An earlier table of results can pass for a recording, as its columns hold numbers. */
static bool holds_recording(const char *path)
{
    char start[64] = "";
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GFileInputStream) stream =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_file_read(file, NULL, NULL) : NULL;
    if (stream == NULL ||
        g_input_stream_read(G_INPUT_STREAM(stream), start, sizeof start - 1, NULL, NULL) <= 0 ||
        strstr(start, "file,model,model_hash,") != NULL || *start == '{')
        return false;
    g_autoptr(TlRecording) recording = tl_recording_open_quick(path, NULL, NULL);
    return recording != NULL;
}

bool tl_results_write(JsonObject *results, const char *path, GError **error)
{
    if (holds_recording(path))
        return tl_fail(error, TL_ERROR_USAGE,
                       _("%s is a recording, which is never written. Choose another name."), path);
    g_autofree char *lower = g_ascii_strdown(path, -1);
    const bool json = g_str_has_suffix(lower, ".json");
    g_autofree char *body = json ? tl_json_to_string(results, true) : tl_results_to_csv(results);
    g_autofree char *text = g_strconcat(json ? "" : TL_CSV_BYTE_ORDER_MARK, body, NULL);
    return tl_write_file(path, text, strlen(text), error);
}
