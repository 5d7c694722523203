/* Walks the element structure of MathWorks' "MAT-File Format", levels 4 and 5. */
#include "tl-mat-guard.h"

#include "tl-stream.h"

#include <matio.h>

#define V4_HEADER_BYTES 20
#define MAX_RANK 32
#define MAX_NAMES_BYTES (1 << 20)
#define COMPLEX_FLAG 0x800

static int64_t word_at(const uint8_t *bytes, bool big_endian)
{
    return (int64_t)tl_sample_decode(bytes, TL_SAMPLE_UINT32, big_endian);
}

/* The bytes that a version 4 matrix takes, or 0 if `header` does not start one. */
static int64_t measure_v4(const uint8_t *header)
{
    static const int64_t value_bytes[10] = {8, 4, 4, 2, 2, 1};
    const bool big = word_at(header, false) > 999;
    const int64_t type = word_at(header, big) - (big ? 1000 : 0);
    const int64_t rows = word_at(header + 4, big);
    const int64_t columns = word_at(header + 8, big);
    const int64_t imaginary = word_at(header + 12, big);
    const int64_t name_bytes = word_at(header + 16, big);
    if (type < 0 || type > 51 || type % 10 > 1 || imaginary > 1 || name_bytes < 2 ||
        name_bytes > 64 || rows > G_MAXINT32 || columns > G_MAXINT32 || rows * columns > G_MAXINT32)
        return 0;
    return V4_HEADER_BYTES + name_bytes + rows * columns * value_bytes[type / 10] * (1 + imaginary);
}

TlMatVersion tl_mat_version(const TlProbe *probe)
{
    const uint8_t *bytes = probe->bytes;
    if (!memcmp(bytes + 124, "\0\2IM", 4) || !memcmp(bytes + 124, "\2\0MI", 4))
        return TL_MAT_V73;
    if (!memcmp(bytes + 124, "\0\1IM", 4) || !memcmp(bytes + 124, "\1\0MI", 4) ||
        !memcmp(bytes, "MATLAB 5.0 MAT", 14) || !memcmp(bytes, "MATLAB 7.3 MAT", 14))
        return TL_MAT_V5;
    const char *name = (const char *)bytes + V4_HEADER_BYTES;
    const bool named = g_ascii_isalpha(*name) && strlen(name) + 1 == MAX(bytes[16], bytes[19]);
    return named && measure_v4(bytes) > 0 ? TL_MAT_V4 : TL_MAT_NONE;
}

static bool fail_damaged(const TlFile *file, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED,
                   _("%s: is a damaged MAT file: an array does not match its description"),
                   file->path);
}

static bool fail_truncated(const TlFile *file, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED,
                   _("%s: is a truncated MAT file: it ends before its data do"), file->path);
}

static bool fail_too_many(const TlFile *file, GError **error)
{
    return tl_fail(error, TL_ERROR_LIMIT,
                   _("%s: is past the limit of %d arrays, nested at most %d deep"), file->path,
                   TL_MAX_MAT_ARRAYS, TL_MAX_MAT_DEPTH);
}

bool tl_mat_check_v4(const TlFile *file, GError **error)
{
    uint8_t header[V4_HEADER_BYTES];
    for (int64_t at = 0, count = 0; at < file->size; count++) {
        if (count == TL_MAX_MAT_ARRAYS)
            return fail_too_many(file, error);
        if (!tl_file_read(file, at, header, sizeof header, error))
            return false;
        if (measure_v4(header) == 0)
            return fail_damaged(file, error);
        at += measure_v4(header);
        if (at > file->size)
            return fail_truncated(file, error);
    }
    return true;
}

typedef struct {
    TlStream *in;
    TlFile *out;
    bool big_endian;
    int64_t n_arrays;
    GError **error;
} Copier;

typedef struct {
    int64_t type;
    int64_t size;
    bool small; /* its data are the second half of `bytes` */
    uint8_t bytes[8];
} Tag;

static int64_t padded(int64_t size)
{
    return (size + 7) / 8 * 8;
}

/* Reads the tag of an element that must lie before `end`. */
static bool read_tag(Copier *c, int64_t end, Tag *tag)
{
    if (end - tl_stream_position(c->in) < 8)
        return fail_damaged(c->out, c->error);
    if (!tl_stream_read(c->in, tag->bytes, 8, c->error))
        return false;
    const int64_t first = word_at(tag->bytes, c->big_endian);
    tag->small = first > 0xFFFF;
    tag->type = first & 0xFFFF;
    tag->size = tag->small ? first >> 16 : word_at(tag->bytes + 4, c->big_endian);
    return tag->size <= (tag->small ? 4 : end - tl_stream_position(c->in)) ||
           fail_damaged(c->out, c->error);
}

static uint32_t to_file_order(const Copier *c, int64_t word)
{
    return c->big_endian ? GUINT32_TO_BE((uint32_t)word) : GUINT32_TO_LE((uint32_t)word);
}

