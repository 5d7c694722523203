/* Files that open, files that do not, and recordings that a model cannot read. */
#include "tl-desk.h"

#include "tl-edf-writer.h"
#include "tl-example.h"
#include "tl-export.h"
#include "tl-import-dialog.h"
#include "tl-json.h"

#include <fcntl.h>
#include <glib/gstdio.h>

#define N_SHARES 5

static void test_bad_files(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start(&desk, tl_test_scratch("absent.edf"));
    tl_desk_answer("absent.edf", "Close");
    tl_drive_wait_text(desk.window, "Try an Example");

    tl_window_open(desk.window, tl_sample_write_edf("good.edf", 1), NULL);
    tl_desk_wait_recording(&desk);
    tl_window_open(desk.window, tl_test_write("<b>&.edf", "\x89PNG\r\n\x1a\n\0\0\0", 11), NULL);
    tl_desk_answer("<b>&.edf", "Close");
    g_assert_true(tl_review_page_get_document(tl_window_get_page(desk.window)) == desk.document);
    tl_desk_quit(&desk);
}

static void assert_cannot_analyze(TlDesk *desk, const char *reason)
{
    g_assert_cmpint(tl_analyzer_get_state(desk->analyzer), ==, TL_ANALYZER_UNFIT);
    tl_test_assert_contains(gtk_label_get_text(tl_drive_find(desk->window, "alert_text")), reason);
    g_assert_false(tl_drive_can_press(desk->window, "Analyze"));
}

static void test_unfit_recordings(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start(&desk, tl_sample_write_edf("three-channels.edf", 1));
    tl_desk_wait_recording(&desk);
    assert_cannot_analyze(&desk, "P4");

    g_autofree char *example = tl_example_ensure(NULL);
    g_autoptr(TlRecording) recording = tl_sample_open(example, NULL);
    const char *path = tl_test_scratch("brief.edf");
    tl_assert_succeeds(tl_edf_export(recording, &(TlEdfExport){.to_s = 2}, path, NULL, &error));
    tl_window_open(desk.window, path, NULL);
    tl_desk_wait_recording(&desk);
    assert_cannot_analyze(&desk, "segment");
    tl_desk_quit(&desk);
}

static void test_truncated_and_vanishing(GtkWindow *parent)
{
    g_autoptr(GBytes) whole = tl_sample_read_file(tl_sample_write_edf("whole.edf", 1));
    const char *path = tl_test_write("cut.edf", g_bytes_get_data(whole, NULL),
                                     (gssize)g_bytes_get_size(whole) - 100);
    TlDesk desk;
    tl_desk_start(&desk, path);
    tl_desk_wait_recording(&desk);
    const char *warning = tl_document_get_recording(desk.document)->warnings[0];
    g_assert_nonnull(warning);
    g_assert_true(tl_drive_shows(desk.window, warning));

    g_assert_no_errno(truncate(path, 10));
    tl_selection_set_page_s(desk.selection, 0.2, 1);
    tl_desk_settle(&desk);
    tl_test_assert_contains(tl_plot_view_get_error(tl_desk_plot(&desk, "traces")), "cut.edf");
    tl_desk_quit(&desk);
}

static void test_attaching_annotations(GtkWindow *parent)
{
    const char *hypnogram = tl_test_data("formats/edf/SC4001EC-Hypnogram.edf");
    if (hypnogram == NULL)
        return;
    TlDesk desk;
    tl_desk_start(&desk, tl_sample_write_edf("night.edf", 1));
    tl_desk_wait_recording(&desk);
    const size_t n_before = tl_document_get_recording(desk.document)->n_events;
    const int64_t session = tl_review_page_get_session_id(tl_window_get_page(desk.window));
    tl_window_open(desk.window, hypnogram, NULL);
    tl_desk_answer("no signals", "Attach to This Recording");
    tl_desk_wait_recording(&desk);
    g_assert_cmpuint(tl_document_get_recording(desk.document)->n_events, >, n_before);
    g_assert_cmpint(tl_review_page_get_session_id(tl_window_get_page(desk.window)), ==, session);
    tl_desk_quit(&desk);
}

/* Puts a file where the document portal would show it, below `place`. */
static const char *grant(const char *source, const char *place)
{
    g_autofree char *name = g_path_get_basename(source);
    g_autofree char *folder = g_build_filename(g_get_user_runtime_dir(), "doc", place, NULL);
    char *path = g_build_filename(folder, name, NULL);
    g_test_queue_free(path);
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    g_autoptr(GFile) from = g_file_new_for_path(source);
    g_autoptr(GFile) to = g_file_new_for_path(path);
    tl_assert_succeeds(g_file_copy(from, to, G_FILE_COPY_NONE, NULL, NULL, NULL, &error));
    GStatBuf status;
    g_assert_no_errno(g_stat(source, &status));
    g_assert_no_errno(
        utimensat(AT_FDCWD, path, (struct timespec[]){status.st_atim, status.st_mtim}, 0));
    return path;
}

