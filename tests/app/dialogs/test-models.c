/* The dialogs about models: the card, attaching a recipe, and running them all. */
#include "tl-attach-dialog.h"
#include "tl-card-dialog.h"
#include "tl-card.h"
#include "tl-compare-dialog.h"
#include "tl-drive.h"
#include "tl-onnx.h"

static GtkWindow *dialog;

static void test_card(GtkWindow *parent)
{
    g_autoptr(TlModel) model = tl_sample_model("R&D <model>", "O1", 1);
    tl_drive_present(&dialog, tl_card_dialog_new(parent, model->info));
    tl_drive_paint(dialog);
    g_assert_true(tl_drive_shows(dialog, "not evaluated"));
    g_autoptr(GPtrArray) rows = tl_card_rows(model->info);
    g_assert_cmpuint(rows->len, >, 3);
    for (guint i = 0; i < rows->len; i++) {
        const TlCardRow *row = rows->pdata[i];
        g_assert_true(tl_drive_shows(dialog, row->section) && tl_drive_shows(dialog, row->name) &&
                      tl_drive_shows(dialog, row->value));
    }
    gtk_window_close(dialog);
    tl_run_until(dialog == NULL);
}

/* It takes 3 channels of 256 samples and has three outputs. */
static const char *write_bare_network(void)
{
    g_autoptr(JsonNode) layers = json_from_string(
        "[{\"type\": \"conv\", \"filters\": 2, \"kernel\": [5], \"activation\": \"relu\"},"
        " {\"type\": \"global-avg-pool\"}, {\"type\": \"dense\"}]",
        NULL);
    g_autoptr(TlNetwork) network = NULL;
    tl_assert_succeeds(network = tl_network_new_from_layers(
                           &(TlShape){2, {3, 256}}, json_node_get_array(layers), 3, 1, &error));
    g_autoptr(GBytes) bytes = tl_onnx_serialise(network, (const char *const[]){NULL});
    return tl_test_write("mine.onnx", g_bytes_get_data(bytes, NULL),
                         (gssize)g_bytes_get_size(bytes));
}

static const char *text_of(const char *id)
{
    return gtk_editable_get_text(tl_drive_find(dialog, id));
}

static void test_attach(GtkWindow *parent)
{
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autofree char *location = NULL;
    tl_drive_present(&dialog, tl_attach_dialog_new(parent, write_bare_network(), recording));
    g_signal_connect_swapped(dialog, "installed", G_CALLBACK(tl_drive_keep_text), &location);
    tl_drive_wait_text(dialog, "takes 3 × 256 and tells 3 classes");
    tl_drive_wait_text(dialog, "Now name the classes");
    g_assert_cmpstr(text_of("channels_row"), ==, "Fp1, Fp2, O1");
    g_assert_cmpstr(text_of("length_row"), ==, "2");
    tl_drive_type(dialog, "rate_row", "64");
    g_assert_cmpstr(text_of("length_row"), ==, "4");

    tl_drive_type(dialog, "length_row", "3");
    g_assert_true(tl_drive_shows(dialog, "the recipe gives 3 × 192"));
    tl_drive_type(dialog, "length_row", "4");
    tl_drive_type(dialog, "classes_row", "wake, N1");
    tl_drive_wait_text(dialog, "but 2 are named");
    g_assert_false(tl_drive_can_press(dialog, "Add Model"));
    /* The second edit arrives while the first is still being tried. */
    tl_drive_type(dialog, "classes_row", "wake, N1, N2");
    tl_drive_type(dialog, "classes_row", "wake, N1, REM");
    tl_drive_press(dialog, "Add Model");
    tl_run_until(dialog == NULL);

    g_autoptr(TlModel) model = NULL;
    tl_assert_succeeds(model = tl_model_open(location, &error));
    g_assert_cmpstr(model->info->name, ==, "mine");
    g_assert_cmpstr(model->info->classes[2], ==, "REM");
    g_assert_cmpfloat(model->info->recipe->rate_hz, ==, 64);
    g_autoptr(TlAnalysis) analysis = tl_sample_analysis(recording, model);
    g_assert_cmpuint(tl_analysis_result(analysis).n_done, ==, 1);
}

static void test_attach_refuses_a_damaged_file(GtkWindow *parent)
{
    const char *path = tl_test_write("broken.onnx", "\xff\xff not a network", -1);
    tl_drive_present(&dialog, tl_attach_dialog_new(parent, path, NULL));
    tl_drive_wait_text(dialog, path);
    g_assert_false(tl_drive_can_press(dialog, "Add Model"));
    tl_drive_press(dialog, "Cancel");
    tl_run_until(dialog == NULL);
}

