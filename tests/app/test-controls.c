/* Moving about, cancelling, and explanations made on demand. */
#include "tl-desk.h"

#include "tl-view-state.h"

static void test_navigation(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_example(&desk);
    const TlFocus *focus = tl_selection_get_focus(desk.selection);
    tl_desk_act(&desk, "view.page(10.0)");
    tl_desk_press_key(&desk, GDK_KEY_Home, 0);
    tl_desk_press_key(&desk, GDK_KEY_Page_Down, 0);
    tl_desk_press_key(&desk, GDK_KEY_Right, 0);
    g_assert_cmpfloat_with_epsilon(focus->from_s, 11, 1e-9);
    g_assert_cmpfloat(focus->time_s, >=, focus->from_s);
    tl_desk_press_key(&desk, GDK_KEY_End, 0);
    g_assert_cmpfloat(focus->to_s, ==, tl_document_get_recording(desk.document)->duration_s);
    tl_desk_press_key(&desk, GDK_KEY_Home, 0);
    tl_desk_press_key(&desk, GDK_KEY_Up, 0);
    tl_desk_press_key(&desk, GDK_KEY_Down, 0);
    g_assert_cmpint(focus->channel, ==, 1);
    tl_desk_settle(&desk);
    g_assert_cmpfloat(focus->from_s, ==, 0);

    const char *look = tl_desk_look(&desk, "traces");
    tl_desk_press_key(&desk, GDK_KEY_plus, 0);
    tl_desk_settle(&desk);
    g_assert_cmpstr(tl_desk_look(&desk, "traces"), !=, look);

    const TlRect area = tl_plot_view_get_timeline(tl_desk_plot(&desk, "traces")).area;
    tl_desk_drag(&desk, "traces", area.x + area.width - 1, area.y + area.height - 1,
                 -area.width / 2);
    g_assert_cmpfloat_with_epsilon(focus->from_s, 5, 1e-9);
    g_assert_cmpint(focus->channel, ==, 1);
    gboolean handled;
    g_signal_emit_by_name(
        tl_desk_controller(tl_desk_plot(&desk, "scalogram"), GTK_TYPE_EVENT_CONTROLLER_SCROLL),
        "scroll", 0.0, 2.0, &handled);
    g_assert_cmpfloat_with_epsilon(focus->from_s, 7, 1e-9);

    tl_desk_press_key(&desk, GDK_KEY_plus, GDK_CONTROL_MASK);
    g_assert_cmpfloat_with_epsilon(focus->to_s - focus->from_s, 5, 1e-9);
    tl_drive_wait_text(tl_drive_find(desk.window, "page_bar"), "5 s");
    tl_desk_settle(&desk);
    g_signal_emit_by_name(
        tl_desk_controller(tl_desk_plot(&desk, "traces"), GTK_TYPE_EVENT_CONTROLLER_MOTION),
        "motion", area.x + 20, area.y + 2);
    tl_test_assert_contains(gtk_label_get_text(tl_drive_find(desk.window, "readout")), "µV");

    g_signal_emit_by_name(tl_drive_find(desk.window, "event_list"), "activate", 6);
    g_assert_cmpfloat(focus->time_s, ==,
                      tl_document_get_recording(desk.document)->events[6].onset_s);
    tl_desk_quit(&desk);
}

static size_t count_done(TlDesk *desk)
{
    const TlAnalysis *analysis = tl_document_get_analysis(desk->document);
    return analysis != NULL ? tl_analysis_result(analysis).n_done : 0;
}

/* The analysis is put on show just before its workers start, so this never comes too late. */
static void cancel_at_once(TlDesk *desk)
{
    if (tl_document_get_analysis(desk->document) != NULL &&
        tl_drive_can_press(desk->window, "Cancel"))
        tl_drive_press(desk->window, "Cancel");
}

static void test_cancel_and_continue(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_example(&desk);
    const gulong handler =
        g_signal_connect_swapped(desk.document, "changed", G_CALLBACK(cancel_at_once), &desk);
    tl_drive_press(desk.window, "Analyze");
    tl_desk_settle(&desk);
    g_signal_handler_disconnect(desk.document, handler);
    const size_t n_segments = tl_document_get_analysis(desk.document)->plan->n_segments;
    g_assert_cmpuint(count_done(&desk), <, n_segments);
    g_assert_null(tl_drive_find(desk.window, "alert"));

    tl_drive_press(desk.window, "Continue");
    tl_desk_settle(&desk);
    g_assert_cmpuint(count_done(&desk), ==, n_segments);
    g_assert_false(tl_drive_can_press(desk.window, "Analyze"));
    tl_desk_quit(&desk);
}

