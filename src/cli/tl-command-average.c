/* `average`: an explanation averaged over a recording, by heartbeat or over the model's input. */
#include "tl-commands.h"

#include "tl-analysis-export.h"
#include "tl-average-plates.h"
#include "tl-card.h"
#include "tl-cli-analysis.h"
#include "tl-scene.h"

static bool average(const TlCli *cli, const TlCliAnalysis *job, const TlRecording *recording,
                    const char *figure, GError **error)
{
    const TlModelInfo *info = job->model->info;
    TlExplanation *explanation =
        tl_analysis_explanation(job->analysis, &job->explain.method, job->class_index);
    const TlRun run = {&explanation, 1, .n_threads = cli->n_threads,
                       .progress = *tl_cli_progress_on_terminal()};
    if (!tl_analysis_run(job->analysis, recording, job->model, &run, error))
        return false;
    g_autoptr(JsonObject) json = tl_analysis_to_json(job->analysis, explanation, recording);
    g_autoptr(GPtrArray) plates = tl_average_plates_new(
        &(TlAverageSource){job->analysis, explanation, recording, -1, json}, NULL, error);
    if (plates == NULL)
        return false;
    g_autofree char *method =
        tl_explanation_title(info, explanation->method.kind, job->class_index);
    g_autofree char *title = g_strjoin(" · ", method, info->title, NULL);
    g_auto(GStrv) sentences = tl_card_evidence(info);
    g_autofree char *evidence = g_strjoinv(" ", sentences);
    if (figure != NULL && !tl_plates_write(plates, 0, plates->len, title, evidence, figure, error))
        return false;
    if (cli->json) {
        tl_cli_print_json(json);
        return true;
    }
    tl_cli_print_analysis(job->analysis);
    tl_cli_print("\n%s\n", method);
    for (guint i = 0; i < plates->len; i++) {
        const TlPlate *plate = plates->pdata[i];
        tl_cli_print("  %s\n    %s\n", plate->name, plate->chart->description->str);
    }
    return true;
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliAnalysis) job = {0};
    g_autofree char *figure = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_ANALYSIS_ENTRIES(&job),
        TL_CLI_TEXT("figure", &figure, N_("Draw the explanation, as .png or .svg"), "FILE"),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_analysis_open_explained(&job, error))
        return false;
    g_autoptr(TlRecording) recording =
        tl_cli_open_recording(cli, cli->arguments[0], TL_CLI_TIMED, error);
    return recording != NULL &&
           (figure == NULL || tl_recording_check_output(recording, figure, error)) &&
           tl_cli_analysis_start(&job, cli, recording, error) &&
           average(cli, &job, recording, figure, error);
}

const TlCommand tl_command_average = {
    "average",
    "FILE",
    1,
    N_("Average an explanation: by heartbeat, epoch or feature"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
