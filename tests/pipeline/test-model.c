/* Model files, their cards, and the bundled models. */
#include "tl-analysis.h"
#include "tl-card.h"
#include "tl-test-signals.h"

static const char *const three_classes[] = {"a", "b", "c", NULL};

static TlModel *attach_eegnet(const char *const *classes, double segment_s, GError **error)
{
    const char *const channels[] = {"Fp1", "Fp2", "C3", "C4", "O1", "O2", NULL};
    g_autoptr(TlRecipe) recipe =
        tl_recipe_new_from_outline(&(TlRecipeOutline){channels, 48, segment_s, "raw"}, NULL);
    return tl_model_attach(tl_test_fixture("nn/fixtures/eegnet.onnx"), recipe, classes, "../my net",
                           error);
}

static void test_attach_and_install(void)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(tl_model_open(tl_test_fixture("nn/fixtures/eegnet.onnx"), &error));
    tl_assert_failure(error, TL_ERROR_INCOMPLETE, "eegnet.onnx is a bare network");
    g_assert_null(attach_eegnet(three_classes, 2, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "6 × 96");
    g_assert_null(attach_eegnet(three_classes + 1, 1, &error));
    tl_assert_failure(error, TL_ERROR_MISMATCH, "tells 3 classes apart, but 2 are named");

    g_autoptr(TlModel) model = attach_eegnet(three_classes, 1, NULL);
    g_auto(GStrv) evidence = tl_card_evidence(model->info);
    tl_test_assert_contains(evidence[0], "not evaluated");
    g_autofree char *first = tl_model_install(model, NULL, NULL);
    g_autofree char *again = tl_model_install(model, NULL, NULL);
    g_autoptr(TlModel) other = attach_eegnet((const char *const[]){"x", "y", "z", NULL}, 1, NULL);
    g_autofree char *second = tl_model_install(other, NULL, NULL);
    g_assert_true(g_str_has_suffix(first, "/tracelight/models/___my_net.onnx"));
    g_assert_cmpstr(again, ==, first);
    g_assert_cmpstr(second, !=, first);

    g_autoptr(TlModel) reopened = tl_model_open("___my_net", NULL);
    g_assert_cmpstr(reopened->info->hash, ==, model->info->hash);
    g_autoptr(GPtrArray) entries = tl_model_list();
    g_assert_cmpstr(((TlModelEntry *)entries->pdata[entries->len - 1])->location, ==, first);
}

static GStrv evidence_of(const char *evaluation)
{
    g_autofree char *text = g_strdup_printf(
        "{'format':'tracelight-card','version':1,'classes':['a','b'],'evaluation':%s}", evaluation);
    g_autoptr(JsonObject) card = tl_json_parse(g_strdelimit(text, "'", '"'), -1, "card", NULL);
    g_autoptr(TlRecipe) recipe = tl_test_recipe("band-power", NULL);
    g_autoptr(TlModelInfo) info = tl_model_info_new(recipe, card, "hash", NULL);
    g_ptr_array_unref(tl_card_rows(info));
    return tl_card_evidence(info);
}

#define LEVEL(accuracy, low, high)                                                                 \
    "{'person':{'n':96,'chance':0.5,'accuracy':" #accuracy ",'intervals':{'accuracy':[" #low       \
    "," #high "]}}}"

static void test_evidence_is_plain(void)
{
    g_auto(GStrv) alone = evidence_of("{'person':" LEVEL(0.68, 0.58, 0.77) "}");
    g_assert_cmpstr(alone[0], ==,
                    "On 96 people it had not seen, it was right 68% of the time (likely range 58 "
                    "to 77%; guessing gives 50%).");
    tl_test_assert_contains(alone[1], "not been tested on recordings from another batch");
    g_auto(GStrv) poor =
        evidence_of("{'person':" LEVEL(0.9, 0.8, 1) ",'group':" LEVEL(0.55, 0.45, 0.65) "}");
    tl_test_assert_contains(
        poor[1], "55% of the time (45 to 65%), which is not clearly better than guessing");
    g_auto(GStrv) bad =
        evidence_of("{'person':" LEVEL(0.9, 0.8, 1) ",'group':" LEVEL(0.24, 0.16, 0.32) "}");
    tl_test_assert_contains(bad[1], "24% of the time (16 to 32%), which is worse than guessing");
    g_auto(GStrv) good =
        evidence_of("{'person':" LEVEL(0.9, 0.8, 1) ",'group':" LEVEL(0.7, 0.6, 0.8) "}");
    g_assert_null(strstr(good[1], "guessing"));

    /* A figure from a split by segment is no evidence, nor is a damaged one. */
    const char *const hollow[] = {"{'segment':" LEVEL(0.99, 0.98, 1) "}",
                                  "{'person':{'person':[1]}}", "7"};
    for (size_t i = 0; i < G_N_ELEMENTS(hollow); i++) {
        g_auto(GStrv) none = evidence_of(hollow[i]);
        tl_test_assert_contains(none[0], "not evaluated");
    }
}

