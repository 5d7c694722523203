/* Import settings, their presets and their stored form. */
#include "tl-import-settings.h"

#include "tl-limits.h"

#define SETTINGS_VERSION 1

static const struct {
    const char *name;
    double rate_hz;
    const char *labels;
    const char *unit;
} presets[] = {
    {"adhd-children", 128, "Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T7 T8 P7 P8 Fz Cz Pz", "a.u."},
};

TlImportSettings *tl_import_settings_new(void)
{
    return g_new0(TlImportSettings, 1);
}

TlImportSettings *tl_import_settings_copy(const TlImportSettings *settings)
{
    TlImportSettings *copy = tl_import_settings_new();
    if (settings != NULL)
        *copy = (TlImportSettings){
            .rate_hz = settings->rate_hz,
            .labels = g_strdupv(settings->labels),
            .unit = g_strdup(settings->unit),
            .variable = g_strdup(settings->variable),
            .annotation_files = g_strdupv(settings->annotation_files),
        };
    return copy;
}

void tl_import_settings_free(TlImportSettings *settings)
{
    if (settings == NULL)
        return;
    g_strfreev(settings->labels);
    g_free(settings->unit);
    g_free(settings->variable);
    g_strfreev(settings->annotation_files);
    g_free(settings);
}

TlImportSettings *tl_import_settings_new_preset(const char *name, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
        if (g_ascii_strcasecmp(name, presets[i].name) == 0) {
            TlImportSettings *settings = tl_import_settings_new();
            settings->rate_hz = presets[i].rate_hz;
            settings->labels = g_strsplit(presets[i].labels, " ", -1);
            settings->unit = g_strdup(presets[i].unit);
            return settings;
        }
        g_string_append_printf(known, "%s%s", i > 0 ? ", " : "", presets[i].name);
    }
    return tl_fail_null(error, TL_ERROR_USAGE, _("There is no preset “%s”. Presets: %s"), name,
                        known->str);
}

const char *tl_import_settings_suggest_preset(size_t n_channels)
{
    for (size_t i = 0; i < G_N_ELEMENTS(presets); i++) {
        g_auto(GStrv) labels = g_strsplit(presets[i].labels, " ", -1);
        if (g_strv_length(labels) == n_channels)
            return presets[i].name;
    }
    return NULL;
}

JsonObject *tl_import_settings_to_json(const TlImportSettings *settings)
{
    JsonObject *object = json_object_new();
    json_object_set_int_member(object, "version", SETTINGS_VERSION);
    if (settings->rate_hz > 0)
        tl_json_set_number(object, "rate_hz", settings->rate_hz);
    if (settings->labels != NULL)
        tl_json_set_strings(object, "labels", (const char *const *)settings->labels);
    if (settings->unit != NULL)
        tl_json_set_string(object, "unit", settings->unit);
    if (settings->variable != NULL)
        tl_json_set_string(object, "variable", settings->variable);
    if (settings->annotation_files != NULL)
        tl_json_set_strings(object, "annotation_files",
                            (const char *const *)settings->annotation_files);
    return object;
}

TlImportSettings *tl_import_settings_from_json(JsonObject *object, GError **error)
{
    if (tl_json_get_integer(object, "version", 1, 1, G_MAXINT32, NULL) > SETTINGS_VERSION)
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                            _("These import settings come from a newer version of Tracelight"));
    GError *failure = NULL;
    g_autoptr(TlImportSettings) settings = tl_import_settings_new();
    settings->rate_hz = tl_json_get_number(object, "rate_hz", 0, 0, TL_MAX_RATE_HZ, &failure);
    settings->labels = tl_json_dup_strings(object, "labels", &failure);
    settings->unit = g_strdup(tl_json_get_string(object, "unit", NULL, &failure));
    settings->variable = g_strdup(tl_json_get_string(object, "variable", NULL, &failure));
    settings->annotation_files = tl_json_dup_strings(object, "annotation_files", &failure);
    if (failure == NULL)
        return g_steal_pointer(&settings);
    g_propagate_error(error, failure);
    return NULL;
}
