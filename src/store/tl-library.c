/* The worker that owns the store, and the requests that need no open session. */
#include "tl-library-private.h"
#include "tl-schema.h"
#include "tl-session-file.h"

struct _TlLibrary {
    GObject parent_instance;
    char *path;
    TlStore *store; /* the worker's alone */
    GThreadPool *worker;
    GAsyncQueue *finished;
    GSource *wakeup;
    size_t n_pending;
    GError *last_failure;
};

typedef struct {
    TlLibraryWork work;
    TlLibraryDone done;
    void *data;
    GError *error;
    char *notice;
} Job;

enum {
    CHANGED,
    RELABELLED,
    DELETED,
    FAILED,
    HURRY,
    N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE(TlLibrary, tl_library, G_TYPE_OBJECT)

/* Sets the default database aside and starts another. NULL, with `error` as it was, if it cannot be
 * moved. Only a database that opens has anything to `salvage`. */
static TlStore *replace_store(bool salvage, char **notice, GError **error)
{
    g_autofree char *damaged = tl_store_default_path();
    g_autofree char *aside = tl_store_set_aside(damaged, NULL);
    if (aside == NULL)
        return NULL;
    g_clear_error(error);
    TlStore *store = tl_store_open(NULL, error);
    const size_t count = salvage && store != NULL ? tl_store_salvage(store, aside) : 0;
    g_autofree char *shown = g_filename_display_name(aside);
    g_free(*notice);
    *notice = count == 0
                  ? g_strdup_printf(_("The library of sessions was damaged. It is kept as %s, and "
                                      "a new one was started."),
                                    shown)
                  : g_strdup_printf(
                        ngettext("The library of sessions was damaged. It is kept as %s, and a new "
                                 "one was started with what could be read of %zu session.",
                                 "The library of sessions was damaged. It is kept as %s, and a new "
                                 "one was started with what could be read of %zu sessions.",
                                 count),
                        shown, count);
    return store;
}

/* A file that the user named may be something else altogether, so only our own is moved. */
static bool blames_own_file(const TlLibrary *self, const Job *job)
{
    return self->path == NULL && g_error_matches(job->error, TL_ERROR, TL_ERROR_DAMAGED);
}

static void run_job(void *data, void *user_data)
{
    TlLibrary *self = user_data;
    Job *job = data;
    if (self->store == NULL)
        self->store = tl_store_open(self->path, &job->error);
    if (blames_own_file(self, job))
        self->store = replace_store(false, &job->notice, &job->error);
    /* Damage deep in the file shows only when work comes upon it. */
    if (self->store != NULL && !job->work(self->store, job->data, &job->error) &&
        blames_own_file(self, job) && tl_store_is_corrupt(self->store)) {
        tl_store_free(self->store);
        self->store = replace_store(true, &job->notice, &job->error);
        if (self->store != NULL)
            job->work(self->store, job->data, &job->error);
    }
    /* After a failure the file is opened afresh, in case it has been mended or replaced. */
    if (job->error != NULL)
        g_clear_pointer(&self->store, tl_store_free);
    g_async_queue_push(self->finished, job);
    g_source_set_ready_time(self->wakeup, 0);
}

static void finish_job(TlLibrary *self, Job *job)
{
    self->n_pending--;
    if (job->notice != NULL)
        g_signal_emit(self, signals[FAILED], 0, job->notice);
    job->done(self, job->data, job->error);
    g_clear_error(&job->error);
    g_free(job->notice);
    g_free(job);
    g_object_unref(self);
}

static gboolean finish_jobs(GSource *source, GSourceFunc callback, void *user_data)
{
    g_autoptr(TlLibrary) self = g_object_ref(user_data);
    g_source_set_ready_time(source, -1);
    for (Job *job; (job = g_async_queue_try_pop(self->finished)) != NULL;)
        finish_job(self, job);
    return G_SOURCE_CONTINUE;
}

void tl_library_queue(TlLibrary *self, TlLibraryWork work, TlLibraryDone done, void *data)
{
    Job *job = g_new(Job, 1);
    *job = (Job){work, done, data};
    g_object_ref(self);
    self->n_pending++;
    g_thread_pool_push(self->worker, job, NULL);
}

void tl_library_hurry(TlLibrary *self)
{
    g_signal_emit(self, signals[HURRY], 0);
}

void tl_library_emit_changed(TlLibrary *self)
{
    g_signal_emit(self, signals[CHANGED], 0);
}

void tl_library_report(TlLibrary *self, const GError *error, bool quietly)
{
    g_clear_error(&self->last_failure);
    self->last_failure = g_error_copy(error);
    if (!quietly)
        g_signal_emit(self, signals[FAILED], 0, error->message);
}

bool tl_library_flush(TlLibrary *self, GError **error)
{
    g_clear_error(&self->last_failure);
    tl_library_hurry(self);
    while (self->n_pending > 0)
        finish_job(self, g_async_queue_pop(self->finished));
    if (self->last_failure == NULL)
        return true;
    g_propagate_error(error, g_steal_pointer(&self->last_failure));
    return false;
}

typedef struct {
    GTask *task;
    GPtrArray *sessions;
} Listing;

static bool list_sessions(TlStore *store, void *data, GError **error)
{
    Listing *listing = data;
    listing->sessions = tl_store_list(store, error);
    return listing->sessions != NULL;
}

static void on_listed(TlLibrary *self, void *data, const GError *error)
{
    g_autofree Listing *listing = data;
    g_autoptr(GTask) task = listing->task;
    if (error != NULL)
        g_task_return_error(task, g_error_copy(error));
    else
        g_task_return_pointer(task, listing->sessions, (GDestroyNotify)g_ptr_array_unref);
}

void tl_library_list_async(TlLibrary *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                           void *user_data)
{
    Listing *listing = g_new0(Listing, 1);
    listing->task = g_task_new(self, cancellable, callback, user_data);
    tl_library_queue(self, list_sessions, on_listed, listing);
}

GPtrArray *tl_library_list_finish(TlLibrary *self, GAsyncResult *result, GError **error)
{
    return g_task_propagate_pointer(G_TASK(result), error);
}

typedef struct {
    int64_t session_id;
    /* NULL to delete the session. */
    bool (*relabel)(TlStore *store, int64_t id, const char *text, GError **error);
    char *text;
    TlSession *relabelled;
} Edit;

static bool edit_session(TlStore *store, void *data, GError **error)
{
    Edit *edit = data;
    if (edit->relabel == NULL)
        return tl_store_delete(store, edit->session_id, error);
    if (edit->relabel(store, edit->session_id, edit->text, error))
        edit->relabelled = tl_store_get(store, edit->session_id, error);
    return edit->relabelled != NULL;
}

static void on_edited(TlLibrary *self, void *data, const GError *error)
{
    g_autofree Edit *edit = data;
    g_autoptr(TlSession) relabelled = edit->relabelled;
    g_free(edit->text);
    if (error != NULL)
        tl_library_report(self, error, false);
    else if (relabelled != NULL)
        g_signal_emit(self, signals[RELABELLED], 0, relabelled);
    else
        g_signal_emit(self, signals[DELETED], 0, (gint64)edit->session_id);
    tl_library_emit_changed(self);
}

static void queue_edit(TlLibrary *self, Edit edit)
{
    tl_library_queue(self, edit_session, on_edited, g_memdup2(&edit, sizeof edit));
}

void tl_library_rename(TlLibrary *self, int64_t session_id, const char *name)
{
    queue_edit(self, (Edit){session_id, tl_store_rename, g_strdup(name)});
}

void tl_library_set_patient(TlLibrary *self, int64_t session_id, const char *patient)
{
    queue_edit(self, (Edit){session_id, tl_store_set_patient, g_strdup(patient)});
}

void tl_library_delete(TlLibrary *self, int64_t session_id)
{
    queue_edit(self, (Edit){session_id});
}

/* Each job holds a reference until it is finished on the main loop, so none is left by now. */
static void tl_library_finalize(GObject *object)
{
    TlLibrary *self = TL_LIBRARY(object);
    g_thread_pool_free(self->worker, FALSE, TRUE);
    g_source_destroy(self->wakeup);
    g_source_unref(self->wakeup);
    g_async_queue_unref(self->finished);
    tl_store_free(self->store);
    g_clear_error(&self->last_failure);
    g_free(self->path);
    G_OBJECT_CLASS(tl_library_parent_class)->finalize(object);
}

static guint new_signal(const char *name, GType parameter)
{
    return g_signal_new(name, TL_TYPE_LIBRARY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                        parameter != G_TYPE_NONE, parameter);
}

static void tl_library_class_init(TlLibraryClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_library_finalize;
    signals[CHANGED] = new_signal("changed", G_TYPE_NONE);
    signals[RELABELLED] = new_signal("relabelled", G_TYPE_POINTER);
    signals[DELETED] = new_signal("deleted", G_TYPE_INT64);
    signals[FAILED] = new_signal("failed", G_TYPE_STRING);
    signals[HURRY] = new_signal("hurry", G_TYPE_NONE);
}

static void tl_library_init(TlLibrary *self)
{
    static GSourceFuncs wakeup_funcs = {.dispatch = finish_jobs};
    self->worker = g_thread_pool_new(run_job, self, 1, TRUE, NULL);
    self->finished = g_async_queue_new();
    self->wakeup = g_source_new(&wakeup_funcs, sizeof(GSource));
    g_source_set_callback(self->wakeup, NULL, self, NULL);
    g_source_attach(self->wakeup, g_main_context_get_thread_default());
}

TlLibrary *tl_library_new(const char *path)
{
    TlLibrary *self = g_object_new(TL_TYPE_LIBRARY, NULL);
    self->path = g_strdup(path);
    return self;
}
