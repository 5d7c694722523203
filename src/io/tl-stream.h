/* Reads a stretch of a file from front to back, inflating it if it is a zlib stream. */
#pragma once

#include "tl-file.h"

typedef struct TlStream TlStream;

TlStream *tl_stream_new(const TlFile *file, int64_t offset, int64_t size, bool compressed);
void tl_stream_free(TlStream *stream);

/* Reads exactly `size` bytes. */
bool tl_stream_read(TlStream *stream, void *bytes, size_t size, GError **error);
/* Appends `size` bytes to a scratch file, or drops them if that is NULL. */
bool tl_stream_copy(TlStream *stream, int64_t size, TlFile *scratch, GError **error);
/* Runs on to the end of a compressed stream, where its checksum is. */
bool tl_stream_verify(TlStream *stream, GError **error);
/* How many bytes have been delivered. */
int64_t tl_stream_position(const TlStream *stream);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlStream, tl_stream_free)
