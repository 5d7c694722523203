/* Epochs and ICA in a real window. */
#include "tl-desk.h"

#include "tl-test-planted.h"

#include <math.h>

static void tick(TlDesk *desk, const char *list, int index, bool on)
{
    GtkWidget *child = gtk_flow_box_child_get_child(
        gtk_flow_box_get_child_at_index(tl_drive_find(desk->window, list), index));
    if (!GTK_IS_CHECK_BUTTON(child))
        child = gtk_widget_get_next_sibling(gtk_widget_get_first_child(child));
    gtk_check_button_set_active(GTK_CHECK_BUTTON(child), on);
}

static void assert_at(TlDesk *desk, double time_s, const char *facts)
{
    const TlFocus *focus = tl_selection_get_focus(desk->selection);
    g_assert_cmpfloat(focus->time_s, ==, time_s);
    g_assert_true(focus->from_s < time_s && time_s < focus->to_s);
    g_assert_true(tl_drive_shows(desk->window, facts));
}

static void use_events(TlDesk *desk)
{
    tl_desk_act(desk, "page.show-side::events");
    tl_drive_wait_text(desk->window, "Choose the events");
    tick(desk, "choices", 0, true);
    tl_drive_wait_text(desk->window, "15 trials");
    tl_desk_press_key(desk, GDK_KEY_t, 0);
    assert_at(desk, 2, "go at 0:02.00");
    tl_desk_press_key(desk, GDK_KEY_t, 0);
    assert_at(desk, 6, "go at 0:06.00");
    gtk_spin_button_set_value(tl_drive_find(desk->window, "trial_number"), 10);
    assert_at(desk, 38, "go at 0:38.00");
    tl_selection_pick(desk->selection, &(TlHit){21.5, TL_PLANTED_P3, -1, TL_BAND_NONE}, true);
    assert_at(desk, 21.5, "go at 0:22.00");

    tick(desk, "choices", 1, true);
    tl_drive_wait_text(desk->window, "30 trials");
    tl_selection_set_range(desk->selection, &(TlMark){22.2, 22.4});
    tl_desk_press_key(desk, GDK_KEY_x, 0);
    tl_drive_wait_text(desk->window, "29 trials, pooled · left out: 1 under an artefact mark");

    GtkMenuButton *settings = tl_drive_find(desk->window, "settings_button");
    gtk_menu_button_popup(settings);
    tl_run_until(tl_drive_find(desk->window, "reject") != NULL);
    gtk_spin_button_set_value(tl_drive_find(desk->window, "baseline_to"), 900);
    tl_drive_wait_text(desk->window, "The baseline must lie within the epoch");
    gtk_spin_button_set_value(tl_drive_find(desk->window, "baseline_to"), 0);
    gtk_spin_button_set_value(tl_drive_find(desk->window, "reject"), 100);
    gtk_menu_button_popdown(settings);
    tl_drive_wait_text(desk->window, "14 too large");
}

static void test_epochs_and_components(GtkWindow *parent)
{
    const char *path = tl_test_write_planted();
    TlDesk desk;
    tl_desk_start(&desk, path);
    tl_desk_wait_recording(&desk);
    use_events(&desk);

    tl_desk_act(&desk, "page.show-side::components");
    tl_drive_press(desk.window, "Find Components");
    tl_drive_wait_text(desk.window, "Likely from the eyes: IC 0.");
    tl_desk_settle(&desk);
    const char *recorded = tl_desk_look(&desk, "traces");
    g_assert_false(tl_drive_shows(desk.window, "Cleaned"));
    tl_drive_press(desk.window, "Remove Suggested");
    tl_desk_settle(&desk);
    g_assert_true(tl_drive_shows(desk.window, "Cleaned: without IC 0"));
    g_assert_cmpstr(tl_desk_look(&desk, "traces"), !=, recorded);
    g_assert_null(tl_plot_view_get_error(tl_desk_plot(&desk, "removal")));
    tl_drive_press(desk.window, "Restore");
    tl_desk_settle(&desk);
    g_assert_cmpstr(tl_desk_look(&desk, "traces"), ==, recorded);
    tick(&desk, "tiles", 0, true);

    /* The traces are cleaned, and what a model is given is not. */
    double given, shown;
    tl_recording_read(tl_document_get_recording(desk.document), &(size_t){0}, 1, 250, 1, &given,
                      NULL);
    tl_recording_read(tl_document_get_cleaned(desk.document), &(size_t){0}, 1, 250, 1, &shown,
                      NULL);
    g_assert_cmpfloat(given, >, 180);
    g_assert_cmpfloat(fabs(shown), <, 20);
    tl_desk_quit(&desk);

    /* Without the blinks, no trial is too large. */
    tl_desk_start(&desk, path);
    tl_desk_wait_recording(&desk);
    g_assert_true(tl_drive_shows(desk.window, "Cleaned: without IC 0"));
    tl_desk_act(&desk, "page.show-side::events");
    tl_drive_wait_text(desk.window, "29 trials");
    g_assert_true(tl_drive_shows(desk.window, "at most 100 peak to peak · cleaned by ICA"));
    tl_drive_paint(GTK_WINDOW(desk.window));
    tl_desk_quit(&desk);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/events/epochs-and-components", test_epochs_and_components}};
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
