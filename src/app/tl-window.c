/* Swaps the page when a recording opens or closes, and holds the actions that concern files. */
#include "tl-window.h"

#include "tl-library-pane.h"
#include "tl-opener.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-session-file.h"
#include "tl-welcome-page.h"
#include "tl-widgets.h"

#define MAX_DROPPED 10

struct _TlWindow {
    AdwApplicationWindow parent_instance;
    TlApplication *application;
    TlOpener *opener;
    TlReviewPage *page;
    TlLibraryPane *library_pane;
    const char *after_discarding; /* an action */
    bool discarding;

    AdwFlap *flap;
    AdwBin *library_bin;
    GtkStack *stack;
    TlWelcomePage *welcome_page;
    AdwBin *page_bin;
};

G_DEFINE_FINAL_TYPE(TlWindow, tl_window, ADW_TYPE_APPLICATION_WINDOW)

static void show_opening(TlWindow *self, bool opening)
{
    const char *idle = opening ? "opening" : "welcome";
    gtk_stack_set_visible_child_name(self->stack, self->page != NULL ? "review" : idle);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), opening ? "progress" : NULL);
    if (opening)
        adw_flap_set_reveal_flap(self->flap, FALSE);
}

static void opening_stopped(TlWindow *self)
{
    show_opening(self, false);
}

static void mark_session(TlWindow *self)
{
    tl_library_pane_set_current(self->library_pane,
                                self->page != NULL ? tl_review_page_get_session_id(self->page) : 0);
}

static bool has_answers(const TlImportSettings *settings)
{
    return settings->rate_hz > 0 || settings->labels != NULL || settings->unit != NULL ||
           settings->variable != NULL;
}

/* NULL returns to the welcome page. */
static void show_document(TlWindow *self, TlDocument *document)
{
    GtkWidget *widget = GTK_WIDGET(self);
    TlRecording *recording = document != NULL ? tl_document_get_recording(document) : NULL;
    if (self->page != NULL)
        tl_review_page_close(self->page);
    self->page = document != NULL
                     ? tl_review_page_new(document, tl_application_get_library(self->application),
                                          tl_application_get_catalog(self->application),
                                          tl_application_get_preferences(self->application))
                     : NULL;
    self->discarding = false;
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    adw_bin_set_child(self->page_bin, GTK_WIDGET(self->page));
    show_opening(self, false);
    if (self->page != NULL)
        gtk_widget_grab_focus(GTK_WIDGET(self->page));

    g_autofree char *name = recording != NULL ? g_filename_display_basename(recording->path) : NULL;
    gtk_window_set_title(GTK_WINDOW(self), name != NULL ? name : "Tracelight");
    tl_opener_set_current(self->opener, recording);
    gtk_widget_action_set_enabled(widget, "win.close-recording", recording != NULL);
    gtk_widget_action_set_enabled(widget, "win.attach-annotations", recording != NULL);
    gtk_widget_action_set_enabled(widget, "win.import-settings",
                                  recording != NULL && has_answers(recording->settings));
}

static void session_deleted(TlWindow *self, gint64 session_id)
{
    if (self->page != NULL && tl_review_page_get_session_id(self->page) == session_id)
        show_document(self, NULL);
}

static void saving_failed(TlWindow *self, const char *message)
{
    if (self->page != NULL)
        tl_document_add_warning(tl_review_page_get_document(self->page), message);
    else
        tl_prompt_toast(GTK_WIDGET(self->stack), message);
}

static void open_annotated(void *self, const char *path)
{
    tl_opener_open_annotated(TL_WINDOW(self)->opener, path);
}

static void choose_annotated(TlWindow *self)
{
    tl_choose_file(self, _("Choose the Recording"), NULL, open_annotated);
}

static void attach_annotations(void *self, const char *path)
{
    if (TL_WINDOW(self)->page != NULL)
        tl_opener_attach(TL_WINDOW(self)->opener, path);
}

static void open_path(void *self, const char *path)
{
    tl_window_open(self, path, NULL);
}

