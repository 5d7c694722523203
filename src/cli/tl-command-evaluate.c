/* `evaluate`: cross-validates a recipe on a cohort, or several on the same folds. */
#include "tl-commands.h"
#include "tl-comparison.h"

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

static bool parse_aside(TlStudy *study, const char *text, GError **error)
{
    uint64_t fold = 0;
    if (!tl_cli_parse_integer("--set-aside", text, 0, 1000000, &fold, error))
        return false;
    study->sets_aside = text != NULL;
    study->aside = fold;
    return true;
}

/* Every recipe is opened before any recording is read, so that a slip shows at once. */
static GPtrArray *open_datasets(const TlCli *cli, GStrv names, GStrv changes, GError **error)
{
    if (!tl_cli_require_option("--recipe", names != NULL ? names[0] : NULL, error))
        return NULL;
    g_autoptr(GPtrArray) recipes = g_ptr_array_new_with_free_func((GDestroyNotify)tl_recipe_unref);
    for (size_t i = 0; names != NULL && names[i] != NULL; i++) {
        TlRecipe *recipe = tl_cli_open_recipe(&(TlCliRecipe){names[i], changes}, error);
        if (recipe == NULL)
            return NULL;
        g_ptr_array_add(recipes, recipe);
    }
    g_autoptr(TlCohort) cohort = tl_cli_open_cohort(cli, error);
    if (cohort == NULL)
        return NULL;
    g_autoptr(GPtrArray) datasets =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_dataset_unref);
    for (size_t i = 0; i < recipes->len; i++) {
        TlDataset *dataset = tl_cli_read_cohort(cli, cohort, recipes->pdata[i], error);
        if (dataset == NULL)
            return NULL;
        g_ptr_array_add(datasets, dataset);
    }
    return g_steal_pointer(&datasets);
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliStudy) options = {0};
    g_auto(TlCliMethod) explain = {0};
    g_auto(GStrv) recipes = NULL;
    g_autofree char *split = NULL;
    g_autofree char *fold = NULL;
    g_autofree char *aside = NULL;
    gboolean merge = FALSE;
    gboolean each_channel = FALSE;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("split", &split, N_("person (default), group, pair or segment (optimistic)"),
                    "SPLIT"),
        TL_CLI_ENTRY("recipe", G_OPTION_ARG_FILENAME_ARRAY, &recipes,
                     N_("A bundled recipe's name, or a file; repeat it to compare recipes"), "R"),
        TL_CLI_ENTRY("set", G_OPTION_ARG_FILENAME_ARRAY, &options.recipe.changes,
                     N_("Change a setting of each recipe, as in training.passes=5"), "KEY=VALUE"),
        TL_CLI_STUDY_ENTRIES(&options),
        TL_CLI_TEXT("fold", &fold,
                    N_("Run this fold alone, counting from 0, and keep it for --merge"), "K"),
        TL_CLI_FLAG("merge", &merge, N_("Join the folds that were run with --fold")),
        TL_CLI_TEXT("set-aside", &aside,
                    N_("Leave this fold unseen, to choose settings on the others"), "K"),
        TL_CLI_FLAG("each-channel", &each_channel, N_("Also run each channel alone")),
        TL_CLI_METHOD_ENTRIES(&explain),
        G_OPTION_ENTRY_NULL,
    };
    TlStudy study = {0};
    if (!tl_cli_parse(cli, entries, error) || !tl_cli_parse_study(&options, &study, error) ||
        (split != NULL && !tl_split_parse(split, &study.split, error)) ||
        !parse_mode(&study, fold, merge, error) || !parse_aside(&study, aside, error) ||
        !tl_cli_parse_method(&explain, error))
        return false;
    study.each_channel = each_channel;
    study.explain = explain.name != NULL ? &explain.method : NULL;

    g_autoptr(GPtrArray) datasets = open_datasets(cli, recipes, options.recipe.changes, error);
    if (datasets == NULL)
        return false;
    const bool several = datasets->len > 1;
    const TlWatch watch = tl_cli_watch(cli);
    g_autoptr(JsonObject) result = several
                                       ? tl_comparison_run(datasets, &study, &watch, error)
                                       : tl_study_run(datasets->pdata[0], &study, &watch, error);
    if (result != NULL)
        (cli->json ? tl_cli_print_json
         : several ? tl_cli_print_comparison
                   : tl_cli_print_study)(result);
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
