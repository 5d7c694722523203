/* Swaps the page when a recording opens or closes, and holds the actions that concern files. */
#include "tl-window.h"

#include "tl-library-pane.h"
#include "tl-opener.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-welcome-page.h"
#include "tl-widgets.h"

struct _TlWindow {
    AdwApplicationWindow parent_instance;
    TlApplication *application;
    TlOpener *opener;
    TlReviewPage *page;
    TlLibraryPane *library_pane;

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
                                          tl_application_get_catalog(self->application))
                     : NULL;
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
    g_type_ensure(TL_TYPE_WELCOME_PAGE);
    gtk_widget_class_set_template_from_resource(widget_class, TL_TEMPLATE("window"));
    gtk_widget_class_bind_template_child(widget_class, TlWindow, flap);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, library_bin);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, stack);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, welcome_page);
    gtk_widget_class_bind_template_child(widget_class, TlWindow, page_bin);
    gtk_widget_class_install_action(widget_class, "win.open", NULL, choose_recording);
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
    show_opening(self, true);
    tl_opener_open(self->opener, path, settings);
}

TlReviewPage *tl_window_get_page(TlWindow *self)
{
    return self->page;
}
