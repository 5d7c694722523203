/* Stores and applies a model's fitted statistics. */
#include "tl-fitted.h"

#include "tl-familiarity.h"

#define FORMAT "tracelight-fitted"
#define VERSION 1

TlFitted *tl_fitted_new(void)
{
    return g_new0(TlFitted, 1);
}

void tl_fitted_free(TlFitted *fitted)
{
    if (fitted == NULL)
        return;
    g_free(fitted->mean);
    g_free(fitted->deviation);
    g_clear_pointer(&fitted->familiarity, json_object_unref);
    g_strfreev(fitted->trained_on);
    g_free(fitted);
}

JsonObject *tl_fitted_to_json(const TlFitted *fitted, const TlRecipe *recipe)
{
    JsonObject *json = tl_json_new_document(FORMAT, VERSION);
    if (fitted->mean != NULL) {
        tl_json_set_numbers(json, "mean", fitted->mean, tl_recipe_input_size(recipe));
        tl_json_set_numbers(json, "deviation", fitted->deviation, tl_recipe_input_size(recipe));
    }
    if (fitted->familiarity != NULL)
        json_object_set_object_member(json, "familiarity", tl_json_copy(fitted->familiarity));
    tl_json_set_strings(json, "trained_on", (const char *const *)fitted->trained_on);
    return json;
}

TlFitted *tl_fitted_from_json(JsonObject *json, const TlRecipe *recipe, GError **error)
{
    if (json != NULL && !tl_json_check_document(json, FORMAT, VERSION, error))
        return NULL;
    g_autoptr(TlFitted) fitted = tl_fitted_new();
    size_t n_means = 0;
    size_t n_deviations = 0;
    fitted->mean = tl_json_dup_numbers(json, "mean", &n_means, NULL);
    fitted->deviation = tl_json_dup_numbers(json, "deviation", &n_deviations, NULL);
    fitted->trained_on = tl_json_dup_strings(json, "trained_on", NULL);
    JsonObject *familiarity = tl_json_get_object(json, "familiarity", NULL);
    fitted->familiarity = familiarity != NULL ? json_object_ref(familiarity) : NULL;

    const size_t wanted = recipe->standardise ? tl_recipe_input_size(recipe) : 0;
    if (n_means != wanted || n_deviations != wanted ||
        (familiarity != NULL && !tl_familiarity_is_sound(familiarity, recipe)))
        return tl_fail_null(error, TL_ERROR_MISMATCH,
                            _("the statistics from training are missing or do not fit the recipe"));
    return g_steal_pointer(&fitted);
}

const float *tl_fitted_standardise(const TlFitted *fitted, const float *picture, size_t size,
                                   float *out)
{
    if (fitted->mean == NULL)
        return picture;
    for (size_t i = 0; i < size; i++)
        out[i] = fitted->deviation[i] > 0
                     ? (float)((picture[i] - fitted->mean[i]) / fitted->deviation[i])
                     : 0;
    return out;
}

static char *length_prefix(const TlRecording *recording)
{
    return g_strdup_printf("%" G_GINT64_FORMAT ":",
                           recording->n_channels > 0 ? recording->channels[0].n_samples : 0);
}

char *tl_fitted_mark(const TlRecording *recording, GCancellable *cancellable, GError **error)
{
    g_autofree char *prefix = length_prefix(recording);
    g_autofree char *digest = tl_recording_fingerprint(recording, cancellable, error);
    return digest != NULL ? g_strdup_printf("%s%.16s", prefix, digest) : NULL;
}

bool tl_fitted_was_trained_on(const TlFitted *fitted, const TlRecording *recording,
                              GCancellable *cancellable)
{
    g_autofree char *prefix = length_prefix(recording);
    for (size_t i = 0; fitted->trained_on != NULL && fitted->trained_on[i] != NULL; i++)
        /* The digest reads the whole file, so it waits for a length that matches. */
        if (g_str_has_prefix(fitted->trained_on[i], prefix)) {
            g_autofree char *mark = tl_fitted_mark(recording, cancellable, NULL);
            return mark != NULL && g_strv_contains((const char *const *)fitted->trained_on, mark);
        }
    return false;
}
