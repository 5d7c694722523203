/* Opens a recording with the answers remembered for it. Files are read on other threads than the
 * library's worker, so that a long one never holds up the saving of notes. */
#include "tl-library-private.h"

typedef struct {
    char *path;
    TlImportSettings *settings;
    TlRecording *recording;
    char *fingerprint; /* taken only of a file that cannot be shown without answers */
} Opening;

static void free_opening(void *data)
{
    Opening *opening = data;
    g_free(opening->path);
    g_clear_pointer(&opening->settings, tl_import_settings_free);
    g_clear_pointer(&opening->recording, tl_recording_unref);
    g_free(opening->fingerprint);
    g_free(opening);
}

static void return_recording(GTask *task)
{
    Opening *opening = g_task_get_task_data(task);
    g_task_return_pointer(task, g_steal_pointer(&opening->recording),
                          (GDestroyNotify)tl_recording_unref);
}

/* Answers that no longer work are simply asked for again. */
static void reopen_with_answers(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    Opening *opening = data;
    TlRecording *answered = tl_recording_open_quick(opening->path, opening->settings, NULL);
    if (answered != NULL) {
        tl_recording_unref(opening->recording);
        opening->recording = answered;
    }
    return_recording(task);
}

static bool says_anything(const TlImportSettings *settings)
{
    return settings->rate_hz > 0 || settings->labels != NULL || settings->unit != NULL ||
           settings->variable != NULL || settings->annotation_files != NULL;
}

/* A file that describes itself is shown before it is fingerprinted, so what was added to it, such
 * as a file of annotations, is found by its path. */
static bool recall_answers(TlStore *store, void *task, GError **error)
{
    Opening *opening = g_task_get_task_data(task);
    const bool by_content = opening->fingerprint != NULL;
    g_autoptr(GPtrArray) found =
        by_content ? tl_store_find_by_fingerprint(store, opening->fingerprint, error)
                   : tl_store_find_by_path(store, opening->recording->path, error);
    const TlSession *last = found != NULL && found->len > 0 ? found->pdata[0] : NULL;
    if (last != NULL && says_anything(last->settings) &&
        (by_content || last->file_state == TL_FILE_IN_PLACE))
        opening->settings = tl_import_settings_copy(last->settings);
    return found != NULL;
}

/* A failure is not reported here: opening the review meets it next. */
static void on_recalled(TlLibrary *self, void *data, const GError *error)
{
    g_autoptr(GTask) task = data;
    const Opening *opening = g_task_get_task_data(task);
    if (opening->settings != NULL)
        g_task_run_in_thread(task, reopen_with_answers);
    else
        return_recording(task);
}

static void open_file(GTask *step, void *source, void *data, GCancellable *cancellable)
{
    Opening *opening = data;
    GError *error = NULL;
    opening->recording = tl_recording_open_quick(opening->path, opening->settings, &error);
    if (opening->recording != NULL && opening->recording->missing != 0 && opening->settings == NULL)
        opening->fingerprint = tl_recording_fingerprint(opening->recording, cancellable, &error);
    if (error != NULL)
        g_task_return_error(step, error);
    else
        g_task_return_boolean(step, TRUE);
}

static void on_opened(GObject *source, GAsyncResult *step, void *user_data)
{
    g_autoptr(GTask) task = user_data;
    const Opening *opening = g_task_get_task_data(task);
    GError *error = NULL;
    if (!g_task_propagate_boolean(G_TASK(step), &error))
        g_task_return_error(task, error);
    else if (opening->settings != NULL)
        return_recording(task);
    else
        tl_library_queue(g_task_get_source_object(task), recall_answers, on_recalled,
                         g_object_ref(task));
}

void tl_library_open_async(TlLibrary *self, const char *path, const TlImportSettings *settings,
                           GCancellable *cancellable, GAsyncReadyCallback callback, void *user_data)
{
    Opening *opening = g_new0(Opening, 1);
    opening->path = g_strdup(path);
    opening->settings = settings != NULL ? tl_import_settings_copy(settings) : NULL;
    GTask *task = g_task_new(self, cancellable, callback, user_data);
    g_task_set_task_data(task, opening, free_opening);
    g_autoptr(GTask) step = g_task_new(NULL, cancellable, on_opened, task);
    g_task_set_task_data(step, opening, NULL);
    g_task_run_in_thread(step, open_file);
}

TlRecording *tl_library_open_finish(TlLibrary *self, GAsyncResult *result, GError **error)
{
    return g_task_propagate_pointer(G_TASK(result), error);
}
