/* Annotating, judging and reporting, and what happens to the file meanwhile, in a real window. */
#include "tl-desk.h"

#include "tl-annotation-dialog.h"
#include "tl-report-dialog.h"
#include "tl-test-cli.h"

#include <glib/gstdio.h>

static const GPtrArray *annotations_of(TlDesk *desk)
{
    return tl_document_get_remarks(desk->document)->annotations;
}

static void test_annotations(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_small(&desk);
    tl_selection_set_range(desk.selection, &(TlMark){1, 2.5, (const int32_t[]){2}, 1});
    tl_desk_press_key(&desk, GDK_KEY_a, 0);
    GtkWindow *dialog = tl_drive_wait_window(TL_TYPE_ANNOTATION_DIALOG);
    tl_drive_type(dialog, "text_row", "<b>Spike");
    tl_drive_type(dialog, "channels_row", "O1, Pz");
    g_assert_false(tl_drive_can_press(dialog, "Add"));
    tl_drive_type(dialog, "channels_row", "o1");
    tl_drive_press(dialog, "Add");
    tl_selection_set_range(desk.selection, &(TlMark){4.2, 4.4});
    tl_desk_press_key(&desk, GDK_KEY_x, 0);
    g_assert_cmpuint(annotations_of(&desk)->len, ==, 2);
    tl_drive_wait_text(desk.window, "Artefact marks have changed");
    tl_desk_press_key(&desk, GDK_KEY_z, GDK_CONTROL_MASK);
    g_assert_false(tl_drive_shows(desk.window, "Artefact marks have changed"));
    tl_desk_press_key(&desk, GDK_KEY_y, GDK_CONTROL_MASK);
    tl_desk_analyze(&desk);
    g_assert_true(tl_drive_shows(desk.window, "1 left out"));

    tl_desk_act(&desk, "page.find");
    tl_drive_type(desk.window, "search", "spike");
    tl_run_until(tl_drive_shows(desk.window, "<b>Spike") && !tl_drive_shows(desk.window, "0:04.2"));
    gtk_widget_activate_action(tl_drive_find(desk.window, "list"), "list.activate-item", "u", 0);
    dialog = tl_drive_wait_window(TL_TYPE_ANNOTATION_DIALOG);
    tl_drive_type(dialog, "to_row", "0:03");
    tl_drive_press(dialog, "Save");
    g_assert_cmpfloat(((TlAnnotation *)annotations_of(&desk)->pdata[0])->duration_s, ==, 2);
    tl_desk_act(&desk, "marks.export");
    tl_drive_choose_file(tl_test_scratch("marks.csv"));
    tl_drive_wait_text(desk.window, "Annotations exported");
    tl_desk_quit(&desk);

    tl_desk_start(&desk, tl_test_scratch("small.edf"));
    tl_desk_wait_recording(&desk);
    g_assert_cmpuint(annotations_of(&desk)->len, ==, 2);
    g_assert_false(tl_document_is_outdated(desk.document));
    tl_window_open(desk.window, tl_sample_write_edf("other.edf", 2), NULL);
    tl_desk_wait_recording(&desk);
    tl_desk_act(&desk, "marks.import");
    tl_drive_choose_file(tl_test_scratch("marks.csv"));
    tl_drive_wait_text(desk.window, "2 new annotations");
    tl_desk_quit(&desk);
}

static const char *text_of(const char *name)
{
    char *text = NULL;
    const char *words[] = {"pdftotext", tl_test_scratch(name), "-", NULL};
    tl_assert_succeeds(g_spawn_sync(NULL, (char **)words, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL,
                                    &text, NULL, NULL, &error));
    g_test_queue_free(text);
    return text;
}

