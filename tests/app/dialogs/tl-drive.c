/* Walks the widget tree, and waits on conditions with the main loop running. */
#include "tl-drive.h"

#include "tl-errand.h"

#include <glib/gstdio.h>

#define WAKE_INTERVAL_MS 10
#define PATIENCE_S 300

typedef bool (*Match)(GtkWidget *widget, const char *wanted);

static GtkWidget *search(GtkWidget *widget, Match match, const char *wanted)
{
    if (!gtk_widget_get_mapped(widget))
        return NULL;
    GtkWidget *found = match(widget, wanted) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL && found == NULL;
         child = gtk_widget_get_next_sibling(child))
        found = search(child, match, wanted);
    return found;
}

static GtkWidget *wait_for(void *root, Match match, const char *wanted)
{
    GtkWidget *found;
    g_test_message("waiting for “%s”", wanted);
    tl_run_until((found = search(root, match, wanted)) != NULL);
    return found;
}

static bool has_id(GtkWidget *widget, const char *id)
{
    return g_strcmp0(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), id) == 0;
}

static bool is_usable_field(GtkWidget *widget, const char *id)
{
    return GTK_IS_EDITABLE(widget) && has_id(widget, id) && gtk_widget_is_sensitive(widget);
}

static bool has_text(GtkWidget *widget, const char *text)
{
    return GTK_IS_LABEL(widget) && strstr(gtk_label_get_text(GTK_LABEL(widget)), text) != NULL;
}

static bool is_usable_button(GtkWidget *widget, const char *label)
{
    GtkWidget *child = GTK_IS_BUTTON(widget) ? gtk_button_get_child(GTK_BUTTON(widget)) : NULL;
    return GTK_IS_LABEL(child) && gtk_widget_is_sensitive(widget) &&
           g_str_equal(gtk_label_get_text(GTK_LABEL(child)), label);
}

static bool is_usable_row(GtkWidget *widget, const char *title)
{
    return ADW_IS_ACTION_ROW(widget) && gtk_widget_is_sensitive(widget) &&
           g_str_equal(adw_preferences_row_get_title(ADW_PREFERENCES_ROW(widget)), title);
}

void *tl_drive_find(void *root, const char *id)
{
    return search(root, has_id, id);
}

bool tl_drive_shows(void *root, const char *text)
{
    return search(root, has_text, text) != NULL;
}

void tl_drive_wait_text(void *root, const char *text)
{
    wait_for(root, has_text, text);
}

bool tl_drive_can_press(void *root, const char *label)
{
    return search(root, is_usable_button, label) != NULL;
}

void tl_drive_press(void *root, const char *label)
{
    g_autoptr(GtkWidget) button = g_object_ref(wait_for(root, is_usable_button, label));
    g_signal_emit_by_name(button, "clicked");
}

void tl_drive_press_row(void *root, const char *title)
{
    adw_action_row_activate(ADW_ACTION_ROW(wait_for(root, is_usable_row, title)));
}

void tl_drive_type(void *root, const char *id, const char *text)
{
    gtk_editable_set_text(GTK_EDITABLE(wait_for(root, is_usable_field, id)), text);
}

void tl_drive_paint(GtkWindow *window)
{
    tl_run_until(gtk_widget_get_mapped(GTK_WIDGET(window)));
    GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(window));
    const int64_t frame = gdk_frame_clock_get_frame_counter(clock);
    gdk_frame_clock_begin_updating(clock);
    tl_run_until(gdk_frame_clock_get_frame_counter(clock) > frame + 1);
    gdk_frame_clock_end_updating(clock);
}

void tl_drive_present(GtkWindow **slot, GtkWindow *dialog)
{
    *slot = dialog;
    g_object_add_weak_pointer(G_OBJECT(dialog), (void **)slot);
    gtk_window_present(dialog);
}

static GtkWindow *find_window(GType type)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    for (const GList *window = windows; window != NULL; window = window->next)
        if (G_TYPE_CHECK_INSTANCE_TYPE(window->data, type) && gtk_widget_get_mapped(window->data))
            return window->data;
    return NULL;
}

GtkWindow *tl_drive_wait_window(GType type)
{
    tl_run_until(find_window(type) != NULL);
    tl_drive_paint(find_window(type));
    return find_window(type);
}

void tl_drive_keep_text(char **slot, const char *text)
{
    *slot = g_strdup(text);
}

/* Not every condition comes true in an event that wakes the loop. */
static gboolean wake(void *deadline_us)
{
    if (g_get_monotonic_time() > *(int64_t *)deadline_us)
        g_error("The test is stuck");
    return G_SOURCE_CONTINUE;
}

static void run_test(const void *data)
{
    const TlDriveTest *test = data;
    int64_t deadline_us = g_get_monotonic_time() + (int64_t)PATIENCE_S * G_USEC_PER_SEC;
    const guint waker = g_timeout_add(WAKE_INTERVAL_MS, wake, &deadline_us);
    GtkWindow *parent;
    tl_drive_present(
        &parent, g_object_new(GTK_TYPE_WINDOW, "default-width", 360, "default-height", 600, NULL));
    test->run(parent);
    gtk_window_destroy(parent);
    tl_run_until(parent == NULL && tl_errand_n_running() == 0);
    g_source_remove(waker);
}

/* Each test gets empty XDG folders that go when it ends, so what GTK keeps for the whole program
 * is settled first: schemas, file types, icons, and the file chooser's list of recent files. */
static bool start_gtk(const char *data_folder)
{
    const char *const settings[][2] = {
        {"ADW_DISABLE_PORTAL", "1"}, {"GIO_USE_VOLUME_MONITOR", "unix"}, {"GSK_RENDERER", "cairo"},
        {"GTK_USE_PORTAL", "0"},     {"XDG_DATA_HOME", data_folder},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        g_setenv(settings[i][0], settings[i][1], TRUE);
    /* GTK tries OpenGL even so, and on some machines Mesa's driver leaks when it is unloaded. */
    g_setenv("GDK_DEBUG", "gl-disable", TRUE);
    /* GTK's own stand-in keeps names and descriptions, for the test that reads them. */
    if (g_strcmp0(g_getenv("GTK_A11Y"), "test") != 0)
        g_setenv("GTK_A11Y", "none", TRUE);
    if (!gtk_init_check())
        return false;
    adw_init();
    g_settings_schema_source_get_default();
    g_content_type_set_mime_dirs(NULL);
    gtk_icon_theme_has_icon(gtk_icon_theme_get_for_display(gdk_display_get_default()), "folder");
    gtk_recent_manager_get_default();
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
    return true;
}

int tl_drive_main(int argc, char **argv, const TlDriveTest *tests, size_t n_tests)
{
    g_autofree char *data_folder = g_dir_make_tmp("tracelight-XXXXXX", NULL);
    g_autofree char *recent_files = g_build_filename(data_folder, "recently-used.xbel", NULL);
    int status = 0;
    if (start_gtk(data_folder)) {
        tl_test_init(&argc, &argv);
        for (size_t i = 0; i < n_tests; i++)
            g_test_add_data_func(tests[i].path, &tests[i], run_test);
        status = g_test_run();
    } else {
        g_print("1..0 # SKIP there is no display\n");
    }
    g_unlink(recent_files);
    g_rmdir(data_folder);
    return status;
}
