/* Pointer input goes to the widgets' own event controllers, not through the display, whose one
 * pointer all tests share. */
#include "tl-desk.h"

int tl_desk_main(int argc, char **argv, const TlDriveTest *tests, size_t n_tests)
{
    g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", TRUE);
    return tl_drive_main(argc, argv, tests, n_tests);
}

void tl_desk_start(TlDesk *desk, const char *path)
{
    *desk = (TlDesk){tl_application_new(G_APPLICATION_NON_UNIQUE)};
    GApplication *application = G_APPLICATION(desk->application);
    tl_assert_succeeds(g_application_register(application, NULL, &error));
    g_autoptr(GFile) file = path != NULL ? g_file_new_for_path(path) : NULL;
    if (file != NULL)
        g_application_open(application, &file, 1, "");
    else
        g_application_activate(application);
    desk->window = gtk_application_get_windows(GTK_APPLICATION(application))->data;
}

static int succeed(void)
{
    return 0;
}

void tl_desk_quit(TlDesk *desk)
{
    g_action_group_activate_action(G_ACTION_GROUP(desk->application), "quit", NULL);
    tl_run_until(desk->document == NULL);
    TlLibrary *library = g_object_ref(tl_application_get_library(desk->application));
    /* Only running an application shuts it down; this keeps it from opening a window first. */
    g_signal_connect(desk->application, "handle-local-options", G_CALLBACK(succeed), NULL);
    g_assert_cmpint(g_application_run(G_APPLICATION(desk->application), 0, NULL), ==, 0);
    g_object_add_weak_pointer(G_OBJECT(desk->application), (void **)&desk->application);
    g_object_unref(desk->application);
    tl_run_until(desk->application == NULL);
    tl_sample_close_library(library);
}

static void note_computing(TlDesk *desk)
{
    if (desk->analyzer != NULL && tl_analyzer_get_state(desk->analyzer) == TL_ANALYZER_RUNNING)
        desk->computed = true;
}

static bool shows_another(const TlDesk *desk)
{
    TlReviewPage *page = tl_window_get_page(desk->window);
    return page != NULL && tl_review_page_get_document(page) != desk->document;
}

void tl_desk_wait_recording(TlDesk *desk)
{
    tl_run_until(shows_another(desk));
    TlReviewPage *page = tl_window_get_page(desk->window);
    g_set_weak_pointer(&desk->document, tl_review_page_get_document(page));
    g_set_weak_pointer(&desk->analyzer, tl_review_page_get_analyzer(page));
    desk->selection = tl_document_get_selection(desk->document);
    desk->computed = false;
    g_signal_connect_swapped(desk->document, "changed", G_CALLBACK(note_computing), desk);
    note_computing(desk);
    tl_run_until(tl_analyzer_get_state(desk->analyzer) != TL_ANALYZER_WAITING);
    tl_desk_settle(desk);
}

static bool is_settled(GtkWidget *widget)
{
    if (!gtk_widget_get_mapped(widget))
        return true;
    if (TL_IS_PLOT_VIEW(widget))
        return tl_plot_view_is_settled(TL_PLOT_VIEW(widget));
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child))
        if (!is_settled(child))
            return false;
    return true;
}

void tl_desk_settle(TlDesk *desk)
{
    tl_run_until(tl_analyzer_get_state(desk->analyzer) != TL_ANALYZER_RUNNING);
    tl_drive_paint(GTK_WINDOW(desk->window));
    tl_run_until(is_settled(GTK_WIDGET(desk->window)));
}

void tl_desk_start_example(TlDesk *desk)
{
    tl_desk_start(desk, NULL);
    tl_drive_press(desk->window, "Try an Example");
    tl_desk_wait_recording(desk);
}

void tl_desk_analyze(TlDesk *desk)
{
    tl_drive_press(desk->window, "Analyze");
    tl_desk_settle(desk);
    g_assert_cmpstr(tl_analyzer_get_problem(desk->analyzer), ==, NULL);
    g_assert_cmpint(tl_analyzer_get_state(desk->analyzer), ==, TL_ANALYZER_DONE);
}

TlPlotView *tl_desk_plot(TlDesk *desk, const char *id)
{
    TlPlotView *view = tl_drive_find(desk->window, id);
    g_assert_true(TL_IS_PLOT_VIEW(view));
    return view;
}

void *tl_desk_controller(void *widget, GType type)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (G_OBJECT_TYPE(controller) == type)
            return controller;
    }
    g_assert_not_reached();
}

void tl_desk_drag(TlDesk *desk, const char *id, double x, double y, double dx)
{
    void *gesture = tl_desk_controller(tl_desk_plot(desk, id), GTK_TYPE_GESTURE_DRAG);
    g_signal_emit_by_name(gesture, "drag-begin", x, y);
    g_signal_emit_by_name(gesture, "drag-update", dx, 0.0);
    g_signal_emit_by_name(gesture, "drag-end", dx, 0.0);
    tl_desk_settle(desk);
}

