/* Makes a window for each file, and sees that everything is saved before it quits. */
#include "tl-application.h"

#include "tl-about.h"
#include "tl-cohort-window.h"
#include "tl-prompts.h"
#include "tl-resources.h"
#include "tl-widgets.h"
#include "tl-window.h"

struct _TlApplication {
    AdwApplication parent_instance;
    TlLibrary *library;
    TlModelCatalog *catalog;
    TlPreferences *preferences;
};

G_DEFINE_FINAL_TYPE(TlApplication, tl_application, ADW_TYPE_APPLICATION)

static void show_about(GSimpleAction *action, GVariant *parameter, void *self)
{
    tl_about_show(gtk_application_get_active_window(self));
}

/* The window of this type that was used last, or NULL. */
static void *find_window(TlApplication *self, GType type)
{
    for (GList *item = gtk_application_get_windows(GTK_APPLICATION(self)); item != NULL;
         item = item->next)
        if (G_TYPE_CHECK_INSTANCE_TYPE(item->data, type))
            return item->data;
    return NULL;
}

static TlWindow *present_window(TlApplication *self)
{
    TlWindow *window = find_window(self, TL_TYPE_WINDOW);
    if (window == NULL)
        window = tl_window_new(self);
    gtk_window_present(GTK_WINDOW(window));
    return window;
}

static void open_person(TlApplication *self, const char *path, const TlImportSettings *settings)
{
    tl_window_open(present_window(self), path, settings);
}

static void use_model(TlApplication *self, const char *location)
{
    TlReviewPage *page = tl_window_get_page(present_window(self));
    tl_model_catalog_prefer(self->catalog, location);
    if (page != NULL)
        tl_analyzer_adopt(tl_review_page_get_analyzer(page), location, true);
}

static void show_cohort(GSimpleAction *action, GVariant *parameter, void *self)
{
    GtkWindow *window = find_window(self, TL_TYPE_COHORT_WINDOW);
    if (window == NULL) {
        window = tl_cohort_window_new(self);
        g_signal_connect_object(window, "open", G_CALLBACK(open_person), self, G_CONNECT_SWAPPED);
        g_signal_connect_object(window, "use-model", G_CALLBACK(use_model), self,
                                G_CONNECT_SWAPPED);
    }
    gtk_window_present(window);
}

/* Closes the windows rather than leaving the loop, so that running work is stopped and saved. */
static void quit(GSimpleAction *action, GVariant *parameter, void *self)
{
    for (GList *item = gtk_application_get_windows(self); item != NULL; item = item->next)
        if (TL_IS_WINDOW(item->data) && tl_window_ask_about_unsaved(item->data, "app.quit"))
            return;
    for (GList *windows; (windows = gtk_application_get_windows(self)) != NULL;)
        gtk_window_destroy(windows->data);
}

static void new_window(GSimpleAction *action, GVariant *parameter, void *self)
{
    gtk_window_present(GTK_WINDOW(tl_window_new(self)));
}

/* GTK gives each title one line, and longer languages would outgrow a small screen. */
static void wrap_titles(GtkWidget *widget)
{
    if (GTK_IS_SHORTCUT_LABEL(widget))
        return;
    if (GTK_IS_LABEL(widget) &&
        gtk_widget_get_ancestor(widget, GTK_TYPE_SHORTCUTS_SHORTCUT) != NULL)
        g_object_set(widget, "wrap", TRUE, "width-chars", 22, "max-width-chars", 22, NULL);
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child))
        wrap_titles(child);
}

static void show_shortcuts(GSimpleAction *action, GVariant *parameter, void *self)
{
    g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(TL_TEMPLATE("shortcuts"));
    GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "shortcuts"));
    wrap_titles(GTK_WIDGET(window));
    tl_dialog_attach(window, gtk_application_get_active_window(self));
    gtk_window_present(window);
}

static void apply_style(GAction *action)
{
    g_autoptr(GVariant) value = g_action_get_state(action);
    const char *style = g_variant_get_string(value, NULL);
    AdwColorScheme scheme = ADW_COLOR_SCHEME_DEFAULT;
    if (g_str_equal(style, "light"))
        scheme = ADW_COLOR_SCHEME_FORCE_LIGHT;
    else if (g_str_equal(style, "dark"))
        scheme = ADW_COLOR_SCHEME_FORCE_DARK;
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(), scheme);
}

