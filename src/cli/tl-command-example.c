/* `example`: synthetic recordings with planted coupling. */
#include "tl-commands.h"

#include "tl-example.h"

static bool run(TlCli *cli, GError **error)
{
    g_autofree char *folder = NULL;
    g_autofree char *people_text = NULL;
    g_autofree char *seed_text = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("cohort", &folder, N_("Write a cohort to this folder instead"), "DIR"),
        TL_CLI_TEXT("people", &people_text,
                    N_("How many in each class of the cohort (default: 40)"), "N"),
        TL_CLI_TEXT("seed", &seed_text, N_("The same seed gives the same result (default: 0)"),
                    "N"),
        G_OPTION_ENTRY_NULL,
    };
    uint64_t n_people = 40;
    uint64_t seed = 0;
    if (!tl_cli_parse(cli, entries, error) ||
        !tl_cli_parse_integer("--people", people_text, 1, 100000, &n_people, error) ||
        !tl_cli_parse_integer("--seed", seed_text, 0, INT64_MAX, &seed, error))
        return false;
    if (folder == NULL && (people_text != NULL || seed_text != NULL))
        return tl_fail(error, TL_ERROR_USAGE, _("--people and --seed go with --cohort"));
    if (folder != NULL && !tl_example_write_cohort(folder, n_people, seed, error))
        return false;
    g_autofree char *path =
        folder != NULL ? g_build_filename(folder, "cohort.csv", NULL) : tl_example_ensure(error);
    if (path != NULL)
        tl_cli_print_written(cli, path);
    return path != NULL;
}

const TlCommand tl_command_example = {
    "example", "", 0, N_("Generate the synthetic example and print its path"), 0, run};
