/* Decodes tensors, and fetches those stored beside the model without leaving its folder. */
#include "tl-onnx-tensor.h"

#include "tl-operator.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOCATION_EXTERNAL 1

const char *tl_onnx_type_name(int32_t type)
{
    static const char *const names[] = {
        NULL,     "float32", "uint8",     "int8",       "uint16",   "int16",
        "int32",  "int64",   "string",    "bool",       "float16",  "float64",
        "uint32", "uint64",  "complex64", "complex128", "bfloat16",
    };
    return type > 0 && type < (int32_t)G_N_ELEMENTS(names) ? names[type] : _("an unknown type");
}

/* 0 for a type that is not read. */
static size_t element_size(int32_t type)
{
    switch (type) {
    case ONNX__TENSOR__TYPE__BOOL:
        return 1;
    case ONNX__TENSOR__TYPE__FLOAT:
    case ONNX__TENSOR__TYPE__INT32:
        return 4;
    case ONNX__TENSOR__TYPE__INT64:
    case ONNX__TENSOR__TYPE__DOUBLE:
        return 8;
    default:
        return 0;
    }
}

bool tl_onnx_type_is_integer(int32_t type)
{
    return type == ONNX__TENSOR__TYPE__INT32 || type == ONNX__TENSOR__TYPE__INT64;
}

static bool read_shape(const Onnx__Tensor *tensor, TlShape *shape, GError **error)
{
    if (element_size(tensor->data_type) == 0)
        return tl_fail(error, TL_ERROR_UNSUPPORTED,
                       _("the tensor “%s” is %s, which is not supported"), tensor->name,
                       tl_onnx_type_name(tensor->data_type));
    if (tensor->n_dims > TL_MAX_RANK)
        return tl_fail(error, TL_ERROR_LIMIT, _("the tensor “%s” has more than %d axes"),
                       tensor->name, TL_MAX_RANK);
    *shape = (TlShape){(int32_t)tensor->n_dims, {0}};
    for (size_t axis = 0; axis < tensor->n_dims; axis++)
        shape->dims[axis] = tensor->dims[axis];
    return tl_shape_check_weights(shape, error);
}

/* The elements of whichever field holds them, and their size there. */
static const void *find_data(const Onnx__Tensor *tensor, size_t *size, size_t *n_bytes)
{
    *size = element_size(tensor->data_type);
    *n_bytes = tensor->raw_data.len;
    if (tensor->raw_data.len > 0)
        return tensor->raw_data.data;
    switch (tensor->data_type) {
    case ONNX__TENSOR__TYPE__FLOAT:
        *n_bytes = tensor->n_float_data * *size;
        return tensor->float_data;
    case ONNX__TENSOR__TYPE__DOUBLE:
        *n_bytes = tensor->n_double_data * *size;
        return tensor->double_data;
    case ONNX__TENSOR__TYPE__INT64:
        *n_bytes = tensor->n_int64_data * *size;
        return tensor->int64_data;
    default:
        *size = sizeof(int32_t);
        *n_bytes = tensor->n_int32_data * *size;
        return tensor->int32_data;
    }
}

static bool fail_size(const Onnx__Tensor *tensor, GError **error)
{
    return tl_fail(error, TL_ERROR_DAMAGED, _("the data of the tensor “%s” does not fit its shape"),
                   tensor->name);
}

bool tl_onnx_tensor_check(const Onnx__Tensor *tensor, TlShape *shape, GError **error)
{
    if (!read_shape(tensor, shape, error))
        return false;
    size_t size, n_bytes;
    find_data(tensor, &size, &n_bytes);
    return n_bytes == size * tl_shape_size(shape) || fail_size(tensor, error);
}

void tl_onnx_tensor_decode(const Onnx__Tensor *tensor, float *values, size_t count)
{
    size_t size, n_bytes;
    /* Each field is a block of its own, so it is aligned for any type. */
    const void *data = find_data(tensor, &size, &n_bytes);
    for (size_t i = 0; i < count; i++) {
        if (tensor->data_type == ONNX__TENSOR__TYPE__FLOAT)
            values[i] = ((const float *)data)[i];
        else if (tensor->data_type == ONNX__TENSOR__TYPE__DOUBLE)
            values[i] = (float)((const double *)data)[i];
        else if (size == sizeof(int64_t))
            values[i] = (float)((const int64_t *)data)[i];
        else if (size == sizeof(int32_t))
            values[i] = (float)((const int32_t *)data)[i];
        else
            values[i] = ((const uint8_t *)data)[i];
    }
}

