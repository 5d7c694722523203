/* `dream`: a model's DeepDream class images and their differences. */
#include "tl-commands.h"

#include "tl-class-images.h"
#include "tl-cli-options.h"
#include "tl-dream-plates.h"
#include "tl-npy.h"

static bool dump_images(const char *folder, const TlModelInfo *info, const float *images,
                        GError **error)
{
    const TlShape one = tl_layout_default(info->recipe).shape;
    const TlShape shape = tl_shape_prepend(&one, (int64_t)info->n_classes);
    const size_t size = tl_shape_size(&one);
    g_autofree float *differences = g_new(float, info->n_classes *size);
    for (size_t k = 0; k < info->n_classes; k++) {
        g_autofree float *difference = tl_class_images_difference(images, info, k);
        memcpy(differences + k * size, difference, size * sizeof(float));
    }
    g_autofree char *images_path = tl_cli_dump_path(folder, "images.npy", error);
    g_autofree char *differences_path = g_build_filename(folder, "differences.npy", NULL);
    return images_path != NULL && tl_npy_write(images_path, &shape, images, error) &&
           tl_npy_write(differences_path, &shape, differences, error);
}

static void print_plates(const TlCli *cli, const TlModelInfo *info, const GPtrArray *plates)
{
    g_autoptr(JsonObject) json = json_object_new();
    tl_json_set_string(json, "model", info->name);
    tl_json_set_strings(json, "classes", (const char *const *)info->classes);
    JsonArray *list = tl_json_add_array(json, "images");
    for (guint i = 0; i < plates->len; i++) {
        const TlPlate *plate = plates->pdata[i];
        JsonObject *item = tl_json_append_object(list);
        tl_json_set_string(item, "name", plate->name);
        tl_json_set_string(item, "description", plate->chart->description->str);
        if (!cli->json)
            tl_cli_print("%s\n  %s\n", plate->name, plate->chart->description->str);
    }
    if (cli->json)
        tl_cli_print_json(json);
    else
        tl_cli_print("\n%s\n", tl_dream_caution());
}

static bool run(TlCli *cli, GError **error)
{
    g_autofree char *dump = NULL;
    g_autofree char *figure = NULL;
    g_autofree char *count_text = NULL;
    g_autofree char *seed_text = NULL;
    const GOptionEntry entries[] = {
        TL_CLI_TEXT("dump", &dump, N_("The folder for images.npy and differences.npy"), "DIR"),
        TL_CLI_TEXT("figure", &figure, N_("Draw the images, as .png or .svg"), "FILE"),
        TL_CLI_TEXT("starts", &count_text, N_("How many ascents to average (default: 16)"), "N"),
        TL_CLI_TEXT("seed", &seed_text, N_("The same seed gives the same result (default: 0)"),
                    "N"),
        G_OPTION_ENTRY_NULL,
    };
    uint64_t n_starts = 0;
    uint64_t seed = 0;
    if (!tl_cli_parse(cli, entries, error) ||
        !tl_cli_parse_integer("--starts", count_text, 1, 10000, &n_starts, error) ||
        !tl_cli_parse_integer("--seed", seed_text, 0, INT64_MAX, &seed, error))
        return false;
    g_autoptr(TlModel) model = tl_model_open(cli->arguments[0], error);
    g_autofree float *images =
        model != NULL
            ? tl_class_images_new(model, &(TlDreamOptions){n_starts, seed, cli->n_threads},
                                  tl_cli_progress_on_terminal(), error)
            : NULL;
    if (images == NULL || (dump != NULL && !dump_images(dump, model->info, images, error)))
        return false;
    g_autoptr(GPtrArray) plates = tl_dream_plates_new(model->info, images);
    if (figure != NULL && !tl_plates_write(plates, 0, plates->len, model->info->title,
                                           tl_dream_caution(), figure, error))
        return false;
    print_plates(cli, model->info, plates);
    return true;
}

const TlCommand tl_command_dream = {
    "dream",         "MODEL", 1, N_("Make a model's DeepDream class images and their differences"),
    TL_CLI_COMPUTES, run,
};
