/* The steps of opening: read the header, ask what is missing, measure the traces. */
#include "tl-opener.h"

#include "tl-example.h"
#include "tl-import-dialog.h"
#include "tl-portal.h"
#include "tl-prompts.h"
#include "tl-session-prompts.h"
#include "tl-trace-scales.h"
#include "tl-widgets.h"

#define OPENER_KEY "tl-opener"

struct _TlOpener {
    GObject parent_instance;
    GtkWidget *window; /* NULL once cancelled */
    TlLibrary *library;
    GCancellable *cancellable;
    TlRecording *current;
    char *path; /* last asked for, with these: */
    TlImportSettings *settings;
    char *annotations_path; /* of the annotation-only file last opened */
};

G_DEFINE_FINAL_TYPE(TlOpener, tl_opener, G_TYPE_OBJECT)

static guint opened_signal;
static guint stopped_signal;
static guint wants_recording_signal;

static void tl_opener_finalize(GObject *object)
{
    TlOpener *self = TL_OPENER(object);
    g_object_unref(self->library);
    g_clear_object(&self->cancellable);
    g_clear_pointer(&self->current, tl_recording_unref);
    g_free(self->path);
    tl_import_settings_free(self->settings);
    g_free(self->annotations_path);
    G_OBJECT_CLASS(tl_opener_parent_class)->finalize(object);
}

static void tl_opener_class_init(TlOpenerClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_opener_finalize;
    opened_signal = tl_signal_new(klass, "opened", TL_TYPE_DOCUMENT, G_TYPE_NONE);
    stopped_signal = tl_signal_new(klass, "stopped", G_TYPE_NONE, G_TYPE_NONE);
    wants_recording_signal = tl_signal_new(klass, "wants-recording", G_TYPE_NONE, G_TYPE_NONE);
}

static void tl_opener_init(TlOpener *self)
{
}

TlOpener *tl_opener_new(GtkWindow *window, TlLibrary *library)
{
    TlOpener *self = g_object_new(TL_TYPE_OPENER, NULL);
    self->window = GTK_WIDGET(window);
    self->library = g_object_ref(library);
    g_object_set_data(G_OBJECT(window), OPENER_KEY, self);
    return self;
}

void tl_opener_cancel(TlOpener *self)
{
    g_cancellable_cancel(self->cancellable);
    g_object_set_data(G_OBJECT(self->window), OPENER_KEY, NULL);
    self->window = NULL;
}

void tl_opener_set_current(TlOpener *self, TlRecording *recording)
{
    g_autoptr(TlRecording) previous = self->current;
    self->current = recording != NULL ? tl_recording_ref(recording) : NULL;
}

static GCancellable *begin(TlOpener *self)
{
    g_cancellable_cancel(self->cancellable);
    g_clear_object(&self->cancellable);
    self->cancellable = g_cancellable_new();
    return self->cancellable;
}

static void open_in_folder(void *window, const char *path)
{
    TlOpener *self = g_object_get_data(window, OPENER_KEY);
    if (self != NULL)
        tl_opener_open(self, path, self->settings);
}

