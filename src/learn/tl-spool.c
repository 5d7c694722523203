/* An unlinked file in the cache folder; /tmp is often memory. */
#include "tl-spool.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdatomic.h>
#include <sys/statvfs.h>
#include <unistd.h>

struct TlSpool {
    int fd;
    char *folder;
    size_t row_bytes;
    atomic_size_t n_rows;
};

static bool fail_from_errno(const char *folder, GError **error)
{
    const int code = errno;
    return tl_fail(error, TL_ERROR_IO, _("%s: cannot keep the cohort's segments there: %s"), folder,
                   g_strerror(code));
}

TlSpool *tl_spool_new(size_t row_size, GError **error)
{
    const char *const folders[] = {g_get_user_cache_dir(), g_get_tmp_dir()};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *path = g_build_filename(folders[i], "tracelight-spool-XXXXXX", NULL);
        g_mkdir_with_parents(folders[i], 0700);
        const int fd = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
        if (fd < 0)
            continue;
        g_unlink(path);
        TlSpool *spool = g_new0(TlSpool, 1);
        spool->fd = fd;
        spool->folder = g_strdup(folders[i]);
        spool->row_bytes = row_size * sizeof(float);
        return spool;
    }
    fail_from_errno(folders[1], error);
    return NULL;
}

void tl_spool_free(TlSpool *spool)
{
    if (spool == NULL)
        return;
    close(spool->fd);
    g_free(spool->folder);
    g_free(spool);
}

uint64_t tl_spool_room_bytes(const TlSpool *spool)
{
    struct statvfs status;
    return fstatvfs(spool->fd, &status) == 0 ? (uint64_t)status.f_bavail * status.f_frsize : 0;
}

size_t tl_spool_reserve(TlSpool *spool, size_t count)
{
    return atomic_fetch_add(&spool->n_rows, count);
}

static bool transfer(const TlSpool *spool, size_t row, const char *from, char *to, GError **error)
{
    for (size_t done = 0; done < spool->row_bytes;) {
        const off_t offset = (off_t)(row * spool->row_bytes + done);
        const size_t left = spool->row_bytes - done;
        errno = EIO;
        const ssize_t moved = from != NULL ? pwrite(spool->fd, from + done, left, offset)
                                           : pread(spool->fd, to + done, left, offset);
        if (moved <= 0 && errno != EINTR)
            return fail_from_errno(spool->folder, error);
        done += MAX(moved, 0);
    }
    return true;
}

bool tl_spool_write(TlSpool *spool, size_t row, const float *values, GError **error)
{
    return transfer(spool, row, (const char *)values, NULL, error);
}

bool tl_spool_read(const TlSpool *spool, size_t row, float *values, GError **error)
{
    return transfer(spool, row, NULL, (char *)values, error);
}
