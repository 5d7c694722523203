/* Keeps the preferences as one small JSON document, changing only the member concerned. */
#include "tl-preferences.h"

#include "tl-output-file.h"

#include <float.h>

#define FORMAT "tracelight-preferences"
#define VERSION 1

struct _TlPreferences {
    GObject parent_instance;
    char *path;
    JsonObject *json;
    GError *problem;
};

G_DEFINE_FINAL_TYPE(TlPreferences, tl_preferences, G_TYPE_OBJECT)

static guint changed_signal;

static void tl_preferences_finalize(GObject *object)
{
    TlPreferences *self = TL_PREFERENCES(object);
    g_free(self->path);
    json_object_unref(self->json);
    g_clear_error(&self->problem);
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
    self->path = g_build_filename(g_get_user_config_dir(), "tracelight", "preferences.json", NULL);
    self->json = tl_json_new_document(FORMAT, VERSION);
}

static bool load(TlPreferences *self, GError **error)
{
    g_autofree char *text = NULL;
    gsize size;
    if (!g_file_test(self->path, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(JsonObject) json = g_file_get_contents(self->path, &text, &size, error)
                                     ? tl_json_parse(text, (gssize)size, self->path, error)
                                     : NULL;
    GError *cause = NULL;
    if (json != NULL)
        tl_json_check_document(json, FORMAT, VERSION, &cause);
    if (json == NULL || !tl_check(error, cause, self->path))
        return false;
    json_object_unref(self->json);
    self->json = g_steal_pointer(&json);
    return true;
}

/* A member of the file as it is now, to be changed and saved; NULL if the file is unusable. */
static JsonObject *open_member(TlPreferences *self, const char *name, GError **error)
{
    if (!load(self, error))
        return NULL;
    JsonObject *member = tl_json_get_object(self->json, name, NULL);
    return member != NULL ? member : tl_json_add_object(self->json, name);
}

static bool save(TlPreferences *self, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(self->path);
    g_autofree char *text = tl_json_to_string(self->json, true);
    const bool saved =
        tl_make_folder(folder, error) && tl_write_file(self->path, text, strlen(text), error);
    g_signal_emit(self, changed_signal, 0);
    return saved;
}

TlPreferences *tl_preferences_new(void)
{
    TlPreferences *self = g_object_new(TL_TYPE_PREFERENCES, NULL);
    load(self, &self->problem);
    return self;
}

const char *tl_preferences_get_problem(TlPreferences *self)
{
    return self->problem != NULL ? self->problem->message : NULL;
}

TlSavedMontage *tl_preferences_find_montage(TlPreferences *self, const char *name)
{
    return tl_saved_montage_read(
        tl_json_get_object(tl_json_get_object(self->json, "montages", NULL), name, NULL));
}

GPtrArray *tl_preferences_list_montages(TlPreferences *self)
{
    GPtrArray *montages = g_ptr_array_new_with_free_func((GDestroyNotify)tl_saved_montage_free);
    JsonObject *all = tl_json_get_object(self->json, "montages", NULL);
    g_autoptr(GList) names =
        all != NULL ? g_list_sort(json_object_get_members(all), (GCompareFunc)g_utf8_collate)
                    : NULL;
    for (const GList *name = names; name != NULL; name = name->next) {
        TlSavedMontage *saved = tl_preferences_find_montage(self, name->data);
        if (saved != NULL)
            g_ptr_array_add(montages, saved);
    }
    return montages;
}

double tl_preferences_get_px_per_mm(TlPreferences *self, const char *screen)
{
    return tl_json_get_number(tl_json_get_object(self->json, "px_per_mm", NULL), screen, 0,
                              TL_MIN_PX_PER_MM, TL_MAX_PX_PER_MM, NULL);
}

TlDisplay tl_preferences_get_display(TlPreferences *self, double *page_s)
{
    JsonObject *stored = tl_json_get_object(self->json, "display", NULL);
    TlDisplay display = tl_display_usual();
    tl_display_read(&display, stored);
    *page_s = display.mm_per_s > 0 ? 0 : tl_json_get_number(stored, "page_s", 0, 0, FLT_MAX, NULL);
    return display;
}

bool tl_preferences_replace_montage(TlPreferences *self, const char *removed,
                                    const TlSavedMontage *added, GError **error)
{
    JsonObject *montages = open_member(self, "montages", error);
    if (montages == NULL)
        return false;
    if (added != NULL && g_strcmp0(removed, added->name) != 0 &&
        json_object_has_member(montages, added->name))
        return tl_fail(error, TL_ERROR_USAGE, _("There is already a montage named “%s”."),
                       added->name);
    if (removed != NULL && json_object_has_member(montages, removed))
        json_object_remove_member(montages, removed);
    if (added != NULL)
        tl_saved_montage_write(added, tl_json_add_object(montages, added->name));
    return save(self, error);
}

bool tl_preferences_set_px_per_mm(TlPreferences *self, const char *screen, double px_per_mm,
                                  GError **error)
{
    JsonObject *screens = open_member(self, "px_per_mm", error);
    if (screens != NULL)
        tl_json_set_number(screens, screen, px_per_mm);
    return screens != NULL && save(self, error);
}

bool tl_preferences_set_display(TlPreferences *self, const TlDisplay *display, double page_s,
                                GError **error)
{
    JsonObject *stored = open_member(self, "display", error);
    if (stored == NULL)
        return false;
    tl_display_write(display, stored);
    tl_json_set_number(stored, "page_s", page_s);
    return save(self, error);
}