int tl_open_regular_file(const char *path, uint64_t *size, GError **error)
{
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (file < 0) {
        tl_set_error(error, TL_ERROR_IO, "%s", g_strerror(errno));
        return -1;
    }
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode)) {
        close(file);
        tl_set_error(error, TL_ERROR_IO, _("not a regular file"));
        return -1;
    }
    *size = (uint64_t)status.st_size;
    return file;
}

uint8_t *tl_read_range(int file, uint64_t offset, size_t size, GError **error)
{
    g_autofree uint8_t *bytes = g_malloc(MAX(size, 1));
    for (size_t done = 0; done < size;) {
        const ssize_t count = pread(file, bytes + done, size - done, (off_t)(offset + done));
        if (count == 0)
            return tl_fail_null(error, TL_ERROR_DAMAGED, _("the file is cut short"));
        if (count < 0 && errno != EINTR)
            return tl_fail_null(error, TL_ERROR_IO, "%s", g_strerror(errno));
        done += MAX(count, 0);
    }
    return g_steal_pointer(&bytes);
}

static const char *external_field(const Onnx__Tensor *tensor, const char *key, const char *fallback)
{
    for (size_t i = 0; i < tensor->n_external_data; i++)
        if (g_str_equal(tensor->external_data[i]->key, key))
            return tensor->external_data[i]->value;
    return fallback;
}

/* The real path of `location`, which must be inside `folder` both as written and after links. */
static char *confine(const char *folder, const char *location, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(location, "/", -1);
    if (!g_path_is_absolute(location) && !g_strv_contains((const char *const *)parts, "..")) {
        g_autofree char *joined = g_build_filename(folder, location, NULL);
        g_autofree char *real_folder = realpath(folder, NULL);
        g_autofree char *path = real_folder != NULL ? realpath(joined, NULL) : NULL;
        if (path == NULL)
            return tl_fail_null(error, TL_ERROR_IO, "%s", g_strerror(errno));
        g_autofree char *prefix = g_build_filename(real_folder, "/", NULL);
        if (g_str_has_prefix(path, prefix))
            return g_steal_pointer(&path);
    }
    return tl_fail_null(error, TL_ERROR_UNSUPPORTED, _("it is outside the model’s folder"));
}

static uint8_t *read_beside(const char *folder, const char *location, uint64_t offset, size_t size,
                            GError **error)
{
    if (folder == NULL)
        return tl_fail_null(error, TL_ERROR_UNSUPPORTED, _("this model must hold its own weights"));
    g_autofree char *path = confine(folder, location, error);
    uint64_t file_size = 0;
    const int file = path != NULL ? tl_open_regular_file(path, &file_size, error) : -1;
    if (file < 0)
        return NULL;
    uint8_t *bytes = offset + size <= file_size
                         ? tl_read_range(file, offset, size, error)
                         : tl_fail_null(error, TL_ERROR_DAMAGED, _("the file is cut short"));
    close(file);
    return bytes;
}

bool tl_onnx_tensor_fetch(Onnx__Tensor *tensor, TlWeightSource *source, GError **error)
{
    TlShape shape;
    if (tensor->data_location != LOCATION_EXTERNAL)
        return true;
    if (!read_shape(tensor, &shape, error))
        return false;
    const size_t size = tl_shape_size(&shape) * element_size(tensor->data_type);
    const char *location = external_field(tensor, "location", "");
    const char *length = external_field(tensor, "length", NULL);
    guint64 offset = 0;
    if (!g_ascii_string_to_unsigned(external_field(tensor, "offset", "0"), 10, 0, G_MAXINT64,
                                    &offset, NULL) ||
        (length != NULL && !g_ascii_string_to_unsigned(length, 10, size, size, NULL, NULL)))
        return fail_size(tensor, error);
    if (size > source->allowance)
        return tl_fail(error, TL_ERROR_LIMIT, _("the weights beside the model are too large"));
    source->allowance -= size;

    uint8_t *bytes = read_beside(source->folder, location, offset, size, error);
    if (bytes == NULL) {
        g_autofree char *valid = g_utf8_make_valid(location, -1);
        g_prefix_error(error, _("cannot read weights from “%s”: "), valid);
        return false;
    }
    g_ptr_array_add(source->memory, bytes);
    g_checksum_update(source->checksum, bytes, (gssize)size);
    tensor->raw_data = (ProtobufCBinaryData){size, bytes};
    return true;
}
