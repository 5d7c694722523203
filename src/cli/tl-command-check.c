/* `check`: tests whether an explanation reflects the model. */
#include "tl-commands.h"

#include "tl-cli-analysis.h"
#include "tl-inspect.h"

static void print_check(const TlCli *cli, const TlCliAnalysis *job, const TlCheck *check)
{
    const char *class_name = job->model->info->classes[job->class_index];
    if (cli->json) {
        g_autoptr(JsonObject) json = tl_check_to_json(check);
        tl_json_set_string(json, "model", job->model->info->name);
        tl_json_set_string(json, "method", tl_method_name(job->explain.method.kind));
        tl_json_set_string(json, "class", class_name);
        tl_cli_print_json(json);
        return;
    }
    tl_cli_print(_("%s for %s, by %s; segments checked: %zu\n"),
                 tl_method_title(job->explain.method.kind), class_name, job->model->info->name,
                 check->n_inputs);
    tl_cli_print("  %s\n  %s\n  %s\n", check->deletion.sentence, check->randomisation.sentence,
                 check->agreement.sentence);
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliAnalysis) job = {0};
    g_autofree char *count_text = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_ANALYSIS_ENTRIES(&job),
        TL_CLI_TEXT("segments", &count_text, N_("How many segments to check (default: 6)"), "N"),
        G_OPTION_ENTRY_NULL,
    };
    uint64_t count = 6;
    if (!tl_cli_parse(cli, entries, error) ||
        !tl_cli_parse_integer("--segments", count_text, 1, 1000, &count, error))
        return false;
    g_autoptr(TlRecording) recording =
        tl_cli_analysis_open_explained(&job, error)
            ? tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error)
            : NULL;
    if (recording == NULL || !tl_cli_analysis_start(&job, cli, recording, error))
        return false;
    const TlExplanation *explanation =
        tl_analysis_explanation(job.analysis, &job.explain.method, job.class_index);
    g_autoptr(TlCheck) check =
        tl_inspect_check(job.analysis, recording, job.model, explanation, count, cli->n_threads,
                         tl_cli_progress_on_terminal(), error);
    if (check != NULL)
        print_check(cli, &job, check);
    return check != NULL;
}

const TlCommand tl_command_check = {
    "check",
    "FILE",
    1,
    N_("Test an explanation by deletion, random weights and other methods"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
