/* Reads and writes NumPy's .npy container. */
#include "tl-npy.h"

#include "tl-input-file.h"
#include "tl-output-file.h"

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

#define MAGIC "\x93NUMPY"
#define MAGIC_SIZE 6
#define MAX_FILE_BYTES 4000000000U

struct TlNpyWriter {
    TlOutputFile *file;
    size_t header_size;
    size_t row_size;
};

/* The text after `'key':` in the header's dictionary; "" if the key is missing. */
static const char *header_value(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    if (at == NULL)
        return "";
    at += strlen(key);
    return at + strspn(at, "'\": ");
}

static bool parse_shape(const char *text, TlShape *shape)
{
    *shape = (TlShape){0};
    if (*text != '(')
        return false;
    for (text++; *(text += strspn(text, ", L")) != ')';) {
        if (!g_ascii_isdigit(*text) || shape->rank == TL_MAX_RANK)
            return false;
        char *end = NULL;
        shape->dims[shape->rank++] = g_ascii_strtoll(text, &end, 10);
        text = end;
    }
    return true;
}

static size_t column_major_index(const TlShape *shape, size_t row_major)
{
    size_t index = 0;
    for (int32_t axis = shape->rank - 1; axis >= 0; axis--) {
        index = index * shape->dims[axis] + row_major % shape->dims[axis];
        row_major /= shape->dims[axis];
    }
    return index;
}

static float load_value(const uint8_t *bytes, size_t width)
{
    union {
        float narrow;
        double wide;
    } value;
    memcpy(&value, bytes, width);
    return width == sizeof(float) ? value.narrow : (float)value.wide;
}

float *tl_npy_parse(const uint8_t *bytes, size_t size, const char *name, TlShape *shape,
                    GError **error)
{
    if (size < 12 || memcmp(bytes, MAGIC, MAGIC_SIZE) != 0)
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED, _("%s: not a NumPy .npy file"), name);
    const size_t length_size = bytes[MAGIC_SIZE] == 1 ? 2 : 4;
    uint32_t header_size = 0;
    memcpy(&header_size, bytes + 8, length_size);
    const size_t start = 8 + length_size + header_size;
    if (start > size)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: the array is cut short"), name);

    g_autofree char *header = g_strndup((const char *)bytes + 8 + length_size, header_size);
    const char *type = header_value(header, "descr");
    if (!g_str_has_prefix(type, "<f4") && !g_str_has_prefix(type, "<f8"))
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED,
                            _("%s: the array must hold little-endian float32 or float64"), name);
    if (!parse_shape(header_value(header, "shape"), shape))
        return tl_fail_null(error, TL_ERROR_DAMAGED,
                            _("%s: the array's shape is unreadable or has more than %d axes"), name,
                            TL_MAX_RANK);
    const size_t width = type[2] == '4' ? sizeof(float) : sizeof(double);
    const size_t count = tl_shape_size(shape);
    if (count > (size - start) / width)
        return tl_fail_null(error, TL_ERROR_DAMAGED, _("%s: the array is cut short"), name);

    const bool column_major = g_str_has_prefix(header_value(header, "fortran_order"), "True");
    float *values = g_new(float, MAX(count, 1));
    for (size_t i = 0; i < count; i++) {
        const size_t at = column_major ? column_major_index(shape, i) : i;
        values[i] = load_value(bytes + start + at * width, width);
    }
    return values;
}

float *tl_npy_read(const char *path, TlShape *shape, GError **error)
{
    g_autoptr(GBytes) bytes = tl_read_file(path, MAX_FILE_BYTES, error);
    return bytes != NULL ? tl_npy_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                                        path, shape, error)
                         : NULL;
}

TlNpyWriter *tl_npy_writer_new(const char *path, const TlShape *shape, GError **error)
{
    g_autoptr(GString) header = g_string_new_len(MAGIC "\1\0\0\0", 10);
    g_string_append(header, "{'descr': '<f4', 'fortran_order': False, 'shape': (");
    for (int32_t i = 0; i < shape->rank; i++)
        g_string_append_printf(header, "%" G_GINT64_FORMAT ", ", shape->dims[i]);
    g_string_append(header, "), }");
    while (header->len % 64 != 63)
        g_string_append_c(header, ' ');
    g_string_append_c(header, '\n');
    const uint16_t length = (uint16_t)(header->len - 10);
    memcpy(header->str + 8, &length, sizeof length);

    g_autoptr(TlOutputFile) file = tl_output_file_new(path, error);
    if (file == NULL || !tl_output_file_write(file, header->str, header->len, error))
        return NULL;
    const TlShape row = tl_shape_drop_first(shape);
    TlNpyWriter *writer = g_new(TlNpyWriter, 1);
    *writer =
        (TlNpyWriter){g_steal_pointer(&file), header->len, tl_shape_size(&row) * sizeof(float)};
    return writer;
}

bool tl_npy_writer_put(TlNpyWriter *writer, size_t row, const float *values, GError **error)
{
    const int64_t offset = (int64_t)(writer->header_size + row * writer->row_size);
    return tl_output_file_write_at(writer->file, offset, values, writer->row_size, error);
}

bool tl_npy_writer_commit(TlNpyWriter *writer, GError **error)
{
    return tl_output_file_commit(writer->file, error);
}

void tl_npy_writer_free(TlNpyWriter *writer)
{
    if (writer == NULL)
        return;
    tl_output_file_free(writer->file);
    g_free(writer);
}

bool tl_npy_write(const char *path, const TlShape *shape, const float *values, GError **error)
{
    g_autoptr(TlNpyWriter) writer = tl_npy_writer_new(path, shape, error);
    return writer != NULL &&
           tl_output_file_write(writer->file, values, tl_shape_size(shape) * sizeof(float),
                                error) &&
           tl_npy_writer_commit(writer, error);
}
