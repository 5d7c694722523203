/* Runs one read at a time, and cancels it when another is wanted. */
#include "tl-plot-loader.h"

struct _TlPlotLoader {
    GObject parent_instance;
    TlPlotLoadFunc load;
    TlPlotPartialFunc is_partial;
    GDestroyNotify free_data;
    TlPlotRequest *wanted;
    GCancellable *reading; /* set while a worker runs */
    bool outdated;         /* what is held does not answer `wanted` */
    void *data;
    GError *error;
};

G_DEFINE_FINAL_TYPE(TlPlotLoader, tl_plot_loader, G_TYPE_OBJECT)

static guint changed_signal;

static TlPlotRequest *request_copy(const TlPlotRequest *request)
{
    tl_recording_ref(request->recording);
    if (request->analysis != NULL)
        tl_analysis_ref(request->analysis);
    if (request->envelope != NULL)
        tl_envelope_ref(request->envelope);
    if (request->decomposition != NULL)
        tl_decomposition_ref(request->decomposition);
    return g_memdup2(request, sizeof *request);
}

static void request_free(TlPlotRequest *request)
{
    tl_recording_unref(request->recording);
    g_clear_pointer(&request->analysis, tl_analysis_unref);
    g_clear_pointer(&request->envelope, tl_envelope_unref);
    g_clear_pointer(&request->decomposition, tl_decomposition_unref);
    g_free(request);
}

static bool same_subject(const TlPlotRequest *a, const TlPlotRequest *b)
{
    return a != NULL && b != NULL && a->analysis == b->analysis && a->subject == b->subject &&
           a->envelope == b->envelope && a->picture == b->picture &&
           a->decomposition == b->decomposition && a->component == b->component &&
           tl_display_filters_equal(&a->filters, &b->filters);
}

static bool same_request(const TlPlotRequest *a, const TlPlotRequest *b)
{
    return same_subject(a, b) && a->recording == b->recording && a->from_s == b->from_s &&
           a->to_s == b->to_s && a->n_columns == b->n_columns && a->first_row == b->first_row &&
           a->n_rows == b->n_rows;
}

static void forget(TlPlotLoader *self)
{
    g_clear_pointer(&self->data, self->free_data);
    g_clear_error(&self->error);
}

static void tl_plot_loader_finalize(GObject *object)
{
    TlPlotLoader *self = TL_PLOT_LOADER(object);
    forget(self);
    g_clear_pointer(&self->wanted, request_free);
    G_OBJECT_CLASS(tl_plot_loader_parent_class)->finalize(object);
}

static void tl_plot_loader_class_init(TlPlotLoaderClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_plot_loader_finalize;
    changed_signal = g_signal_new("changed", TL_TYPE_PLOT_LOADER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static void tl_plot_loader_init(TlPlotLoader *self)
{
}

TlPlotLoader *tl_plot_loader_new(TlPlotLoadFunc load, TlPlotPartialFunc is_partial,
                                 GDestroyNotify free_data)
{
    TlPlotLoader *self = g_object_new(TL_TYPE_PLOT_LOADER, NULL);
    self->load = load;
    self->is_partial = is_partial;
    self->free_data = free_data;
    return self;
}

static void load_in_thread(GTask *task, void *source, void *request, GCancellable *cancellable)
{
    const TlPlotLoader *self = source;
    GError *error = NULL;
    void *data = self->load(request, cancellable, &error);
    if (data != NULL)
        g_task_return_pointer(task, data, self->free_data);
    else
        g_task_return_error(task, error);
}

static void start(TlPlotLoader *self);

static void loaded(GObject *source, GAsyncResult *result, void *user_data)
{
    TlPlotLoader *self = TL_PLOT_LOADER(source);
    const bool superseded = g_cancellable_is_cancelled(self->reading);
    g_clear_object(&self->reading);
    if (superseded) {
        if (self->outdated)
            start(self);
        return;
    }
    forget(self);
    self->data = g_task_propagate_pointer(G_TASK(result), &self->error);
    self->outdated = self->data != NULL && self->is_partial != NULL && self->is_partial(self->data);
    if (self->outdated)
        start(self);
    g_signal_emit(self, changed_signal, 0);
}

static void start(TlPlotLoader *self)
{
    self->reading = g_cancellable_new();
    g_autoptr(GTask) task = g_task_new(self, self->reading, loaded, NULL);
    g_task_set_task_data(task, request_copy(self->wanted), (GDestroyNotify)request_free);
    g_task_run_in_thread(task, load_in_thread);
}

void tl_plot_loader_request(TlPlotLoader *self, const TlPlotRequest *request)
{
    if (same_request(self->wanted, request))
        return;
    if (!same_subject(self->wanted, request))
        forget(self);
    g_clear_pointer(&self->wanted, request_free);
    self->wanted = request != NULL ? request_copy(request) : NULL;
    self->outdated = request != NULL;
    if (self->reading != NULL)
        g_cancellable_cancel(self->reading);
    else if (self->outdated)
        start(self);
}

bool tl_plot_loader_is_busy(TlPlotLoader *self)
{
    return self->outdated;
}

const void *tl_plot_loader_get_data(TlPlotLoader *self)
{
    return self->data;
}

const char *tl_plot_loader_get_error(TlPlotLoader *self)
{
    return self->error != NULL ? self->error->message : NULL;
}
