/* `models`, `card`, `recipes` and `sessions`: what is there to use. */
#include "tl-commands.h"

#include "tl-card.h"
#include "tl-cli-options.h"
#include "tl-model.h"
#include "tl-representation.h"
#include "tl-session-file.h"

static void print_untrained(void)
{
    g_autoptr(GPtrArray) recipes = tl_model_list_untrained();
    tl_cli_print("\n%s\n", _("These recipes come with no ADHD weights. Train one on your own "
                             "cohort, with “train” or on the window's Cohort page:"));
    for (guint i = 0; i < recipes->len; i++) {
        const TlRecipe *recipe = recipes->pdata[i];
        tl_cli_print("  %s: %s\n", recipe->name, recipe->title);
    }
}

static bool list_models(TlCli *cli, GError **error)
{
    if (!tl_cli_parse(cli, NULL, error))
        return false;
    g_autoptr(GPtrArray) entries = tl_model_list();
    g_autoptr(JsonArray) list = json_array_new();
    for (size_t i = 0; i < entries->len; i++) {
        const TlModelEntry *entry = entries->pdata[i];
        const TlModelInfo *info = entry->info;
        JsonObject *item = tl_json_append_object(list);
        tl_json_set_string(item, "name", info->name);
        tl_json_set_string(item, "title", info->title);
        tl_json_set_string(item, "location", entry->location);
        json_object_set_boolean_member(item, "bundled", entry->bundled);
        tl_json_set_string(item, "hash", info->hash);
        tl_json_set_string(item, "recipe", info->recipe->name);
        tl_json_set_strings(item, "classes", (const char *const *)info->classes);
        tl_json_set_strings(item, "channels", (const char *const *)info->recipe->sources);
        json_object_set_object_member(item, "evidence", tl_card_evidence_json(info));
        if (cli->json)
            continue;
        g_auto(GStrv) sentences = tl_card_evidence(info);
        g_autofree char *evidence = g_strjoinv("\n  ", sentences);
        tl_cli_print("%s: %s\n  %s\n", entry->location, info->title, evidence);
    }
    if (cli->json)
        tl_cli_print_json_list(list);
    else
        print_untrained();
    return true;
}

static void print_card(const TlModel *model, char **layers)
{
    g_auto(GStrv) sentences = tl_card_evidence(model->info);
    g_autofree char *evidence = g_strjoinv("\n", sentences);
    tl_cli_print("%s\n%s\n", model->info->title, evidence);
    g_autoptr(GPtrArray) rows = tl_card_rows(model->info);
    const char *section = "";
    for (size_t i = 0; i < rows->len; i++) {
        const TlCardRow *row = rows->pdata[i];
        if (strcmp(row->section, section) != 0)
            tl_cli_print("\n%s\n", row->section);
        section = row->section;
        tl_cli_print("  %s: %s\n", row->name, row->value);
    }
    g_autofree char *names = g_strjoinv(" ", layers);
    tl_cli_print(_("\nLayers for --layer: %s\n"), names);
}

static bool show_card(TlCli *cli, GError **error)
{
    g_autoptr(TlModel) model =
        tl_cli_parse(cli, NULL, error) ? tl_model_open(cli->arguments[0], error) : NULL;
    if (model == NULL)
        return false;
    g_auto(GStrv) layers = tl_explainer_layers(model->network);
    g_autoptr(JsonObject) json = tl_model_info_to_json(model->info);
    tl_json_set_strings(json, "layers", (const char *const *)layers);
    if (cli->json)
        tl_cli_print_json(json);
    else
        print_card(model, layers);
    return true;
}