static void test_quit_while_analyzing(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_example(&desk);
    tl_drive_press(desk.window, "Analyze");
    tl_run_until(count_done(&desk) > 0);
    const size_t n_before = count_done(&desk);
    tl_desk_quit(&desk);
    tl_desk_start_example(&desk);
    g_assert_cmpuint(count_done(&desk), >=, n_before);
    g_assert_false(desk.computed);
    tl_desk_quit(&desk);
}

static void test_on_demand_and_compare(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_small(&desk);
    g_assert_null(tl_drive_find(desk.window, "other_traces"));
    tl_desk_choose(&desk, "explain_bar", "explain.compare", "occlusion");
    tl_desk_choose(&desk, "explain_bar", "explain.rules", "epsilon");
    tl_desk_settle(&desk);
    const TlScene left = tl_document_get_scene(desk.document, 0);
    const TlScene right = tl_document_get_scene(desk.document, 1);
    g_assert_cmpstr(left.explanation->method.rules, ==, "epsilon");
    g_assert_cmpint(right.explanation->method.kind, ==, TL_METHOD_OCCLUSION);
    g_assert_cmpuint(right.explanation->class_index, ==, left.explanation->class_index);
    g_assert_cmpuint(left.summary->n_done, ==, TL_SAMPLE_SECONDS);
    g_assert_cmpuint(right.summary->n_done, ==, TL_SAMPLE_SECONDS);
    g_assert_cmpstr(tl_desk_look(&desk, "traces"), !=, tl_desk_look(&desk, "other_traces"));
    tl_desk_click_channels(&desk, "other_scalp", 2, -1);
    g_assert_cmpint(tl_selection_get_focus(desk.selection)->channel, ==, 2);

    tl_desk_choose(&desk, "explain_bar", "explain.compare", "0");
    tl_desk_choose(&desk, "explain_bar", "explain.class", "0");
    tl_desk_settle(&desk);
    g_assert_cmpuint(tl_document_get_scene(desk.document, 1).explanation->class_index, ==, 1);

    tl_desk_choose(&desk, "explain_bar", "explain.method", "gradcam");
    tl_desk_choose(&desk, "explain_bar", "explain.layer", "no-such-layer");
    tl_desk_settle(&desk);
    g_assert_true(tl_drive_shows(desk.window, "no-such-layer"));
    g_assert_cmpint(tl_analyzer_get_state(desk.analyzer), ==, TL_ANALYZER_DONE);
    tl_desk_quit(&desk);
}

static void test_dialogs_open(GtkWindow *parent)
{
    static const char *const actions[] = {"review.card", "review.check",
                                          "review.export-explanation", "review.export-recording",
                                          "review.run-all"};
    TlDesk desk;
    tl_desk_start_small(&desk);
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        tl_desk_choose(&desk, "traces", actions[i], NULL);
        GtkWindow *dialog = tl_drive_wait_window(ADW_TYPE_WINDOW);
        g_assert_true(gtk_window_get_transient_for(dialog) == GTK_WINDOW(desk.window));
        gtk_window_destroy(dialog);
    }
    tl_library_delete(tl_application_get_library(desk.application),
                      tl_review_page_get_session_id(tl_window_get_page(desk.window)));
    tl_drive_wait_text(desk.window, "Try an Example");
    tl_desk_quit(&desk);
}

static void test_wild_view_state(GtkWindow *parent)
{
    g_autoptr(TlRecording) recording = tl_sample_recording("small.edf", 1);
    g_autoptr(TlSelection) selection = tl_selection_new(recording);
    g_autoptr(JsonObject) state = tl_json_parse(
        "{\"version\": 1, \"from_s\": 1e30, \"page_s\": 1e-9, \"channel\": 99, \"partner\": 7, "
        "\"band\": 9,"
        " \"display\": {\"mm_per_s\": 1e-9}, \"montage\": {\"kind\": \"saved\", \"hidden\": [0, 1, "
        "2]},"
        "  \"opacity\": \"x\", \"method\": \"tea-leaves\", \"class\": 500}",
        -1, "state", NULL);
    tl_view_state_restore(selection, state, false);
    const TlFocus *focus = tl_selection_get_focus(selection);
    g_assert_true(focus->from_s < focus->to_s && focus->from_s < TL_SAMPLE_SECONDS);
    g_assert_true(focus->channel == 2 && focus->partner == -1 && focus->band == TL_BAND_NONE);
    g_assert_true(tl_selection_get_display(selection)->mm_per_s == 30 &&
                  tl_selection_get_row(selection) <= 0 && focus->opacity > 0);
    g_assert_cmpint(tl_selection_get_method(selection, 0).kind, ==, TL_METHOD_LRP);
}