void tl_desk_click_channels(TlDesk *desk, const char *id, int32_t channel, int32_t partner)
{
    TlPlotView *view = tl_desk_plot(desk, id);
    for (int32_t y = 0; y < gtk_widget_get_height(GTK_WIDGET(view)); y += 4) {
        for (int32_t x = 0; x < gtk_widget_get_width(GTK_WIDGET(view)); x += 4) {
            g_auto(TlHit) hit;
            tl_hit_init(&hit);
            if (tl_plot_view_hit(view, x, y, &hit) && hit.channel == channel &&
                hit.partner == partner) {
                tl_desk_drag(desk, id, x, y, 0);
                return;
            }
        }
    }
    g_error("No point of “%s” names the channels %d and %d", id, channel, partner);
}

void tl_desk_click_time(TlDesk *desk, const char *id, double time_s, double down)
{
    const TlTimeline timeline = tl_plot_view_get_timeline(tl_desk_plot(desk, id));
    tl_desk_drag(desk, id, tl_timeline_x(&timeline, time_s),
                 timeline.area.y + down * timeline.area.height, 0);
}

void tl_desk_choose(TlDesk *desk, const char *id, const char *action, const char *target)
{
    g_assert_true(gtk_widget_activate_action(tl_drive_find(desk->window, id), action,
                                             target != NULL ? "s" : NULL, target));
}

const char *tl_desk_look(TlDesk *desk, const char *id)
{
    GtkWidget *widget = GTK_WIDGET(tl_desk_plot(desk, id));
    /* The display's pointer may rest on a plot, and its line is no part of the picture. */
    tl_selection_hover(desk->selection, NULL);
    GtkSnapshot *snapshot = gtk_snapshot_new();
    GTK_WIDGET_GET_CLASS(widget)->snapshot(widget, snapshot);
    GskRenderNode *node = gtk_snapshot_free_to_node(snapshot);
    const int height = gtk_widget_get_height(widget);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, gtk_widget_get_width(widget), height);
    cairo_t *cr = cairo_create(surface);
    gsk_render_node_draw(node, cr);
    cairo_destroy(cr);
    gsk_render_node_unref(node);
    char *digest =
        g_compute_checksum_for_data(G_CHECKSUM_MD5, cairo_image_surface_get_data(surface),
                                    (size_t)cairo_image_surface_get_stride(surface) * height);
    cairo_surface_destroy(surface);
    g_test_queue_free(digest);
    return digest;
}

void tl_desk_answer(const char *text, const char *response)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(tl_drive_wait_window(ADW_TYPE_MESSAGE_DIALOG));
    tl_test_assert_contains(adw_message_dialog_get_body(dialog), text);
    tl_drive_press(dialog, response);
}

void tl_desk_press_key(TlDesk *desk, guint key, GdkModifierType held)
{
    GtkWidget *page = GTK_WIDGET(tl_window_get_page(desk->window));
    g_autofree char *name = gtk_accelerator_name(key, held);
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(page);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        for (guint k = 0; GTK_IS_SHORTCUT_CONTROLLER(controller) &&
                          k < g_list_model_get_n_items(G_LIST_MODEL(controller));
             k++) {
            g_autoptr(GtkShortcut) shortcut = g_list_model_get_item(G_LIST_MODEL(controller), k);
            g_autofree char *trigger =
                gtk_shortcut_trigger_to_string(gtk_shortcut_get_trigger(shortcut));
            g_auto(GStrv) names = g_strsplit(trigger, "|", -1);
            if (g_strv_contains((const char *const *)names, name)) {
                g_assert_true(gtk_shortcut_action_activate(gtk_shortcut_get_action(shortcut), 0,
                                                           page,
                                                           gtk_shortcut_get_arguments(shortcut)));
                tl_desk_settle(desk);
                return;
            }
        }
    }
    g_error("%s does nothing", name);
}

void tl_desk_start_small(TlDesk *desk)
{
    g_autoptr(TlModel) model = tl_sample_model("small", "O1", 1);
    g_autofree char *location = tl_model_install(model, NULL, NULL);
    tl_desk_start(desk, tl_sample_write_edf("small.edf", 1));
    tl_desk_wait_recording(desk);
    tl_desk_choose(desk, "model_button", "model.choose", model->info->hash);
    tl_desk_analyze(desk);
}

void tl_desk_act(TlDesk *desk, const char *detailed)
{
    g_autofree char *name = NULL;
    g_autoptr(GVariant) target = NULL;
    g_assert_true(g_action_parse_detailed_name(detailed, &name, &target, NULL));
    g_assert_true(gtk_widget_activate_action_variant(GTK_WIDGET(tl_window_get_page(desk->window)),
                                                     name, target));
    tl_desk_settle(desk);
}
