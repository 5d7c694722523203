/* Writes a file so that it appears whole or not at all, readable by its owner alone. */
#pragma once

#include "tl-base.h"

typedef struct TlOutputFile TlOutputFile;

TlOutputFile *tl_output_file_new(const char *path, GError **error);
bool tl_output_file_write(TlOutputFile *file, const void *bytes, size_t size, GError **error);
/* Any thread may write at an offset; it does not move the end that _write() appends to. */
bool tl_output_file_write_at(TlOutputFile *file, int64_t offset, const void *bytes, size_t size,
                             GError **error);
/* Puts the file in place. Freeing without this leaves whatever stood at the path. */
bool tl_output_file_commit(TlOutputFile *file, GError **error);
void tl_output_file_free(TlOutputFile *file);

/* All of the above in one call. */
bool tl_write_file(const char *path, const void *bytes, size_t size, GError **error);

/* Creates a folder, and those above it, for the owner alone. One that exists is left as it is. */
bool tl_make_folder(const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlOutputFile, tl_output_file_free)