/* Opens a session that no window has shown, with one explanation or, for a NULL method, none. */
static TlScene open_stored(TlDesk *desk, const TlModel *model, const char *method)
{
    g_autofree char *location = tl_model_install(model, NULL, NULL);
    g_autoptr(TlRecording) recording = tl_sample_recording("stored.edf", 1);
    g_autoptr(TlAnalysis) analysis = tl_analysis_prepare(recording, model, NULL, NULL);
    g_assert_true(tl_analysis_run(analysis, recording, model, &(TlRun){0}, NULL));
    if (method != NULL) {
        TlExplanation *explanation =
            tl_sample_explanation(analysis, method, 1 - tl_analysis_result(analysis).class_index);
        g_assert_true(tl_analysis_run(analysis, recording, model,
                                      &(TlRun){.explanations = &explanation, .n_explanations = 1},
                                      NULL));
    }
    g_autoptr(TlStore) store = tl_sample_store(NULL);
    g_autoptr(TlSession) session = tl_sample_attach(store, recording);
    tl_sample_save(store, session, analysis);
    tl_desk_start(desk, recording->path);
    tl_desk_wait_recording(desk);
    tl_run_until(tl_analyzer_get_entry(desk->analyzer) != NULL);
    tl_desk_settle(desk);
    g_assert_cmpint(tl_analyzer_get_state(desk->analyzer), ==, TL_ANALYZER_DONE);
    return tl_document_get_scene(desk->document, 0);
}

static void test_stored_explanation_is_shown(GtkWindow *parent)
{
    TlDesk desk;
    g_autoptr(TlModel) model = tl_sample_model("small", "O1", 1);
    const TlScene scene = open_stored(&desk, model, "occlusion");
    g_assert_cmpint(scene.explanation->method.kind, ==, TL_METHOD_OCCLUSION);
    g_assert_cmpuint(scene.explanation->class_index, !=,
                     tl_analysis_result(scene.analysis).class_index);
    g_assert_false(desk.computed);
    g_assert_null(tl_drive_find(desk.window, "feature_choice"));
    tl_desk_quit(&desk);
}

static void test_result_names_a_missing_model(GtkWindow *parent)
{
    TlDesk desk;
    g_autoptr(TlModel) model = tl_sample_model("small", "O1", 1);
    g_autofree char *path = g_strdup(open_stored(&desk, model, "lrp").recording->path);
    g_autofree char *location = g_strdup(tl_analyzer_get_entry(desk.analyzer)->location);
    g_assert_false(tl_drive_shows(desk.window, "This result is from"));
    tl_desk_quit(&desk);
    g_assert_no_errno(remove(location));
    tl_desk_start(&desk, path);
    tl_desk_wait_recording(&desk);
    tl_drive_wait_text(desk.window, "This result is from “small”");
    tl_desk_quit(&desk);
}

static void test_first_method_suits_the_model(GtkWindow *parent)
{
    TlDesk desk;
    g_autoptr(TlModel) plain = tl_sample_model("small", "O1", 1);
    g_autoptr(TlRecipe) recipe = tl_recipe_change(
        plain->info->recipe, (const char *const[]){"reduction.variance=0.9", NULL}, NULL);
    g_autoptr(JsonObject) card = tl_card_new("reduced", (const char *const[]){"A", "B", NULL});
    g_autoptr(TlModel) model = tl_model_new(plain->network, recipe, card, &(TlFitted){0}, NULL);
    g_assert_cmpint(open_stored(&desk, model, NULL).explanation->method.kind, ==,
                    TL_METHOD_INTEGRATED_GRADIENTS);
    tl_desk_quit(&desk);
}

