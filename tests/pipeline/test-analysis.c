/* Running an analysis: threads, cancelling, results and exports. */
#include "tl-analysis-export.h"
#include "tl-npy.h"
#include "tl-summary.h"
#include "tl-test-signals.h"

#include <math.h>

#define N_SEGMENTS 6

typedef struct {
    TlRecording *recording;
    TlModel *model;
    TlAnalysis *analysis;
    TlExplanation *lrp;
} Case;

static Case new_case(void)
{
    g_autoptr(TlRecipe) recipe = tl_test_recipe(
        "cwt-net", "channels=['Fp1','=cmd']", "segments.vote=3",
        "layers=[{'type':'conv','filters':8,'kernel':[3,3],'padding':'same','activation':'relu'},"
        "{'type':'max-pool','size':[2,2]},{'type':'flatten'},{'type':'dense'}]");
    const TlLayout layout = tl_layout_default(recipe);
    g_autoptr(TlNetwork) network =
        tl_network_new_from_layers(&layout.shape, recipe->layers, 2, 5, NULL);
    g_autoptr(JsonObject) card = tl_card_new("tiny", (const char *const[]){"+a", "b", NULL});
    tl_json_set_number(card, "temperature", 2);
    g_autofree float *rows = tl_test_noisy_rows(2, N_SEGMENTS * 512, 0);
    Case made = {
        tl_test_open_signals("Fp1,=cmd", 128, rows, N_SEGMENTS * 512),
        tl_model_new(network, recipe, card, &(TlFitted){0}, NULL),
    };
    made.analysis = tl_analysis_prepare(made.recording, made.model, NULL, NULL);
    made.lrp = tl_analysis_explanation(made.analysis, &(TlMethod){.kind = TL_METHOD_LRP}, 0);
    return made;
}

static void case_clear(Case *made)
{
    tl_analysis_unref(made->analysis);
    tl_model_unref(made->model);
    tl_recording_unref(made->recording);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Case, case_clear)

static bool run(const Case *made, TlRun options, GError **error)
{
    options.explanations = &made->lrp;
    options.n_explanations = 1;
    return tl_analysis_run(made->analysis, made->recording, made->model, &options, error);
}

static char *json_text(const Case *made)
{
    g_autoptr(JsonObject) json = tl_analysis_to_json(made->analysis, made->lrp, NULL);
    return tl_json_to_string(json, false);
}

static void cancel_after_two(double fraction, const char *stage, void *cancellable)
{
    if (fraction * N_SEGMENTS > 1.5)
        g_cancellable_cancel(cancellable);
}

static void test_cancel_then_resume_on_threads(void)
{
    g_auto(Case) straight = new_case();
    g_assert_true(run(&straight, (TlRun){.n_threads = 1}, NULL));

    g_auto(Case) broken = new_case();
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(GError) error = NULL;
    const TlProgress progress = {cancel_after_two, cancellable, cancellable};
    g_assert_false(
        run(&broken, (TlRun){.n_threads = 1, .first_segment = 5, .progress = progress}, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    g_assert_cmpuint(tl_analysis_result(broken.analysis).n_done, ==, 2);
    const TlAttribution *kept = tl_explanation_get(broken.lrp, 5);
    g_assert_nonnull(kept);
    g_assert_null(tl_analysis_logits(broken.analysis, 1));

    g_assert_true(run(&broken, (TlRun){.n_threads = 3}, NULL));
    g_assert_true(tl_explanation_get(broken.lrp, 5) == kept);
    g_autofree char *expected = json_text(&straight);
    g_autofree char *actual = json_text(&broken);
    g_assert_cmpstr(actual, ==, expected);
}

static void test_dump_agrees_with_the_summary(void)
{
    g_auto(Case) made = new_case();
    const TlDump dump = {tl_test_scratch("i.npy"), tl_test_scratch("l.npy"),
                         tl_test_scratch("r.npy")};
    g_assert_true(run(&made, (TlRun){.n_threads = 2, .dump = dump}, NULL));
    TlShape shape;
    g_autofree float *logits = tl_npy_read(dump.logits_path, &shape, NULL);
    g_autofree float *relevance = tl_npy_read(dump.relevance_path, &shape, NULL);
    g_assert_true(tl_shape_equal(&shape, &(TlShape){4, {N_SEGMENTS, 1, 60, 60}}));

    double first_channel = 0;
    for (size_t i = 0; i < N_SEGMENTS * 3600; i++)
        first_channel +=
            (double)relevance[i] * ((i % 60 < 30) + (i % 3600 < 1800)) / 2.0 / N_SEGMENTS;
    g_autoptr(TlSummary) summary = tl_summary_new(made.analysis, made.lrp);
    g_assert_cmpfloat_with_epsilon(summary->channels[0], first_channel, 1e-5);
    double probability = 0;
    for (size_t i = 0; i < N_SEGMENTS; i++)
        probability += 1 / (1 + exp((logits[2 * i + 1] - logits[2 * i]) / 2.0)) / N_SEGMENTS;
    g_assert_cmpfloat_with_epsilon(tl_analysis_result(made.analysis).probabilities[0], probability,
                                   1e-7);
}

static void test_inconclusive_keeps_its_label(void)
{
    const struct {
        float logit;
        bool inconclusive;
    } cases[] = {{0.7F, true}, {0.9F, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Case) made = new_case();
        for (size_t segment = 0; segment < N_SEGMENTS; segment++)
            tl_analysis_set_logits(made.analysis, segment, (float[]){0, cases[i].logit});
        g_autoptr(JsonObject) json = tl_analysis_to_json(made.analysis, NULL, NULL);
        g_assert_cmpstr(json_object_get_string_member(json, "label"), ==, "b");
        g_assert_cmpint(json_object_get_boolean_member(json, "inconclusive"), ==,
                        cases[i].inconclusive);
        g_assert_cmpuint(tl_json_length(json_object_get_array_member(json, "blocks")), ==, 2);
    }
}

static void test_csv_holds_no_formula(void)
{
    g_auto(Case) made = new_case();
    g_assert_true(run(&made, (TlRun){0}, NULL));
    const char *path = tl_test_scratch("relevance.csv");
    g_assert_true(tl_explanation_write_csv(made.analysis, made.lrp, path, NULL));
    g_autofree char *text = NULL;
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_assert_cmpuint(g_strv_length(lines), ==, 1 + 2 * N_SEGMENTS + 1);
    g_auto(GStrv) cells = g_strsplit(lines[4], ",", -1);
    tl_test_assert_contains(cells[1], "'+a");
    tl_test_assert_contains(cells[5], "'=cmd");
    g_assert_cmpfloat((float)g_ascii_strtod(cells[6], NULL), ==,
                      tl_explanation_get(made.lrp, 1)->channels[1]);
}

static void test_another_model_is_refused(void)
{
    g_auto(Case) made = new_case();
    g_autoptr(TlModel) other = tl_model_open("example-coupling", NULL);
    g_autoptr(GError) error = NULL;
    g_assert_false(tl_analysis_run(made.analysis, made.recording, other, &(TlRun){0}, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "not the model that made this analysis");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/analysis/cancel-and-resume", test_cancel_then_resume_on_threads);
    g_test_add_func("/analysis/dump", test_dump_agrees_with_the_summary);
    g_test_add_func("/analysis/inconclusive", test_inconclusive_keeps_its_label);
    g_test_add_func("/analysis/csv", test_csv_holds_no_formula);
    g_test_add_func("/analysis/another-model", test_another_model_is_refused);
    return g_test_run();
}
