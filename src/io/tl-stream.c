/* Buffered, optionally inflating, sequential reads. */
#include "tl-stream.h"

#include <zlib.h>

#define BUFFER_BYTES (32 << 10)

struct TlStream {
    const TlFile *file;
    int64_t offset;
    int64_t end;
    int64_t position;
    bool compressed;
    bool ended;
    z_stream z; /* its input members track `buffer` for a plain stream too */
    uint8_t buffer[BUFFER_BYTES];
};

TlStream *tl_stream_new(const TlFile *file, int64_t offset, int64_t size, bool compressed)
{
    TlStream *stream = g_new0(TlStream, 1);
    stream->file = file;
    stream->offset = offset;
    stream->end = MIN(offset + size, file->size);
    stream->compressed = compressed;
    /* If this fails, so does the first inflate(). */
    if (compressed)
        inflateInit(&stream->z);
    return stream;
}

void tl_stream_free(TlStream *stream)
{
    if (stream != NULL && stream->compressed)
        inflateEnd(&stream->z);
    g_free(stream);
}

static bool fail_short(const TlStream *stream, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED,
                   _("%s: is truncated or damaged: its data end too early"), stream->file->path);
}

/* Delivers what one step yields, which may be nothing. */
static bool step(TlStream *stream, uint8_t *bytes, size_t size, size_t *got, GError **error)
{
    z_stream *z = &stream->z;
    if (z->avail_in == 0 && stream->offset < stream->end) {
        z->next_in = stream->buffer;
        z->avail_in = (uInt)MIN(BUFFER_BYTES, stream->end - stream->offset);
        if (!tl_file_read(stream->file, stream->offset, stream->buffer, z->avail_in, error))
            return false;
        stream->offset += z->avail_in;
    }
    if (stream->ended || (z->avail_in == 0 && !stream->compressed))
        return fail_short(stream, error);
    if (!stream->compressed) {
        *got = MIN(size, z->avail_in);
        memcpy(bytes, z->next_in, *got);
        z->next_in += *got;
        z->avail_in -= (uInt)*got;
        return true;
    }
    z->next_out = bytes;
    z->avail_out = (uInt)MIN(size, G_MAXINT32);
    const int status = inflate(z, Z_NO_FLUSH);
    *got = (size_t)(z->next_out - bytes);
    stream->ended = status == Z_STREAM_END;
    if (status == Z_BUF_ERROR)
        return fail_short(stream, error);
    return status == Z_OK || stream->ended ||
           tl_fail(error, TL_ERROR_DAMAGED, _("%s: is damaged: its compressed data do not unpack"),
                   stream->file->path);
}

bool tl_stream_read(TlStream *stream, void *bytes, size_t size, GError **error)
{
    for (size_t done = 0, got = 0; done < size; done += got)
        if (!step(stream, (uint8_t *)bytes + done, size - done, &got, error))
            return false;
    stream->position += (int64_t)size;
    return true;
}

bool tl_stream_copy(TlStream *stream, int64_t size, TlFile *scratch, GError **error)
{
    uint8_t block[BUFFER_BYTES];
    for (int64_t done = 0; done < size; done += BUFFER_BYTES) {
        const size_t part = (size_t)MIN(BUFFER_BYTES, size - done);
        if (!tl_stream_read(stream, block, part, error) ||
            (scratch != NULL && !tl_scratch_append(scratch, block, part, error)))
            return false;
    }
    return true;
}

bool tl_stream_verify(TlStream *stream, GError **error)
{
    uint8_t block[1024];
    size_t got = 0;
    while (stream->compressed && !stream->ended)
        if (!step(stream, block, sizeof block, &got, error))
            return false;
    return true;
}

int64_t tl_stream_position(const TlStream *stream)
{
    return stream->position;
}
