/* GTK's real file chooser, which the other tests replace. */
#include "tl-drive.h"

#include "tl-chooser.h"
#include "tl-output-file.h"

#define RETRY_MS 500

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* See tl-drive-chooser.c. */
int __lsan_is_turned_off(void)
{
    return 1;
}
#endif

static char *chosen_path;

static void keep(void *owner, const char *path)
{
    chosen_path = g_strdup(path);
}

static GtkFileChooser *wait_chooser(GtkFileChooserAction action)
{
    void *chooser = tl_drive_wait_window(GTK_TYPE_FILE_CHOOSER_DIALOG);
    g_assert_cmpint(gtk_file_chooser_get_action(chooser), ==, action);
    return chooser;
}

static bool points_at(GtkFileChooser *chooser, const char *path)
{
    g_autoptr(GFile) file = gtk_file_chooser_get_file(chooser);
    return file != NULL && g_strcmp0(g_file_peek_path(file), path) == 0;
}

/* A chooser that is still loading its first folder forgets what it is told to select. */
static void select_path(GtkFileChooser *chooser, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    while (!points_at(chooser, path)) {
        const int64_t retry_us = g_get_monotonic_time() + RETRY_MS * G_TIME_SPAN_MILLISECOND;
        tl_assert_succeeds(gtk_file_chooser_set_file(chooser, file, &error));
        tl_run_until(points_at(chooser, path) || g_get_monotonic_time() > retry_us);
    }
}

static void assert_accepts(GtkFileChooser *chooser, const char *path)
{
    gtk_dialog_response(GTK_DIALOG(chooser), GTK_RESPONSE_ACCEPT);
    tl_run_until(chosen_path != NULL);
    g_assert_cmpstr(chosen_path, ==, path);
    g_clear_pointer(&chosen_path, g_free);
}

static void test_open(GtkWindow *parent)
{
    const char *path = tl_test_write("a b.edf", "", 0);
    tl_choose_file(parent, "Open", NULL, keep);
    GtkFileChooser *chooser = wait_chooser(GTK_FILE_CHOOSER_ACTION_OPEN);
    select_path(chooser, path);
    assert_accepts(chooser, path);
}

static void test_folder(GtkWindow *parent)
{
    const char *path = tl_test_scratch("cohort");
    tl_assert_succeeds(tl_make_folder(path, &error));
    tl_choose_folder(parent, "Open", keep);
    GtkFileChooser *chooser = wait_chooser(GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER);
    select_path(chooser, path);
    assert_accepts(chooser, path);
}

static void test_save(GtkWindow *parent)
{
    const char *path = tl_test_scratch("kept.csv");
    tl_choose_file(parent, "Save", "Zoë.csv", keep);
    GtkFileChooser *chooser = wait_chooser(GTK_FILE_CHOOSER_ACTION_SAVE);
    g_autofree char *suggested = gtk_file_chooser_get_current_name(chooser);
    g_assert_cmpstr(suggested, ==, "Zoë.csv");
    gtk_file_chooser_set_current_name(chooser, path);
    tl_run_until(points_at(chooser, path));
    assert_accepts(chooser, path);
}

static void test_declined_or_abandoned(GtkWindow *parent)
{
    for (int32_t declined = 0; declined < 2; declined++) {
        gtk_window_set_child(parent, gtk_label_new("owner"));
        tl_choose_file(gtk_window_get_child(parent), "Save", "a.csv", keep);
        g_autoptr(GtkWidget) chooser =
            g_object_ref(GTK_WIDGET(wait_chooser(GTK_FILE_CHOOSER_ACTION_SAVE)));
        if (declined)
            gtk_dialog_response(GTK_DIALOG(chooser), GTK_RESPONSE_CANCEL);
        else
            gtk_window_set_child(parent, NULL);
        tl_run_until(!gtk_widget_get_mapped(chooser));
        g_assert_null(chosen_path);
    }
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/chooser/open", test_open},
        {"/chooser/folder", test_folder},
        {"/chooser/save", test_save},
        {"/chooser/declined-or-abandoned", test_declined_or_abandoned},
    };
    return tl_drive_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
