/* The settings of epochs as a value, in words and in JSON. */
#include "tl-epoch-settings.h"

#define FORMAT "tracelight-epochs"
#define VERSION 1
#define REACH TL_MAX_EPOCH_REACH_S
#define LEAST_HIGH_PASS_HZ 0.01

static const struct {
    const char *key;
    size_t offset;
    double min, max;
} numbers[] = {
    {"from_s", offsetof(TlEpochSettings, from_s), -REACH, REACH},
    {"to_s", offsetof(TlEpochSettings, to_s), -REACH, REACH},
    {"baseline_from_s", offsetof(TlEpochSettings, baseline_from_s), -REACH, REACH},
    {"baseline_to_s", offsetof(TlEpochSettings, baseline_to_s), -REACH, REACH},
    {"high_pass_hz", offsetof(TlEpochSettings, high_pass_hz), 0, TL_MAX_EPOCH_HZ},
    {"low_pass_hz", offsetof(TlEpochSettings, low_pass_hz), 0, TL_MAX_EPOCH_HZ},
    {"reject_above", offsetof(TlEpochSettings, reject_above), 0, 1e12},
    {"lowest_hz", offsetof(TlEpochSettings, lowest_hz), TL_LEAST_ERSP_HZ, TL_MAX_EPOCH_HZ},
    {"highest_hz", offsetof(TlEpochSettings, highest_hz), TL_LEAST_ERSP_HZ, TL_MAX_EPOCH_HZ},
};

TlEpochSettings *tl_epoch_settings_new(void)
{
    TlEpochSettings *settings = g_new(TlEpochSettings, 1);
    *settings = (TlEpochSettings){.names = g_new0(char *, 1),
                                  .from_s = -0.2,
                                  .to_s = 0.8,
                                  .baseline = true,
                                  .baseline_from_s = -0.2,
                                  .lowest_hz = 3,
                                  .highest_hz = 20};
    return settings;
}

TlEpochSettings *tl_epoch_settings_copy(const TlEpochSettings *settings)
{
    TlEpochSettings *copy = g_memdup2(settings, sizeof *settings);
    copy->names = g_strdupv(settings->names);
    return copy;
}

void tl_epoch_settings_free(TlEpochSettings *settings)
{
    if (settings != NULL)
        g_strfreev(settings->names);
    g_free(settings);
}

bool tl_epoch_settings_check(const TlEpochSettings *settings, GError **error)
{
    if (settings->to_s <= settings->from_s)
        return tl_fail(error, TL_ERROR_USAGE, _("An epoch must end after it begins."));
    if (settings->baseline &&
        (settings->baseline_from_s < settings->from_s || settings->baseline_to_s > settings->to_s ||
         settings->baseline_to_s < settings->baseline_from_s))
        return tl_fail(error, TL_ERROR_USAGE, _("The baseline must lie within the epoch."));
    if (settings->high_pass_hz > 0 && settings->high_pass_hz < LEAST_HIGH_PASS_HZ)
        return tl_fail(error, TL_ERROR_USAGE, _("The high-pass must be at least %g Hz."),
                       LEAST_HIGH_PASS_HZ);
    if (settings->low_pass_hz > 0 && settings->low_pass_hz <= MAX(settings->high_pass_hz, 0.1))
        return tl_fail(error, TL_ERROR_USAGE,
                       _("The low-pass must lie above the high-pass, and above 0.1 Hz."));
    if (settings->highest_hz <= settings->lowest_hz)
        return tl_fail(error, TL_ERROR_USAGE,
                       _("The highest frequency must lie above the lowest."));
    return true;
}

static void add_phrase(GString *text, const char *format, ...) G_GNUC_PRINTF(2, 3);

static void add_phrase(GString *text, const char *format, ...)
{
    g_string_append(text, text->len > 0 ? " · " : "");
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
}

static char *word_window(double from_s, double to_s)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, _("%g to %g ms"), 1000 * from_s + 0.0, 1000 * to_s + 0.0);
    g_string_replace(text, "-", "−", 0);
    return g_string_free(text, FALSE);
}

char *tl_epoch_settings_describe(const TlEpochSettings *settings)
{
    g_autofree char *window = word_window(settings->from_s, settings->to_s);
    g_autofree char *baseline = word_window(settings->baseline_from_s, settings->baseline_to_s);
    GString *text = g_string_new(window);
    if (settings->baseline)
        add_phrase(text, _("baseline %s"), baseline);
    else
        add_phrase(text, _("no baseline"));
    if (settings->high_pass_hz > 0)
        add_phrase(text, _("above %g Hz"), settings->high_pass_hz);
    if (settings->low_pass_hz > 0)
        add_phrase(text, _("below %g Hz"), settings->low_pass_hz);
    if (settings->high_pass_hz == 0 && settings->low_pass_hz == 0)
        add_phrase(text, _("unfiltered"));
    add_phrase(text, "%s",
               settings->average_reference ? _("average reference") : _("reference as recorded"));
    if (settings->reject_above > 0)
        add_phrase(text, _("at most %g peak to peak"), settings->reject_above);
    return g_string_free(text, FALSE);
}

JsonObject *tl_epoch_settings_to_json(const TlEpochSettings *settings)
{
    JsonObject *json = tl_json_new_document(FORMAT, VERSION);
    tl_json_set_strings(json, "events", (const char *const *)settings->names);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        tl_json_set_number(json, numbers[i].key,
                           G_STRUCT_MEMBER(double, settings, numbers[i].offset));
    json_object_set_boolean_member(json, "baseline", settings->baseline);
    json_object_set_boolean_member(json, "average_reference", settings->average_reference);
    return json;
}

char *tl_epoch_settings_to_text(const TlEpochSettings *settings)
{
    g_autoptr(JsonObject) json = tl_epoch_settings_to_json(settings);
    return tl_json_to_string(json, false);
}

TlEpochSettings *tl_epoch_settings_parse(const char *text, GError **error)
{
    const char *name = _("The stored settings of epochs");
    g_autoptr(JsonObject) json = tl_json_parse(text, -1, name, error);
    if (json == NULL)
        return NULL;
    GError *cause = NULL;
    tl_json_check_document(json, FORMAT, VERSION, &cause);
    g_autoptr(TlEpochSettings) settings = tl_epoch_settings_new();
    GStrv names = tl_json_dup_strings(json, "events", &cause);
    if (names != NULL) {
        g_strfreev(settings->names);
        settings->names = names;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        double *value = G_STRUCT_MEMBER_P(settings, numbers[i].offset);
        *value = tl_json_get_number(json, numbers[i].key, *value, numbers[i].min, numbers[i].max,
                                    &cause);
    }
    settings->baseline = tl_json_get_boolean(json, "baseline", true, &cause);
    settings->average_reference = tl_json_get_boolean(json, "average_reference", false, &cause);
    return tl_check(error, cause, name) ? g_steal_pointer(&settings) : NULL;
}
