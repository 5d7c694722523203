/* Files read by position, never mapped, so that one that shrinks gives an error and no signal. */
#pragma once

#include "tl-base.h"

typedef struct {
    char *path; /* for a scratch file, that of the file it was decoded from */
    int64_t size;
    int fd;
    GByteArray *pending; /* what a scratch file has yet to write; NULL for any other */
    bool on_disk;
} TlFile;

TlFile *tl_file_open(const char *path, GError **error);
void tl_file_free(TlFile *file);
/* Reads exactly `size` bytes. Any thread may call it. */
bool tl_file_read(const TlFile *file, int64_t offset, void *bytes, size_t size, GError **error);
/* Whether `path` leads to the same file as `other`, through whatever links. */
bool tl_path_is_same_file(const char *path, const char *other);

/* A nameless file for decoded samples: in memory while small, then in the user's cache folder. */
TlFile *tl_scratch_new(const char *origin_path, GError **error);
/* Refuses, before any is written, more bytes than the limit leaves room for. */
bool tl_scratch_expect(const TlFile *scratch, int64_t size, GError **error);
bool tl_scratch_append(TlFile *scratch, const void *bytes, size_t size, GError **error);
/* Replaces bytes that one call appended. */
bool tl_scratch_patch(TlFile *scratch, int64_t offset, const void *bytes, size_t size,
                      GError **error);
/* Call before reading. */
bool tl_scratch_flush(TlFile *scratch, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlFile, tl_file_free)