static void test_report(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_small(&desk);
    tl_desk_act(&desk, "view.montage::average");
    tl_desk_act(&desk, "view.bad(1)");
    g_assert_true(tl_drive_shows(desk.window, "marked bad: Fp2"));
    tl_desk_press_key(&desk, GDK_KEY_f, 0);
    tl_desk_press_key(&desk, GDK_KEY_n, 0);
    tl_desk_act(&desk, "page.show-side::notes");
    gtk_text_buffer_set_text(
        gtk_text_view_get_buffer(tl_drive_find(desk.window, "conclusion_view")), "Nothing to add.",
        -1);
    tl_drive_press(desk.window, "Report…");
    GtkWindow *dialog = tl_drive_wait_window(TL_TYPE_REPORT_DIALOG);
    gtk_check_button_set_active(tl_drive_find(dialog, "class_images"), TRUE);
    tl_run_until(tl_drive_can_press(dialog, "Print…"));
    g_autoptr(GtkPrintOperation) print =
        tl_report_dialog_new_print_operation(TL_REPORT_DIALOG(dialog));
    g_object_set(print, "export-filename", tl_test_scratch("printed.pdf"), "allow-async", FALSE,
                 NULL);
    tl_assert_succeeds(gtk_print_operation_run(print, GTK_PRINT_OPERATION_ACTION_EXPORT, dialog,
                                               &error) == GTK_PRINT_OPERATION_RESULT_APPLY);
    tl_drive_press(dialog, "Save PDF…");
    g_assert_cmpstr(tl_drive_choose_file(tl_test_scratch("window.pdf")), ==, "small-report.pdf");
    tl_drive_wait_text(desk.window, "Exported “window.pdf”");
    tl_desk_quit(&desk);

    g_assert_cmpint(
        tl_test_cli("report", "--session=1", "--class-images", "--out", tl_test_scratch("cli.pdf"))
            .status,
        ==, 0);
    g_assert_cmpstr(text_of("window.pdf"), ==, text_of("cli.pdf"));
    const char *const parts[] = {"Reviewer disagrees", "Nothing to add.", "Fp1–Avg", "A minus B"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        tl_test_assert_contains(text_of("window.pdf"), parts[i]);
        tl_test_assert_contains(text_of("printed.pdf"), parts[i]);
    }
}

static void test_results(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_small(&desk);
    tl_desk_act(&desk, "review.export-results");
    tl_drive_choose_file(tl_test_scratch("one.json"));
    tl_drive_wait_text(desk.window, "Exported “one.json”");
    g_autofree char *json = NULL;
    g_assert_true(g_file_get_contents(tl_test_scratch("one.json"), &json, NULL, NULL));
    tl_test_assert_contains(json, "\"file\" : \"small.edf\"");

    tl_test_write("all/empty.edf", "", 0);
    tl_sample_write_edf("all/a.edf", 2);
    tl_desk_act(&desk, "review.analyze-folder");
    tl_drive_choose_file(tl_test_scratch("all"));
    g_assert_cmpstr(tl_drive_choose_file(tl_test_scratch("all.csv")), ==, "all-results.csv");
    tl_drive_wait_text(tl_drive_wait_window(ADW_TYPE_MESSAGE_DIALOG),
                       "1 file could not be analyzed");
    g_autofree char *table = NULL;
    g_assert_true(g_file_get_contents(tl_test_scratch("all.csv"), &table, NULL, NULL));
    tl_test_assert_contains(table, "\na.edf,small,");
    tl_desk_quit(&desk);
}

static void test_file_changes_or_vanishes(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_small(&desk);
    g_assert_no_errno(truncate(tl_test_scratch("small.edf"), 2000));
    tl_drive_wait_text(desk.window, "The file has changed");
    g_assert_null(tl_document_get_analysis(desk.document));
    g_assert_false(tl_drive_can_press(desk.window, "Report…"));

    const char *path = tl_sample_write_edf("other.edf", 2);
    tl_window_open(desk.window, path, NULL);
    tl_desk_wait_recording(&desk);
    g_assert_no_errno(g_unlink(path));
    tl_drive_wait_text(desk.window, "moved or deleted");
    tl_desk_act(&desk, "view.page(0.5)");
    tl_test_assert_contains(tl_plot_view_get_error(tl_desk_plot(&desk, "traces")), "other.edf");
    tl_desk_quit(&desk);
}

static void test_dropped_files_get_windows(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start(&desk, NULL);
    g_autoptr(GFile) first = g_file_new_for_path(tl_sample_write_edf("a.edf", 1));
    g_autoptr(GFile) second = g_file_new_for_path(tl_sample_write_edf("b.edf", 2));
    g_auto(GValue) value = G_VALUE_INIT;
    g_value_take_boxed(g_value_init(&value, GDK_TYPE_FILE_LIST),
                       gdk_file_list_new_from_array((GFile *[]){first, second}, 2));
    gboolean taken;
    g_signal_emit_by_name(tl_desk_controller(desk.window, GTK_TYPE_DROP_TARGET), "drop", &value,
                          0.0, 0.0, &taken);
    tl_desk_wait_recording(&desk);
    g_assert_cmpstr(gtk_window_get_title(GTK_WINDOW(desk.window)), ==, "a.edf");
    GList *windows = gtk_application_get_windows(GTK_APPLICATION(desk.application));
    g_assert_cmpuint(g_list_length(windows), ==, 2);
    GtkWindow *other = windows->data != desk.window ? windows->data : windows->next->data;
    tl_run_until(g_strcmp0(gtk_window_get_title(other), "b.edf") == 0);
    tl_desk_quit(&desk);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/reviewing/annotations", test_annotations},
        {"/reviewing/report", test_report},
        {"/reviewing/results", test_results},
        {"/reviewing/file-changes-or-vanishes", test_file_changes_or_vanishes},
        {"/reviewing/dropped-files-get-windows", test_dropped_files_get_windows},
    };
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
