/* Text and the report follow the user's language; JSON and CSV do not. */
#include "tl-analysis-export.h"
#include "tl-bundle.h"
#include "tl-english.h"
#include "tl-exclusions.h"
#include "tl-sample.h"
#include "tl-test-cli.h"

typedef struct {
    const char *locale;
    const char *word; /* for "model" */
} Language;

static void speak(const char *locale)
{
    g_setenv("LOCPATH", g_test_get_filename(G_TEST_BUILT, "locales", NULL), TRUE);
    g_setenv("LC_ALL", locale, TRUE);
}

static void test_command_line(const void *data)
{
    const Language *language = data;
    g_autoptr(TlRecording) recording = tl_sample_recording("child.edf", 1);
    const char *database = tl_test_scratch("sessions.db");
    const char *report = tl_test_scratch("report.pdf");
    TlTestRun runs[2][3];
    for (size_t i = 0; i < 2; i++) {
        speak(i == 0 ? "C.UTF-8" : language->locale);
        g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
        g_assert_true(tl_model_save(model, tl_test_scratch("m.onnx"), NULL));
        const char *path = tl_test_scratch("m.onnx");
        runs[i][0] =
            tl_test_cli("analyze", recording->path, "--model", path, "--explain=lrp", "--json");
        runs[i][1] = tl_test_cli("results", recording->path, "--model", path);
        runs[i][2] = tl_test_cli("analyze", recording->path, "--model", path, "--explain=lrp",
                                 "--db", database);
    }
    tl_test_assert_contains(runs[0][0].out, "This model is not evaluated");
    g_assert_cmpstr(runs[1][0].out, ==, runs[0][0].out);
    tl_test_assert_contains(runs[0][1].out, "This model is not evaluated");
    g_assert_cmpstr(runs[1][1].out, ==, runs[0][1].out);
    tl_test_assert_contains(runs[1][2].out, language->word);

    g_assert_cmpint(tl_test_cli("report", "--db", database, "--session=1", "--out", report).status,
                    ==, 0);
    speak("C.UTF-8");
    g_autofree char *text = NULL;
    g_assert_true(g_spawn_sync(NULL, (char **)(const char *[]){"pdftotext", report, "-", NULL},
                               NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &text, NULL, NULL, NULL));
    tl_test_assert_contains(text, language->word);
    g_assert_null(strstr(text, "not evaluated"));
}

/* As the window exports what it has analysed in the user's language. */
static void test_export_from_a_translated_analysis(void)
{
    speak("es_ES.UTF-8");
    tl_init_locale();
    g_autoptr(TlRecording) recording = tl_sample_recording("child.edf", 1);
    g_autoptr(TlModel) model = tl_sample_model("m", "O1", 1);
    g_autoptr(GArray) marks = g_array_new(FALSE, FALSE, sizeof(TlExclusion));
    g_array_append_vals(marks, &(TlExclusion){0.5, 0.6, -1}, 1);
    g_autoptr(TlAnalysis) analysis =
        tl_analysis_prepare_excluding(recording, model, marks, NULL, NULL);
    tl_test_assert_contains(analysis->plan->warnings->pdata[0], "segmento");
    TlEnglish english = tl_english_begin();
    g_autoptr(JsonObject) json = tl_analysis_to_json(analysis, NULL, NULL);
    tl_english_end(&english);
    g_autofree char *text = tl_json_to_string(json, false);
    tl_test_assert_contains(text, "was left out: 1 × marked as artefact");
    tl_test_assert_contains(text, "This model is not evaluated");
    tl_test_assert_contains(tl_unfamiliar_warning(), "modelo");
    speak("C.UTF-8");
    tl_init_locale();
}

static void test_bundled_titles_can_be_translated(void)
{
    g_auto(GStrv) recipes = tl_recipe_list_bundled();
    for (size_t i = 0; recipes[i] != NULL; i++) {
        g_autoptr(TlRecipe) recipe = tl_recipe_open(recipes[i], NULL);
        g_assert_true(tl_bundle_knows(recipe->title));
    }
    g_autoptr(GPtrArray) models = tl_model_list();
    for (guint i = 0; i < models->len; i++) {
        const TlModelInfo *info = ((const TlModelEntry *)models->pdata[i])->info;
        g_assert_true(tl_bundle_knows(info->title));
        g_assert_true(tl_bundle_knows(tl_json_get_string(info->card, "notice", info->title, NULL)));
    }
}

int main(int argc, char **argv)
{
    static const Language spanish = {"es_ES.UTF-8", "modelo"};
    static const Language chinese = {"zh_CN.UTF-8", "模型"};
    tl_test_init(&argc, &argv);
    g_test_add_func("/languages/export-from-a-translated-analysis",
                    test_export_from_a_translated_analysis);
    g_test_add_func("/languages/bundled-titles-can-be-translated",
                    test_bundled_titles_can_be_translated);
    g_test_add_data_func("/languages/spanish", &spanish, test_command_line);
    g_test_add_data_func("/languages/chinese", &chinese, test_command_line);
    return g_test_run();
}
