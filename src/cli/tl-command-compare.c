/* `compare`: every model that applies to a recording, side by side. */
#include "tl-commands.h"

#include "tl-analysis-export.h"
#include "tl-cli-analysis.h"

static TlAnalysis *classify(const TlCli *cli, const TlRecording *recording,
                            const TlModelEntry *entry, GError **error)
{
    if (entry->info->synthetic && !recording->synthetic)
        return tl_fail_null(error, TL_ERROR_MISMATCH, _("it was trained on synthetic recordings"));
    g_autoptr(TlModel) model = tl_model_open(entry->location, error);
    g_autoptr(TlAnalysis) analysis =
        model != NULL ? tl_analysis_prepare(recording, model, NULL, error) : NULL;
    if (analysis == NULL ||
        !tl_analysis_run(analysis, recording, model, &(TlRun){.n_threads = cli->n_threads}, error))
        return NULL;
    return g_steal_pointer(&analysis);
}

static void print_one(const TlModelEntry *entry, const TlAnalysis *analysis, const GError *cause)
{
    if (analysis == NULL) {
        tl_cli_print(_("%s does not apply: %s\n\n"), entry->info->name, cause->message);
        return;
    }
    tl_cli_print_analysis(analysis);
    for (size_t i = 0; i < analysis->plan->warnings->len; i++)
        tl_cli_print("  %s\n", (const char *)analysis->plan->warnings->pdata[i]);
    tl_cli_print("\n");
}

static bool run(TlCli *cli, GError **error)
{
    if (!tl_cli_parse(cli, NULL, error))
        return false;
    g_autoptr(TlRecording) recording =
        tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error);
    if (recording == NULL)
        return false;
    g_autoptr(GPtrArray) entries = tl_model_list();
    g_autoptr(JsonObject) json = json_object_new();
    JsonArray *results = tl_json_add_array(json, "results");
    JsonArray *others = tl_json_add_array(json, "not_applicable");
    for (size_t i = 0; i < entries->len; i++) {
        const TlModelEntry *entry = entries->pdata[i];
        g_autoptr(GError) cause = NULL;
        g_autoptr(TlAnalysis) analysis = classify(cli, recording, entry, &cause);
        if (!cli->json) {
            print_one(entry, analysis, cause);
        } else if (analysis != NULL) {
            json_array_add_object_element(results, tl_analysis_to_json(analysis, NULL, recording));
        } else {
            JsonObject *item = tl_json_append_object(others);
            tl_json_set_string(item, "model", entry->info->name);
            tl_json_set_string(item, "reason", cause->message);
        }
    }
    if (cli->json)
        tl_cli_print_json(json);
    else
        tl_cli_print("%s\n", _("Decision support for research. Not a medical device."));
    return true;
}

const TlCommand tl_command_compare = {
    "compare",
    "FILE",
    1,
    N_("Run every model that applies to a recording"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
