/* Reads the parts of a card that the program acts on, and turns logits into probabilities. */
#include "tl-model-info.h"

#include "tl-bundle.h"

#include <math.h>

#define CARD_FORMAT "tracelight-card"

JsonObject *tl_card_new(const char *name, const char *const *classes)
{
    JsonObject *card = tl_json_new_document(CARD_FORMAT, TL_CARD_VERSION);
    tl_json_set_string(card, "name", name);
    tl_json_set_strings(card, "classes", classes);
    return card;
}

static bool check_classes(const TlModelInfo *info, GError **error)
{
    if (info->n_classes < 2 || info->n_classes > TL_MAX_CLASSES)
        return tl_fail(error, TL_ERROR_MISMATCH, _("a model needs 2 to %d class names"),
                       TL_MAX_CLASSES);
    for (size_t i = 0; i < info->n_classes; i++)
        if (*info->classes[i] == '\0' ||
            g_strv_contains((const char *const *)info->classes + i + 1, info->classes[i]))
            return tl_fail(error, TL_ERROR_MISMATCH, _("each class needs a name of its own"));
    return true;
}

TlModelInfo *tl_model_info_new(TlRecipe *recipe, JsonObject *card, const char *hash, GError **error)
{
    if (!tl_json_check_document(card, CARD_FORMAT, TL_CARD_VERSION, error))
        return NULL;
    GError *cause = NULL;
    g_autoptr(TlModelInfo) info = g_atomic_rc_box_new0(TlModelInfo);
    info->recipe = tl_recipe_ref(recipe);
    info->card = tl_json_copy(card);
    info->hash = g_strdup(hash);
    info->name = g_strdup(tl_json_get_string(card, "name", recipe->name, &cause));
    info->title =
        g_strdup(tl_bundle_translate(tl_json_get_string(card, "title", info->name, &cause)));
    info->classes = tl_json_dup_strings(card, "classes", &cause);
    info->n_classes = info->classes != NULL ? g_strv_length(info->classes) : 0;
    info->temperature = tl_json_get_number(card, "temperature", 1, 1e-3, 1e6, &cause);
    info->synthetic = tl_json_get_boolean(card, "synthetic", false, &cause);
    return tl_check(error, cause, NULL) && check_classes(info, error) ? g_steal_pointer(&info)
                                                                      : NULL;
}

static void info_clear(void *data)
{
    TlModelInfo *info = data;
    g_free(info->name);
    g_free(info->title);
    g_free(info->hash);
    g_strfreev(info->classes);
    tl_recipe_unref(info->recipe);
    json_object_unref(info->card);
}

TlModelInfo *tl_model_info_ref(TlModelInfo *info)
{
    return g_atomic_rc_box_acquire(info);
}

void tl_model_info_unref(TlModelInfo *info)
{
    g_atomic_rc_box_release_full(info, info_clear);
}

JsonObject *tl_model_info_to_json(const TlModelInfo *info)
{
    JsonObject *json = json_object_new();
    tl_json_set_string(json, "hash", info->hash);
    json_object_set_object_member(json, "recipe", tl_recipe_copy_json(info->recipe));
    json_object_set_object_member(json, "card", tl_json_copy(info->card));
    return json;
}

TlModelInfo *tl_model_info_from_json(JsonObject *json, GError **error)
{
    JsonObject *recipe_json = tl_json_get_object(json, "recipe", NULL);
    const char *hash = tl_json_get_string(json, "hash", NULL, NULL);
    if (recipe_json == NULL || hash == NULL)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("a stored model description is damaged"));
    g_autoptr(TlRecipe) recipe = tl_recipe_new(recipe_json, _("stored recipe"), error);
    return recipe != NULL
               ? tl_model_info_new(recipe, tl_json_get_object(json, "card", NULL), hash, error)
               : NULL;
}

bool tl_model_info_find_class(const TlModelInfo *info, const char *name, size_t *index,
                              GError **error)
{
    const bool exact = g_strv_contains((const char *const *)info->classes, name);
    for (size_t i = 0; i < info->n_classes; i++)
        if ((exact ? strcmp : g_ascii_strcasecmp)(info->classes[i], name) == 0) {
            *index = i;
            return true;
        }
    g_autofree char *choices = g_strjoinv(", ", info->classes);
    return tl_fail(error, TL_ERROR_USAGE, _("%s has no class “%s”; its classes are %s"), info->name,
                   name, choices);
}

char *tl_model_info_class_title(const TlModelInfo *info, size_t class_index)
{
    /* Translators: %s is a class, such as ADHD. This must never read as a diagnosis. */
    return g_strdup_printf(_("%s-like pattern"), info->classes[class_index]);
}

void tl_softmax(const float *logits, size_t n_classes, double temperature, double *probabilities)
{
    double largest = logits[0];
    for (size_t k = 1; k < n_classes; k++)
        largest = MAX(largest, logits[k]);
    double sum = 0;
    for (size_t k = 0; k < n_classes; k++) {
        probabilities[k] = exp((logits[k] - largest) / temperature);
        sum += probabilities[k];
    }
    for (size_t k = 0; k < n_classes; k++)
        probabilities[k] /= sum;
}

size_t tl_likeliest(const double *probabilities, size_t n_classes)
{
    size_t best = 0;
    for (size_t k = 1; k < n_classes; k++)
        if (probabilities[k] > probabilities[best])
            best = k;
    return best;
}

size_t tl_vote(const size_t *votes, const double *probabilities, size_t n_classes)
{
    size_t best = tl_likeliest(probabilities, n_classes);
    for (size_t k = 0; k < n_classes; k++)
        if (votes[k] > votes[best])
            best = k;
    return best;
}
