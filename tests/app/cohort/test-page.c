/* The Cohort page, reached from the real application and worked through its widgets. */
#include "../tl-desk.h"

#include "tl-cohort-window.h"
#include "tl-edf-writer.h"
#include "tl-errand.h"
#include "tl-import-dialog.h"
#include "tl-output-file.h"
#include "tl-random.h"
#include "tl-result-text.h"
#include "tl-run-log.h"
#include "tl-tabs.h"

#include <math.h>

#define RATE_HZ 128
#define N_SAMPLES (12 * RATE_HZ)
#define N_CHANNELS 19
#define N_PEOPLE 12

static const char *const classes[] = {"<b>Slow", "Alpha & co", "Fast"};

static void write_person(const char *name, uint64_t seed, double rhythm_hz)
{
    g_autoptr(TlImportSettings) cap = tl_import_settings_new_preset("adhd-children", NULL);
    g_autofree float *samples = g_new(float, N_CHANNELS *N_SAMPLES);
    TlRandom random = tl_random_stream(seed, 0);
    for (size_t i = 0; i < N_CHANNELS * N_SAMPLES; i++)
        samples[i] = (float)(10 * tl_random_normal(&random) +
                             20 * sin(2 * G_PI * rhythm_hz * (double)i / RATE_HZ));
    tl_assert_succeeds(tl_edf_write_synthetic(tl_test_scratch(name),
                                              (const char *const *)cap->labels, RATE_HZ, samples,
                                              N_SAMPLES, NULL, 0, &error));
}

/* Each class has a rhythm of its own. The last person has the second's, and the first's label. */
static const char *write_cohort(void)
{
    static const double rhythms_hz[] = {6, 10, 25};
    g_autoptr(GString) table = g_string_new("file,person,label,group,age\n");
    for (size_t i = 0; i <= N_PEOPLE; i++) {
        g_autofree char *name = g_strdup_printf("p%zu.edf", i);
        write_person(name, i, rhythms_hz[i < N_PEOPLE ? i % 3 : 1]);
        g_string_append_printf(table, "%s,<i>%zu,%s,site %zu,%zu\n", name, i, classes[i % 3], i % 2,
                               8 + i % 4);
    }
    tl_test_write("empty.edf", "", 0);
    g_string_append(table, "empty.edf,x,Fast,site 0,9\nabsent.edf,y,Fast,site 1,9\n");
    return tl_test_write("cohort.csv", table->str, -1);
}

static GtkWindow *open_page(TlDesk *desk)
{
    tl_desk_start(desk, NULL);
    g_action_group_activate_action(G_ACTION_GROUP(desk->application), "cohort", NULL);
    return tl_drive_wait_window(TL_TYPE_COHORT_WINDOW);
}

static void choose(GtkWindow *page, const char *id, const char *text)
{
    AdwComboRow *row = tl_drive_find(page, id);
    GtkStringList *choices = GTK_STRING_LIST(adw_combo_row_get_model(row));
    guint place = 0;
    while (place < 100 && g_strcmp0(gtk_string_list_get_string(choices, place), text) != 0)
        place++;
    g_assert_cmpuint(place, <, 100);
    adw_combo_row_set_selected(row, place);
}

static void flip(GtkWindow *page, const char *id, bool on)
{
    gtk_switch_set_active(tl_drive_find(page, id), on);
}

static GtkWindow *open_cohort(TlDesk *desk)
{
    const char *path = write_cohort();
    GtkWindow *page = open_page(desk);
    g_assert_false(tl_drive_can_press(page, "Evaluate"));
    choose(page, "recipe_row", "band-power");
    tl_drive_press(page, "Open a Table…");
    tl_drive_choose_file(path);
    tl_drive_wait_text(page, "2 files cannot be used");
    return page;
}

static void show_tab(GtkWindow *page, const char *tab, const char *text)
{
    tl_drive_press(tl_drive_find(page, "switcher"), tab);
    tl_drive_wait_text(page, text);
    tl_drive_paint(page);
}

static GtkWidget *find_table(GtkWidget *widget)
{
    GtkWidget *found = GTK_IS_COLUMN_VIEW(widget) ? widget : NULL;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL && found == NULL;
         child = gtk_widget_get_next_sibling(child))
        found = gtk_widget_get_mapped(child) ? find_table(child) : NULL;
    return found;
}

