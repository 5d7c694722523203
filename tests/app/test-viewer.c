/* Montages, scales, measuring and the spectrum, in a real window. */
#include "tl-desk.h"

#include "tl-montage-dialog.h"
#include "tl-settings.h"
#include "tl-spectrum-dialog.h"
#include "tl-test-cli.h"

static void start(TlDesk *desk, const char *path)
{
    tl_desk_start(desk, path);
    tl_desk_wait_recording(desk);
}

static void assert_rows(TlDesk *desk, const char *expected)
{
    const TlMontage *montage = tl_selection_get_montage(desk->selection);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < montage->shown->len; i++) {
        const TlTrace *trace = &g_array_index(montage->shown, TlTrace, i);
        g_string_append_printf(text, "%s%s%s", i > 0 ? " " : "", trace->label,
                               trace->bad ? "!" : "");
    }
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_display_is_kept(GtkWindow *parent)
{
    const char *path = tl_sample_write_edf("a.edf", 1);
    TlDesk desk;
    start(&desk, path);
    static const char *const changes[] = {"view.montage::average", "view.high-pass(1.0)",
                                          "view.low-pass(15.0)",   "view.notch(50.0)",
                                          "view.negative-up",      "view.sensitivity(20.0)",
                                          "view.speed(60.0)",      "view.clock-time"};
    const char *look = tl_desk_look(&desk, "traces");
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        tl_desk_act(&desk, changes[i]);
        const char *before = look;
        look = tl_desk_look(&desk, "traces");
        if (i + 1 < G_N_ELEMENTS(changes) ||
            tl_document_get_recording(desk.document)->start != NULL)
            g_assert_cmpstr(look, !=, before);
    }
    tl_desk_press_key(&desk, GDK_KEY_b, 0);
    tl_desk_press_key(&desk, GDK_KEY_Down, GDK_ALT_MASK);
    assert_rows(&desk, "Fp2–Avg Fp1–Avg! O1–Avg");
    tl_desk_press_key(&desk, GDK_KEY_Down, 0);
    tl_desk_press_key(&desk, GDK_KEY_h, 0);
    tl_desk_press_key(&desk, GDK_KEY_plus, 0);
    tl_desk_act(&desk, "view.picture(2)");
    assert_rows(&desk, "Fp2–Avg Fp1–Avg!");
    const char *const labels[] = {"Average (−1)", "1–15 Hz, N50", "15 µV/mm", "60 mm/s"};
    const char *looks[] = {tl_desk_look(&desk, "traces"), tl_desk_look(&desk, "scalogram")};
    tl_desk_quit(&desk);

    start(&desk, path);
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++)
        g_assert_true(tl_drive_shows(desk.window, labels[i]));
    g_assert_cmpstr(tl_desk_look(&desk, "traces"), ==, looks[0]);
    g_assert_cmpstr(tl_desk_look(&desk, "scalogram"), ==, looks[1]);
    tl_desk_act(&desk, "view.reset-traces");
    assert_rows(&desk, "Fp1–Avg! Fp2–Avg O1–Avg");
    tl_desk_act(&desk, "view.keep-as-default");
    tl_desk_quit(&desk);

    start(&desk, tl_sample_write_edf("b.edf", 2));
    g_assert_true(tl_drive_shows(desk.window, labels[1]) && tl_drive_shows(desk.window, labels[2]));
    assert_rows(&desk, "Fp1 Fp2 O1");
    tl_desk_quit(&desk);
}

static double mm_per_s_on_screen(TlDesk *desk)
{
    tl_desk_settle(desk);
    const TlTimeline timeline = tl_plot_view_get_timeline(tl_desk_plot(desk, "traces"));
    return timeline.area.width / (timeline.to_s - timeline.from_s) /
           tl_selection_get_display(desk->selection)->px_per_mm;
}

