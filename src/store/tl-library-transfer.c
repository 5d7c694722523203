/* Exports and imports sessions on the library's worker. */
#include "tl-library-private.h"
#include "tl-session-file.h"

typedef struct {
    GTask *task;
    char *path;
    int64_t session_id;
    GPtrArray *imported;
} Transfer;

static bool export_session(TlStore *store, void *data, GError **error)
{
    const Transfer *transfer = data;
    return tl_store_export(store, transfer->session_id, transfer->path, error);
}

static bool import_sessions(TlStore *store, void *data, GError **error)
{
    Transfer *transfer = data;
    transfer->imported = tl_store_import(store, transfer->path, error);
    return transfer->imported != NULL;
}

static void on_transferred(TlLibrary *self, void *data, const GError *error)
{
    g_autofree Transfer *transfer = data;
    g_autoptr(GTask) task = transfer->task;
    g_free(transfer->path);
    tl_library_emit_changed(self);
    if (error != NULL)
        g_task_return_error(task, g_error_copy(error));
    else if (transfer->imported != NULL)
        g_task_return_pointer(task, transfer->imported, (GDestroyNotify)g_ptr_array_unref);
    else
        g_task_return_boolean(task, TRUE);
}

static void start(TlLibrary *self, TlLibraryWork work, Transfer transfer)
{
    tl_library_hurry(self);
    tl_library_queue(self, work, on_transferred, g_memdup2(&transfer, sizeof transfer));
}

void tl_library_export_async(TlLibrary *self, int64_t session_id, const char *path,
                             GAsyncReadyCallback callback, void *user_data)
{
    start(self, export_session,
          (Transfer){g_task_new(self, NULL, callback, user_data), g_strdup(path), session_id});
}

bool tl_library_export_finish(TlLibrary *self, GAsyncResult *result, GError **error)
{
    return g_task_propagate_boolean(G_TASK(result), error);
}

void tl_library_import_async(TlLibrary *self, const char *path, GAsyncReadyCallback callback,
                             void *user_data)
{
    start(self, import_sessions,
          (Transfer){g_task_new(self, NULL, callback, user_data), g_strdup(path)});
}

GPtrArray *tl_library_import_finish(TlLibrary *self, GAsyncResult *result, GError **error)
{
    return g_task_propagate_pointer(G_TASK(result), error);
}