static char *install(const TlModel *model)
{
    char *location;
    tl_assert_succeeds(location = tl_model_install(model, NULL, &error));
    return location;
}

static void keep_analysis(GPtrArray *kept, TlAnalysis *analysis)
{
    g_ptr_array_add(kept, tl_analysis_ref(analysis));
}

static void on_chosen(char **slot, TlAnalysis *analysis, const char *location)
{
    *slot = g_strdup_printf("%s at %s", analysis->model->name, location);
}

static void test_run_all(GtkWindow *parent)
{
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(GPtrArray) known = g_ptr_array_new_with_free_func((GDestroyNotify)tl_analysis_unref);
    g_autoptr(GPtrArray) fresh = g_ptr_array_new_with_free_func((GDestroyNotify)tl_analysis_unref);
    g_autoptr(TlModel) for_a = tl_sample_model("m1", "O1", 1);
    g_autoptr(TlModel) for_b = tl_sample_model("m2", "O1", 2);
    g_autoptr(TlModel) unsure = tl_sample_model("m3", "O1", 3);
    g_autoptr(TlModel) unrun = tl_sample_model("m4 <&>", "O1", 4);
    g_autoptr(TlModel) unfit = tl_sample_model("m5", "Oz", 5);
    g_autofree char *first_location = install(for_a);
    g_free(install(for_b));
    g_free(install(unsure));
    g_free(install(unrun));
    g_free(install(unfit));
    g_ptr_array_add(known, tl_sample_fixed_analysis(recording, for_a, -2, 6));
    g_ptr_array_add(known, tl_sample_fixed_analysis(recording, for_b, 3, 6));
    g_ptr_array_add(known, tl_sample_fixed_analysis(recording, unsure, 0, 6));
    g_ptr_array_add(known, tl_sample_fixed_analysis(recording, unrun, 9, 2));
    ((TlAnalysis *)known->pdata[1])->plan->unfamiliar = true;

    g_autofree char *chosen = NULL;
    tl_drive_present(&dialog, tl_compare_dialog_new(parent, recording, NULL, known));
    g_signal_connect_swapped(dialog, "analysed", G_CALLBACK(keep_analysis), fresh);
    g_signal_connect_swapped(dialog, "chosen", G_CALLBACK(on_chosen), &chosen);
    tl_drive_press(dialog, "Stop");
    g_assert_true(tl_drive_shows(dialog, "Stopped"));
    g_assert_cmpuint(fresh->len, ==, 0);
    tl_drive_press(dialog, "Continue");
    tl_run_until(!tl_drive_can_press(dialog, "Stop"));
    tl_drive_paint(dialog);
    const char *const texts[] = {"A-like pattern",       "B 0.95",
                                 "Inconclusive",         "m4 <&>",
                                 "not evaluated",        "The models disagree",
                                 "do not apply",         "Oz",
                                 tl_unfamiliar_warning()};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        tl_drive_wait_text(dialog, texts[i]);
    g_assert_cmpuint(fresh->len, ==, 1);
    g_autoptr(TlAnalysis) direct = tl_sample_analysis(recording, unrun);
    g_assert_cmpfloat_with_epsilon(tl_analysis_result(fresh->pdata[0]).probabilities[0],
                                   tl_analysis_result(direct).probabilities[0], 1e-6);

    tl_drive_press(dialog, "Show");
    tl_run_until(dialog == NULL);
    g_autofree char *expected = g_strdup_printf("m1 at %s", first_location);
    g_assert_cmpstr(chosen, ==, expected);
}

static void test_run_all_closed_midway(GtkWindow *parent)
{
    g_autoptr(TlRecording) recording = tl_sample_recording("a.edf", 1);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_free(install(model));
    tl_drive_present(&dialog, tl_compare_dialog_new(parent, recording, NULL, NULL));
    tl_drive_wait_text(dialog, "Analyzing…");
    gtk_window_close(dialog);
    tl_run_until(dialog == NULL);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/models/card", test_card},
        {"/models/attach", test_attach},
        {"/models/attach-refuses-a-damaged-file", test_attach_refuses_a_damaged_file},
        {"/models/run-all", test_run_all},
        {"/models/run-all-closed-midway", test_run_all_closed_midway},
    };
    return tl_drive_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
