/* `train`: a model file from a cohort. */
#include "tl-commands.h"

#include "tl-card.h"
#include "tl-cli-study.h"
#include "tl-output-file.h"
#include "tl-train.h"

static void append_option(GString *command, const char *option, const char *value)
{
    if (value == NULL)
        return;
    const bool plain =
        *value != '\0' &&
        value[strspn(value, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_.,=")] == '\0';
    g_autofree char *quoted = g_shell_quote(value);
    g_string_append_printf(command, "%s%s %s", *option != '\0' ? " " : "", option,
                           plain ? value : quoted);
}

/* What shapes the model, and no more: a card is passed on, and folders can name people. */
static char *describe_command(const TlCli *cli, const TlCliStudy *options, bool evaluate)
{
    g_autofree char *cohort = g_filename_display_basename(cli->arguments[0]);
    g_autofree char *recipe = g_filename_display_basename(options->recipe.name);
    GString *command = g_string_new("tracelight-cli train");
    append_option(command, "", cohort);
    append_option(command, "--recipe", recipe);
    for (size_t i = 0; options->recipe.changes != NULL && options->recipe.changes[i] != NULL; i++)
        append_option(command, "--set", options->recipe.changes[i]);
    static const char *const reading[] = {"--preset", "--rate",     "--labels",
                                          "--unit",   "--variable", NULL};
    for (size_t i = 1; cli->words[i] != NULL; i++) {
        g_auto(GStrv) parts = g_strsplit(cli->words[i], "=", 2);
        if (parts[0] != NULL && g_strv_contains(reading, parts[0]))
            append_option(command, parts[0], parts[1] != NULL ? parts[1] : cli->words[i + 1]);
    }
    append_option(command, "--seed", options->seed);
    append_option(command, "--folds", options->folds);
    append_option(command, "--audit-folds", options->audit_folds);
    append_option(command, "--positive", options->positive);
    append_option(command, "--weight-by", options->weight_by);
    g_string_append(command, options->audit ? " --audit" : evaluate ? " --evaluate" : "");
    return g_string_free(command, FALSE);
}

static void print_model(const TlCli *cli, const TlModel *model, const char *path)
{
    if (cli->json) {
        g_autoptr(JsonObject) json = tl_model_info_to_json(model->info);
        tl_json_set_string(json, "name", model->info->name);
        tl_json_set_string(json, "file", path);
        tl_cli_print_json(json);
        return;
    }
    tl_cli_print_written(cli, path);
    g_auto(GStrv) evidence = tl_card_evidence(model->info);
    for (size_t i = 0; evidence[i] != NULL; i++)
        tl_cli_print("  %s\n", evidence[i]);
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliStudy) options = {0};
    g_autofree char *out = NULL;
    g_autofree char *name = NULL;
    g_autofree char *title = NULL;
    g_autofree char *description = NULL;
    g_autofree char *credit = NULL;
    g_autofree char *notice = NULL;
    gboolean evaluate = FALSE;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("out", &out, N_("The model file to write"), "FILE"),
        TL_CLI_FLAG("evaluate", &evaluate,
                    N_("Cross-validate first, to calibrate and to put figures on the card")),
        TL_CLI_RECIPE_ENTRIES(&options.recipe),
        TL_CLI_STUDY_ENTRIES(&options),
        TL_CLI_TEXT("name", &name, N_("The model's name (default: the recipe's)"), "NAME"),
        TL_CLI_TEXT("title", &title, N_("Its title in menus"), "TEXT"),
        TL_CLI_TEXT("description", &description, N_("What the data is, for the card"), "TEXT"),
        TL_CLI_TEXT("credit", &credit, N_("Whose the data is, for the card"), "TEXT"),
        TL_CLI_TEXT("notice", &notice, N_("A sentence to show beside each of its results"), "TEXT"),
        G_OPTION_ENTRY_NULL,
    };
    TlTrain train = {0};
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_require_option("--out", out, error) ||
        !tl_cli_require_option("--recipe", options.recipe.name, error) ||
        !tl_cli_parse_study(&options, &train.study, error))
        return false;
    /* A path that cannot be written is better found before hours of training than after. */
    TlOutputFile *trial = tl_output_file_new(out, error);
    if (trial == NULL)
        return false;
    tl_output_file_free(trial);
    g_autoptr(TlDataset) dataset = tl_cli_open_dataset(cli, &options.recipe, error);
    if (dataset == NULL || !tl_cohort_check_output(dataset->cohort, out, error))
        return false;

    g_autofree char *command = describe_command(cli, &options, evaluate);
    train.name = name != NULL ? name : dataset->recipe->name;
    train.title = title;
    train.description = description;
    train.credit = credit;
    train.notice = notice;
    train.command = command;
    train.evaluate = evaluate || options.audit;
    const TlWatch watch = tl_cli_watch(cli);
    g_autoptr(TlModel) model = tl_train(dataset, &train, &watch, NULL, error);
    if (model == NULL || !tl_model_save(model, out, error))
        return false;
    print_model(cli, model, out);
    return true;
}

const TlCommand tl_command_train = {
    "train", "COHORT", 1, N_("Train a model on a cohort"), TL_CLI_READS | TL_CLI_COMPUTES, run,
};
