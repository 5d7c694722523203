/* Stands in for tl-chooser.c. GTK 4.8's own chooser leaks, which would hide our leaks from
 * LeakSanitizer, so only test-chooser.c shows it. */
#include "tl-drive.h"

#include "tl-chooser.h"

static struct {
    void *owner;
    TlFileChosen chosen;
    char *suggested_name;
    bool wants_folder;
} asked;

void tl_choose_file(void *owner, const char *title, const char *suggested_name, TlFileChosen chosen)
{
    g_assert_true(GTK_IS_WINDOW(gtk_widget_get_root(owner)));
    g_set_weak_pointer(&asked.owner, owner);
    asked.chosen = chosen;
    asked.suggested_name = g_strdup(suggested_name);
    asked.wants_folder = false;
    g_test_queue_free(asked.suggested_name);
}

void tl_choose_folder(void *owner, const char *title, TlFileChosen chosen)
{
    tl_choose_file(owner, title, NULL, chosen);
    asked.wants_folder = true;
}

void tl_drive_wait_chooser(void)
{
    tl_run_until(asked.owner != NULL);
}

const char *tl_drive_choose_file(const char *path)
{
    tl_drive_wait_chooser();
    void *owner = asked.owner;
    const char *suggested_name = asked.suggested_name;
    g_assert_cmpint(g_file_test(path, G_FILE_TEST_IS_DIR), ==, asked.wants_folder);
    g_assert_true(suggested_name != NULL || g_file_test(path, G_FILE_TEST_EXISTS));
    g_clear_weak_pointer(&asked.owner);
    asked.chosen(owner, path);
    return suggested_name;
}
