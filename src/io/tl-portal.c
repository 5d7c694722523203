/* The portal's paths are MOUNT/ID/NAME, where NAME is the file or the folder that was chosen. */
#include "tl-portal.h"

/* What follows the mount point, or NULL. */
static const char *below_mount(const char *path)
{
    g_autofree char *own = g_build_filename(g_get_user_runtime_dir(), "doc", "/", NULL);
    const char *const mounts[] = {own, "/run/flatpak/doc/"};
    for (size_t i = 0; i < G_N_ELEMENTS(mounts); i++)
        if (g_str_has_prefix(path, mounts[i]))
            return path + strlen(mounts[i]);
    return NULL;
}

bool tl_portal_holds(const char *path)
{
    return below_mount(path) != NULL;
}

bool tl_portal_is_lone(const char *path)
{
    const char *rest = below_mount(path);
    const char *slash = rest != NULL ? strchr(rest, '/') : NULL;
    return slash != NULL && strchr(slash + 1, '/') == NULL &&
           !g_file_test(path, G_FILE_TEST_IS_DIR);
}

bool tl_portal_fail_for_folder(const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_basename(path);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED,
                _("%s: needs other files from its folder, but the sandbox was given this file "
                  "alone. Allow access to the folder."),
                name);
    return false;
}

bool tl_portal_wants_folder(const GError *error)
{
    return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED);
}