static bool write_words(Copier *c, const int64_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!tl_scratch_append(c->out, &(uint32_t){to_file_order(c, words[i])}, 4, c->error))
            return false;
    return true;
}

/* Passes on an element whose tag has been read, and keeps its data in `data` unless that is NULL.
 * Some writers leave out the padding at the end of an array. */
static bool pass_on(Copier *c, const Tag *tag, int64_t end, uint8_t *data)
{
    if (!tl_scratch_append(c->out, tag->bytes, 8, c->error))
        return false;
    if (tag->small) {
        if (data != NULL)
            memcpy(data, tag->bytes + 4, (size_t)tag->size);
        return true;
    }
    const int64_t padding = padded(tag->size) - tag->size;
    const bool copied = data == NULL
                            ? tl_stream_copy(c->in, tag->size, c->out, c->error)
                            : tl_stream_read(c->in, data, (size_t)tag->size, c->error) &&
                                  tl_scratch_append(c->out, data, (size_t)tag->size, c->error);
    return copied &&
           tl_stream_copy(c->in, MIN(padding, end - tl_stream_position(c->in)), NULL, c->error) &&
           tl_scratch_append(c->out, "\0\0\0\0\0\0\0", (size_t)padding, c->error);
}

static bool copy_element(Copier *c, int64_t end, int64_t type, int64_t min_size, int64_t max_size,
                         uint8_t *data, int64_t *size)
{
    Tag tag;
    if (!read_tag(c, end, &tag))
        return false;
    /* Some writers give dimensions as unsigned and names as UTF-8, which matio does not expect. */
    const bool alike =
        tag.type == type || tag.type == (type == MAT_T_INT8 ? MAT_T_UTF8 : MAT_T_UINT32);
    tag.bytes[c->big_endian ? 3 : 0] = (uint8_t)type;
    if (!alike || tag.size < min_size || tag.size > max_size)
        return fail_damaged(c->out, c->error);
    *size = tag.size;
    return pass_on(c, &tag, end, data);
}

static bool copy_values(Copier *c, int64_t end, int64_t count, bool text)
{
    static const int64_t sizes[MAT_T_UTF32 + 1] = {
        [MAT_T_INT8] = 1,  [MAT_T_UINT8] = 1,  [MAT_T_INT16] = 2,  [MAT_T_UINT16] = 2,
        [MAT_T_INT32] = 4, [MAT_T_UINT32] = 4, [MAT_T_SINGLE] = 4, [MAT_T_DOUBLE] = 8,
        [MAT_T_INT64] = 8, [MAT_T_UINT64] = 8, [MAT_T_UTF8] = 1,   [MAT_T_UTF16] = 2,
    };
    if (count == 0)
        return write_words(c, (const int64_t[]){MAT_T_UINT8, 0}, 2);
    Tag tag;
    if (!read_tag(c, end, &tag))
        return false;
    const int64_t size = tag.type < (int64_t)G_N_ELEMENTS(sizes) ? sizes[tag.type] : 0;
    const bool fits = tag.size == count * size || (tag.type == MAT_T_UTF8 && tag.size > count);
    /* MATLAB writes a blank of one character with no data. */
    if (text && tag.size == 0 && count == 1)
        return write_words(c, (const int64_t[]){MAT_T_UINT8 | 1 << 16, 0x20202020}, 2);
    if (size == 0 || !fits || (text ? size > 2 : tag.type >= MAT_T_UTF8))
        return fail_damaged(c->out, c->error);
    return pass_on(c, &tag, end, NULL);
}

static bool copy_array(Copier *c, int64_t outer_end, size_t depth);

static bool copy_members(Copier *c, int64_t end, int64_t count, bool named, size_t depth)
{
    if (named) {
        uint8_t word[4];
        int64_t names_bytes = 0;
        if (!copy_element(c, end, MAT_T_INT32, 4, 4, word, &names_bytes) ||
            !copy_element(c, end, MAT_T_INT8, 0, MAX_NAMES_BYTES, NULL, &names_bytes))
            return false;
        const int64_t name_bytes = word_at(word, c->big_endian);
        if (name_bytes == 0 || names_bytes % name_bytes != 0)
            return fail_damaged(c->out, c->error);
        count *= names_bytes / name_bytes;
    }
    if (count > TL_MAX_MAT_ARRAYS - c->n_arrays)
        return fail_too_many(c->out, c->error);
    for (int64_t i = 0; i < count; i++)
        if (!copy_array(c, end, depth + 1))
            return false;
    return true;
}

