/* Bounded reading of whole files. */
#include "tl-input-file.h"

#include <errno.h>
#include <glib/gstdio.h>

GBytes *tl_read_file(const char *path, size_t max_size, GError **error)
{
    GStatBuf status;
    if (g_stat(path, &status) != 0)
        return tl_fail_null(error, TL_ERROR_IO, _("%s: cannot be read: %s"), path,
                            g_strerror(errno));
    if (!S_ISREG(status.st_mode))
        return tl_fail_null(error, TL_ERROR_IO, _("%s: cannot be read: it is a folder or a device"),
                            path);
    if ((uint64_t)status.st_size > max_size) {
        g_autofree char *limit = g_format_size(max_size);
        return tl_fail_null(error, TL_ERROR_LIMIT, _("%s: larger than the limit of %s"), path,
                            limit);
    }
    char *bytes = NULL;
    size_t size = 0;
    return g_file_get_contents(path, &bytes, &size, error) ? g_bytes_new_take(bytes, size) : NULL;
}
