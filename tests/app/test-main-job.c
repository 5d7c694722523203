/* Open, analyze, follow the evidence through every view, quit, and find it all again. */
#include "tl-desk.h"

#include "tl-analysis-export.h"
#include "tl-card.h"
#include "tl-import-dialog.h"
#include "tl-test-cli.h"
#include "tl-view-state.h"
#include "tl-wording.h"

enum {
    OVERVIEW,
    TRACES,
    SCALOGRAM,
    INPUT,
    SCALP,
    N_PLOTS
};
#define BIT(plot) (1u << (plot))
#define ALL (BIT(N_PLOTS) - 1)

static const char *const plot_ids[N_PLOTS] = {"overview", "traces", "scalogram", "input", "scalp"};

/* Asserts that at least the plots in `expected` look different from how they last did. */
static void assert_moved(TlDesk *desk, const char *looks[N_PLOTS], uint32_t expected)
{
    tl_desk_settle(desk);
    for (size_t i = 0; i < N_PLOTS; i++) {
        const char *look = tl_desk_look(desk, plot_ids[i]);
        if ((expected & BIT(i)) && g_strcmp0(look, looks[i]) == 0)
            g_error("“%s” did not move", plot_ids[i]);
        looks[i] = look;
    }
}

static JsonNode *results_of(TlDesk *desk)
{
    const TlScene scene = tl_document_get_scene(desk->document, 0);
    g_autoptr(JsonObject) object =
        tl_analysis_to_json(scene.analysis, scene.explanation, scene.recording);
    g_autofree char *text = tl_json_to_string(object, false);
    JsonNode *node = json_from_string(text, NULL);
    g_test_queue_destroy((GDestroyNotify)json_node_unref, node);
    return node;
}

static void assert_result_is_shown(TlDesk *desk)
{
    const TlAnalysis *analysis = tl_document_get_analysis(desk->document);
    const TlResult result = tl_analysis_result(analysis);
    g_autofree char *headline = tl_wording_headline(analysis, &result);
    g_autofree char *probability =
        g_strdup_printf("%.2f", result.probabilities[result.class_index]);
    g_auto(GStrv) evidence = tl_card_evidence(analysis->model);
    g_assert_cmpstr(gtk_label_get_text(tl_drive_find(desk->window, "headline")), ==, headline);
    g_assert_cmpstr(gtk_label_get_text(tl_drive_find(desk->window, "probability")), ==,
                    probability);
    g_assert_nonnull(evidence[0]);
    for (size_t i = 0; evidence[i] != NULL; i++)
        g_assert_true(tl_drive_shows(desk->window, evidence[i]));
    g_assert_true(tl_drive_shows(desk->window, "Not a medical device"));
}

/* Both methods and both classes are there at once, with nothing more to compute. */
static void switch_heatmaps(TlDesk *desk, const char *looks[N_PLOTS])
{
    const TlModelInfo *model = tl_document_get_analysis(desk->document)->model;
    const size_t likeliest = tl_document_get_class(desk->document, 0);
    const char *presses[] = {"Grad-CAM", model->classes[1 - likeliest], "LRP",
                             model->classes[likeliest]};
    desk->computed = false;
    for (size_t i = 0; i < G_N_ELEMENTS(presses); i++) {
        const size_t n_before = tl_document_get_scene(desk->document, 0).summary->n_findings;
        tl_drive_press(desk->window, presses[i]);
        const TlScene scene = tl_document_get_scene(desk->document, 0);
        g_assert_cmpint(scene.explanation->method.kind, ==,
                        i < 2 ? TL_METHOD_GRADCAM : TL_METHOD_LRP);
        g_assert_cmpint(scene.explanation->class_index == likeliest, ==, i == 0 || i == 3);
        g_assert_cmpuint(scene.summary->n_done, ==, scene.analysis->plan->n_segments);
        /* Two empty maps look alike. */
        assert_moved(desk, looks,
                     n_before + scene.summary->n_findings > 0 ? BIT(TRACES) | BIT(INPUT) : 0);
    }
    g_assert_false(desk->computed);
    g_assert_true(tl_drive_shows(desk->window, "absorbed"));
}

static void click_through_views(TlDesk *desk, const char *looks[N_PLOTS])
{
    const TlScene scene = tl_document_get_scene(desk->document, 0);
    const TlSegmentPlan *plan = scene.analysis->plan;
    const TlFocus *focus = tl_selection_get_focus(desk->selection);
    const uint32_t by_channel = ALL & ~BIT(OVERVIEW);

    const size_t segment =
        scene.summary->findings[0].segment > plan->n_segments / 2 ? 3 : plan->n_segments - 3;
    tl_desk_click_channels(desk, "scalp", (int32_t)plan->channels[5], -1);
    g_assert_cmpint(focus->channel, ==, plan->channels[5]);
    assert_moved(desk, looks, by_channel);
    g_assert_cmpfloat(focus->from_s, ==, 0);

    tl_desk_click_time(desk, "overview", plan->segments[segment].start_s + 1, 0.5);
    g_assert_cmpint(tl_segment_plan_find(plan, focus->time_s), ==, segment);
    g_assert_true(focus->from_s < focus->time_s && focus->time_s < focus->to_s);
    assert_moved(desk, looks, ALL);

    tl_desk_click_channels(desk, "input", (int32_t)plan->channels[2], (int32_t)plan->channels[7]);
    g_assert_cmpint(focus->channel, ==, plan->channels[2]);
    g_assert_cmpint(focus->partner, ==, plan->channels[7]);
    assert_moved(desk, looks, by_channel);

    tl_desk_click_time(desk, "traces",
                       focus->time_s + plan->segments[0].end_s - plan->segments[0].start_s, 0.01);
    g_assert_cmpint(focus->channel, ==, 0);
    g_assert_cmpint(focus->partner, ==, -1);
    g_assert_cmpint(tl_segment_plan_find(plan, focus->time_s), !=, segment);
    assert_moved(desk, looks, ALL);

    tl_desk_click_time(desk, "scalogram", plan->segments[segment].start_s + 1, 0.45);
    g_assert_cmpint(focus->band, ==, TL_BAND_THETA);
    g_assert_cmpint(tl_segment_plan_find(plan, focus->time_s), ==, segment);
    assert_moved(desk, looks, ALL);

    const TlFinding *finding = &scene.summary->findings[0];
    GtkListBox *list = tl_drive_find(desk->window, "list");
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(list, 0);
    g_signal_emit_by_name(row, "activate");
    g_assert_cmpint(tl_segment_plan_find(plan, focus->time_s), ==, finding->segment);
    g_assert_cmpint(focus->channel, ==, plan->channels[finding->channel]);
    g_assert_cmpint(focus->band, ==, finding->band);
    assert_moved(desk, looks, ALL);

    /* The list follows the other views too. */
    const int32_t channel = focus->channel;
    const int32_t partner = focus->partner;
    tl_desk_click_time(desk, "traces", focus->time_s, 0.99);
    g_assert_true(gtk_list_box_get_selected_row(list) != row);
    tl_desk_click_channels(desk, "input", channel, partner);
    g_assert_true(gtk_list_box_get_selected_row(list) == row);
}

