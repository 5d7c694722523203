/* Sidecar names as Windows, renaming and copying leave them. */
#include "tl-sidecar.h"

#include "tl-portal.h"

#include "tl-reader.h"

const char *tl_path_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot != NULL && strchr(dot, '/') == NULL ? dot : "";
}

char *tl_path_stem(const char *path)
{
    char *name = g_path_get_basename(path);
    name[strlen(name) - strlen(tl_path_extension(name))] = '\0';
    return name;
}

/* macOS decomposes accents in file names, and old archives keep them in a code page. */
static char *fold(const char *name)
{
    g_autofree char *text = tl_text_decode(name, strlen(name));
    g_autofree char *folded = g_utf8_casefold(text, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_DEFAULT);
}

char *tl_sidecar_beside(const char *path, const char *name)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *exact = g_build_filename(folder, name, NULL);
    if (g_file_test(exact, G_FILE_TEST_IS_REGULAR))
        return g_steal_pointer(&exact);
    g_autofree char *wanted = fold(name);
    const bool ascii = g_str_is_ascii(name);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *entry; listing != NULL && (entry = g_dir_read_name(listing)) != NULL;) {
        g_autofree char *folded = ascii ? g_ascii_strdown(entry, -1) : fold(entry);
        if (g_str_equal(folded, wanted))
            return g_build_filename(folder, entry, NULL);
    }
    return NULL;
}

char *tl_sidecar_with_extension(const char *path, const char *extension)
{
    g_autofree char *stem = tl_path_stem(path);
    g_autofree char *name = g_strconcat(stem, extension, NULL);
    return tl_sidecar_beside(path, name);
}

char *tl_sidecar_find(TlRecording *recording, const char *header_path, const char *named,
                      const char *renamed, GError **error)
{
    g_autofree char *relative = g_strdelimit(g_strdup(named), "\\", '/');
    g_autofree char *name = g_path_get_basename(relative);
    char *found = NULL;
    if (strchr(relative, '/') != NULL && strstr(relative, "..") == NULL)
        found = tl_sidecar_beside(header_path, relative);
    if (found == NULL)
        found = tl_sidecar_beside(header_path, name);
    if (found != NULL)
        return found;
    if (tl_portal_is_lone(header_path)) {
        tl_portal_fail_for_folder(header_path, error);
        return NULL;
    }
    g_autofree char *other = renamed != NULL
                                 ? tl_sidecar_beside(header_path, renamed)
                                 : tl_sidecar_with_extension(header_path, tl_path_extension(name));
    if (other == NULL || tl_path_is_same_file(other, header_path))
        return tl_fail_null(error, TL_ERROR_IO,
                            _("%s: needs the file “%s”, which is missing from its folder"),
                            header_path, name);
    g_autofree char *other_name = g_path_get_basename(other);
    tl_reader_warn(recording, _("The header names “%s”, which is missing; “%s” was read instead."),
                   name, other_name);
    return g_steal_pointer(&other);
}
