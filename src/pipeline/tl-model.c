/* Opens, makes and lists model files. */
#include "tl-model.h"

#include "tl-bundle.h"
#include "tl-onnx.h"
#include "tl-output-file.h"
#include "tl-segment-plan.h"

#define RECIPE_KEY "tracelight.recipe"
#define CARD_KEY "tracelight.card"
#define FITTED_KEY "tracelight.fitted"
#define SUFFIX ".onnx"

static char *user_folder(void)
{
    return g_build_filename(g_get_user_data_dir(), "tracelight", "models", NULL);
}

static char *installed_path(const char *name)
{
    g_autofree char *folder = user_folder();
    return g_strconcat(folder, G_DIR_SEPARATOR_S, name, SUFFIX, NULL);
}

static TlOnnx *read_onnx(const char *name_or_path, GError **error)
{
    g_autoptr(GBytes) bundled = tl_bundle_get("models", name_or_path);
    if (bundled != NULL)
        return tl_onnx_parse(bundled, name_or_path, error);
    if (strchr(name_or_path, '/') != NULL || g_file_test(name_or_path, G_FILE_TEST_EXISTS))
        return tl_onnx_read(name_or_path, error);
    g_autofree char *installed = installed_path(name_or_path);
    if (g_file_test(installed, G_FILE_TEST_EXISTS))
        return tl_onnx_read(installed, error);
    g_auto(GStrv) names = tl_bundle_list("models");
    g_autofree char *choices = g_strjoinv(", ", names);
    return tl_fail_null(error, TL_ERROR_IO, _("%s: neither a file nor a known model (%s)"),
                        name_or_path, choices);
}

static TlModelInfo *read_info(const TlOnnx *onnx, const char *name, GError **error)
{
    const char *recipe_text = tl_onnx_metadata(onnx, RECIPE_KEY);
    const char *card_text = tl_onnx_metadata(onnx, CARD_KEY);
    if (recipe_text == NULL || card_text == NULL)
        return tl_fail_null(error, TL_ERROR_INCOMPLETE,
                            _("%s is a bare network: attach a recipe to say what it takes "
                              "(tracelight-cli attach)"),
                            name);
    g_autoptr(TlRecipe) recipe = tl_recipe_parse(recipe_text, -1, name, error);
    g_autoptr(JsonObject) card = recipe != NULL ? tl_json_parse(card_text, -1, name, error) : NULL;
    if (card == NULL)
        return NULL;
    GError *cause = NULL;
    TlModelInfo *info = tl_model_info_new(recipe, card, tl_onnx_hash(onnx), &cause);
    return tl_check(error, cause, name) ? info : NULL;
}

static TlNetwork *fit_network(const TlOnnx *onnx, const char *name, const TlRecipe *recipe,
                              TlLayout *layout, GError **error)
{
    GError *cause = NULL;
    tl_layout_fit(layout, recipe, tl_onnx_input_shape(onnx), &cause);
    return tl_check(error, cause, name) ? tl_onnx_to_network(onnx, &layout->shape, error) : NULL;
}

static TlModel *model_from_onnx(const TlOnnx *onnx, const char *name, GError **error)
{
    g_autoptr(TlModel) model = g_atomic_rc_box_new0(TlModel);
    model->info = read_info(onnx, name, error);
    if (model->info == NULL)
        return NULL;
    model->network = fit_network(onnx, name, model->info->recipe, &model->layout, error);
    if (model->network == NULL)
        return NULL;
    const size_t n_classes = MAX(tl_network_n_outputs(model->network), 2);
    if (n_classes != model->info->n_classes)
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("%s: the network tells %zu classes apart, but %zu are named"), name,
                            n_classes, model->info->n_classes);

    const char *text = tl_onnx_metadata(onnx, FITTED_KEY);
    g_autoptr(JsonObject) fitted = text != NULL ? tl_json_parse(text, -1, name, error) : NULL;
    if (text != NULL && fitted == NULL)
        return NULL;
    GError *cause = NULL;
    model->fitted = tl_fitted_from_json(fitted, model->info->recipe, &cause);
    return tl_check(error, cause, name) ? g_steal_pointer(&model) : NULL;
}

TlModel *tl_model_open(const char *name_or_path, GError **error)
{
    g_autoptr(TlOnnx) onnx = read_onnx(name_or_path, error);
    return onnx != NULL ? model_from_onnx(onnx, name_or_path, error) : NULL;
}

