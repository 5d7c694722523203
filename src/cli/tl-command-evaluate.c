/* `evaluate`: cross-validates a recipe on a cohort. */
#include "tl-commands.h"

#include "tl-cli-study.h"

static bool parse_mode(TlStudy *study, const char *fold_text, bool merge, GError **error)
{
    if (fold_text != NULL && merge)
        return tl_fail(error, TL_ERROR_USAGE, _("give either --fold or --merge"));
    uint64_t fold = 0;
    if (!tl_cli_parse_integer("--fold", fold_text, 0, 1000000, &fold, error))
        return false;
    study->fold = fold;
    study->mode = merge ? TL_STUDY_MERGE : fold_text != NULL ? TL_STUDY_ONE_FOLD : TL_STUDY_RUN;
    return true;
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliStudy) options = {0};
    g_auto(TlCliMethod) explain = {0};
    g_autofree char *split = NULL;
    g_autofree char *fold = NULL;
    gboolean merge = FALSE;
    gboolean each_channel = FALSE;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("split", &split, N_("person (default), group, pair or segment (optimistic)"),
                    "SPLIT"),
        TL_CLI_STUDY_ENTRIES(&options),
        TL_CLI_TEXT("fold", &fold,
                    N_("Run this fold alone, counting from 0, and keep it for --merge"), "K"),
        TL_CLI_FLAG("merge", &merge, N_("Join the folds that were run with --fold")),
        TL_CLI_FLAG("each-channel", &each_channel, N_("Also run each channel alone")),
        TL_CLI_METHOD_ENTRIES(&explain),
        G_OPTION_ENTRY_NULL,
    };
    TlStudy study = {0};
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_parse_study(&options, &study, error) ||
        (split != NULL && !tl_split_parse(split, &study.split, error)) ||
        !parse_mode(&study, fold, merge, error) || !tl_cli_parse_method(&explain, error))
        return false;
    study.each_channel = each_channel;
    study.explain = explain.name != NULL ? &explain.method : NULL;

    g_autoptr(TlDataset) dataset = tl_cli_open_dataset(cli, &options.recipe, error);
    const TlWatch watch = tl_cli_watch(cli);
    g_autoptr(JsonObject) result =
        dataset != NULL ? tl_study_run(dataset, &study, &watch, error) : NULL;
    if (result != NULL)
        (cli->json ? tl_cli_print_json : tl_cli_print_study)(result);
    return result != NULL;
}

const TlCommand tl_command_evaluate = {
    "evaluate",
    "COHORT",
    1,
    N_("Cross-validate a recipe on a cohort"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