static void click_first_row(TlDesk *desk, GtkWindow *page)
{
    g_signal_emit_by_name(find_table(GTK_WIDGET(page)), "activate", 0);
    tl_desk_wait_recording(desk);
}

static void check_result_tabs(GtkWindow *page)
{
    show_tab(page, "Figures", "Right for 12 of 13 people it had not seen");
    g_assert_true(tl_drive_shows(page, "92.3%"));
    g_assert_true(tl_drive_shows(page, "People, weighted"));
    g_assert_true(tl_drive_shows(page, "band-power · By person · 4 folds · seed 7"));
    show_tab(page, "Folds", "Fold by fold");
    show_tab(page, "Audit", "Labels shuffled among people");
    /* band-power averages over the channels. */
    show_tab(page, "Relevance", "cannot be told apart by channel");
    g_assert_true(tl_drive_shows(page, "By band"));
    show_tab(page, "People", "1 of 13 people was misclassified");
    g_assert_true(tl_drive_shows(page, "<i>12"));
}

static void test_train_and_use(GtkWindow *parent)
{
    TlDesk desk;
    GtkWindow *page = open_cohort(&desk);
    g_assert_true(tl_drive_shows(page, "empty.edf: "));
    g_assert_true(tl_drive_shows(page, "absent.edf: "));
    tl_drive_type(page, "folds", "4");
    tl_drive_type(page, "seed", "7");
    tl_drive_type(page, "passes", "60");
    tl_drive_type(page, "name_row", "mine");
    choose(page, "weight_row", "age");
    tl_drive_press(page, "Train");
    tl_drive_wait_text(page, "On 13 synthetic recordings it had not seen");
    check_result_tabs(page);
    click_first_row(&desk, page);
    g_assert_true(g_str_has_suffix(tl_document_get_recording(desk.document)->path, "/p12.edf"));

    show_tab(page, "Model", "Not saved yet");
    tl_drive_press(page, "Save…");
    g_assert_cmpstr(tl_drive_choose_file(tl_test_scratch("kept.onnx")), ==, "mine.onnx");
    tl_drive_wait_text(page, "Saved as");
    g_autoptr(TlModel) saved = NULL;
    tl_assert_succeeds(saved = tl_model_open(tl_test_scratch("kept.onnx"), &error));
    g_assert_cmpuint(saved->info->recipe->training.passes, ==, 60);
    g_assert_true(json_object_has_member(saved->info->card, "audit"));

    tl_drive_press(page, "Install and Use");
    tl_run_until(tl_analyzer_get_state(desk.analyzer) == TL_ANALYZER_DONE);
    g_assert_cmpstr(tl_document_get_analysis(desk.document)->model->hash, ==, saved->info->hash);
    tl_desk_quit(&desk);
}

static void test_splits(GtkWindow *parent)
{
    TlDesk desk;
    GtkWindow *page = open_cohort(&desk);
    flip(page, "audit", false);
    choose(page, "split_row", "By segment (optimistic)");
    tl_drive_press(page, "Evaluate");
    tl_drive_wait_text(page, "Optimistic: the same people");
    g_assert_false(tl_drive_can_press(page, "Audit"));

    choose(page, "split_row", "Leave a pair out");
    tl_drive_press(page, "Evaluate");
    tl_drive_wait_text(page, "needs exactly two classes");

    choose(page, "split_row", "By group");
    flip(page, "each_channel", true);
    tl_drive_type(page, "passes", "3");
    tl_drive_press(page, "Evaluate");
    tl_drive_wait_text(page, "from groups it had not seen");
    show_tab(page, "Folds", "site 1");
    show_tab(page, "Channels", "Best first");

    choose(page, "recipe_row", "band-net");
    tl_drive_wait_text(page, "As band-net reads it");
    flip(page, "each_channel", false);
    tl_drive_type(page, "passes", "1");
    tl_drive_press(page, "Evaluate");
    tl_drive_wait_text(page, "band-net · By group");
    show_tab(page, "Relevance", "<b>Slow, in 5 people");
    g_assert_true(tl_drive_shows(page, "The strongest pairs"));
    tl_desk_quit(&desk);
}

