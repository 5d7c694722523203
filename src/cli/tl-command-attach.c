/* `attach`: makes a model of a bare network by saying what it takes and what it tells apart. */
#include "tl-commands.h"

#include "tl-cli-options.h"
#include "tl-model.h"

typedef struct {
    char *channels;
    char *rate;
    char *segment;
    char *representation;
    char *unit;
    gboolean subtract_mean;
    gboolean divide_by_sd;
} Outline;

static void outline_clear(Outline *outline)
{
    g_free(outline->channels);
    g_free(outline->rate);
    g_free(outline->segment);
    g_free(outline->representation);
    g_free(outline->unit);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outline, outline_clear)

static TlRecipe *choose_recipe(const TlCliRecipe *choice, const Outline *given, GError **error)
{
    const bool outlined = given->channels != NULL || given->rate != NULL ||
                          given->segment != NULL || given->representation != NULL ||
                          given->unit != NULL || given->subtract_mean || given->divide_by_sd;
    if (choice->name != NULL && !outlined)
        return tl_cli_open_recipe(choice, error);
    if (choice->name != NULL || given->channels == NULL || given->rate == NULL ||
        given->segment == NULL)
        return tl_fail_null(error, TL_ERROR_USAGE,
                            _("give either --recipe, or --channels, --rate and --segment"));
    g_auto(GStrv) channels = tl_cli_split_list(given->channels);
    TlRecipeOutline outline = {
        .channels = (const char *const *)channels,
        .representation = given->representation != NULL ? given->representation : "raw",
        .unit = given->unit,
        .subtract_mean = given->subtract_mean,
        .divide_by_sd = given->divide_by_sd,
    };
    if (!tl_cli_parse_number("--rate", given->rate, 1, 1e5, &outline.rate_hz, error) ||
        !tl_cli_parse_number("--segment", given->segment, 1e-3, 3600, &outline.segment_s, error))
        return NULL;
    g_autoptr(TlRecipe) recipe = tl_recipe_new_from_outline(&outline, error);
    return recipe != NULL ? tl_recipe_change(recipe, (const char *const *)choice->changes, error)
                          : NULL;
}

static bool run(TlCli *cli, GError **error)
{
    g_auto(TlCliRecipe) choice = {0};
    g_auto(Outline) outline = {0};
    g_autofree char *class_list = NULL;
    g_autofree char *name = NULL;
    g_autofree char *out = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("classes", &class_list,
                    N_("The classes, in the order of the network's outputs"), "A,B,..."),
        TL_CLI_TEXT("channels", &outline.channels, N_("The channels, in the order of its input"),
                    "A,B,..."),
        TL_CLI_TEXT("rate", &outline.rate, N_("The sampling rate that it takes"), "HZ"),
        TL_CLI_TEXT("segment", &outline.segment, N_("The length of a segment, in seconds"), "S"),
        TL_CLI_TEXT("representation", &outline.representation,
                    N_("raw (default), cwt-correlation, scalogram, spectrum, band-covariance or "
                       "band-power"),
                    "KIND"),
        TL_CLI_TEXT("unit", &outline.unit, N_("The unit that it takes: uV (default), mV or V"),
                    "U"),
        TL_CLI_FLAG("subtract-mean", &outline.subtract_mean,
                    N_("Subtract each channel's mean in each segment")),
        TL_CLI_FLAG("divide-by-sd", &outline.divide_by_sd,
                    N_("Divide each channel by its deviation in each segment")),
        TL_CLI_RECIPE_ENTRIES(&choice),
        TL_CLI_TEXT("name", &name, N_("The model's name (default: the file's)"), "NAME"),
        TL_CLI_TEXT("out", &out, N_("The model file to write (default: install it for this user)"),
                    "FILE"),
        G_OPTION_ENTRY_NULL,
    };
    if (!tl_cli_parse(cli, entries, error) ||
        !tl_cli_require_option("--classes", class_list, error))
        return false;
    g_auto(GStrv) classes = tl_cli_split_list(class_list);
    g_autoptr(TlRecipe) recipe = choose_recipe(&choice, &outline, error);
    g_autoptr(TlModel) model =
        recipe != NULL
            ? tl_model_attach(cli->arguments[0], recipe, (const char *const *)classes, name, error)
            : NULL;
    if (model == NULL || (out != NULL && !tl_model_save(model, out, error)))
        return false;
    if (out == NULL)
        out = tl_model_install(model, NULL, error);
    if (out != NULL)
        tl_cli_print_written(cli, out);
    return out != NULL;
}

const TlCommand tl_command_attach = {
    "attach", "NETWORK.onnx", 1, N_("Make a model of your own ONNX network"), 0, run,
};