static void choose_folder_of(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    tl_drive_choose_file(folder);
}

static void test_folder_in_sandbox(GtkWindow *parent)
{
    static const char samples[2000] = {1, 0, 9};
    const char *header = tl_test_write("r.hea", "r 1 100 1000\nr.dat 16 200 16 0 0 0 0 II\n", -1);
    const char *signal = tl_test_write("r.dat", samples, sizeof samples);
    const char *namesake = grant(tl_test_write("other/r.hea", "r 0\n", -1), "1/other");
    const char *in_folder = grant(header, "2/right");
    grant(signal, "2/right");
    const char *const lone[] = {grant(header, "3"), grant(signal, "4")};
    TlDesk desk;
    tl_desk_start(&desk, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(lone); i++) {
        tl_window_open(desk.window, lone[i], NULL);
        tl_desk_answer("sandbox", "Choose Folder…");
        choose_folder_of(namesake);
        tl_desk_answer("is not in “other”", "Choose Folder…");
        choose_folder_of(in_folder);
        tl_desk_wait_recording(&desk);
        g_assert_cmpstr(tl_document_get_recording(desk.document)->path, ==, in_folder);
    }

    /* The recording is known under any grant, and only the very name chosen is written. */
    const TlRecording *recording = tl_document_get_recording(desk.document);
    g_autoptr(GError) error = NULL;
    g_assert_false(tl_recording_check_output(recording, lone[1], NULL));
    g_assert_null(tl_export_complete_path(lone[0], ".pdf", NULL, &error));
    tl_assert_failure(error, TL_ERROR_USAGE, "must end in .pdf");
    tl_window_open(desk.window, grant(tl_sample_write_edf("whole.edf", 1), "5"), NULL);
    tl_desk_wait_recording(&desk);
    tl_window_open(desk.window, grant(header, "6/incomplete"), NULL);
    tl_desk_answer("missing from its folder", "Close");
    tl_desk_quit(&desk);
}

static void open_listed_file(TlDesk *desk, const char *relative)
{
    g_test_message("%s", relative);
    g_autofree char *below = g_build_filename("formats", relative, NULL);
    const char *path = tl_test_data(below);
    g_autoptr(TlRecording) recording = tl_sample_open(path, NULL);
    tl_window_open(desk->window, path, NULL);
    if (tl_import_dialog_is_needed(recording)) {
        GtkWindow *dialog = tl_drive_wait_window(TL_TYPE_IMPORT_DIALOG);
        if (recording->missing & TL_MISSING_RATE)
            tl_drive_type(dialog, "rate_row", "250");
        tl_drive_press(dialog, "Open");
    } else if (recording->n_channels == 0) {
        tl_desk_answer("no signals", "Close");
        return;
    }
    tl_desk_wait_recording(desk);
    const TlRecording *shown = tl_document_get_recording(desk->document);
    g_assert_cmpuint(shown->n_channels, ==, recording->n_channels);
    g_assert_cmpuint(shown->n_events, ==, recording->n_events);
    g_assert_cmpstr(tl_plot_view_get_error(tl_desk_plot(desk, "traces")), ==, NULL);
    g_assert_cmpstr(tl_plot_view_get_error(tl_desk_plot(desk, "scalogram")), ==, NULL);

    TlPlotView *traces = tl_desk_plot(desk, "traces");
    const TlRect area = tl_plot_view_get_timeline(traces).area;
    g_auto(TlHit) hit;
    tl_hit_init(&hit);
    g_assert_true(tl_plot_view_hit(traces, area.x + 1, area.y + 1, &hit));
    tl_test_assert_contains(hit.readout->str, shown->channels[0].label);
}

/* Each of the tests named /formats/0 and on takes its share, so that none lasts long. */
static void test_every_format(GtkWindow *parent)
{
    const char *list = tl_test_data("formats/expected.json");
    if (list == NULL)
        return;
    g_autoptr(JsonParser) parser = json_parser_new();
    tl_assert_succeeds(json_parser_load_from_file(parser, list, &error));
    JsonArray *files = json_node_get_array(json_parser_get_root(parser));
    g_assert_cmpuint(json_array_get_length(files), >, 0);
    TlDesk desk;
    tl_desk_start(&desk, NULL);
    for (guint i = strrchr(g_test_get_path(), '/')[1] - '0'; i < json_array_get_length(files);
         i += N_SHARES)
        open_listed_file(
            &desk, json_object_get_string_member(json_array_get_object_element(files, i), "file"));
    tl_desk_quit(&desk);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/opening/bad-files", test_bad_files},
        {"/opening/unfit-recordings", test_unfit_recordings},
        {"/opening/truncated-and-vanishing", test_truncated_and_vanishing},
        {"/opening/attaching-annotations", test_attaching_annotations},
        {"/opening/folder-in-sandbox", test_folder_in_sandbox},
        {"/formats/0", test_every_format},
        {"/formats/1", test_every_format},
        {"/formats/2", test_every_format},
        {"/formats/3", test_every_format},
        {"/formats/4", test_every_format},
    };
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
