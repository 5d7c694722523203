/* Checking an explanation, and exporting it or its recording. */
#include "tl-check-dialog.h"
#include "tl-drive.h"
#include "tl-errand.h"
#include "tl-export-dialog.h"
#include "tl-inspect.h"
#include "tl-npy.h"
#include "tl-plates-dialog.h"

static GtkWindow *dialog;

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlSubject, tl_subject_clear)

static TlSubject new_subject(void)
{
    TlSubject subject = {.recording = tl_sample_recording("child.edf", 1),
                         .model = tl_sample_model("m", "O1", 1),
                         .segment = 2};
    subject.analysis = tl_sample_analysis(subject.recording, subject.model);
    subject.explanation = tl_sample_explanation(subject.analysis, "lrp", 1);
    return subject;
}

static void close_dialog(void)
{
    gtk_window_close(dialog);
    tl_run_until(dialog == NULL);
}

static void test_check(GtkWindow *parent)
{
    static const char *const words[] = {"Deletion: Passed", "Deletion: Weak", "Deletion: Failed"};
    g_auto(TlSubject) subject = new_subject();
    g_autoptr(TlCheck) check = NULL;
    tl_assert_succeeds(check = tl_inspect_check(subject.analysis, subject.recording, subject.model,
                                                subject.explanation, 8, 0, NULL, &error));
    g_autoptr(TlModel) model = g_steal_pointer(&subject.model);
    tl_drive_present(&dialog, tl_check_dialog_new(parent, &subject));
    tl_drive_wait_text(dialog, "no longer installed");
    close_dialog();

    g_free(tl_model_install(model, NULL, NULL));
    tl_drive_present(&dialog, tl_check_dialog_new(parent, &subject));
    tl_drive_wait_text(dialog, words[check->deletion.verdict]);
    tl_drive_paint(dialog);
    g_assert_nonnull(tl_drive_find(dialog, "plot"));
    g_assert_true(tl_drive_shows(dialog, "LRP for B-like pattern"));
    g_assert_true(tl_drive_shows(dialog, check->deletion.sentence));
    g_assert_true(tl_drive_shows(dialog, check->randomisation.sentence));
    g_assert_true(tl_drive_shows(dialog, check->agreement.sentence));
    close_dialog();
}

static void test_average_and_class_images(GtkWindow *parent)
{
    g_auto(TlSubject) subject = new_subject();
    tl_drive_present(&dialog, tl_plates_dialog_new_for_average(parent, &subject));
    tl_drive_wait_text(dialog, "Orange, above zero, speaks for B");
    g_assert_true(tl_drive_shows(dialog, "not evaluated"));
    gtk_drop_down_set_selected(tl_drive_find(dialog, "choice"), 1);
    g_assert_false(tl_drive_shows(dialog, "Orange"));
    tl_drive_paint(dialog);
    tl_drive_press(dialog, "Save…");
    tl_drive_choose_file(tl_test_scratch("mean.svg"));
    tl_run_until(g_file_test(tl_test_scratch("mean.svg"), G_FILE_TEST_EXISTS));
    close_dialog();

    tl_drive_present(&dialog, tl_plates_dialog_new_for_dreams(parent, subject.model->info));
    tl_drive_wait_text(dialog, "no longer installed");
    close_dialog();
    g_free(tl_model_install(subject.model, NULL, NULL));
    tl_drive_present(&dialog, tl_plates_dialog_new_for_dreams(parent, subject.model->info));
    tl_drive_wait_text(dialog, "expects more of this in A");
    tl_drive_paint(dialog);
    close_dialog();
}

static void test_check_cancelled(GtkWindow *parent)
{
    g_auto(TlSubject) subject = new_subject();
    tl_drive_present(&dialog, tl_check_dialog_new(parent, &subject));
    tl_drive_press(dialog, "Cancel");
    g_assert_null(dialog);
    g_assert_cmpuint(tl_errand_n_running(), ==, 1);
}

/* Returns the name that was suggested. */
static const char *export_to(const char *chosen, const char *expected)
{
    g_autofree char *exported = NULL;
    g_signal_connect_swapped(dialog, "exported", G_CALLBACK(tl_drive_keep_text), &exported);
    tl_drive_press(dialog, "Export…");
    const char *suggested = tl_drive_choose_file(tl_test_scratch(chosen));
    tl_run_until(dialog == NULL);
    g_assert_cmpstr(exported, ==, tl_test_scratch(expected));
    return suggested;
}

