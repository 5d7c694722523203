/* Finds a schema that fits this program, and a backend that outlives it. */
#include "tl-settings.h"

#include "tl-resources.h"

#define G_SETTINGS_ENABLE_BACKEND
#include <gio/gsettingsbackend.h>
#include <glib/gstdio.h>

#define COMPILED_SCHEMAS "gschemas.compiled"

/* GLib reads schemas only from a folder, and keeps them mapped once the file is gone. */
static GSettingsSchema *unpack_schema(GError **error)
{
    g_autoptr(GBytes) bytes = g_resources_lookup_data(TL_APP_RESOURCES "/" COMPILED_SCHEMAS,
                                                      G_RESOURCE_LOOKUP_FLAGS_NONE, error);
    g_autofree char *folder = bytes != NULL ? g_dir_make_tmp("tracelight-XXXXXX", error) : NULL;
    if (folder == NULL)
        return NULL;
    g_autofree char *path = g_build_filename(folder, COMPILED_SCHEMAS, NULL);
    g_autoptr(GSettingsSchemaSource) source =
        g_file_set_contents_full(path, g_bytes_get_data(bytes, NULL),
                                 (gssize)g_bytes_get_size(bytes), G_FILE_SET_CONTENTS_NONE, 0600,
                                 error)
            ? g_settings_schema_source_new_from_directory(folder, NULL, TRUE, error)
            : NULL;
    g_unlink(path);
    g_rmdir(folder);
    return source != NULL ? g_settings_schema_source_lookup(source, TL_APP_ID, FALSE) : NULL;
}

static bool has_keys_of(GSettingsSchema *schema, GSettingsSchema *other)
{
    g_auto(GStrv) keys = g_settings_schema_list_keys(other);
    for (size_t i = 0; keys[i] != NULL; i++)
        if (!g_settings_schema_has_key(schema, keys[i]))
            return false;
    return true;
}

/* The installed one carries an administrator's defaults, but may be an earlier version's, and
 * GSettings aborts on a key that its schema lacks. */
static GSettingsSchema *find_schema(GError **error)
{
    GSettingsSchemaSource *system = g_settings_schema_source_get_default();
    g_autoptr(GSettingsSchema) installed =
        system != NULL ? g_settings_schema_source_lookup(system, TL_APP_ID, TRUE) : NULL;
    g_autoptr(GSettingsSchema) own = unpack_schema(installed == NULL ? error : NULL);
    return installed != NULL && (own == NULL || has_keys_of(installed, own))
               ? g_steal_pointer(&installed)
               : g_steal_pointer(&own);
}

/* Montages are a user's work, so they never go to a backend that forgets. The file is the one that
 * GSETTINGS_BACKEND=keyfile and Flatpak use. */
static GSettingsBackend *find_backend(void)
{
    g_autoptr(GSettingsBackend) usual = g_settings_backend_get_default();
    if (!g_strv_contains((const char *[]){"GMemorySettingsBackend", "GNullSettingsBackend", NULL},
                         G_OBJECT_TYPE_NAME(usual)))
        return g_steal_pointer(&usual);
    g_autofree char *path =
        g_build_filename(g_get_user_config_dir(), "glib-2.0", "settings", "keyfile", NULL);
    return g_keyfile_settings_backend_new(path, "/", NULL);
}

GSettings *tl_settings_new(GError **error)
{
    g_autoptr(GSettingsSchema) schema = find_schema(error);
    if (schema == NULL)
        return NULL;
    g_autoptr(GSettingsBackend) backend = find_backend();
    return g_settings_new_full(schema, backend, NULL);
}