TlNetwork *tl_model_open_network(const char *name_or_path, const TlShape *input, GError **error)
{
    g_autoptr(TlOnnx) onnx = read_onnx(name_or_path, error);
    return onnx != NULL ? tl_onnx_to_network(onnx, input, error) : NULL;
}

/* A new model is read back from its own file, so it behaves just as it will once saved. */
TlModel *tl_model_new(const TlNetwork *network, const TlRecipe *recipe, JsonObject *card,
                      const TlFitted *fitted, GError **error)
{
    const char *name = tl_json_get_string(card, "name", recipe->name, NULL);
    g_autoptr(JsonObject) fitted_json = tl_fitted_to_json(fitted, recipe);
    g_autofree char *recipe_text = tl_json_to_string(recipe->json, false);
    g_autofree char *card_text = tl_json_to_string(card, false);
    g_autofree char *fitted_text = tl_json_to_string(fitted_json, false);
    const char *const metadata[] = {
        RECIPE_KEY, recipe_text, CARD_KEY, card_text, FITTED_KEY, fitted_text, NULL,
    };
    g_autoptr(GBytes) file = tl_onnx_serialise(network, metadata);
    g_autoptr(TlOnnx) onnx = tl_onnx_parse(file, name, error);
    TlModel *model = onnx != NULL ? model_from_onnx(onnx, name, error) : NULL;
    if (model != NULL)
        model->file = g_steal_pointer(&file);
    return model;
}

char *tl_model_name_from_path(const char *path)
{
    char *name = g_filename_display_basename(path);
    if (g_str_has_suffix(name, SUFFIX) && strlen(name) > strlen(SUFFIX))
        name[strlen(name) - strlen(SUFFIX)] = '\0';
    return name;
}

TlModel *tl_model_attach(const char *onnx_path, TlRecipe *recipe, const char *const *classes,
                         const char *name, GError **error)
{
    g_autoptr(TlOnnx) onnx = tl_onnx_read(onnx_path, error);
    TlLayout layout;
    g_autoptr(TlNetwork) network =
        onnx != NULL ? fit_network(onnx, onnx_path, recipe, &layout, error) : NULL;
    if (network == NULL)
        return NULL;
    g_autofree char *stem = tl_model_name_from_path(onnx_path);
    g_autoptr(JsonObject) card = tl_card_new(name != NULL && *name != '\0' ? name : stem, classes);
    tl_json_set_string(card, "imported_from", tl_onnx_hash(onnx));
    return tl_model_new(network, recipe, card, &(TlFitted){0}, error);
}

static void model_clear(void *data)
{
    TlModel *model = data;
    g_clear_pointer(&model->info, tl_model_info_unref);
    g_clear_pointer(&model->network, tl_network_unref);
    g_clear_pointer(&model->fitted, tl_fitted_free);
    g_clear_pointer(&model->file, g_bytes_unref);
}

TlModel *tl_model_ref(TlModel *model)
{
    return g_atomic_rc_box_acquire(model);
}

void tl_model_unref(TlModel *model)
{
    g_atomic_rc_box_release_full(model, model_clear);
}

bool tl_model_save(const TlModel *model, const char *path, GError **error)
{
    return tl_write_file(path, g_bytes_get_data(model->file, NULL), g_bytes_get_size(model->file),
                         error);
}

static void entry_free(void *data)
{
    TlModelEntry *entry = data;
    tl_model_info_unref(entry->info);
    g_free(entry->location);
    g_free(entry);
}

/* A file that is no model is passed over here; opening it by its path gives the cause. */
static void add_entry(GPtrArray *entries, const char *location, bool bundled)
{
    g_autoptr(TlOnnx) onnx = read_onnx(location, NULL);
    const TlModelEntry entry = {onnx != NULL ? read_info(onnx, location, NULL) : NULL, NULL,
                                bundled};
    if (entry.info == NULL)
        return;
    TlModelEntry *copy = g_memdup2(&entry, sizeof entry);
    copy->location = g_strdup(location);
    g_ptr_array_add(entries, copy);
}

static int compare_entries(const void *a, const void *b)
{
    const TlModelEntry *x = *(const TlModelEntry *const *)a;
    const TlModelEntry *y = *(const TlModelEntry *const *)b;
    return x->bundled != y->bundled ? y->bundled - x->bundled : strcmp(x->location, y->location);
}

