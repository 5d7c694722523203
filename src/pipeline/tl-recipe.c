/* Reads and checks recipes. docs/recipes.md describes every setting. */
#include "tl-recipe.h"

#include "tl-bundle.h"
#include "tl-electrodes.h"
#include "tl-input-file.h"
#include "tl-lines.h"
#include "tl-recipe-parts.h"
#include "tl-representation-kind.h"
#include "tl-representation.h"

#include <math.h>

#define FORMAT "tracelight-recipe"
#define MAX_FILE_BYTES (1 << 20)
#define MAX_CHANNELS 512

JsonObject *tl_recipe_section(const TlRecipe *recipe, const char *name, const char *const *keys,
                              GError **error)
{
    JsonObject *object = tl_json_get_object(recipe->json, name, error);
    tl_json_check_keys(object, keys, error);
    return object;
}

static size_t find_label(const GPtrArray *labels, const char *label)
{
    size_t at = 0;
    while (at < labels->len && !tl_labels_match(labels->pdata[at], label))
        at++;
    return at;
}

static void read_channels(TlRecipe *recipe, GError **error)
{
    recipe->channels = tl_json_dup_strings(recipe->json, "channels", error);
    recipe->n_channels = recipe->channels != NULL ? g_strv_length(recipe->channels) : 0;
    g_auto(GStrv) reference = tl_json_dup_strings(recipe->json, "reference", error);
    recipe->n_reference = reference != NULL ? g_strv_length(reference) : 0;
    if (recipe->n_channels == 0 || MAX(recipe->n_channels, recipe->n_reference) > MAX_CHANNELS) {
        complain(error, _("“channels” must name 1 to %d channels"), MAX_CHANNELS);
        return;
    }

    GPtrArray *sources = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (size_t i = 0; i < recipe->n_channels; i++) {
        if (find_label(sources, recipe->channels[i]) < i)
            complain(error, _("the channel “%s” is named twice"), recipe->channels[i]);
        g_ptr_array_add(sources, g_strdup(recipe->channels[i]));
    }
    recipe->reference = g_new(size_t, recipe->n_reference);
    for (size_t i = 0; i < recipe->n_reference; i++) {
        recipe->reference[i] = find_label(sources, reference[i]);
        if (recipe->reference[i] == sources->len)
            g_ptr_array_add(sources, g_strdup(reference[i]));
    }
    recipe->n_sources = sources->len;
    recipe->sources = (GStrv)g_ptr_array_free(sources, FALSE);
}

static void read_unit(TlRecipe *recipe, GError **error)
{
    const char *unit = tl_json_get_string(recipe->json, "unit", "uV", error);
    if (g_strv_contains(KEYS("uV", "µV", "μV"), unit))
        recipe->units_per_microvolt = 1;
    else if (g_strv_contains(KEYS("mV", "V"), unit))
        recipe->units_per_microvolt = unit[0] == 'm' ? 1e-3 : 1e-6;
    else
        complain(error, _("“unit” must be uV, mV or V"));
}

static void read_representation(TlRecipe *recipe, GError **error)
{
    JsonObject *settings = tl_json_get_object(recipe->json, "representation", error);
    recipe->kind = tl_representation_kind_find(tl_json_get_string(settings, "kind", NULL, error));
    if (recipe->kind == NULL) {
        g_auto(GStrv) names = tl_representation_names();
        g_autofree char *choices = g_strjoinv(", ", names);
        complain(error, _("the representation's “kind” must be one of %s"), choices);
    }
    if (recipe->kind == NULL || *error != NULL)
        return;
    tl_json_check_keys(settings, recipe->kind->keys, error);
    recipe->standardise = tl_json_get_boolean(settings, "standardise", false, error);
    recipe->axes = (TlAxes){
        .n_channels = recipe->n_channels,
        .n_times = recipe->own_samples,
        .rate_hz = recipe->rate_hz,
    };
    recipe->n_samples = recipe->own_samples;
    recipe->kind->configure(recipe, settings, error);
    recipe->n_samples += recipe->lead_samples + recipe->trail_samples + recipe->n_levels;
    const size_t n_row_values = recipe->n_channels * recipe->n_samples *
                                (recipe->scales != NULL ? recipe->axes.n_frequencies : 1);
    if (MAX(tl_recipe_input_size(recipe), n_row_values) > TL_RECIPE_MAX_VALUES)
        complain(error, _("the representation of a segment has more than %d values"),
                 TL_RECIPE_MAX_VALUES);
}

