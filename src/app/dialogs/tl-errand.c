/* A GTask that holds no reference to its widget, and whose progress the main loop samples. */
#include "tl-errand.h"

#define SHOW_INTERVAL_MS 80
#define FULL_SCALE 10000

struct TlErrand {
    const TlErrandKind *kind;
    void *data;
    void *owner;
    TlErrand **slot; /* NULL once abandoned */
    GCancellable *cancellable;
    GApplication *application;
    GtkProgressBar *bar;
    guint timer;
    int progress; /* atomic, of FULL_SCALE */
};

static size_t n_running;

static void note_progress(double fraction, const char *stage, void *user_data)
{
    TlErrand *errand = user_data;
    g_atomic_int_set(&errand->progress, (int)(fraction * FULL_SCALE));
}

static gboolean show_progress(void *user_data)
{
    TlErrand *errand = user_data;
    const int progress = g_atomic_int_get(&errand->progress);
    if (progress > 0)
        gtk_progress_bar_set_fraction(errand->bar, (double)progress / FULL_SCALE);
    else
        gtk_progress_bar_pulse(errand->bar);
    return G_SOURCE_CONTINUE;
}

static void run(GTask *task, void *source, void *task_data, GCancellable *cancellable)
{
    TlErrand *errand = task_data;
    const TlProgress progress = {note_progress, errand, cancellable};
    GError *error = NULL;
    if (errand->kind->work(errand->data, &progress, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void detach(TlErrand *errand)
{
    g_clear_handle_id(&errand->timer, g_source_remove);
    *errand->slot = NULL;
    errand->slot = NULL;
}

static void finish(GObject *source, GAsyncResult *result, void *user_data)
{
    g_autofree TlErrand *errand = user_data;
    g_autoptr(GError) error = NULL;
    g_task_propagate_boolean(G_TASK(result), &error);
    if (errand->slot != NULL) {
        detach(errand);
        errand->kind->done(errand->owner, errand->data, error);
    }
    errand->kind->free_data(errand->data);
    g_object_unref(errand->cancellable);
    if (errand->application != NULL)
        g_application_release(errand->application);
    g_clear_object(&errand->application);
    n_running--;
}

void tl_errand_start(TlErrand **slot, const TlErrandKind *kind, void *owner, void *data,
                     GtkProgressBar *bar)
{
    tl_errand_abandon(slot);
    TlErrand *errand = g_new(TlErrand, 1);
    *errand = (TlErrand){kind, data, owner, slot, g_cancellable_new(), .bar = bar};
    *slot = errand;
    n_running++;
    /* Quitting waits for the work to stop, so that no half-written file is left behind. */
    if (g_set_object(&errand->application, g_application_get_default()))
        g_application_hold(errand->application);
    if (bar != NULL) {
        gtk_progress_bar_set_fraction(bar, 0);
        errand->timer = g_timeout_add(SHOW_INTERVAL_MS, show_progress, errand);
    }
    g_autoptr(GTask) task = g_task_new(NULL, errand->cancellable, finish, errand);
    g_task_set_task_data(task, errand, NULL);
    g_task_run_in_thread(task, run);
}

void tl_errand_abandon(TlErrand **slot)
{
    if (*slot == NULL)
        return;
    g_cancellable_cancel((*slot)->cancellable);
    detach(*slot);
}

size_t tl_errand_n_running(void)
{
    return n_running;
}
