/* Atomic output: a temporary file beside the target, synced and renamed. */
#include "tl-output-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

struct TlOutputFile {
    char *path;
    char *temporary; /* NULL once renamed */
    int fd;
    int64_t end;
};

static bool fail_from_errno(const char *path, GError **error)
{
    const int code = errno;
    return tl_fail(error, TL_ERROR_IO, _("%s: cannot be written: %s"), path, g_strerror(code));
}

TlOutputFile *tl_output_file_new(const char *path, GError **error)
{
    /* Renaming would replace a device or a pipe, and cannot replace a folder. */
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return tl_fail_null(error, TL_ERROR_IO,
                            _("%s: cannot be written: it is a folder or a device"), path);
    g_autofree char *temporary = g_strconcat(path, ".XXXXXX", NULL);
    const int fd = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0600);
    if (fd < 0) {
        fail_from_errno(path, error);
        return NULL;
    }
    TlOutputFile *file = g_new0(TlOutputFile, 1);
    *file = (TlOutputFile){g_strdup(path), g_steal_pointer(&temporary), fd, 0};
    return file;
}

bool tl_output_file_write_at(TlOutputFile *file, int64_t offset, const void *bytes, size_t size,
                             GError **error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written =
            pwrite(file->fd, (const char *)bytes + done, size - done, offset + (int64_t)done);
        if (written < 0 && errno != EINTR)
            return fail_from_errno(file->path, error);
        done += MAX(written, 0);
    }
    return true;
}

bool tl_output_file_write(TlOutputFile *file, const void *bytes, size_t size, GError **error)
{
    if (!tl_output_file_write_at(file, file->end, bytes, size, error))
        return false;
    file->end += (int64_t)size;
    return true;
}

bool tl_output_file_commit(TlOutputFile *file, GError **error)
{
    if (fsync(file->fd) != 0 || g_rename(file->temporary, file->path) != 0)
        return fail_from_errno(file->path, error);
    g_clear_pointer(&file->temporary, g_free);
    return true;
}

void tl_output_file_free(TlOutputFile *file)
{
    if (file == NULL)
        return;
    close(file->fd);
    if (file->temporary != NULL)
        g_unlink(file->temporary);
    g_free(file->temporary);
    g_free(file->path);
    g_free(file);
}

bool tl_write_file(const char *path, const void *bytes, size_t size, GError **error)
{
    g_autoptr(TlOutputFile) file = tl_output_file_new(path, error);
    return file != NULL && tl_output_file_write(file, bytes, size, error) &&
           tl_output_file_commit(file, error);
}

bool tl_make_folder(const char *path, GError **error)
{
    return g_mkdir_with_parents(path, 0700) == 0 || fail_from_errno(path, error);
}