static bool copy_content(Copier *c, int64_t end, size_t depth)
{
    uint8_t flags[16];
    if (end - tl_stream_position(c->in) < (int64_t)sizeof flags)
        return true;
    if (!tl_stream_read(c->in, flags, sizeof flags, c->error))
        return false;
    const int64_t bits = word_at(flags + 8, c->big_endian);
    const int64_t class = bits & 0xFF;
    const bool nested = class == MAT_C_CELL || class == MAT_C_STRUCT;
    const bool numeric = class >= MAT_C_DOUBLE && class <= MAT_C_UINT64;
    if ((bits & COMPLEX_FLAG) || !(nested || numeric || class == MAT_C_CHAR))
        return true;
    uint8_t dimensions[4 * MAX_RANK];
    int64_t size = 0;
    if (!write_words(c, (const int64_t[]){MAT_T_UINT32, 8, bits, 0}, 4) ||
        !copy_element(c, end, MAT_T_INT32, 8, sizeof dimensions, dimensions, &size))
        return false;
    int64_t count = 1;
    for (int64_t at = 0; at < size; at += 4) {
        if (size % 4 != 0 || word_at(dimensions + at, c->big_endian) > G_MAXINT32)
            return fail_damaged(c->out, c->error);
        count *= word_at(dimensions + at, c->big_endian);
        if (count > G_MAXINT32)
            return fail_damaged(c->out, c->error);
    }
    /* matio takes a name on a member of a structure for the start of its data. */
    Tag name;
    if (depth == 0
            ? !copy_element(c, end, MAT_T_INT8, 0, 255, NULL, &size)
            : !read_tag(c, end, &name) ||
                  !tl_stream_copy(c->in, name.small ? 0 : padded(name.size), NULL, c->error) ||
                  !write_words(c, (const int64_t[]){MAT_T_INT8, 0}, 2))
        return false;
    return nested ? copy_members(c, end, count, class == MAT_C_STRUCT, depth)
                  : copy_values(c, end, count, class == MAT_C_CHAR);
}

static bool copy_array(Copier *c, int64_t outer_end, size_t depth)
{
    /* The flags, dimensions, name and data of an empty matrix called "_". */
    static const int64_t empty[] = {
        MAT_T_UINT32,         8,          MAT_C_DOUBLE, 0, MAT_T_INT32, 8, 0, 0,
        MAT_T_INT8 | 1 << 16, 0x5F5F5F5F, MAT_T_DOUBLE, 0};
    if (depth > TL_MAX_MAT_DEPTH || ++c->n_arrays > TL_MAX_MAT_ARRAYS)
        return fail_too_many(c->out, c->error);
    Tag tag;
    if (!read_tag(c, outer_end, &tag))
        return false;
    if (tag.type != MAT_T_MATRIX || tag.small)
        return fail_damaged(c->out, c->error);
    const int64_t end = tl_stream_position(c->in) + tag.size;
    const int64_t start = c->out->size + 8;
    if (!write_words(c, (const int64_t[]){MAT_T_MATRIX, 0}, 2) || !copy_content(c, end, depth) ||
        (c->out->size == start && !write_words(c, empty, G_N_ELEMENTS(empty))))
        return false;
    if (end < tl_stream_position(c->in) || c->out->size - start > G_MAXINT32)
        return fail_damaged(c->out, c->error);
    const uint32_t size = to_file_order(c, c->out->size - start);
    /* Octave overstates the size of some variables, so nothing past the last value is asked for. */
    return tl_scratch_patch(c->out, start - 4, &size, sizeof size, c->error) &&
           (depth == 0 || tl_stream_copy(c->in, end - tl_stream_position(c->in), NULL, c->error));
}

TlFile *tl_mat_copy_v5(const TlProbe *probe, GError **error)
{
    const TlFile *file = probe->file;
    g_autoptr(TlFile) out = tl_scratch_new(file->path, error);
    uint8_t header[TL_MAT_HEADER_BYTES] = "MATLAB 5.0 MAT-file";
    Copier copier = {.out = out, .big_endian = probe->bytes[126] == 'M', .error = error};
    static const uint8_t version_marks[2][4] = {{0, 1, 'I', 'M'}, {1, 0, 'M', 'I'}};
    memcpy(header + 124, version_marks[copier.big_endian], 4);
    if (out == NULL || !tl_scratch_append(out, header, sizeof header, error))
        return NULL;
    int64_t at = TL_MAT_HEADER_BYTES;
    do {
        uint8_t tag[8];
        if (!tl_file_read(file, at, tag, sizeof tag, NULL) ||
            at + 8 + word_at(tag + 4, copier.big_endian) > file->size) {
            fail_truncated(file, error);
            return NULL;
        }
        const int64_t size = word_at(tag + 4, copier.big_endian);
        const bool compressed = word_at(tag, copier.big_endian) == MAT_T_COMPRESSED;
        g_autoptr(TlStream) in = compressed ? tl_stream_new(file, at + 8, size, true)
                                            : tl_stream_new(file, at, size + 8, false);
        copier.in = in;
        if (!copy_array(&copier, G_MAXINT64, 0) || !tl_stream_verify(in, error))
            return NULL;
        at += 8 + (compressed ? size : padded(size));
    } while (at < file->size);
    return tl_scratch_flush(out, error) ? g_steal_pointer(&out) : NULL;
}