static void fail(TlOpener *self, const GError *error)
{
    if (self->window == NULL || g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    g_signal_emit(self, stopped_signal, 0);
    if (tl_portal_wants_folder(error) && self->path != NULL && tl_portal_is_lone(self->path))
        tl_prompt_for_folder(self->window, self->path, open_in_folder);
    else
        tl_prompt_message(self->window, _("Cannot Open the Recording"), error->message);
}

static void return_pointer(GTask *task, void *pointer, GError *error)
{
    if (pointer != NULL)
        g_task_return_pointer(task, pointer, g_free);
    else
        g_task_return_error(task, error);
}

static void measure_in_thread(GTask *task, void *source, void *recording, GCancellable *cancellable)
{
    GError *error = NULL;
    double *scales = tl_trace_scales_new(recording, &error);
    return_pointer(task, scales, error);
}

static void measured(GObject *source, GAsyncResult *result, void *user_data)
{
    g_autoptr(GError) error = NULL;
    double *scales = g_task_propagate_pointer(G_TASK(result), &error);
    if (scales == NULL) {
        fail(TL_OPENER(source), error);
        return;
    }
    g_autoptr(TlDocument) document = tl_document_new(g_task_get_task_data(G_TASK(result)), scales);
    g_signal_emit(source, opened_signal, 0, document);
}

static void measure(TlOpener *self, TlRecording *recording)
{
    g_autoptr(GTask) task = g_task_new(self, begin(self), measured, NULL);
    g_task_set_task_data(task, tl_recording_ref(recording), (GDestroyNotify)tl_recording_unref);
    g_task_run_in_thread(task, measure_in_thread);
}

static void ask_import(TlOpener *self, TlRecording *recording)
{
    GtkWindow *dialog = tl_import_dialog_new(GTK_WINDOW(self->window), recording);
    g_signal_emit(self, stopped_signal, 0);
    g_signal_connect_object(dialog, "accepted", G_CALLBACK(measure), self, G_CONNECT_SWAPPED);
    gtk_window_present(dialog);
}

static void open_with_annotations(TlOpener *self, const char *path, const TlImportSettings *base,
                                  const char *annotations_path)
{
    g_autoptr(TlImportSettings) settings =
        base != NULL ? tl_import_settings_copy(base) : tl_import_settings_new();
    g_autoptr(GStrvBuilder) files = g_strv_builder_new();
    for (size_t i = 0; settings->annotation_files != NULL && settings->annotation_files[i]; i++)
        if (!g_str_equal(settings->annotation_files[i], annotations_path))
            g_strv_builder_add(files, settings->annotation_files[i]);
    g_strv_builder_add(files, annotations_path);
    g_strfreev(settings->annotation_files);
    settings->annotation_files = g_strv_builder_end(files);
    tl_opener_open(self, path, settings);
}

static void attach_answered(TlOpener *self)
{
    if (self->current != NULL)
        tl_opener_attach(self, self->annotations_path);
    else
        g_signal_emit(self, wants_recording_signal, 0);
}

static void offer_attaching(TlOpener *self, const TlRecording *annotations)
{
    g_autofree char *name = g_filename_display_basename(annotations->path);
    g_autofree char *body = g_strdup_printf(
        ngettext("“%s” holds %zu annotation and no signals. It can be attached to the recording "
                 "that it describes.",
                 "“%s” holds %zu annotations and no signals. They can be attached to the recording "
                 "that they describe.",
                 annotations->n_events),
        name, annotations->n_events);
    g_free(self->annotations_path);
    self->annotations_path = g_strdup(annotations->path);
    g_signal_emit(self, stopped_signal, 0);
    AdwMessageDialog *dialog = tl_prompt_message(self->window, _("Annotations Only"), body);
    adw_message_dialog_add_response(dialog, "attach",
                                    self->current != NULL ? _("_Attach to This Recording")
                                                          : _("Choose _Recording…"));
    adw_message_dialog_set_response_appearance(dialog, "attach", ADW_RESPONSE_SUGGESTED);
    g_signal_connect_object(dialog, "response::attach", G_CALLBACK(attach_answered), self,
                            G_CONNECT_SWAPPED);
}

static void header_read(GObject *library, GAsyncResult *result, void *user_data)
{
    g_autoptr(TlOpener) self = user_data;
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) recording = tl_library_open_finish(TL_LIBRARY(library), result, &error);
    if (recording == NULL || self->window == NULL) {
        fail(self, error);
    } else if (tl_import_dialog_is_needed(recording)) {
        ask_import(self, recording);
    } else if (recording->n_channels == 0) {
        offer_attaching(self, recording);
    } else if (!(recording->duration_s > 0)) {
        g_autofree char *name = g_filename_display_basename(recording->path);
        tl_set_error(&error, TL_ERROR_DAMAGED, _("“%s” holds no samples"), name);
        fail(self, error);
    } else {
        measure(self, recording);
    }
}

void tl_opener_open(TlOpener *self, const char *path, const TlImportSettings *settings)
{
    /* Either argument may be one of these. */
    g_autofree char *last_path = self->path;
    g_autoptr(TlImportSettings) last_settings = self->settings;
    self->path = g_strdup(path);
    self->settings = settings != NULL ? tl_import_settings_copy(settings) : NULL;
    tl_library_open_async(self->library, path, settings, begin(self), header_read,
                          g_object_ref(self));
}

static void write_example(GTask *task, void *source, void *data, GCancellable *cancellable)
{
    GError *error = NULL;
    char *path = tl_example_ensure(&error);
    return_pointer(task, path, error);
}

static void example_written(GObject *source, GAsyncResult *result, void *user_data)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = g_task_propagate_pointer(G_TASK(result), &error);
    if (path != NULL)
        tl_opener_open(TL_OPENER(source), path, NULL);
    else
        fail(TL_OPENER(source), error);
}

void tl_opener_open_example(TlOpener *self)
{
    g_autoptr(GTask) task = g_task_new(self, begin(self), example_written, NULL);
    g_task_run_in_thread(task, write_example);
}

void tl_opener_open_annotated(TlOpener *self, const char *path)
{
    open_with_annotations(self, path, NULL, self->annotations_path);
}

void tl_opener_attach(TlOpener *self, const char *annotations_path)
{
    open_with_annotations(self, self->current->path, self->current->settings, annotations_path);
}

void tl_opener_revise_import(TlOpener *self)
{
    ask_import(self, self->current);
}