static void open_file(GtkWidget *widget, const char *name, GVariant *path)
{
    tl_window_open(TL_WINDOW(widget), g_variant_get_bytestring(path), NULL);
}

static void open_apart(TlWindow *self, const char *path, const TlImportSettings *settings)
{
    TlWindow *other = tl_window_new(self->application);
    adw_flap_set_reveal_flap(self->flap, FALSE);
    gtk_window_present(GTK_WINDOW(other));
    tl_window_open(other, path, settings);
}

/* The first file opens here, and each of the others in a window of its own. */
static gboolean files_dropped(TlWindow *self, const GValue *value)
{
    GSList *files = g_value_get_boxed(value);
    if (g_slist_length(files) > MAX_DROPPED) {
        g_autofree char *text = g_strdup_printf(_("Drop up to %d files at a time"), MAX_DROPPED);
        tl_prompt_toast(GTK_WIDGET(self->stack), text);
        return FALSE;
    }
    for (const GSList *item = files; item != NULL; item = item->next) {
        const char *path = g_file_peek_path(item->data);
        if (path == NULL)
            tl_prompt_toast(GTK_WIDGET(self->stack),
                            _("Only files on this computer can be opened."));
        else
            (item == files ? tl_window_open : open_apart)(self, path, NULL);
    }
    return TRUE;
}

static void discard(TlWindow *self)
{
    self->discarding = true;
    gtk_widget_activate_action(GTK_WIDGET(self), self->after_discarding, NULL);
}

bool tl_window_ask_about_unsaved(TlWindow *self, const char *action)
{
    TlReview *review =
        self->page != NULL ? tl_document_get_review(tl_review_page_get_document(self->page)) : NULL;
    if (review == NULL || self->discarding || tl_review_get_notes_state(review) != TL_NOTES_FAILED)
        return false;
    AdwMessageDialog *dialog =
        tl_prompt_message(GTK_WIDGET(self), _("Changes Are Not Saved"),
                          _("The latest notes or annotations could not be saved. Copy the notes "
                            "and export the annotations, or they will be lost."));
    adw_message_dialog_set_response_label(dialog, "close", _("_Keep Open"));
    adw_message_dialog_add_response(dialog, "discard", _("_Discard"));
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    self->after_discarding = action;
    g_signal_connect_object(dialog, "response::discard", G_CALLBACK(discard), self,
                            G_CONNECT_SWAPPED);
    return true;
}

static gboolean tl_window_close_request(GtkWindow *window)
{
    return tl_window_ask_about_unsaved(TL_WINDOW(window), "window.close") ||
           GTK_WINDOW_CLASS(tl_window_parent_class)->close_request(window);
}

static void choose_recording(GtkWidget *widget, const char *name, GVariant *parameter)
{
    tl_choose_file(widget, _("Open a Recording"), NULL, open_path);
}

static void open_example(GtkWidget *widget, const char *name, GVariant *parameter)
{
    show_opening(TL_WINDOW(widget), true);
    tl_opener_open_example(TL_WINDOW(widget)->opener);
}

static void close_recording(GtkWidget *widget, const char *name, GVariant *parameter)
{
    if (!tl_window_ask_about_unsaved(TL_WINDOW(widget), "win.close-recording"))
        show_document(TL_WINDOW(widget), NULL);
}

static void choose_annotations(GtkWidget *widget, const char *name, GVariant *parameter)
{
    tl_choose_file(widget, _("Attach Annotations"), NULL, attach_annotations);
}

static void revise_import(GtkWidget *widget, const char *name, GVariant *parameter)
{
    tl_opener_revise_import(TL_WINDOW(widget)->opener);
}

static void toggle_library(GtkWidget *widget, const char *name, GVariant *parameter)
{
    TlWindow *self = TL_WINDOW(widget);
    mark_session(self);
    adw_flap_set_reveal_flap(self->flap, !adw_flap_get_reveal_flap(self->flap));
}

