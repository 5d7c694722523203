/* Finds a recording's session and loads it, off the main loop. */
#include "tl-library-private.h"
#include "tl-review-private.h"
#include "tl-store-analysis.h"

typedef struct {
    TlLibrary *library;
    TlRecording *recording;
    char *fingerprint;
    TlSession *session;
    GPtrArray *analyses;
    GPtrArray *warnings;
} Loading;

static void free_loading(void *data)
{
    Loading *loading = data;
    g_object_unref(loading->library);
    tl_recording_unref(loading->recording);
    g_free(loading->fingerprint);
    g_clear_pointer(&loading->session, tl_session_unref);
    g_clear_pointer(&loading->analyses, g_ptr_array_unref);
    g_ptr_array_unref(loading->warnings);
    g_free(loading);
}

/* Someone who expects to find earlier work at this path is told why it is not shown. */
static const char *explain_new_session(const TlSession *session, const GPtrArray *earlier)
{
    const TlSession *last = earlier->len > 0 ? earlier->pdata[0] : NULL;
    if (last == NULL || last->id == session->id)
        return NULL;
    if (!g_str_equal(last->fingerprint, session->fingerprint))
        return _("This file has changed since it was last opened. The earlier results and notes "
                 "belong to its old content and stay in the library as a separate session.");
    if (session->id > last->id && session->model == NULL)
        return _("This file was last opened with other import settings. The earlier results and "
                 "notes stay in the library as a separate session.");
    return NULL;
}

static bool load_session(TlStore *store, void *task, GError **error)
{
    Loading *loading = g_task_get_task_data(task);
    g_clear_pointer(&loading->session, tl_session_unref);
    g_ptr_array_set_size(loading->warnings, 0);
    g_autoptr(GPtrArray) earlier = tl_store_find_by_path(store, loading->recording->path, error);
    if (earlier == NULL)
        return false;
    loading->session = tl_store_attach(store, loading->recording, loading->fingerprint, error);
    if (loading->session == NULL)
        return false;
    const char *explanation = explain_new_session(loading->session, earlier);
    if (explanation != NULL)
        g_ptr_array_add(loading->warnings, g_strdup(explanation));
    if (loading->session->damage != NULL)
        g_ptr_array_add(loading->warnings, g_strdup(loading->session->damage));
    loading->analyses =
        tl_store_load_analyses(store, loading->session->id, loading->warnings, error);
    return loading->analyses != NULL;
}

static void on_loaded(TlLibrary *library, void *data, const GError *error)
{
    g_autoptr(GTask) task = data;
    const Loading *loading = g_task_get_task_data(task);
    if (error != NULL) {
        g_task_return_error(task, g_error_copy(error));
        return;
    }
    tl_library_emit_changed(library);
    g_task_return_pointer(
        task, tl_review_new(library, loading->session, loading->analyses, loading->warnings),
        g_object_unref);
}

static void take_fingerprint(GTask *step, void *source, void *recording, GCancellable *cancellable)
{
    GError *error = NULL;
    char *fingerprint = tl_recording_fingerprint(recording, cancellable, &error);
    if (fingerprint != NULL)
        g_task_return_pointer(step, fingerprint, g_free);
    else
        g_task_return_error(step, error);
}

static void on_fingerprinted(GObject *source, GAsyncResult *step, void *user_data)
{
    g_autoptr(GTask) task = user_data;
    Loading *loading = g_task_get_task_data(task);
    GError *error = NULL;
    loading->fingerprint = g_task_propagate_pointer(G_TASK(step), &error);
    if (loading->fingerprint == NULL) {
        g_task_return_error(task, error);
        return;
    }
    /* The same session may have been closed a moment ago, with changes still waiting. */
    tl_library_hurry(loading->library);
    tl_library_queue(loading->library, load_session, on_loaded, g_object_ref(task));
}

void tl_review_open_async(TlLibrary *library, TlRecording *recording, GCancellable *cancellable,
                          GAsyncReadyCallback callback, void *user_data)
{
    Loading *loading = g_new0(Loading, 1);
    loading->library = g_object_ref(library);
    loading->recording = tl_recording_ref(recording);
    loading->warnings = g_ptr_array_new_with_free_func(g_free);
    GTask *task = g_task_new(NULL, cancellable, callback, user_data);
    g_task_set_task_data(task, loading, free_loading);
    g_autoptr(GTask) step = g_task_new(NULL, cancellable, on_fingerprinted, task);
    g_task_set_task_data(step, recording, NULL);
    g_task_run_in_thread(step, take_fingerprint);
}

TlReview *tl_review_open_finish(GAsyncResult *result, GError **error)
{
    return g_task_propagate_pointer(G_TASK(result), error);
}
