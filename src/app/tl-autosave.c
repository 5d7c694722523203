/* Joins a document to its TlReview, which does the waiting and the writing. */
#include "tl-autosave.h"

#include "tl-view-state.h"

struct _TlAutosave {
    GObject parent_instance;
    TlDocument *document;
    TlLibrary *library;
    TlReview *review;
    GCancellable *cancellable;
    GFileMonitor *monitor; /* NULL where the system has none to give */
    bool navigated;        /* before the stored view arrived, which then must not move the page */
};

G_DEFINE_FINAL_TYPE(TlAutosave, tl_autosave, G_TYPE_OBJECT)

static void tl_autosave_finalize(GObject *object)
{
    TlAutosave *self = TL_AUTOSAVE(object);
    g_object_unref(self->document);
    g_object_unref(self->library);
    g_clear_object(&self->review);
    g_object_unref(self->cancellable);
    g_clear_object(&self->monitor);
    G_OBJECT_CLASS(tl_autosave_parent_class)->finalize(object);
}

static void tl_autosave_class_init(TlAutosaveClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_autosave_finalize;
}

static void tl_autosave_init(TlAutosave *self)
{
    self->cancellable = g_cancellable_new();
}

static void save_analysis(TlAutosave *self)
{
    TlAnalysis *analysis = tl_document_get_analysis(self->document);
    if (self->review != NULL && analysis != NULL && tl_analysis_result(analysis).n_done > 0)
        tl_review_save_analysis(self->review, analysis);
}

static void save_view(TlAutosave *self, guint what)
{
    if (what & TL_CHANGE_PASSIVE)
        return;
    self->navigated = true;
    if (self->review == NULL)
        return;
    g_autoptr(JsonObject) state = tl_view_state_save(tl_document_get_selection(self->document));
    tl_review_set_view_state(self->review, state);
}

static void restore(TlAutosave *self, TlReview *review)
{
    const GPtrArray *analyses = tl_review_get_analyses(review);
    const GPtrArray *warnings = tl_review_get_warnings(review);
    for (guint i = analyses->len; i-- > 0;)
        tl_document_keep_analysis(self->document, analyses->pdata[i]);
    if (analyses->len > 0)
        tl_document_show_analysis(self->document, analyses->pdata[0]);
    for (guint i = 0; i < warnings->len; i++)
        tl_document_add_warning(self->document, warnings->pdata[i]);
    tl_view_state_restore(tl_document_get_selection(self->document),
                          tl_review_get_session(review)->view_state, self->navigated);
}

static void review_opened(GObject *source, GAsyncResult *result, void *user_data)
{
    g_autoptr(TlAutosave) self = user_data;
    g_autoptr(GError) error = NULL;
    g_autoptr(TlReview) review = tl_review_open_finish(result, &error);
    if (g_cancellable_is_cancelled(self->cancellable))
        return;
    const bool navigated = self->navigated;
    if (review != NULL) {
        restore(self, review);
        self->review = g_steal_pointer(&review);
        if (navigated)
            save_view(self, 0);
    } else {
        g_autofree char *text =
            g_strdup_printf(_("Results and notes will not be saved. %s"), error->message);
        tl_document_add_warning(self->document, text);
    }
    tl_document_set_restored(self->document, self->review);
}

static void open_review(TlAutosave *self)
{
    tl_review_open_async(self->library, tl_document_get_recording(self->document),
                         self->cancellable, review_opened, g_object_ref(self));
}

static void open_in_full(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    const TlRecording *quick = data;
    GError *error = NULL;
    TlRecording *recording = tl_recording_open(quick->path, quick->settings, &error);
    if (recording != NULL)
        g_task_return_pointer(task, recording, (GDestroyNotify)tl_recording_unref);
    else
        g_task_return_error(task, error);
}

static void opened_in_full(GObject *source, GAsyncResult *result, void *user_data)
{
    TlAutosave *self = TL_AUTOSAVE(source);
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) recording = g_task_propagate_pointer(G_TASK(result), &error);
    if (g_cancellable_is_cancelled(self->cancellable))
        return;
    if (recording == NULL)
        tl_document_add_warning(self->document, error->message);
    else if (recording->n_channels == tl_document_get_recording(self->document)->n_channels)
        tl_document_set_recording(self->document, recording);
    open_review(self);
}

static void file_changed(TlAutosave *self, GFile *file, GFile *other, GFileMonitorEvent event)
{
    if (event == G_FILE_MONITOR_EVENT_DELETED)
        tl_document_add_warning(self->document, _("The recording’s file has been moved or deleted. "
                                                  "Your notes and annotations are still saved."));
    if (event != G_FILE_MONITOR_EVENT_CHANGED || tl_document_is_altered(self->document))
        return;
    tl_document_add_warning(self->document,
                            _("The recording’s file has changed since it was opened. Open it again "
                              "to review its new content; the work so far stays in the library."));
    tl_document_set_altered(self->document);
}

static void watch_file(TlAutosave *self, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    self->monitor = g_file_monitor_file(file, G_FILE_MONITOR_NONE, NULL, NULL);
    if (self->monitor != NULL)
        g_signal_connect_object(self->monitor, "changed", G_CALLBACK(file_changed), self,
                                G_CONNECT_SWAPPED);
}

TlAutosave *tl_autosave_new(TlDocument *document, TlLibrary *library)
{
    TlAutosave *self = g_object_new(TL_TYPE_AUTOSAVE, NULL);
    self->document = g_object_ref(document);
    self->library = g_object_ref(library);
    tl_document_watch(document, 0, self, G_CALLBACK(save_analysis));
    g_signal_connect_object(tl_document_get_selection(document), "changed", G_CALLBACK(save_view),
                            self, G_CONNECT_SWAPPED);

    TlRecording *recording = tl_document_get_recording(document);
    watch_file(self, recording->path);
    if (!recording->events_pending) {
        open_review(self);
        return self;
    }
    /* Segments must not cross the breaks that only a full opening finds, so that comes first. */
    g_autoptr(GTask) task = g_task_new(self, self->cancellable, opened_in_full, NULL);
    g_task_set_task_data(task, tl_recording_ref(recording), (GDestroyNotify)tl_recording_unref);
    g_task_run_in_thread(task, open_in_full);
    return self;
}

void tl_autosave_stop(TlAutosave *self)
{
    g_cancellable_cancel(self->cancellable);
    save_analysis(self);
}