static void tl_window_dispose(GObject *object)
{
    TlWindow *self = TL_WINDOW(object);
    if (self->page != NULL)
        tl_review_page_close(g_steal_pointer(&self->page));
    if (self->opener != NULL)
        tl_opener_cancel(self->opener);
    g_clear_object(&self->opener);
    G_OBJECT_CLASS(tl_window_parent_class)->dispose(object);
}

static void tl_window_class_init(TlWindowClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    G_OBJECT_CLASS(klass)->dispose = tl_window_dispose;
    GTK_WINDOW_CLASS(klass)->close_request = tl_window_close_request;
    g_type_ensure(TL_TYPE_WELCOME_PAGE);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("window"));
    gtk_widget_class_bind_template_child(widget_class, TlWindow, flap);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, library_bin);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, stack);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, welcome_page);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, page_bin);
    gtk_widget_class_install_action(widget_class, "win.open", NULL, choose_recording);
    gtk_widget_class_install_action(widget_class, "win.open-file", "ay", open_file);
    gtk_widget_class_install_action(widget_class, "win.example", NULL, open_example);
    gtk_widget_class_install_action(widget_class, "win.close-recording", NULL, close_recording);
    gtk_widget_class_install_action(widget_class, "win.attach-annotations", NULL,
                                    choose_annotations);
    gtk_widget_class_install_action(widget_class, "win.import-settings", NULL, revise_import);
    gtk_widget_class_install_action(widget_class, "win.library", NULL, toggle_library);
}

static void tl_window_init(TlWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect_swapped(target, "drop", G_CALLBACK(files_dropped), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(target));
}

/* The plots want room: most of a large screen, and all of a small one. */
static void choose_size(GtkWindow *window)
{
    GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(window)));
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, 0);
    GdkRectangle screen = {.width = 1366, .height = 768};
    if (monitor != NULL)
        gdk_monitor_get_geometry(monitor, &screen);
    gtk_window_set_default_size(window, MIN(screen.width, 1600), MIN(screen.height, 920));
    if (screen.width <= 1600 || screen.height <= 920)
        gtk_window_maximize(window);
}

TlWindow *tl_window_new(TlApplication *application)
{
    TlWindow *self = g_object_new(TL_TYPE_WINDOW, "application", application, NULL);
    TlLibrary *library = tl_application_get_library(application);
    self->application = application;
    self->opener = tl_opener_new(GTK_WINDOW(self), library);
    self->library_pane = TL_LIBRARY_PANE(tl_library_pane_new(library));
    adw_bin_set_child(self->library_bin, GTK_WIDGET(self->library_pane));
    tl_welcome_page_bind(self->welcome_page, library);
    const struct {
        void *source;
        const char *signal;
        GCallback handler;
    } links[] = {
        {self->opener, "opened", G_CALLBACK(show_document)},
        {self->opener, "stopped", G_CALLBACK(opening_stopped)},
        {self->opener, "wants-recording", G_CALLBACK(choose_annotated)},
        {self->library_pane, "open", G_CALLBACK(tl_window_open)},
        {self->library_pane, "open-apart", G_CALLBACK(open_apart)},
        {self->welcome_page, "open", G_CALLBACK(tl_window_open)},
        {library, "deleted", G_CALLBACK(session_deleted)},
        {library, "failed", G_CALLBACK(saving_failed)},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++)
        g_signal_connect_object(links[i].source, links[i].signal, links[i].handler, self,
                                G_CONNECT_SWAPPED);
    show_document(self, NULL);
    choose_size(GTK_WINDOW(self));
    return self;
}

void tl_window_open(TlWindow *self, const char *path, const TlImportSettings *settings)
{
    if (g_str_has_suffix(path, TL_SESSION_FILE_EXTENSION)) {
        adw_flap_set_reveal_flap(self->flap, TRUE);
        tl_library_pane_import(self->library_pane, path);
        return;
    }
    show_opening(self, true);
    tl_opener_open(self->opener, path, settings);
}

TlReviewPage *tl_window_get_page(TlWindow *self)
{
    return self->page;
}
