/* Positioned reads of users' files, and scratch files for what has to be decoded first. */
#include "tl-file.h"

#include "tl-limits.h"
#include "tl-portal.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#define SCRATCH_BUFFER_BYTES (256 << 10)
#define SCRATCH_MEMORY_BYTES (16 << 20)

static bool fail_to_read(const char *path, GError **error)
{
    const int code = errno;
    return tl_fail(error, TL_ERROR_IO, _("%s: cannot be read: %s"), path, g_strerror(code));
}

TlFile *tl_file_open(const char *path, GError **error)
{
    g_autoptr(TlFile) file = g_new0(TlFile, 1);
    file->path = g_strdup(path);
    /* Opening a pipe would otherwise wait for a writer. */
    file->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (file->fd < 0 || fstat(file->fd, &status) != 0) {
        fail_to_read(path, error);
        return NULL;
    }
    if (S_ISDIR(status.st_mode))
        return tl_fail_null(error, TL_ERROR_IO, _("%s: is a folder, not a file"), path);
    if (!S_ISREG(status.st_mode))
        return tl_fail_null(error, TL_ERROR_IO, _("%s: is a pipe or a device, not a file"), path);
    file->size = status.st_size;
    return g_steal_pointer(&file);
}

void tl_file_free(TlFile *file)
{
    if (file == NULL)
        return;
    if (file->fd >= 0)
        close(file->fd);
    g_clear_pointer(&file->pending, g_byte_array_unref);
    g_free(file->path);
    g_free(file);
}

static bool check_unchanged(const TlFile *file, GError **error)
{
    struct stat status;
    if (fstat(file->fd, &status) != 0)
        return fail_to_read(file->path, error);
    /* Some network file systems count no links at all, hence the second test. */
    struct stat now;
    if (status.st_nlink == 0 && (stat(file->path, &now) != 0 || now.st_ino != status.st_ino))
        return tl_fail(error, TL_ERROR_IO,
                       _("%s: has been deleted or replaced since it was opened"), file->path);
    if (status.st_size < file->size)
        return tl_fail(error, TL_ERROR_IO, _("%s: has become shorter since it was opened"),
                       file->path);
    return true;
}

bool tl_file_read(const TlFile *file, int64_t offset, void *bytes, size_t size, GError **error)
{
    if (offset < 0 || offset > file->size || size > (uint64_t)(file->size - offset))
        return tl_fail(error, TL_ERROR_DAMAGED, _("%s: is truncated: it ends too early"),
                       file->path);
    size_t done = 0;
    while (done < size) {
        const ssize_t got =
            pread(file->fd, (char *)bytes + done, size - done, offset + (int64_t)done);
        if (got < 0 && errno != EINTR)
            return fail_to_read(file->path, error);
        if (got == 0)
            break;
        done += MAX(got, 0);
    }
    if (file->pending == NULL && !check_unchanged(file, error))
        return false;
    return done == size ||
           tl_fail(error, TL_ERROR_IO, _("%s: changed while it was being read"), file->path);
}

bool tl_path_is_same_file(const char *path, const char *other)
{
    struct stat a;
    struct stat b;
    if (stat(path, &a) != 0 || stat(other, &b) != 0)
        return false;
    /* The portal gives a file another inode for each way in which it was granted. */
    return (a.st_dev == b.st_dev && a.st_ino == b.st_ino) ||
           ((tl_portal_holds(path) || tl_portal_holds(other)) &&
            strcmp(basename(path), basename(other)) == 0 && a.st_size == b.st_size &&
            a.st_mtim.tv_sec == b.st_mtim.tv_sec && a.st_mtim.tv_nsec == b.st_mtim.tv_nsec);
}

static bool fail_to_decode(const char *path, GError **error)
{
    const int code = errno;
    return tl_fail(error, TL_ERROR_IO, _("%s: its samples cannot be unpacked into %s: %s"), path,
                   g_get_user_cache_dir(), g_strerror(code));
}

TlFile *tl_scratch_new(const char *origin_path, GError **error)
{
    const int fd = memfd_create("tracelight-samples", MFD_CLOEXEC);
    if (fd < 0) {
        fail_to_decode(origin_path, error);
        return NULL;
    }
    TlFile *scratch = g_new0(TlFile, 1);
    *scratch = (TlFile){.path = g_strdup(origin_path), .fd = fd, .pending = g_byte_array_new()};
    return scratch;
}

static int open_nameless(const char *folder)
{
    g_mkdir_with_parents(folder, 0700);
    g_autofree char *path = g_build_filename(folder, "tracelight-XXXXXX", NULL);
    const int fd = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    if (fd >= 0)
        g_unlink(path);
    return fd;
}

/* The cache folder comes first because the temporary folder is often memory itself. */
static bool move_to_disk(TlFile *scratch, GError **error)
{
    int fd = open_nameless(g_get_user_cache_dir());
    if (fd < 0)
        fd = open_nameless(g_get_tmp_dir());
    if (fd < 0)
        return fail_to_decode(scratch->path, error);
    off_t offset = 0;
    ssize_t sent = 0;
    do {
        sent = sendfile(fd, scratch->fd, &offset, SCRATCH_MEMORY_BYTES);
    } while (sent > 0 || (sent < 0 && errno == EINTR));
    const bool moved = sent == 0 || fail_to_decode(scratch->path, error);
    close(scratch->fd);
    scratch->fd = fd;
    scratch->on_disk = true;
    return moved;
}

static bool write_at(TlFile *scratch, int64_t offset, const uint8_t *bytes, size_t size,
                     GError **error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t put = pwrite(scratch->fd, bytes + done, size - done, offset + (int64_t)done);
        if (put < 0 && errno != EINTR)
            return fail_to_decode(scratch->path, error);
        done += MAX(put, 0);
    }
    return true;
}

bool tl_scratch_flush(TlFile *scratch, GError **error)
{
    GByteArray *pending = scratch->pending;
    if (!scratch->on_disk && scratch->size > SCRATCH_MEMORY_BYTES && !move_to_disk(scratch, error))
        return false;
    if (!write_at(scratch, scratch->size - pending->len, pending->data, pending->len, error))
        return false;
    g_byte_array_set_size(pending, 0);
    return true;
}

bool tl_scratch_expect(const TlFile *scratch, int64_t size, GError **error)
{
    return size <= TL_MAX_DECODED_BYTES - scratch->size ||
           tl_fail(error, TL_ERROR_LIMIT, _("%s: unpacks to more than the limit of %d GiB"),
                   scratch->path, (int)(TL_MAX_DECODED_BYTES >> 30));
}

bool tl_scratch_append(TlFile *scratch, const void *bytes, size_t size, GError **error)
{
    if (!tl_scratch_expect(scratch, (int64_t)size, error))
        return false;
    g_byte_array_append(scratch->pending, bytes, (guint)size);
    scratch->size += (int64_t)size;
    return scratch->pending->len < SCRATCH_BUFFER_BYTES || tl_scratch_flush(scratch, error);
}

bool tl_scratch_patch(TlFile *scratch, int64_t offset, const void *bytes, size_t size,
                      GError **error)
{
    const int64_t written = scratch->size - scratch->pending->len;
    if (offset < written)
        return write_at(scratch, offset, bytes, size, error);
    memcpy(scratch->pending->data + (offset - written), bytes, size);
    return true;
}