static void test_classifiers_side_by_side(GtkWindow *parent)
{
    TlDesk desk;
    GtkWindow *page = open_cohort(&desk);
    flip(page, "audit", false);
    flip(page, "explain", false);
    tl_cohort_window_choose_recipe(TL_COHORT_WINDOW(page), "features-nb");
    tl_drive_wait_text(page, "As features-nb reads it");
    g_assert_null(tl_drive_find(page, "passes"));
    g_assert_null(tl_drive_find(page, "events_row"));
    tl_drive_type(page, "folds", "2");
    tl_drive_type(page, "components", "10");
    adw_expander_row_set_expanded(tl_drive_find(page, "rivals_row"), TRUE);
    tl_drive_press_row(page, "band-power");
    tl_drive_press(page, "Evaluate");
    tl_drive_wait_text(page, "2 recipes on the same 13 people");
    tl_drive_paint(page);
    show_tab(page, "Folds", "features-nb · By person · 2 folds");
    g_assert_false(tl_drive_shows(page, "Loss in training"));
    gtk_widget_activate_action(GTK_WIDGET(page), "cohort.show-recipe", "u", 1);
    tl_drive_wait_text(page, "band-power · By person · 2 folds");

    flip(page, "evaluate_first", false);
    tl_drive_press(page, "Train");
    tl_drive_wait_text(page, "of 456 values, chosen by chi-square");
    g_assert_false(tl_drive_can_press(page, "Recipes"));

    /* Events that were typed and never entered still count. These recordings have none. */
    choose(page, "recipe_row", "ersp-shallow");
    tl_drive_wait_text(page, "As ersp-shallow reads it");
    tl_drive_type(page, "events_row", "go, \"stop\"");
    tl_drive_press(page, "Evaluate");
    tl_drive_wait_text(page, "none of its recordings can be used");
    g_assert_true(tl_drive_shows(page, "\"stop\""));
    tl_desk_quit(&desk);
}

static bool has_finished_fold(void)
{
    g_autofree char *path = g_build_filename(g_get_user_cache_dir(), "tracelight", "folds", NULL);
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name; folder != NULL && (name = g_dir_read_name(folder)) != NULL;)
        if (g_str_has_suffix(name, ".json"))
            return true;
    return false;
}

/* The run is of some 300 networks, so that it is far from done when the first one is. */
static void test_cancel_resume_and_close(GtkWindow *parent)
{
    TlDesk desk;
    GtkWindow *page = open_cohort(&desk);
    flip(page, "each_channel", true);
    tl_drive_type(page, "folds", "13");
    tl_drive_type(page, "passes", "500");
    tl_drive_press(page, "Evaluate");
    g_assert_false(tl_drive_can_press(page, "Train"));
    tl_drive_wait_text(page, " of 13");
    tl_run_until(has_finished_fold());
    g_assert_false(tl_drive_shows(page, "Resumed"));
    tl_drive_press(page, "Cancel");
    tl_drive_wait_text(page, "Cancelled");
    tl_run_until(tl_errand_n_running() == 0);
    g_assert_false(tl_drive_can_press(page, "Figures"));

    tl_drive_press(page, "Evaluate");
    tl_drive_wait_text(page, "Resumed");
    g_object_add_weak_pointer(G_OBJECT(page), (void **)&page);
    gtk_window_close(page);
    tl_desk_answer("resumes", "Stop");
    tl_run_until(page == NULL && tl_errand_n_running() == 0);
    tl_desk_quit(&desk);
}

static void test_folders_of_bare_matrices(GtkWindow *parent)
{
    static const char *const files[] = {"bare/A/1.mat", "bare/A/2.mat", "bare/B/3.mat",
                                        "bare/B/4.mat"};
    tl_assert_succeeds(tl_make_folder(tl_test_scratch("bare/A"), &error));
    tl_assert_succeeds(tl_make_folder(tl_test_scratch("bare/B"), &error));
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
        tl_sample_write_mat(files[i], (const size_t[]){N_CHANNELS, 0}, i);
    TlDesk desk;
    GtkWindow *page = open_page(&desk);
    tl_drive_press(page, "Open a Table…");
    tl_drive_choose_file(tl_test_write("wrong.csv", "a,b\n1,2\n", -1));
    tl_drive_wait_text(page, "wrong.csv");

    tl_drive_press(page, "Open a Folder…");
    tl_drive_choose_file(tl_test_scratch("bare"));
    GtkWindow *dialog = tl_drive_wait_window(TL_TYPE_IMPORT_DIALOG);
    tl_drive_press(dialog, "Use Preset");
    tl_drive_press(dialog, "Open");
    tl_drive_wait_text(page, "As band-net reads it");
    click_first_row(&desk, page);
    g_assert_cmpfloat(tl_document_get_recording(desk.document)->channels[0].rate_hz, ==, 128);

    choose(page, "recipe_row", "spectrum-net");
    tl_drive_wait_text(page, "As spectrum-net reads it");
    tl_drive_type(page, "passes", "1");
    flip(page, "evaluate_first", false);
    tl_drive_press(page, "Train");
    tl_drive_wait_text(page, "Channel selection");
    tl_drive_paint(page);
    g_assert_true(tl_drive_shows(page, "This model is not evaluated"));
    tl_drive_press(page, "Model Card");
    GtkWindow *card = tl_drive_wait_window(g_type_from_name("TlCardDialog"));
    g_assert_true(tl_drive_shows(card, "Channel selection"));
    gtk_window_close(card);
    gtk_window_close(page);
    tl_desk_answer("neither saved nor installed", "Keep Open");
    g_assert_true(tl_drive_can_press(page, "Save…"));
    tl_desk_quit(&desk);
}