static void test_feature_is_chosen(GtkWindow *parent)
{
    TlDesk desk;
    g_autoptr(TlModel) model = tl_sample_feature_model();
    g_autofree char *path = g_strdup(open_stored(&desk, model, "occlusion").recording->path);
    tl_drive_wait_text(desk.window, "all features");
    const char *all = tl_desk_look(&desk, "input");
    gtk_drop_down_set_selected(tl_drive_find(desk.window, "feature_choice"), 4);
    tl_desk_settle(&desk);
    g_assert_cmpstr(tl_desk_look(&desk, "input"), !=, all);
    GtkWidget *table = GTK_WIDGET(tl_desk_plot(&desk, "input"));
    g_signal_emit_by_name(tl_desk_controller(table, GTK_TYPE_EVENT_CONTROLLER_MOTION), "motion",
                          gtk_widget_get_width(table) / 2.0, gtk_widget_get_height(table) / 2.0);
    const char *readout = gtk_label_get_text(tl_drive_find(desk.window, "readout"));
    tl_test_assert_contains(readout, "mobility");
    tl_test_assert_contains(
        gtk_widget_get_tooltip_text(tl_drive_find(desk.window, "feature_choice")), "per sample");
    g_assert_null(strstr(readout, "skewness"));
    tl_desk_quit(&desk);

    tl_desk_start(&desk, path);
    tl_desk_wait_recording(&desk);
    tl_run_until(tl_drive_find(desk.window, "feature_choice") != NULL);
    GtkDropDown *choice = tl_drive_find(desk.window, "feature_choice");
    g_assert_cmpuint(gtk_drop_down_get_selected(choice), ==, 4);
    TlFocus beyond = *tl_selection_get_focus(desk.selection);
    beyond.feature = model->info->recipe->axes.n_features + 1;
    tl_selection_set_focus(desk.selection, &beyond);
    tl_desk_settle(&desk);
    g_assert_cmpuint(gtk_drop_down_get_selected(choice), ==, 0);
    tl_desk_quit(&desk);
}

static void test_maps_from_zero_wait_for_analyze(GtkWindow *parent)
{
    TlDesk desk;
    g_autoptr(TlModel) model = tl_sample_feature_model();
    g_autofree char *path =
        g_strdup(open_stored(&desk, model, "integrated-gradients").recording->path);
    g_assert_false(tl_drive_shows(desk.window, "start from zero"));
    tl_desk_quit(&desk);
    g_autofree char *database = tl_store_default_path();
    tl_sample_sql(database, "UPDATE explanations SET rules = ''");

    tl_desk_start(&desk, path);
    tl_desk_wait_recording(&desk);
    tl_drive_wait_text(desk.window, "start from zero");
    tl_run_until(tl_analyzer_get_entry(desk.analyzer) != NULL);
    tl_desk_settle(&desk);
    g_assert_false(desk.computed);
    g_assert_cmpint(tl_analyzer_get_state(desk.analyzer), ==, TL_ANALYZER_READY);
    tl_desk_analyze(&desk);
    g_assert_cmpint(tl_analyzer_get_state(desk.analyzer), ==, TL_ANALYZER_DONE);
    g_assert_false(tl_drive_shows(desk.window, "start from zero"));
    tl_desk_quit(&desk);
    g_assert_cmpint(tl_sample_sql(database, "SELECT count(*) FROM explanations"), ==, 2);
}

static void test_first_segment_is_selected(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_small(&desk);
    g_autoptr(GPtrArray) annotations = tl_annotations_new();
    g_ptr_array_add(annotations, tl_annotation_new(0, 1.5, "", NULL, true));
    tl_review_set_annotations(tl_document_get_review(desk.document), annotations);
    tl_desk_settle(&desk);
    const TlFocus *focus = tl_selection_get_focus(desk.selection);
    g_assert_cmpfloat(focus->time_s, ==, 0);
    tl_desk_analyze(&desk);
    g_assert_cmpfloat(focus->time_s, ==, 2);
    const TlScene scene = tl_document_get_scene(desk.document, 0);
    g_assert_cmpint(tl_scene_segment(&scene), ==, 0);

    /* The same on coming back to this result from another model. */
    const char *hash = scene.analysis->model->hash;
    tl_desk_choose(&desk, "model_button", "model.choose", "adhd-band-net");
    TlFocus start = *focus;
    start.time_s = 0;
    tl_selection_set_focus(desk.selection, &start);
    g_assert_null(tl_document_get_analysis(desk.document));
    tl_desk_choose(&desk, "model_button", "model.choose", hash);
    g_assert_cmpfloat(focus->time_s, ==, 2);
    tl_desk_quit(&desk);
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/controls/navigation", test_navigation},
        {"/controls/cancel-and-continue", test_cancel_and_continue},
        {"/controls/quit-while-analyzing", test_quit_while_analyzing},
        {"/controls/on-demand-and-compare", test_on_demand_and_compare},
        {"/controls/stored-explanation", test_stored_explanation_is_shown},
        {"/controls/missing-model", test_result_names_a_missing_model},
        {"/controls/first-method", test_first_method_suits_the_model},
        {"/controls/feature-is-chosen", test_feature_is_chosen},
        {"/controls/maps-from-zero", test_maps_from_zero_wait_for_analyze},
        {"/controls/first-segment", test_first_segment_is_selected},
        {"/controls/dialogs-open", test_dialogs_open},
        {"/controls/wild-view-state", test_wild_view_state},
    };
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
