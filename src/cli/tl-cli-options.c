/* Turns shared options into the objects that they name. */
#include "tl-cli-options.h"

#include "tl-output-file.h"

TlRecipe *tl_cli_open_recipe(const TlCliRecipe *choice, GError **error)
{
    if (!tl_cli_require_option("--recipe", choice->name, error))
        return NULL;
    g_autoptr(TlRecipe) recipe = tl_recipe_open(choice->name, error);
    return recipe != NULL ? tl_recipe_change(recipe, (const char *const *)choice->changes, error)
                          : NULL;
}

void tl_cli_recipe_clear(TlCliRecipe *choice)
{
    g_free(choice->name);
    g_strfreev(choice->changes);
}

bool tl_cli_parse_method(TlCliMethod *choice, GError **error)
{
    if (choice->name != NULL)
        return tl_method_init(&choice->method, choice->name, choice->layer, choice->rules, error);
    return (choice->layer == NULL && choice->rules == NULL) ||
           tl_fail(error, TL_ERROR_USAGE, _("--layer and --rules go with --explain"));
}

void tl_cli_method_clear(TlCliMethod *choice)
{
    g_free(choice->name);
    g_free(choice->layer);
    g_free(choice->rules);
}

char *tl_cli_dump_path(const char *folder, const char *name, GError **error)
{
    return tl_make_folder(folder, error) ? g_build_filename(folder, name, NULL) : NULL;
}
