/* Keyboard, names and small screens; all in high contrast at 200%, where a warning is fatal. */
#include "tl-barriers.h"
#include "tl-desk.h"

#include "tl-contrast-style.h"
#include "tl-errand.h"
#include "tl-grid.h"
#include "tl-test-planted.h"
#include "tl-widgets.h"

#include <math.h>

static void audit(void *window)
{
    tl_drive_paint(window);
    g_autofree char *faults = tl_barriers_find(window);
    g_assert_cmpstr(faults, ==, "");
}

static void test_audit_finds_faults(GtkWindow *parent)
{
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    GtkWidget *label = gtk_label_new("This fits until it is translated");
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_box_append(box, gtk_button_new_from_icon_name("folder"));
    gtk_box_append(box,
                   g_object_new(GTK_TYPE_CHECK_BUTTON, "label", "Named", "focusable", FALSE, NULL));
    gtk_box_append(box, row);
    gtk_box_append(GTK_BOX(row), label);
    gtk_window_set_child(parent, GTK_WIDGET(box));
    int width;
    gtk_widget_measure(label, GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
    g_object_set(row, "margin-start", 990 - width, "height-request", 600, NULL);
    tl_drive_paint(parent);
    g_autofree char *faults = tl_barriers_find(parent);
    g_assert_cmpstr(faults, ==,
                    "GtkButton - has no name\nGtkCheckButton - is out of reach\n"
                    "GtkWindow - is too wide\nGtkWindow - is too tall\n");
}

static GtkWindow *find_dialog(TlDesk *desk, GtkWindow *parent)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();
    for (const GList *item = windows; item != NULL; item = item->next)
        if (item->data != desk->window && item->data != parent && gtk_widget_get_mapped(item->data))
            return item->data;
    return NULL;
}

static void test_windows(GtkWindow *parent)
{
    static const char *const sides[] = {"result", "events", "components", "annotations", "notes"};
    static const char *const dialogs[] = {
        "review.card",
        "review.check",
        "review.average",
        "review.export-explanation",
        "review.export-recording",
        "review.report",
        "marks.add",
        "view.spectrum",
        "view.new-montage",
        "view.go-to-time",
        "view.calibrate",
        "app.cohort",
        "app.shortcuts",
    };
    TlDesk desk;
    tl_desk_start_small(&desk);
    g_assert_cmpint(gtk_widget_get_scale_factor(GTK_WIDGET(desk.window)), ==, 2);
    for (size_t i = 0; i < G_N_ELEMENTS(dialogs); i++) {
        g_test_message("%s", dialogs[i]);
        tl_desk_choose(&desk, "traces", dialogs[i], NULL);
        tl_run_until(find_dialog(&desk, parent) != NULL && tl_errand_n_running() == 0);
        audit(find_dialog(&desk, parent));
        gtk_window_destroy(find_dialog(&desk, parent));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
        tl_desk_choose(&desk, "traces", "page.show-side", sides[i]);
        audit(desk.window);
    }
    tl_desk_choose(&desk, "traces", "win.close-recording", NULL);
    audit(desk.window);
    tl_desk_quit(&desk);
}

static void test_events_and_components(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start(&desk, tl_test_write_planted());
    tl_desk_wait_recording(&desk);
    tl_desk_act(&desk, "page.show-side::components");
    tl_drive_press(desk.window, "Find Components");
    tl_drive_press(desk.window, "Remove Suggested");
    audit(desk.window);
    tl_desk_act(&desk, "page.show-side::events");
    tl_drive_wait_text(desk.window, "Choose the events");
    GtkFlowBoxChild *first =
        gtk_flow_box_get_child_at_index(tl_drive_find(desk.window, "choices"), 0);
    gtk_check_button_set_active(GTK_CHECK_BUTTON(gtk_flow_box_child_get_child(first)), TRUE);
    tl_drive_wait_text(desk.window, "15 trials");
    audit(desk.window);
    tl_desk_quit(&desk);
}

static bool press(TlDesk *desk, const char *id, guint key, GdkModifierType held)
{
    gboolean handled;
    g_signal_emit_by_name(tl_desk_controller(tl_desk_plot(desk, id), GTK_TYPE_EVENT_CONTROLLER_KEY),
                          "key-pressed", key, 0, held, &handled);
    return handled;
}

/* GTK gives a property's value only as the difference from a guess. */
static void assert_described(TlDesk *desk, const char *id, const char *part)
{
    g_autofree char *words = gtk_test_accessible_check_property(
        GTK_ACCESSIBLE(tl_desk_plot(desk, id)), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, "?");
    tl_test_assert_contains(words, part);
}

