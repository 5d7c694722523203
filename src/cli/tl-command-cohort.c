/* `cohort`: who is in a cohort, and which files a recipe cannot use. */
#include "tl-commands.h"

#include "tl-cli-study.h"

static long count(JsonObject *object, const char *key)
{
    return (long)tl_json_get_integer(object, key, 0, 0, INT64_MAX, NULL);
}

static void print_text(JsonObject *json, const TlCohort *cohort)
{
    tl_cli_print(_("People: %ld; segments: %ld, and %ld left out; unusable files: %zu\n"),
                 count(json, "people"), count(json, "segments"), count(json, "left_out"),
                 tl_json_length(tl_json_get_array(json, "unusable", NULL)));
    for (size_t k = 0; k < cohort->n_classes; k++) {
        JsonObject *item = tl_json_object_at(tl_json_get_array(json, "classes", NULL), k);
        tl_cli_print(_("Class %s: people: %ld; segments: %ld\n"), cohort->classes[k],
                     count(item, "people"), count(item, "segments"));
    }
    for (size_t group = 0; group < cohort->n_groups; group++) {
        size_t n = 0;
        JsonObject *item = tl_json_object_at(tl_json_get_array(json, "groups", NULL), group);
        g_autofree double *counts = tl_json_dup_numbers(item, "people_by_class", &n, NULL);
        tl_cli_print(_("Group %s:"), cohort->groups[group]);
        for (size_t k = 0; k < n; k++)
            tl_cli_print(" %.0f %s%s", counts[k], cohort->classes[k], k + 1 < n ? "," : "\n");
    }
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliRecipe) choice = {0};
    const GOptionEntry entries[] = {TL_CLI_RECIPE_ENTRIES(&choice), G_OPTION_ENTRY_NULL};
    g_autoptr(TlDataset) dataset =
        tl_cli_parse(cli, entries, error) ? tl_cli_open_dataset(cli, &choice, error) : NULL;
    if (dataset == NULL)
        return false;
    g_autoptr(JsonObject) json = tl_dataset_describe(dataset);
    if (cli->json)
        tl_cli_print_json(json);
    else
        print_text(json, dataset->cohort);
    return true;
}

const TlCommand tl_command_cohort = {
    "cohort",
    "COHORT",
    1,
    N_("Count a cohort's people and list the files that cannot be used"),
    TL_CLI_READS | TL_CLI_COMPUTES,
    run,
};