static void test_speed_and_calibration(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_example(&desk);
    g_assert_true(tl_drive_shows(desk.window, "7 µV/mm"));
    g_assert_cmpfloat_with_epsilon(mm_per_s_on_screen(&desk), 30, 1e-6);
    tl_desk_act(&desk, "view.calibrate");
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(tl_drive_wait_window(ADW_TYPE_MESSAGE_DIALOG));
    gtk_range_set_value(
        GTK_RANGE(gtk_widget_get_last_child(adw_message_dialog_get_extra_child(dialog))), 5);
    tl_drive_press(dialog, "Save");
    tl_desk_press_key(&desk, GDK_KEY_plus, GDK_CONTROL_MASK);
    g_assert_cmpfloat_with_epsilon(mm_per_s_on_screen(&desk), 60, 1e-6);
    g_signal_emit_by_name(tl_desk_controller(tl_desk_plot(&desk, "traces"), GTK_TYPE_GESTURE_ZOOM),
                          "scale-changed", 1.5);
    g_assert_cmpfloat_with_epsilon(mm_per_s_on_screen(&desk), 120, 1e-6);
    tl_desk_quit(&desk);
    tl_desk_start_example(&desk);
    g_assert_cmpfloat(tl_selection_get_display(desk.selection)->px_per_mm, ==, 5);

    const TlRecording *recording = tl_document_get_recording(desk.document);
    const TlFocus *focus = tl_selection_get_focus(desk.selection);
    tl_desk_press_key(&desk, GDK_KEY_g, 0);
    dialog = ADW_MESSAGE_DIALOG(tl_drive_wait_window(ADW_TYPE_MESSAGE_DIALOG));
    gtk_editable_set_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog)), "99:00");
    g_assert_false(tl_drive_can_press(dialog, "Go"));
    gtk_editable_set_text(GTK_EDITABLE(adw_message_dialog_get_extra_child(dialog)), "0:00");
    tl_drive_press(dialog, "Go");
    g_assert_cmpfloat(focus->time_s, ==, 0);
    for (size_t i = 0; i < 3; i++)
        tl_desk_press_key(&desk, GDK_KEY_e, 0);
    tl_desk_press_key(&desk, GDK_KEY_e, GDK_SHIFT_MASK);
    g_assert_cmpfloat(focus->time_s, ==, recording->events[1].onset_s);
    for (size_t i = 0; i < 20; i++)
        tl_desk_press_key(&desk, GDK_KEY_minus, GDK_CONTROL_MASK);
    g_assert_true(focus->from_s == 0 && focus->to_s >= recording->duration_s);
    g_assert_cmpint(tl_drive_shows(desk.window, "7 µV/mm"), ==,
                    recording->duration_s <= TL_MAX_CALIBRATED_PAGE_S);
    tl_desk_press_key(&desk, GDK_KEY_plus, 0);
    tl_desk_act(&desk, "view.speed(30.0)");
    g_assert_cmpfloat_with_epsilon(mm_per_s_on_screen(&desk), 30, 1e-6);
    tl_desk_quit(&desk);
}

static void test_montage_editor(GtkWindow *parent)
{
    TlDesk desk;
    start(&desk, tl_sample_write_edf("a.edf", 1));
    tl_desk_press_key(&desk, GDK_KEY_m, 0);
    assert_rows(&desk, "Fp1–Fp2");
    tl_desk_act(&desk, "view.new-montage");
    GtkWindow *dialog = tl_drive_wait_window(TL_TYPE_MONTAGE_DIALOG);
    tl_drive_press(dialog, "Add Trace");
    tl_drive_press(dialog, "Save");
    tl_drive_wait_text(dialog, "Give the montage a name");
    tl_drive_type(dialog, "name_row", "<my_chain>");
    tl_drive_press(dialog, "Save");
    assert_rows(&desk, "Fp1–Fp2 Fp2–O1");
    tl_desk_quit(&desk);

    start(&desk, tl_sample_write_edf("b.edf", 2));
    gtk_menu_button_popup(tl_drive_find(desk.window, "montage_button"));
    tl_drive_wait_text(desk.window, "<my_chain>");
    gtk_menu_button_popdown(tl_drive_find(desk.window, "montage_button"));
    tl_drive_paint(GTK_WINDOW(desk.window));
    /* What GTK does when a submenu closes. */
    gtk_window_set_focus(GTK_WINDOW(desk.window), NULL);
    g_signal_emit_by_name(gtk_menu_button_get_popover(tl_drive_find(desk.window, "montage_button")),
                          "closed");
    tl_run_until(gtk_window_get_focus(GTK_WINDOW(desk.window)) ==
                 tl_drive_find(desk.window, "traces"));
    tl_desk_act(&desk, "view.montage('saved:<my_chain>')");
    assert_rows(&desk, "Fp1–Fp2 Fp2–O1");
    tl_desk_act(&desk, "view.edit-montage");
    tl_drive_press(tl_drive_wait_window(TL_TYPE_MONTAGE_DIALOG), "Delete Montage…");
    tl_desk_answer("<my_chain>", "Delete");
    assert_rows(&desk, "Fp1 Fp2 O1");
    g_autoptr(TlPreferences) fresh = tl_preferences_new();
    g_assert_null(tl_preferences_find_montage(fresh, "<my_chain>"));
    tl_desk_quit(&desk);
}