static void test_bundled_card_is_whole(const void *name)
{
    g_autoptr(TlModel) model = tl_model_open(name, NULL);
    const char *const figures[] = {
        "evaluation.person.person.auc",
        "evaluation.group.person.auc",
        "evaluation.segment.segment.accuracy",
        "audit.shuffled.person.auc",
        "audit.mains.person.auc",
        "audit.length.person.auc",
        "audit.group.person.auc",
        "temperature",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        g_assert_cmpfloat(tl_test_figure(model->info->card, figures[i]), >, 0);
    g_assert_cmpfloat(tl_test_figure(model->info->card, "evaluation.person.unfamiliar_share"), <=,
                      0.1);
    g_assert_false(model->info->synthetic);
    tl_test_assert_contains(tl_json_get_string(tl_json_get_object(model->info->card, "data", NULL),
                                               "credit", NULL, NULL),
                            "Nasrabadi");
    g_auto(GStrv) evidence = tl_card_evidence(model->info);
    g_assert_cmpuint(g_strv_length(evidence), ==, 2);
}

static TlAnalysis *prepare(const TlModel *model, const char *folder, const char *file,
                           const char *preset)
{
    g_autofree char *path = g_build_filename(folder, file, NULL);
    g_autoptr(TlImportSettings) settings =
        preset != NULL ? tl_import_settings_new_preset(preset, NULL) : NULL;
    g_autoptr(GError) error = NULL;
    g_autoptr(TlRecording) recording = tl_recording_open(path, settings, &error);
    g_assert_no_error(error);
    TlAnalysis *analysis = tl_analysis_prepare(recording, model, NULL, &error);
    g_assert_no_error(error);
    return analysis;
}

static void test_other_amplifiers_are_unfamiliar(const void *name)
{
    const char *data = tl_test_data(".");
    if (data == NULL)
        return;
    g_autoptr(TlModel) model = tl_model_open(name, NULL);
    const char *const others[] = {
        "formats/edf/MB0400FU.EDF",
        "formats/edf/test_edf_overlapping_annotations.edf",
        "formats/edf/bv_export_edf+.edf",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autoptr(TlAnalysis) analysis = prepare(model, data, others[i], NULL);
        g_assert_true(analysis->plan->unfamiliar);
    }
    g_autoptr(TlAnalysis) child =
        prepare(model, data, "adhd-children/ADHD/v10p.mat", "adhd-children");
    g_assert_false(child->plan->unfamiliar);
    tl_test_assert_contains(child->plan->warnings->pdata[0], "trained on this recording");
}

int main(int argc, char **argv)
{
    tl_test_init(&argc, &argv);
    g_test_add_func("/model/attach", test_attach_and_install);
    g_test_add_func("/card/evidence", test_evidence_is_plain);
    static const char *const bundled[] = {"adhd-cwt-net", "adhd-spectrum-net", "adhd-band-net",
                                          "adhd-band-power"};
    for (size_t i = 0; i < G_N_ELEMENTS(bundled); i++) {
        g_autofree char *card = g_strdup_printf("/%s/card", bundled[i]);
        g_autofree char *unfamiliar = g_strdup_printf("/%s/unfamiliar", bundled[i]);
        g_test_add_data_func(card, bundled[i], test_bundled_card_is_whole);
        g_test_add_data_func(unfamiliar, bundled[i], test_other_amplifiers_are_unfamiliar);
    }
    return g_test_run();
}