static void tl_application_startup(GApplication *application)
{
    static const GActionEntry actions[] = {
        {"about", show_about}, {"cohort", show_cohort},       {"new-window", new_window},
        {"quit", quit},        {"shortcuts", show_shortcuts},
    };
    static const char *const accelerators[][3] = {
        {"app.quit", "<Control>q"}, {"app.new-window", "<Control>n"},
        {"win.open", "<Control>o"}, {"win.close-recording", "<Control>w"},
        {"win.library", "F9"},      {"app.shortcuts", "<Control>question"},
    };
    TlApplication *self = TL_APPLICATION(application);
    G_APPLICATION_CLASS(tl_application_parent_class)->startup(application);
    /* The file chooser would tell the desktop of every file, and a file's name may be a patient's.
     */
    g_object_set(gtk_settings_get_default(), "gtk-recent-files-enabled", FALSE, NULL);
    self->library = tl_library_new(NULL);
    self->catalog = tl_model_catalog_new();
    self->preferences = tl_preferences_new();
    g_autoptr(GAction) style = tl_preferences_new_style_action(self->preferences);
    g_action_map_add_action(G_ACTION_MAP(self), style);
    g_signal_connect(style, "notify::state", G_CALLBACK(apply_style), NULL);
    apply_style(style);
    gtk_window_set_default_icon_name(TL_APP_ID);
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    for (size_t i = 0; i < G_N_ELEMENTS(accelerators); i++)
        gtk_application_set_accels_for_action(GTK_APPLICATION(self), accelerators[i][0],
                                              &accelerators[i][1]);
}

static void tl_application_shutdown(GApplication *application)
{
    g_autoptr(GError) error = NULL;
    if (!tl_library_flush(TL_APPLICATION(application)->library, &error))
        g_printerr("tracelight: %s\n", error->message);
    G_APPLICATION_CLASS(tl_application_parent_class)->shutdown(application);
}

static void tl_application_activate(GApplication *application)
{
    gtk_window_present(GTK_WINDOW(tl_window_new(TL_APPLICATION(application))));
}

static void tl_application_open(GApplication *application, GFile **files, int n_files,
                                const char *hint)
{
    for (int i = 0; i < n_files; i++) {
        TlWindow *window = tl_window_new(TL_APPLICATION(application));
        const char *path = g_file_peek_path(files[i]);
        if (path != NULL)
            tl_window_open(window, path, NULL);
        gtk_window_present(GTK_WINDOW(window));
        if (path == NULL)
            tl_prompt_message(GTK_WIDGET(window), _("Cannot Open the Recording"),
                              _("Only files on this computer can be opened."));
    }
}

static void tl_application_finalize(GObject *object)
{
    g_clear_object(&TL_APPLICATION(object)->library);
    g_clear_object(&TL_APPLICATION(object)->catalog);
    g_clear_object(&TL_APPLICATION(object)->preferences);
    G_OBJECT_CLASS(tl_application_parent_class)->finalize(object);
}

static void tl_application_class_init(TlApplicationClass *klass)
{
    GApplicationClass *application_class = G_APPLICATION_CLASS(klass);
    G_OBJECT_CLASS(klass)->finalize = tl_application_finalize;
    application_class->startup = tl_application_startup;
    application_class->shutdown = tl_application_shutdown;
    application_class->activate = tl_application_activate;
    application_class->open = tl_application_open;
}

static void tl_application_init(TlApplication *self)
{
    g_application_set_option_context_parameter_string(G_APPLICATION(self), _("[FILE…]"));
    g_application_set_option_context_summary(
        G_APPLICATION(self), _("Shows where a neural network finds its evidence in EEG and ECG."));
}

TlApplication *tl_application_new(GApplicationFlags flags)
{
    return g_object_new(TL_TYPE_APPLICATION, "application-id", TL_APP_ID, "flags",
                        flags | G_APPLICATION_HANDLES_OPEN, "resource-base-path", TL_APP_RESOURCES,
                        NULL);
}

TlLibrary *tl_application_get_library(TlApplication *self)
{
    return self->library;
}

TlModelCatalog *tl_application_get_catalog(TlApplication *self)
{
    return self->catalog;
}

TlPreferences *tl_application_get_preferences(TlApplication *self)
{
    return self->preferences;
}