GPtrArray *tl_model_list(void)
{
    GPtrArray *entries = g_ptr_array_new_with_free_func(entry_free);
    g_auto(GStrv) bundled = tl_bundle_list("models");
    for (size_t i = 0; bundled[i] != NULL; i++)
        add_entry(entries, bundled[i], true);
    g_autofree char *folder = user_folder();
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *name = NULL; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (g_str_has_suffix(name, SUFFIX))
            add_entry(entries, path, false);
    }
    g_ptr_array_sort(entries, compare_entries);
    return entries;
}

TlModel *tl_model_find(const TlModelInfo *wanted, GError **error)
{
    g_autoptr(GPtrArray) entries = tl_model_list();
    for (guint i = 0; i < entries->len; i++) {
        const TlModelEntry *entry = entries->pdata[i];
        if (g_str_equal(entry->info->hash, wanted->hash))
            return tl_model_open(entry->location, error);
    }
    return tl_fail_null(
        error, TL_ERROR_MISMATCH,
        _("This needs the very model that gave the result, “%s”, and it is no longer "
          "installed. Add it again, or analyze the recording with another."),
        wanted->title);
}

GPtrArray *tl_model_list_untrained(void)
{
    GPtrArray *recipes = g_ptr_array_new_with_free_func((GDestroyNotify)tl_recipe_unref);
    g_auto(GStrv) names = tl_recipe_list_bundled();
    g_auto(GStrv) models = tl_bundle_list("models");
    for (size_t i = 0; names[i] != NULL; i++) {
        g_autofree char *model = g_strconcat("adhd-", names[i], NULL);
        if (!g_strv_contains((const char *const *)models, model))
            g_ptr_array_add(recipes, tl_recipe_open(names[i], NULL));
    }
    return recipes;
}

/* An opened model's own bytes keep its hash, unless its weights lie beside it. */
static GBytes *whole_file(const TlModel *model, const char *path, GError **error)
{
    if (model->file != NULL)
        return g_bytes_ref(model->file);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GBytes) bytes = g_file_load_bytes(file, NULL, NULL, error);
    if (bytes == NULL)
        return NULL;
    g_autofree char *hash = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, bytes);
    if (strcmp(hash, model->info->hash) == 0)
        return g_steal_pointer(&bytes);
    g_autoptr(TlModel) joined =
        tl_model_new(model->network, model->info->recipe, model->info->card, model->fitted, error);
    return joined != NULL ? g_bytes_ref(joined->file) : NULL;
}

char *tl_model_install(const TlModel *model, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = whole_file(model, path, error);
    if (bytes == NULL)
        return NULL;
    g_autofree char *folder = user_folder();
    if (!tl_make_folder(folder, error))
        return NULL;
    g_autofree char *stem = g_strcanon(g_strndup(model->info->name, 100),
                                       G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_", '_');
    for (int32_t copy = 1;; copy++) {
        g_autofree char *name = copy > 1 ? g_strdup_printf("%s-%d", stem, copy) : g_strdup(stem);
        g_autofree char *target = installed_path(name);
        g_autoptr(GFile) file = g_file_new_for_path(target);
        g_autoptr(GBytes) there = g_file_load_bytes(file, NULL, NULL, NULL);
        if (there != NULL && g_bytes_equal(there, bytes))
            return g_steal_pointer(&target);
        if (!g_file_test(target, G_FILE_TEST_EXISTS))
            return tl_write_file(target, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                                 error)
                       ? g_steal_pointer(&target)
                       : NULL;
    }
}

const char *tl_model_default_name(const TlRecording *recording)
{
    size_t counts[TL_CHANNEL_OTHER + 1] = {0};
    for (size_t i = 0; recording != NULL && i < recording->n_channels; i++)
        counts[recording->channels[i].kind]++;
    if (counts[TL_CHANNEL_ECG] > 0 && counts[TL_CHANNEL_EEG] == 0)
        return "ecg-conduction-demo";
    return recording != NULL && recording->synthetic ? "example-coupling" : "adhd-cwt-net";
}

bool tl_model_applies(const TlModelInfo *info, const TlRecording *recording, GError **error)
{
    return tl_segment_plan_match(recording, info->recipe, NULL, error);
}
