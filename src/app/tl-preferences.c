/* Keeps the preferences in GSettings, and takes over those of preferences.json once. */
#include "tl-preferences.h"

#include "tl-input-file.h"
#include "tl-settings.h"

#include <float.h>

#define VERSION 2
#define FILE_FORMAT "tracelight-preferences"
#define FILE_VERSION 1
#define MAX_FILE_BYTES (64 << 20)

struct _TlPreferences {
    GObject parent_instance;
    GSettings *settings; /* NULL if they cannot be used */
    GError *problem;
};

G_DEFINE_FINAL_TYPE(TlPreferences, tl_preferences, G_TYPE_OBJECT)

static guint changed_signal;

static void tl_preferences_finalize(GObject *object)
{
    g_clear_object(&TL_PREFERENCES(object)->settings);
    g_clear_error(&TL_PREFERENCES(object)->problem);
    G_OBJECT_CLASS(tl_preferences_parent_class)->finalize(object);
}

static void tl_preferences_class_init(TlPreferencesClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = tl_preferences_finalize;
    changed_signal = g_signal_new("changed", TL_TYPE_PREFERENCES, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static void tl_preferences_init(TlPreferences *self)
{
}

static GVariant *get(TlPreferences *self, const char *key)
{
    return self->settings != NULL ? g_settings_get_value(self->settings, key) : NULL;
}

static GVariant *look_up(TlPreferences *self, const char *key, const char *name)
{
    g_autoptr(GVariant) table = get(self, key);
    return table != NULL ? g_variant_lookup_value(table, name, NULL) : NULL;
}

static bool check_usable(TlPreferences *self, GError **error)
{
    return self->settings != NULL || tl_check(error, g_error_copy(self->problem), NULL);
}

/* Takes over a floating `value`. */
static bool put(TlPreferences *self, const char *key, GVariant *value, GError **error)
{
    g_autoptr(GVariant) held = g_variant_ref_sink(value);
    if (!check_usable(self, error))
        return false;
    return (g_settings_is_writable(self->settings, key) &&
            (g_settings_get_int(self->settings, "version") == VERSION ||
             g_settings_set_int(self->settings, "version", VERSION)) &&
            g_settings_set_value(self->settings, key, held)) ||
           tl_fail(error, TL_ERROR_IO, _("The setting “%s” is locked or cannot be written."), key);
}

/* Rewrites a dictionary without the entry `removed`, and with `added`; either may be NULL. */
static bool put_entry(TlPreferences *self, const char *key, const char *removed, GVariant *added,
                      GError **error)
{
    g_autoptr(GVariant) held = added != NULL ? g_variant_ref_sink(added) : NULL;
    if (!check_usable(self, error))
        return false;
    g_autoptr(GVariant) table = get(self, key);
    GVariantBuilder builder;
    g_variant_builder_init(&builder, g_variant_get_type(table));
    for (size_t i = 0; i < g_variant_n_children(table); i++) {
        g_autoptr(GVariant) entry = g_variant_get_child_value(table, i);
        g_autoptr(GVariant) name = g_variant_get_child_value(entry, 0);
        if (g_strcmp0(g_variant_get_string(name, NULL), removed) != 0)
            g_variant_builder_add_value(&builder, entry);
    }
    if (held != NULL)
        g_variant_builder_add_value(&builder, held);
    return put(self, key, g_variant_builder_end(&builder), error);
}

/* Another program may have written anything, so this is as strict as the reader of JSON. */
static TlSavedMontage *read_montage(const char *name, GVariant *traces)
{
    const size_t count = traces != NULL ? g_variant_n_children(traces) : 0;
    if (*name == '\0' || count == 0 || count > TL_MAX_SAVED_TRACES)
        return NULL;
    g_autoptr(TlSavedMontage) saved = tl_saved_montage_new(name);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *channel = NULL;
        g_autofree char *reference = NULL;
        g_variant_get_child(traces, i, "(ss)", &channel, &reference);
        if (*channel == '\0')
            return NULL;
        tl_saved_montage_add(saved, channel, reference);
    }
    return g_steal_pointer(&saved);
}

static GVariant *montage_entry(const TlSavedMontage *saved)
{
    GVariantBuilder traces;
    g_variant_builder_init(&traces, G_VARIANT_TYPE("a(ss)"));
    for (guint i = 0; i < saved->channels->len; i++)
        g_variant_builder_add(&traces, "(ss)", saved->channels->pdata[i],
                              saved->references->pdata[i]);
    return g_variant_new("{sa(ss)}", saved->name, &traces);
}

static double read_page_s(JsonObject *display)
{
    return tl_json_get_number(display, "page_s", 0, 0, FLT_MAX, NULL);
}

/* What GSettings holds already is newer, and stays. */
static bool import_members(TlPreferences *self, JsonObject *json, GError **error)
{
    JsonObject *montages = tl_json_get_object(json, "montages", NULL);
    g_autoptr(GList) names = montages != NULL ? json_object_get_members(montages) : NULL;
    for (const GList *name = names; name != NULL; name = name->next) {
        g_autoptr(TlSavedMontage) saved =
            tl_saved_montage_read(tl_json_get_object(montages, name->data, NULL));
        g_autoptr(GVariant) newer = saved != NULL ? look_up(self, "montages", saved->name) : NULL;
        if (saved != NULL && newer == NULL &&
            !tl_preferences_replace_montage(self, NULL, saved, error))
            return false;
    }
    JsonObject *scales = tl_json_get_object(json, "px_per_mm", NULL);
    g_autoptr(GList) screens = scales != NULL ? json_object_get_members(scales) : NULL;
    for (const GList *screen = screens; screen != NULL; screen = screen->next) {
        const double px_per_mm =
            tl_json_get_number(scales, screen->data, 0, TL_MIN_PX_PER_MM, TL_MAX_PX_PER_MM, NULL);
        if (px_per_mm > 0 && tl_preferences_get_px_per_mm(self, screen->data) == 0 &&
            !tl_preferences_set_px_per_mm(self, screen->data, px_per_mm, error))
            return false;
    }
    JsonObject *stored = tl_json_get_object(json, "display", NULL);
    g_autoptr(GVariant) newer = g_settings_get_user_value(self->settings, "display");
    TlDisplay display = tl_display_usual();
    tl_display_read(&display, stored);
    return stored == NULL || newer != NULL ||
           tl_preferences_set_display(self, &display, read_page_s(stored), error);
}

/* The file stays as it is, for the release that wrote it. The mark is set last, so that an import
 * that was cut short is done again. */
static bool import_json(TlPreferences *self, GError **error)
{
    g_autofree char *path =
        g_build_filename(g_get_user_config_dir(), "tracelight", "preferences.json", NULL);
    if (g_settings_get_boolean(self->settings, "json-imported") ||
        !g_file_test(path, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(GBytes) bytes = tl_read_file(path, MAX_FILE_BYTES, error);
    g_autoptr(JsonObject) json = bytes != NULL
                                     ? tl_json_parse(g_bytes_get_data(bytes, NULL),
                                                     (gssize)g_bytes_get_size(bytes), path, error)
                                     : NULL;
    GError *cause = NULL;
    if (json != NULL)
        tl_json_check_document(json, FILE_FORMAT, FILE_VERSION, &cause);
    return json != NULL && tl_check(error, cause, path) && import_members(self, json, error) &&
           put(self, "json-imported", g_variant_new_boolean(TRUE), error);
}

static void emit_changed(TlPreferences *self)
{
    g_signal_emit(self, changed_signal, 0);
}

TlPreferences *tl_preferences_new(void)
{
    TlPreferences *self = g_object_new(TL_TYPE_PREFERENCES, NULL);
    self->settings = tl_settings_new(&self->problem);
    if (self->settings == NULL)
        return self;
    g_signal_connect_object(self->settings, "changed", G_CALLBACK(emit_changed), self,
                            G_CONNECT_SWAPPED);
    if (g_settings_get_int(self->settings, "version") > VERSION) {
        tl_set_error(&self->problem, TL_ERROR_UNSUPPORTED,
                     _("The preferences come from a newer version of Tracelight. They are neither "
                       "used nor changed."));
        g_clear_object(&self->settings);
    } else {
        import_json(self, &self->problem);
    }
    return self;
}

const char *tl_preferences_get_problem(TlPreferences *self)
{
    return self->problem != NULL ? self->problem->message : NULL;
}

GAction *tl_preferences_new_style_action(TlPreferences *self)
{
    return self->settings != NULL
               ? g_settings_create_action(self->settings, "style")
               : G_ACTION(g_simple_action_new_stateful("style", G_VARIANT_TYPE_STRING,
                                                       g_variant_new_string("system")));
}

TlSavedMontage *tl_preferences_find_montage(TlPreferences *self, const char *name)
{
    g_autoptr(GVariant) traces = look_up(self, "montages", name);
    return read_montage(name, traces);
}

static int compare_names(const void *a, const void *b)
{
    return g_utf8_collate((*(TlSavedMontage *const *)a)->name, (*(TlSavedMontage *const *)b)->name);
}

GPtrArray *tl_preferences_list_montages(TlPreferences *self)
{
    GPtrArray *montages = g_ptr_array_new_with_free_func((GDestroyNotify)tl_saved_montage_free);
    g_autoptr(GVariant) all = get(self, "montages");
    for (size_t i = 0; all != NULL && i < g_variant_n_children(all); i++) {
        g_autofree char *name = NULL;
        g_autoptr(GVariant) traces = NULL;
        g_variant_get_child(all, i, "{s@a(ss)}", &name, &traces);
        TlSavedMontage *saved = read_montage(name, traces);
        if (saved != NULL)
            g_ptr_array_add(montages, saved);
    }
    g_ptr_array_sort(montages, compare_names);
    return montages;
}

double tl_preferences_get_px_per_mm(TlPreferences *self, const char *screen)
{
    g_autoptr(GVariant) stored = look_up(self, "px-per-mm", screen);
    const double px_per_mm = stored != NULL ? g_variant_get_double(stored) : 0;
    return px_per_mm >= TL_MIN_PX_PER_MM && px_per_mm <= TL_MAX_PX_PER_MM ? px_per_mm : 0;
}

TlDisplay tl_preferences_get_display(TlPreferences *self, double *page_s)
{
    g_autoptr(GVariant) stored = get(self, "display");
    g_autoptr(JsonNode) node = stored != NULL ? json_gvariant_serialize(stored) : NULL;
    JsonObject *json = node != NULL ? json_node_get_object(node) : NULL;
    TlDisplay display = tl_display_usual();
    tl_display_read(&display, json);
    *page_s = display.mm_per_s > 0 ? 0 : read_page_s(json);
    return display;
}

bool tl_preferences_replace_montage(TlPreferences *self, const char *removed,
                                    const TlSavedMontage *added, GError **error)
{
    g_autoptr(GVariant) namesake = added != NULL && g_strcmp0(removed, added->name) != 0
                                       ? look_up(self, "montages", added->name)
                                       : NULL;
    if (namesake != NULL)
        return tl_fail(error, TL_ERROR_USAGE, _("There is already a montage named “%s”."),
                       added->name);
    return put_entry(self, "montages", removed, added != NULL ? montage_entry(added) : NULL, error);
}

bool tl_preferences_set_px_per_mm(TlPreferences *self, const char *screen, double px_per_mm,
                                  GError **error)
{
    return put_entry(self, "px-per-mm", screen, g_variant_new("{sd}", screen, px_per_mm), error);
}

/* A session stores its display as JSON, and this is the same in GVariant's notation. */
bool tl_preferences_set_display(TlPreferences *self, const TlDisplay *display, double page_s,
                                GError **error)
{
    g_autoptr(JsonObject) json = json_object_new();
    tl_display_write(display, json);
    tl_json_set_number(json, "page_s", page_s);
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), json);
    GVariant *value = json_gvariant_deserialize(node, NULL, error);
    return value != NULL && put(self, "display", value, error);
}