static GtkTextBuffer *notes_of(TlDesk *desk)
{
    tl_drive_paint(GTK_WINDOW(desk->window));
    return gtk_text_view_get_buffer(tl_drive_find(desk->window, "view"));
}

static char *view_state_of(TlDesk *desk)
{
    g_autoptr(JsonObject) state = tl_view_state_save(desk->selection);
    return tl_json_to_string(state, false);
}

static void review(TlDesk *desk, const char *preset)
{
    const char *looks[N_PLOTS] = {0};
    tl_desk_act(desk, "view.page(10.0)");
    g_autofree char *path = g_strdup(tl_document_get_recording(desk->document)->path);
    for (size_t i = 0; i < INPUT; i++)
        looks[i] = tl_desk_look(desk, plot_ids[i]);
    tl_desk_analyze(desk);
    assert_moved(desk, looks, ALL);
    assert_result_is_shown(desk);

    const char *model = tl_document_get_analysis(desk->document)->model->name;
    JsonNode *expected =
        tl_test_cli_parse(tl_test_cli("analyze", path, "--model", model, "--explain", "lrp",
                                      "--json", preset != NULL ? "--preset" : NULL, preset));
    g_assert_true(json_node_equal(results_of(desk), expected));

    switch_heatmaps(desk, looks);
    click_through_views(desk, looks);
    assert_moved(desk, looks, 0);
    gtk_stack_set_visible_child_name(tl_drive_find(desk->window, "side_stack"), "notes");
    gtk_text_buffer_set_text(notes_of(desk), "Drowsy <b>at</b> the end", -1);
    g_autofree char *view_before = view_state_of(desk);
    tl_desk_quit(desk);

    tl_desk_start(desk, path);
    tl_desk_wait_recording(desk);
    g_autofree char *view_after = view_state_of(desk);
    g_autofree char *notes = NULL;
    g_object_get(notes_of(desk), "text", &notes, NULL);
    g_assert_cmpstr(view_after, ==, view_before);
    g_assert_cmpstr(notes, ==, "Drowsy <b>at</b> the end");
    g_assert_false(desk->computed);
    g_assert_true(json_node_equal(results_of(desk), expected));
    gtk_stack_set_visible_child_name(tl_drive_find(desk->window, "side_stack"), "result");
    tl_desk_settle(desk);
    assert_result_is_shown(desk);
    for (size_t i = 0; i < N_PLOTS; i++)
        g_assert_cmpstr(tl_desk_look(desk, plot_ids[i]), ==, looks[i]);
    switch_heatmaps(desk, looks);
    tl_desk_quit(desk);
}

static void test_example(GtkWindow *parent)
{
    TlDesk desk;
    tl_desk_start_example(&desk);
    g_assert_nonnull(tl_drive_find(desk.window, "synthetic_badge"));
    review(&desk, NULL);

    tl_desk_start(&desk, NULL);
    tl_drive_wait_text(desk.window, "Recent");
    g_assert_true(tl_drive_shows(desk.window, "Synthetic"));
    g_signal_emit_by_name(
        gtk_list_box_get_row_at_index(tl_drive_find(desk.window, "recent_list"), 0), "activate");
    tl_desk_wait_recording(&desk);
    assert_result_is_shown(&desk);
    g_assert_false(desk.computed);
    tl_desk_quit(&desk);
}

static void test_real_recording(GtkWindow *parent)
{
    const char *path = tl_test_data("adhd-children/ADHD/v10p.mat");
    if (path == NULL)
        return;
    TlDesk desk;
    tl_desk_start(&desk, path);
    GtkWindow *dialog = tl_drive_wait_window(TL_TYPE_IMPORT_DIALOG);
    tl_drive_press(dialog, "Use Preset");
    tl_drive_press(dialog, "Open");
    tl_desk_wait_recording(&desk);
    g_assert_null(tl_drive_find(desk.window, "synthetic_badge"));
    g_assert_cmpstr(tl_analyzer_get_entry(desk.analyzer)->info->name, ==, "adhd-cwt-net");
    review(&desk, "adhd-children");
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/main-job/example", test_example},
        {"/main-job/real-recording", test_real_recording},
    };
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