static void read_training(TlRecipe *recipe, GError **error)
{
    JsonObject *settings = tl_recipe_section(
        recipe, "training",
        KEYS("segments_per_person", "passes", "batch", "learning_rate", "schedule", "weight_decay",
             "conv_l2", "class_weights", "validation_share", "patience", "keep_channels",
             "channel_dropout", "noise", "rate_decay", "take"),
        error);
    const char *schedule = tl_json_get_string(settings, "schedule", "constant", error);
    if (!g_strv_contains(KEYS("constant", "cosine"), schedule))
        complain(error, _("“schedule” must be constant or cosine"));
    TlTraining *training = &recipe->training;
    training->cosine = strcmp(schedule, "cosine") == 0;
    training->segments_per_person =
        tl_json_get_integer(settings, "segments_per_person", 0, 0, 1000000, error);
    const char *take = tl_json_get_string(settings, "take", "first", error);
    if (!g_strv_contains(KEYS("first", "middle"), take))
        complain(error, _("“take” must be first or middle"));
    training->take_middle = strcmp(take, "middle") == 0;
    training->rate_decay = tl_json_get_number(settings, "rate_decay", 0, 0, 1, error);
    training->passes = tl_json_get_integer(settings, "passes", 10, 1, 100000, error);
    training->batch = tl_json_get_integer(settings, "batch", 32, 2, 4096, error);
    training->learning_rate = tl_json_get_number(settings, "learning_rate", 1e-3, 1e-8, 1, error);
    training->weight_decay = tl_json_get_number(settings, "weight_decay", 0, 0, 100, error);
    training->conv_l2 = tl_json_get_number(settings, "conv_l2", 0, 0, 100, error);
    training->class_weights = tl_json_get_boolean(settings, "class_weights", true, error);
    training->validation_share = tl_json_get_number(settings, "validation_share", 0, 0, 0.5, error);
    training->patience = tl_json_get_integer(settings, "patience", 0, 0, 100000, error);
    training->keep_channels =
        tl_json_get_integer(settings, "keep_channels", 0, 0, MAX_CHANNELS, error);
    if (training->keep_channels > 0 && recipe->removes_eyes)
        complain(error, _("“keep_channels” cannot go with “ica”, which would see other channels "
                          "after training"));
    training->channel_dropout = tl_json_get_number(settings, "channel_dropout", 0, 0, 0.9, error);
    training->noise = tl_json_get_number(settings, "noise", 0, 0, 10, error);
    recipe->layers = tl_json_get_array(recipe->json, "layers", error);
    tl_classical_read(&recipe->classical, recipe->json, error);
}

static void read_recipe(TlRecipe *recipe, GError **error)
{
    JsonObject *json = recipe->json;
    if (!tl_json_check_document(json, FORMAT, TL_RECIPE_VERSION, error))
        return;
    tl_json_check_keys(json,
                       KEYS("format", "version", "name", "title", "source", "channels", "reference",
                            "rate_hz", "unit", "filter", "segments", "reject", "representation",
                            "layers", "training", "ica", "reduction", "classifier"),
                       error);
    recipe->name = tl_json_get_string(json, "name", "custom", error);
    recipe->title = tl_bundle_translate(tl_json_get_string(json, "title", recipe->name, error));
    recipe->source = tl_json_get_string(json, "source", NULL, error);
    recipe->rate_hz = tl_json_get_number(json, "rate_hz", 0, 1, 100000, error);
    if (recipe->rate_hz == 0)
        complain(error, _("“rate_hz” is missing"));

    void (*const readers[])(TlRecipe *, GError **) = {
        read_channels,           read_unit,           tl_recipe_read_filter,
        tl_recipe_read_segments, read_representation, read_training,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(readers) && *error == NULL; i++)
        readers[i](recipe, error);
}

TlRecipe *tl_recipe_new(JsonObject *json, const char *name, GError **error)
{
    g_autoptr(TlRecipe) recipe = g_atomic_rc_box_new0(TlRecipe);
    recipe->json = tl_json_copy(json);
    GError *cause = NULL;
    read_recipe(recipe, &cause);
    return tl_check(error, cause, name) ? g_steal_pointer(&recipe) : NULL;
}

/* In UTF-8, from however an editor saved it; NULL if it is that already, or if that is a guess. */
static char *decode(const char *text, gssize size, const char *name)
{
    if (size <= 0 || g_utf8_validate(text, size, NULL))
        return NULL;
    g_autoptr(TlLines) lines = tl_lines_new_for_bytes((const uint8_t *)text, (size_t)size, name);
    g_autoptr(GString) decoded = g_string_new(NULL);
    for (const char *line = NULL; (line = tl_lines_next(lines)) != NULL;)
        g_string_append_printf(decoded, "%s\n", line);
    return tl_lines_check(lines, NULL) && tl_lines_foreign_line(lines) == 0
               ? g_string_free(g_steal_pointer(&decoded), FALSE)
               : NULL;
}

TlRecipe *tl_recipe_parse(const char *text, gssize size, const char *name, GError **error)
{
    g_autofree char *decoded = decode(text, size, name);
    g_autoptr(JsonObject) json = decoded != NULL ? tl_json_parse(decoded, -1, name, error)
                                                 : tl_json_parse(text, size, name, error);
    return json != NULL ? tl_recipe_new(json, name, error) : NULL;
}