static void test_time_left(GtkWindow *parent)
{
    g_autoptr(TlRunLog) log = tl_run_log_new();
    const TlWatch watch = tl_run_log_watch(log, NULL);
    tl_progress_step(&watch.progress, 0.5, "resumed", NULL);
    tl_progress_step(&watch.progress, 0.6, "later", NULL);
    for (size_t i = 0; i < 100; i++)
        watch.on_pass(&(TlPass){i % 4, 4, (double)i, NAN}, watch.user_data);
    g_auto(TlRunState) state =
        tl_run_log_sample(log, g_get_monotonic_time() + INT64_C(10000) * G_USEC_PER_SEC);
    g_assert_cmpfloat_with_epsilon(state.left_s, 40000, 400);
    g_assert_cmpuint(state.passes->len, ==, 20);
    g_assert_cmpfloat(g_array_index(state.passes, TlPass, 0).loss, ==, 80);
}

static void test_audit_readings(GtkWindow *parent)
{
    static const struct {
        const char *outcome;
        TlNoticeLevel level;
        const char *words;
    } cases[] = {
        {"{\"person\": {\"intervals\": {\"auc\": [0.51, 0.7]}}}", TL_NOTICE_WARNING, "the room"},
        {"{\"person\": {\"intervals\": {\"auc\": [0.4, 0.6]}}}", TL_NOTICE_GOOD, "does not"},
        {"{\"person\": {\"intervals\": {\"auc\": [0.3, 0.9]}}}", TL_NOTICE_HINT, "too few"},
        {"{\"skipped\": \"too slow\"}", TL_NOTICE_HINT, "Not run: too slow."},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(JsonObject) outcome = tl_json_parse(cases[i].outcome, -1, "case", NULL);
        TlNoticeLevel level;
        g_autofree char *reading = tl_result_read_control("mains", outcome, &level);
        g_assert_cmpint(level, ==, cases[i].level);
        tl_test_assert_contains(reading, cases[i].words);
    }
}

static void test_unread_band_has_no_bar(GtkWindow *parent)
{
    g_autoptr(JsonObject) relevance =
        tl_json_parse("{\"classes\": [{\"bands\": [0.5, 0, -0.2, 0.3, 0]},"
                      " {\"bands\": [0.1, 0.4, -0.2, 0.3, 0]}]}",
                      -1, "relevance", NULL);
    const TlCohort cohort = {.classes = (char *[]){(char[]){"A"}, (char[]){"B"}, NULL},
                             .n_classes = 2};
    g_autoptr(TlChart) chart =
        tl_relevance_bands_chart(tl_result_list(relevance, "classes"), &cohort);
    tl_test_assert_contains(chart->description->str, "theta");
    tl_test_assert_contains(chart->description->str, "alpha");
    g_assert_null(strstr(chart->description->str, "gamma"));
}

int main(int argc, char **argv)
{
    static const TlDriveTest tests[] = {
        {"/cohort/time-left", test_time_left},
        {"/cohort/audit-readings", test_audit_readings},
        {"/cohort/unread-band-has-no-bar", test_unread_band_has_no_bar},
        {"/cohort/train-and-use", test_train_and_use},
        {"/cohort/splits", test_splits},
        {"/cohort/classifiers-side-by-side", test_classifiers_side_by_side},
        {"/cohort/cancel-resume-and-close", test_cancel_resume_and_close},
        {"/cohort/folders-of-bare-matrices", test_folders_of_bare_matrices},
    };
    return tl_desk_main(argc, argv, tests, G_N_ELEMENTS(tests));
}
