/* Groups of options that several commands take: a recipe, and an explanation. */
#pragma once

#include "tl-cli.h"
#include "tl-method.h"
#include "tl-recipe.h"

typedef struct {
    char *name;
    GStrv changes;
} TlCliRecipe;

#define TL_CLI_RECIPE_ENTRIES(choice)                                                              \
    TL_CLI_TEXT("recipe", &(choice)->name, N_("A bundled recipe's name, or a file"), "R"),         \
        TL_CLI_ENTRY("set", G_OPTION_ARG_FILENAME_ARRAY, &(choice)->changes,                       \
                     N_("Change a setting of the recipe, as in training.passes=5"), "KEY=VALUE")

TlRecipe *tl_cli_open_recipe(const TlCliRecipe *choice, GError **error);
void tl_cli_recipe_clear(TlCliRecipe *choice);

typedef struct {
    char *name; /* NULL if no explanation is wanted */
    char *layer;
    char *rules;
    TlMethod method; /* once parsed */
} TlCliMethod;

#define TL_CLI_METHOD_ENTRIES(choice)                                                              \
    TL_CLI_TEXT("explain", &(choice)->name,                                                        \
                N_("gradcam, hirescam, lrp, lrp-epsilon, integrated-gradients or occlusion"),      \
                "METHOD"),                                                                         \
        TL_CLI_TEXT("layer", &(choice)->layer,                                                     \
                    N_("The layer for gradcam and hirescam (default: the last convolution)"),      \
                    "NAME"),                                                                       \
        TL_CLI_TEXT("rules", &(choice)->rules,                                                     \
                    N_("The composite or rule for lrp, then any ,layer=rule"), "RULES")

bool tl_cli_parse_method(TlCliMethod *choice, GError **error);
void tl_cli_method_clear(TlCliMethod *choice);

/* Creates the folder, and gives the path of a file in it. */
char *tl_cli_dump_path(const char *folder, const char *name, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCliRecipe, tl_cli_recipe_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCliMethod, tl_cli_method_clear)