static bool list_recipes(TlCli *cli, GError **error)
{
    g_auto(TlCliRecipe) choice = {0};
    const GOptionEntry entries[] = {TL_CLI_RECIPE_ENTRIES(&choice), G_OPTION_ENTRY_NULL};
    if (!tl_cli_parse(cli, entries, error))
        return false;
    if (choice.name != NULL || choice.changes != NULL) {
        g_autoptr(TlRecipe) recipe = tl_cli_open_recipe(&choice, error);
        if (recipe != NULL)
            tl_cli_print_json(recipe->json);
        return recipe != NULL;
    }
    g_auto(GStrv) names = tl_recipe_list_bundled();
    g_autoptr(JsonArray) list = json_array_new();
    for (size_t i = 0; names[i] != NULL; i++) {
        g_autoptr(TlRecipe) recipe = tl_recipe_open(names[i], error);
        if (recipe == NULL)
            return false;
        json_array_add_object_element(list, tl_recipe_copy_json(recipe));
        if (!cli->json)
            tl_cli_print(_("%-16s %s; channels: %zu; %g s at %g Hz\n"), recipe->name, recipe->title,
                         recipe->n_channels, recipe->segment_s, recipe->rate_hz);
    }
    if (cli->json)
        tl_cli_print_json_list(list);
    return true;
}

static void print_session(const TlSession *session)
{
    tl_cli_print("%4ld  %s  (%s)\n", (long)session->id, session->name, session->path);
    g_autofree char *result = tl_session_result_title(session);
    if (result == NULL)
        return;
    g_auto(GStrv) caveats = tl_session_caveats(session);
    g_auto(GStrv) evidence = tl_card_evidence(session->model);
    tl_cli_print("      %s: %s", session->model->name, result);
    for (size_t i = 0; caveats[i] != NULL; i++)
        tl_cli_print("; %s", caveats[i]);
    for (size_t i = 0; evidence[i] != NULL; i++)
        tl_cli_print("\n      %s", evidence[i]);
    tl_cli_print("\n");
}

static bool export_session(const TlCli *cli, TlStore *store, const char *session, const char *path,
                           GError **error)
{
    uint64_t id = 0;
    if (!tl_cli_require_option("--session", session, error) ||
        !tl_cli_parse_integer("--session", session, 1, INT64_MAX, &id, error) ||
        !tl_store_export(store, (int64_t)id, path, error))
        return false;
    tl_cli_print_written(cli, path);
    return true;
}

static bool list_sessions(TlCli *cli, GError **error)
{
    g_autofree char *path = NULL;
    g_autofree char *session = NULL;
    g_autofree char *export_path = NULL;
    g_autofree char *import_path = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("db", &path, N_("The session database (default: the window's)"), "FILE"),
        TL_CLI_TEXT("export", &export_path, N_("Write the session named by --session as one file"),
                    "FILE"),
        TL_CLI_TEXT("session", &session, N_("The session to export"), "ID"),
        TL_CLI_TEXT("import", &import_path, N_("Add the sessions of this file, and list them"),
                    "FILE"),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error))
        return false;
    if (export_path != NULL ? import_path != NULL : session != NULL)
        return tl_fail(error, TL_ERROR_USAGE,
                       _("give either --export with --session, or --import"));
    if (path != NULL && import_path == NULL && !g_file_test(path, G_FILE_TEST_EXISTS))
        return tl_fail(error, TL_ERROR_IO, _("%s: there is no such database"), path);
    g_autoptr(TlStore) store = tl_store_open(path, error);
    if (store == NULL)
        return false;
    if (export_path != NULL)
        return export_session(cli, store, session, export_path, error);
    g_autoptr(GPtrArray) sessions = import_path != NULL ? tl_store_import(store, import_path, error)
                                                        : tl_store_list(store, error);
    if (sessions == NULL)
        return false;
    g_autoptr(JsonArray) list = json_array_new();
    for (size_t i = 0; i < sessions->len; i++)
        if (cli->json)
            json_array_add_object_element(list, tl_session_to_json(sessions->pdata[i]));
        else
            print_session(sessions->pdata[i]);
    if (cli->json)
        tl_cli_print_json_list(list);
    return true;
}

const TlCommand tl_command_models = {
    "models", "", 0, N_("List the bundled and installed models"), 0, list_models};
const TlCommand tl_command_card = {"card", "MODEL",  1, N_("Print a model's whole card"),
                                   0,      show_card};
const TlCommand tl_command_recipes = {
    "recipes", "", 0, N_("List the bundled recipes, or print one with --recipe"), 0, list_recipes};
const TlCommand tl_command_sessions = {
    "sessions", "", 0, N_("List, export or import stored sessions"), 0, list_sessions};