static void test_export_explanation(GtkWindow *parent)
{
    static const char *const formats[][3] = {
        {"Picture (PNG)", "child-lrp.png", "PNG"},
        {"Drawing (SVG)", "child-lrp.svg", "<svg"},
        {"Table (CSV)", "child-lrp.csv", "Fp2"},
        {"Array (NPY)", "child-lrp.npy", "NUMPY"},
    };
    g_auto(TlSubject) subject = new_subject();
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        tl_drive_present(&dialog, tl_export_dialog_new_for_explanation(parent, &subject));
        tl_drive_wait_text(dialog, "0:02–0:03");
        tl_drive_press_row(dialog, formats[i][0]);
        g_assert_cmpstr(export_to("child-lrp", formats[i][1]), ==, formats[i][1]);
        g_autoptr(GBytes) file = tl_sample_read_file(tl_test_scratch(formats[i][1]));
        g_assert_nonnull(strstr(g_bytes_get_data(file, NULL), formats[i][2]));
    }
    TlShape shape;
    g_autofree float *relevance = tl_npy_read(tl_test_scratch("child-lrp.npy"), &shape, NULL);
    const size_t size = tl_recipe_input_size(subject.model->info->recipe);
    g_assert_cmpuint(tl_shape_size(&shape), ==, TL_SAMPLE_SECONDS * size);
    const TlAttribution *shown = tl_explanation_get(subject.explanation, 2);
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += relevance[2 * size + i];
    g_assert_cmpfloat_with_epsilon(
        sum, shown->channels[0] + shown->channels[1] + shown->channels[2], 1e-4);
}

static bool header_holds(const char *path, const char *text)
{
    g_autoptr(GBytes) file = tl_sample_read_file(path);
    return memmem(g_bytes_get_data(file, NULL), 256, text, strlen(text)) != NULL;
}

static void test_export_recording(GtkWindow *parent)
{
    g_autoptr(TlRecording) recording = tl_sample_patient_recording("Person.edf");
    tl_drive_present(&dialog, tl_export_dialog_new_for_recording(parent, recording, NULL, 1, 11));
    tl_drive_press_row(dialog, "Time range");
    tl_drive_type(dialog, "from_row", "0:07");
    tl_drive_wait_text(dialog, "from 0:00 to 0:06");
    g_assert_false(tl_drive_can_press(dialog, "Export…"));
    tl_drive_type(dialog, "from_row", "2");
    tl_drive_type(dialog, "to_row", "0:02");
    tl_drive_wait_text(dialog, "after the start");
    tl_drive_type(dialog, "to_row", "0:05");
    g_assert_cmpstr(export_to("part.EDF", "part.EDF"), ==, "recording.edf");
    g_autoptr(TlRecording) part = tl_sample_open(tl_test_scratch("part.EDF"), NULL);
    g_assert_cmpfloat(part->duration_s, ==, 3);
    g_assert_false(header_holds(part->path, "Person"));

    tl_drive_present(&dialog, tl_export_dialog_new_for_recording(parent, recording, NULL, 1, 2));
    tl_drive_press_row(dialog, "Leave out identity");
    tl_run_until(!gtk_switch_get_active(tl_drive_find(dialog, "anonymous_switch")));
    export_to("whole", "whole.edf");
    g_autoptr(TlRecording) whole = tl_sample_open(tl_test_scratch("whole.edf"), NULL);
    g_assert_cmpfloat(whole->duration_s, ==, TL_SAMPLE_SECONDS);
    g_assert_true(header_holds(whole->path, "Person"));
}

static void test_export_replaces_nothing_unasked(GtkWindow *parent)
{
    g_autoptr(TlRecording) recording = tl_sample_recording("child.edf", 1);
    const char *other = tl_test_write("other.edf", "precious", -1);
    tl_drive_present(&dialog, tl_export_dialog_new_for_recording(parent, recording, NULL, 0, 1));
    tl_drive_press(dialog, "Export…");
    tl_drive_choose_file(tl_test_scratch("child"));
    tl_drive_wait_text(dialog, "the recording itself");
    tl_drive_press(dialog, "Export…");
    tl_drive_choose_file(tl_test_scratch("other"));
    tl_drive_wait_text(dialog, "already exists");
    g_autoptr(GBytes) kept = tl_sample_read_file(other);
    g_assert_cmpstr(g_bytes_get_data(kept, NULL), ==, "precious");

    tl_drive_press(dialog, "Export…");
    tl_drive_wait_chooser();
    close_dialog();
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/evidence/average-and-class-images", test_average_and_class_images},
        {"/check/shows-the-verdicts", test_check},
        {"/check/cancelled", test_check_cancelled},
        {"/export/explanation", test_export_explanation},
        {"/export/recording", test_export_recording},
        {"/export/replaces-nothing-unasked", test_export_replaces_nothing_unasked},
    };
    return tl_drive_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