TlRecipe *tl_recipe_open(const char *name_or_path, GError **error)
{
    g_autoptr(GBytes) bytes = tl_bundle_get("recipes", name_or_path);
    if (bytes == NULL && !g_file_test(name_or_path, G_FILE_TEST_EXISTS)) {
        g_auto(GStrv) names = tl_recipe_list_bundled();
        g_autofree char *choices = g_strjoinv(", ", names);
        return tl_fail_null(error, TL_ERROR_IO, _("%s: neither a file nor a bundled recipe (%s)"),
                            name_or_path, choices);
    }
    if (bytes == NULL)
        bytes = tl_read_file(name_or_path, MAX_FILE_BYTES, error);
    return bytes != NULL ? tl_recipe_parse(g_bytes_get_data(bytes, NULL),
                                           (gssize)g_bytes_get_size(bytes), name_or_path, error)
                         : NULL;
}

TlRecipe *tl_recipe_new_from_outline(const TlRecipeOutline *outline, GError **error)
{
    g_autoptr(JsonObject) json = tl_json_new_document(FORMAT, TL_RECIPE_VERSION);
    tl_json_set_strings(json, "channels", outline->channels);
    tl_json_set_number(json, "rate_hz", outline->rate_hz);
    tl_json_set_string(json, "unit", outline->unit != NULL ? outline->unit : "uV");
    JsonObject *segments = tl_json_add_object(json, "segments");
    tl_json_set_number(segments, "length_s", outline->segment_s);
    json_object_set_boolean_member(segments, "subtract_mean", outline->subtract_mean);
    json_object_set_boolean_member(segments, "divide_by_sd", outline->divide_by_sd);
    tl_json_set_string(tl_json_add_object(json, "representation"), "kind", outline->representation);
    return tl_recipe_new(json, NULL, error);
}

static void recipe_clear(void *data)
{
    TlRecipe *recipe = data;
    json_object_unref(recipe->json);
    g_strfreev(recipe->channels);
    g_strfreev(recipe->sources);
    g_free(recipe->reference);
    g_strfreev(recipe->events);
    g_free(recipe->scales);
    g_free(recipe->cycles);
    g_free(recipe->band_edges_hz);
    g_free(recipe->axes.frequencies_hz);
}

TlRecipe *tl_recipe_ref(TlRecipe *recipe)
{
    return g_atomic_rc_box_acquire(recipe);
}

void tl_recipe_unref(TlRecipe *recipe)
{
    g_atomic_rc_box_release_full(recipe, recipe_clear);
}

JsonObject *tl_recipe_copy_json(const TlRecipe *recipe)
{
    return tl_json_copy(recipe->json);
}

static bool apply_change(JsonObject *json, const char *change, GError **error)
{
    g_auto(GStrv) sides = g_strsplit(change, "=", 2);
    if (g_strv_length(sides) != 2 || *sides[0] == '\0' || !g_utf8_validate(change, -1, NULL))
        return tl_fail(error, TL_ERROR_USAGE, _("“%s” is not of the form section.key=value"),
                       change);
    g_auto(GStrv) keys = g_strsplit(sides[0], ".", 2);
    if (keys[1] != NULL) {
        JsonObject *inner = tl_json_get_object(json, keys[0], NULL);
        json = inner != NULL ? inner : tl_json_add_object(json, keys[0]);
    }
    const char *key = keys[keys[1] != NULL];
    g_autofree char *wrapped = g_strdup_printf("{\"value\": %s}", sides[1]);
    g_autoptr(JsonObject) parsed = tl_json_parse(wrapped, -1, change, NULL);
    if (parsed != NULL && json_object_has_member(parsed, "value"))
        json_object_set_member(json, key, json_object_dup_member(parsed, "value"));
    else
        tl_json_set_string(json, key, sides[1]);
    return true;
}

TlRecipe *tl_recipe_change(const TlRecipe *recipe, const char *const *changes, GError **error)
{
    g_autoptr(JsonObject) json = tl_recipe_copy_json(recipe);
    for (size_t i = 0; changes != NULL && changes[i] != NULL; i++)
        if (!apply_change(json, changes[i], error))
            return NULL;
    return tl_recipe_new(json, recipe->name, error);
}

GStrv tl_recipe_list_bundled(void)
{
    return tl_bundle_list("recipes");
}

size_t tl_recipe_input_size(const TlRecipe *recipe)
{
    const TlAxes *axes = &recipe->axes;
    return tl_axes_length(axes, axes->rows) * tl_axes_length(axes, axes->columns);
}

bool tl_recipe_has_random_starts(const TlRecipe *recipe)
{
    return recipe->standardise && recipe->classical.variance > 0;
}