static void test_cursor(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_small(&desk);
    tl_desk_press_key(&desk, GDK_KEY_f, 0);
    const TlScene scene = tl_document_get_scene(desk.document, 0);
    g_autofree char *place =
        tl_finding_place(&scene.summary->findings[0], scene.analysis, scene.recording);
    g_autofree char *finding = g_strconcat(". ", place, ", ", NULL);
    assert_described(&desk, "traces", finding);
    assert_described(&desk, "input", finding);
    assert_described(&desk, "overview", "segments");
    assert_described(&desk, "scalp", "Highest: ");

    const TlFocus *focus = tl_selection_get_focus(desk.selection);
    tl_selection_pick(desk.selection, &(TlHit){1, 0, -1, TL_BAND_NONE}, true);
    tl_desk_settle(&desk);
    g_assert_false(press(&desk, "traces", GDK_KEY_Right, 0));
    g_assert_true(press(&desk, "traces", GDK_KEY_space, GDK_CONTROL_MASK));
    press(&desk, "traces", GDK_KEY_Right, 0);
    press(&desk, "traces", GDK_KEY_Down, 0);
    press(&desk, "traces", GDK_KEY_space, 0);
    const TlMark range = *tl_selection_get_range(desk.selection);
    g_assert_cmpfloat_with_epsilon(range.start_s, 1, 1e-9);
    g_assert_cmpuint(range.n_channels, ==, 2);
    tl_test_assert_contains(tl_selection_get_readout(desk.selection), "µV");
    assert_described(&desk, "traces", tl_selection_get_readout(desk.selection));
    press(&desk, "traces", GDK_KEY_Return, 0);
    g_assert_cmpint(focus->channel, ==, 1);
    g_assert_cmpfloat_with_epsilon(focus->time_s, range.end_s, 1e-9);

    tl_desk_press_key(&desk, GDK_KEY_3, 0);
    press(&desk, "traces", GDK_KEY_space, 0);
    press(&desk, "traces", GDK_KEY_Right, 0);
    const TlCalipers calipers = tl_document_get_scene(desk.document, 0).calipers;
    g_assert_true(calipers.row == 1 && calipers.to_s > calipers.from_s);
    g_assert_false(press(&desk, "traces", GDK_KEY_Escape, 0));
    assert_described(&desk, "traces", "LRP for");

    press(&desk, "scalogram", GDK_KEY_Up, GDK_SHIFT_MASK);
    press(&desk, "scalogram", GDK_KEY_Return, 0);
    g_assert_cmpint(focus->band, !=, TL_BAND_NONE);
    tl_desk_quit(&desk);
}

static double linear(double part)
{
    return part <= 0.04045 ? part / 12.92 : pow((part + 0.055) / 1.055, 2.4);
}

/* WCAG 2's relative luminance, plus its allowance for flare. */
static double brightness(TlColor color)
{
    return 0.2126 * linear(color.red) + 0.7152 * linear(color.green) + 0.0722 * linear(color.blue) +
           0.05;
}

static double least_contrast(const TlPlotStyle *style)
{
    const TlColor colors[] = {style->ink, style->dim, style->accent, style->event};
    double least = INFINITY;
    for (size_t i = 0; i < G_N_ELEMENTS(colors); i++) {
        const double ratio = brightness(colors[i]) / brightness(style->background);
        least = fmin(least, fmax(ratio, 1 / ratio));
    }
    return least;
}

static void test_contrast(GtkWindow *parent)
{
    for (int32_t dark = 0; dark < 2; dark++) {
        g_assert_cmpfloat(least_contrast(tl_plot_style_get(dark)), >=, 4.5);
        g_assert_cmpfloat(least_contrast(tl_plot_style_get(dark)), <, 7);
        g_assert_cmpfloat(least_contrast(tl_contrast_style_get(dark)), >=, 7);
    }
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 16, 2);
    cairo_t *cr = cairo_create(surface);
    TlCanvas canvas;
    tl_widget_init_canvas(parent, cr, &canvas);
    g_assert_true(canvas.style == tl_contrast_style_get(canvas.style->dark));

    /* Of two columns, only the one below zero differs between a stripe and the line under it. */
    tl_grid_draw(&canvas, (TlRect){0, 0, 16, 2}, (const float[]){-1, 1}, 1, 2,
                 &(TlColorScale){&canvas.style->signed_heat, -1, 1, 1});
    cairo_surface_flush(surface);
    const uint32_t *pixels = (void *)cairo_image_surface_get_data(surface);
    g_assert_cmphex(pixels[0], !=, pixels[16]);
    g_assert_cmphex(pixels[15], ==, pixels[31]);
    tl_canvas_clear(&canvas);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/access/audit-finds-faults", test_audit_finds_faults},
        {"/access/contrast", test_contrast},
        {"/access/cursor", test_cursor},
        {"/access/events-and-components", test_events_and_components},
        {"/access/windows", test_windows},
    };
    g_setenv("ADW_DEBUG_HIGH_CONTRAST", "1", TRUE);
    g_setenv("GDK_SCALE", "2", TRUE);
    g_setenv("GTK_A11Y", "test", TRUE);
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
