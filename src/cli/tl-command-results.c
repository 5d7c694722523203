/* `results`: one model on a recording or a folder of them, as a table or as JSON. */
#include "tl-commands.h"

#include "tl-cli-analysis.h"
#include "tl-results.h"

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliAnalysis) job = {0};
    g_autofree char *out = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("model", &job.model_name, N_("A bundled or installed model's name, or a file"),
                    "M"),
        TL_CLI_METHOD_ENTRIES(&job.explain),
        TL_CLI_TEXT("out", &out, N_("Write them to this .csv or .json file"), "FILE"),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_analysis_open(&job, error))
        return false;
    tl_cli_speak_english();
    const TlResultsJob wanted = {job.model, job.explain.name != NULL ? &job.explain.method : NULL,
                                 cli->import, cli->n_threads};
    g_autoptr(JsonObject) results =
        tl_results_compute(cli->arguments[0], &wanted, tl_cli_progress_on_terminal(), error);
    if (results == NULL)
        return false;
    JsonArray *failed = json_object_get_array_member(results, "failed");
    for (size_t i = 0; i < tl_json_length(failed); i++)
        tl_cli_warn("%s", tl_json_get_string(tl_json_object_at(failed, i), "reason", "", NULL));
    if (out != NULL && !tl_results_write(results, out, error))
        return false;
    g_autofree char *table = tl_results_to_csv(results);
    if (out != NULL)
        tl_cli_print_written(cli, out);
    else if (cli->json)
        tl_cli_print_json(results);
    else
        tl_cli_print("%s", table);
    return true;
}

const TlCommand tl_command_results = {
    "results",
    "FILE|FOLDER",
    1,
    N_("Tabulate a model's results on a recording or a folder of them"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
