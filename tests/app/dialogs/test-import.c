/* The import dialog. */
#include "tl-drive.h"
#include "tl-import-dialog.h"

#include <glib/gstdio.h>

static GtkWindow *dialog;
static TlRecording *accepted;

static void on_accepted(GtkWindow *source, TlRecording *recording)
{
    accepted = tl_recording_ref(recording);
}

static void ask(GtkWindow *parent, const char *path, const TlImportSettings *settings)
{
    g_autoptr(TlRecording) recording = tl_sample_open(path, settings);
    tl_drive_present(&dialog, tl_import_dialog_new(parent, recording));
    g_signal_connect(dialog, "accepted", G_CALLBACK(on_accepted), NULL);
}

static TlRecording *press_open(void)
{
    tl_drive_paint(dialog);
    tl_drive_press(dialog, "Open");
    tl_run_until(dialog == NULL);
    g_assert_false(tl_import_dialog_is_needed(accepted));
    return g_steal_pointer(&accepted);
}

static void test_preset(GtkWindow *parent)
{
    ask(parent, tl_sample_write_mat("<b>a&.mat", (const size_t[]){19, 0}, 1), NULL);
    tl_drive_wait_text(dialog, "Enter the sampling rate");
    tl_drive_paint(dialog);
    g_assert_true(tl_drive_shows(dialog, "<b>a&.mat"));
    g_assert_null(tl_drive_find(dialog, "variable_row"));
    g_assert_false(tl_drive_can_press(dialog, "Open"));
    tl_drive_press(dialog, "Use Preset");
    g_assert_true(tl_drive_shows(dialog, "lasts 0:06 at 128 Hz"));
    g_autoptr(TlRecording) recording = press_open();
    g_autoptr(TlImportSettings) preset = tl_import_settings_new_preset("adhd-children", NULL);
    g_assert_cmpfloat(recording->settings->rate_hz, ==, preset->rate_hz);
    g_assert_cmpstrv(recording->settings->labels, preset->labels);
    g_assert_cmpstr(recording->settings->unit, ==, preset->unit);
}

static void assert_refuses(const char *field, const char *text, const char *message)
{
    tl_drive_type(dialog, field, text);
    tl_drive_wait_text(dialog, message);
    tl_drive_paint(dialog);
    g_assert_false(tl_drive_can_press(dialog, "Open"));
}

static void test_typed_answers(GtkWindow *parent)
{
    const char *path = tl_sample_write_mat("a.mat", (const size_t[]){19, 3, 0}, 1);
    ask(parent, path, NULL);
    tl_drive_wait_text(dialog, "19 channels");
    adw_combo_row_set_selected(tl_drive_find(dialog, "variable_row"), 1);
    tl_drive_wait_text(dialog, "3 channels");
    g_assert_false(tl_drive_can_press(dialog, "Use Preset"));
    assert_refuses("rate_row", "0", "must be a number");
    assert_refuses("rate_row", "99999999999999999999", "must be a number");
    tl_drive_type(dialog, "rate_row", "173,61");
    assert_refuses("labels_row", "C3, C4", "2 given, 3 needed");
    assert_refuses("labels_row", "T3, C4, t7", "“T3” and “t7” name the same");
    tl_drive_type(dialog, "labels_row", "C3; C4; <i>x");
    adw_combo_row_set_selected(tl_drive_find(dialog, "unit_row"), 2);
    g_autoptr(TlRecording) recording = press_open();
    g_assert_cmpstr(recording->settings->variable, ==, "m1");
    g_assert_cmpstr(recording->channels[2].label, ==, "<i>x");
    g_assert_cmpfloat(recording->channels[0].rate_hz, ==, 173.61);
    g_assert_cmpfloat(recording->channels[0].microvolts_per_unit, ==, 1000);

    ask(parent, path, recording->settings);
    tl_drive_type(dialog, "rate_row", "200");
    g_autoptr(TlRecording) corrected = press_open();
    g_assert_cmpfloat(corrected->channels[0].rate_hz, ==, 200);
    g_assert_cmpstr(corrected->settings->variable, ==, "m1");
    g_assert_cmpstr(corrected->settings->unit, ==, "mV");
    g_assert_cmpstrv(corrected->settings->labels, recording->settings->labels);
}

static void test_asks_only_what_is_missing(GtkWindow *parent)
{
    g_autoptr(GString) table = g_string_new("Fp1,Fp2\n");
    for (int32_t i = 0; i < 50; i++)
        g_string_append_printf(table, "%d,%d\n", i % 7, i % 5);
    ask(parent, tl_test_write("a.csv", table->str, -1), NULL);
    tl_drive_type(dialog, "rate_row", "250");
    g_assert_null(tl_drive_find(dialog, "labels_row"));
    g_autoptr(TlRecording) recording = press_open();
    g_assert_null(recording->settings->labels);
    g_autoptr(TlRecording) edf = tl_sample_recording("a.edf", 1);
    g_assert_false(tl_import_dialog_is_needed(edf));
}

static void test_file_vanishes(GtkWindow *parent)
{
    const char *path = tl_sample_write_mat("gone.mat", (const size_t[]){2, 0}, 1);
    ask(parent, path, NULL);
    tl_drive_type(dialog, "rate_row", "128");
    tl_drive_wait_text(dialog, "no model can find");
    g_assert_no_errno(g_unlink(path));
    tl_drive_press(dialog, "Open");
    tl_drive_wait_text(dialog, path);
    tl_drive_press(dialog, "Cancel");
    tl_run_until(dialog == NULL);
    g_assert_null(accepted);
}

static void test_closed_while_reading(GtkWindow *parent)
{
    ask(parent, tl_sample_write_mat("a.mat", (const size_t[]){19, 3, 0}, 1), NULL);
    gtk_window_close(dialog);
    tl_run_until(dialog == NULL);
    g_assert_null(accepted);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/import/preset", test_preset},
        {"/import/typed-answers", test_typed_answers},
        {"/import/asks-only-what-is-missing", test_asks_only_what_is_missing},
        {"/import/file-vanishes", test_file_vanishes},
        {"/import/closed-while-reading", test_closed_while_reading},
    };
    return tl_drive_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