static void test_tools_and_spectrum(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_example(&desk);
    tl_desk_act(&desk, "view.page(10.0)");
    tl_desk_press_key(&desk, GDK_KEY_Home, 0);
    const TlRect area = tl_plot_view_get_timeline(tl_desk_plot(&desk, "traces")).area;
    const char *look = tl_desk_look(&desk, "traces");
    tl_desk_press_key(&desk, GDK_KEY_3, 0);
    tl_desk_drag(&desk, "traces", area.x + area.width / 10, area.y + 2, area.width / 10);
    const TlCalipers calipers = tl_document_get_scene(desk.document, 0).calipers;
    g_assert_cmpfloat_with_epsilon(calipers.to_s - calipers.from_s, 1, 1e-6);
    g_assert_cmpstr(tl_desk_look(&desk, "traces"), !=, look);

    tl_desk_press_key(&desk, GDK_KEY_2, 0);
    tl_desk_drag(&desk, "traces", area.x + 0.8 * area.width, area.y + 2, -0.6 * area.width);
    tl_drive_wait_text(desk.window, "0:02.0–0:08.0");
    tl_desk_act(&desk, "view.montage::longitudinal");
    tl_drive_press(desk.window, "Spectrum…");
    GtkWindow *dialog = tl_drive_wait_window(TL_TYPE_SPECTRUM_DIALOG);
    tl_drive_wait_text(dialog, "theta, 4–8 Hz");
    tl_drive_paint(dialog);
    g_assert_true(tl_drive_shows(dialog, "Their montage: Average") &&
                  tl_drive_shows(dialog, "θ/β"));
    tl_drive_press(dialog, "Export CSV…");
    tl_drive_choose_file(tl_test_scratch("bands.csv"));
    g_autofree char *table = NULL;
    g_assert_true(g_file_get_contents(tl_test_scratch("bands.csv"), &table, NULL, NULL));
    tl_test_assert_contains(table, "\nFp1–F7,uV,");
    gtk_window_destroy(dialog);
    tl_desk_act(&desk, "page.escape");
    g_assert_null(tl_selection_get_range(desk.selection));

    tl_desk_act(&desk, "app.shortcuts");
    /* Which of its two pages comes first depends on the version of GTK. */
    dialog = tl_drive_wait_window(GTK_TYPE_SHORTCUTS_WINDOW);
    g_assert_true(tl_drive_shows(dialog, "Next montage") || tl_drive_shows(dialog, "Annotate"));
    tl_desk_quit(&desk);
}

static void test_ecg(GtkWindow *parent)
{
    const char *path = tl_test_data("mitdb/100.hea");
    if (path == NULL)
        return;
    TlDesk desk;
    start(&desk, path);
    tl_drive_wait_text(desk.window, "76 a minute · SDNN");
    g_assert_true(tl_drive_shows(desk.window, "100 µV/mm"));
    g_assert_cmpfloat_with_epsilon(mm_per_s_on_screen(&desk), 25, 1e-6);
    tl_selection_set_range(desk.selection, &(TlMark){0.5, 2});
    g_assert_true(tl_drive_shows(desk.window, "74/min"));
    JsonObject *json =
        json_node_get_object(tl_test_cli_json("beats", path, "--from=0.5", "--to=2"));
    g_assert_cmpuint(tl_json_length(json_object_get_array_member(json, "beats_s")), ==, 2);
    g_assert_cmpfloat_with_epsilon(json_object_get_double_member(json, "rate_per_min"), 74, 0.5);
    tl_test_cli_assert_fails(tl_test_cli("beats", tl_sample_write_edf("eeg.edf", 1)), 1,
                             "--channel");
    tl_desk_quit(&desk);
}

static const char *write_released_preferences(const char *text)
{
    g_autofree char *folder = g_build_filename(g_get_user_config_dir(), "tracelight", NULL);
    char *path = g_build_filename(folder, "preferences.json", NULL);
    g_test_queue_free(path);
    g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
    g_assert_true(g_file_set_contents(path, text, -1, NULL));
    return path;
}

static void assert_file_holds(const char *path, const char *text)
{
    g_autofree char *held = NULL;
    g_assert_true(g_file_get_contents(path, &held, NULL, NULL));
    g_assert_cmpstr(held, ==, text);
}

static void assert_released_preferences(TlPreferences *preferences)
{
    g_assert_cmpstr(tl_preferences_get_problem(preferences), ==, NULL);
    g_assert_cmpfloat(tl_preferences_get_px_per_mm(preferences, "screen 1920x1080"), ==, 3.6);
    g_autoptr(TlSavedMontage) saved = tl_preferences_find_montage(preferences, "Frontal");
    g_assert_cmpuint(saved->channels->len, ==, 2);
    g_assert_cmpstr(saved->channels->pdata[0], ==, "Fp1");
    g_assert_cmpstr(saved->references->pdata[0], ==, "Fp2");
    g_assert_cmpstr(saved->references->pdata[1], ==, TL_SAVED_AVERAGE);
    double page_s;
    const TlDisplay display = tl_preferences_get_display(preferences, &page_s);
    g_assert_true(display.filters.high_pass_hz == 0.5 && display.filters.low_pass_hz == 70 &&
                  display.filters.notch_hz == 60 && display.uv_per_mm[TL_CHANNEL_EEG] == 10);
    g_assert_true(page_s == 20 && !display.negative_up && display.clock_time &&
                  display.picture == TL_PICTURE_STFT);
}

static void test_preferences_are_taken_over(GtkWindow *parent)
{
    g_autofree char *released = NULL;
    g_assert_true(
        g_file_get_contents(tl_test_fixture("app/preferences-1.json"), &released, NULL, NULL));
    const char *path = write_released_preferences(released);
    g_autoptr(TlPreferences) first = tl_preferences_new();
    assert_released_preferences(first);
    assert_file_holds(path, released);

    g_assert_no_errno(unlink(path));
    g_autoptr(TlPreferences) second = tl_preferences_new();
    assert_released_preferences(second);

    /* Once only: what the user deletes does not come back. */
    write_released_preferences(released);
    tl_assert_succeeds(tl_preferences_replace_montage(second, "Frontal", NULL, &error));
    g_autoptr(TlPreferences) third = tl_preferences_new();
    g_assert_null(tl_preferences_find_montage(third, "Frontal"));
}

static void test_unusable_preferences(GtkWindow *parent)
{
    static const char *const unusable[] = {
        "{\"format\": \"tracelight-preferences\", \"version\": 2}", "{\"format\": ", ""};
    for (size_t i = 0; i < G_N_ELEMENTS(unusable); i++) {
        const char *path = write_released_preferences(unusable[i]);
        g_autoptr(TlPreferences) refused = tl_preferences_new();
        tl_test_assert_contains(tl_preferences_get_problem(refused), "preferences.json");
        tl_assert_succeeds(tl_preferences_set_px_per_mm(refused, "a", 4, &error));
        assert_file_holds(path, unusable[i]);
    }
    /* Once mended it is taken over, but not over what was set meanwhile. */
    write_released_preferences("{\"format\": \"tracelight-preferences\", \"version\": 1,"
                               " \"px_per_mm\": {\"a\": 2, \"b\": 3}}");
    g_autoptr(TlPreferences) mended = tl_preferences_new();
    g_assert_cmpfloat(tl_preferences_get_px_per_mm(mended, "a"), ==, 4);
    g_assert_cmpfloat(tl_preferences_get_px_per_mm(mended, "b"), ==, 3);

    g_autoptr(GSettings) settings = tl_settings_new(NULL);
    g_assert_cmpint(g_settings_get_int(settings, "version"), ==, 2);
    g_assert_true(g_settings_set_int(settings, "version", 3));
    g_autoptr(TlPreferences) older = tl_preferences_new();
    tl_test_assert_contains(tl_preferences_get_problem(older), "newer version");
    g_assert_false(tl_preferences_set_px_per_mm(older, "a", 5, NULL));
    g_assert_cmpfloat(tl_preferences_get_px_per_mm(older, "a"), ==, 0);
}

/* On any page, shown or not. */
static bool has_label(GtkWidget *widget, const char *text)
{
    bool found =
        GTK_IS_LABEL(widget) && strstr(gtk_label_get_text(GTK_LABEL(widget)), text) != NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL && !found;
         child = gtk_widget_get_next_sibling(child))
        found = has_label(child, text);
    return found;
}

static void test_style_and_about(GtkWindow *parent)
{
    AdwStyleManager *styles = adw_style_manager_get_default();
    TlDesk desk;
    tl_desk_start(&desk, NULL);
    gtk_widget_activate_action(GTK_WIDGET(desk.window), "app.style", "s", "dark");
    tl_run_until(adw_style_manager_get_dark(styles));
    tl_desk_quit(&desk);
    adw_style_manager_set_color_scheme(styles, ADW_COLOR_SCHEME_DEFAULT);
    tl_desk_start(&desk, NULL);
    g_assert_true(adw_style_manager_get_dark(styles));

    gtk_widget_activate_action(GTK_WIDGET(desk.window), "app.about", NULL);
    GtkWindow *about = tl_drive_wait_window(ADW_TYPE_ABOUT_WINDOW);
    g_assert_true(has_label(GTK_WIDGET(about), "Nasrabadi"));
    g_assert_true(has_label(GTK_WIDGET(about), "Selvaraju"));
    tl_desk_quit(&desk);
    adw_style_manager_set_color_scheme(styles, ADW_COLOR_SCHEME_DEFAULT);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/viewer/display-is-kept", test_display_is_kept},
        {"/viewer/speed-and-calibration", test_speed_and_calibration},
        {"/viewer/montage-editor", test_montage_editor},
        {"/viewer/tools-and-spectrum", test_tools_and_spectrum},
        {"/viewer/ecg", test_ecg},
        {"/preferences/taken-over", test_preferences_are_taken_over},
        {"/preferences/unusable", test_unusable_preferences},
        {"/preferences/style-and-about", test_style_and_about},
    };
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
