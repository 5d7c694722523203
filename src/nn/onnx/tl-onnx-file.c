/* Reads an ONNX file into memory, and finds its input and its metadata. */
#include "tl-onnx-file.h"

#include "tl-onnx-tensor.h"

#include <unistd.h>

#define MAX_FILE_MIB 512
#define MAX_BATCH 65536
/* Two bytes of a file can ask for a structure of hundreds, so parsing has an allowance. */
#define BASE_ALLOWANCE ((size_t)64 << 20)
#define ALLOWANCE_PER_BYTE 4
#define BLOCK_OVERHEAD 32

bool tl_onnx_is_standard_domain(const char *domain)
{
    return *domain == '\0' || g_str_equal(domain, "ai.onnx");
}

static void *allocate(void *user_data, size_t size)
{
    TlOnnx *onnx = user_data;
    onnx->exhausted |= size > onnx->allowance || onnx->allowance - size < BLOCK_OVERHEAD;
    if (onnx->exhausted)
        return NULL;
    onnx->allowance -= size + BLOCK_OVERHEAD;
    void *block = g_malloc(MAX(size, 1));
    g_ptr_array_add(onnx->memory, block);
    return block;
}

static void keep_until_the_end(void *user_data, void *block)
{
}

static bool check_file_size(uint64_t size, GError **error)
{
    return size <= (uint64_t)MAX_FILE_MIB << 20 ||
           tl_fail(error, TL_ERROR_LIMIT, _("a model may be at most %d MiB"), MAX_FILE_MIB);
}

static bool unpack(TlOnnx *onnx, const uint8_t *bytes, size_t size, GError **error)
{
    if (size == 0)
        return tl_fail(error, TL_ERROR_DAMAGED, _("the file is empty"));
    if (!check_file_size(size, error))
        return false;
    ProtobufCAllocator allocator = {allocate, keep_until_the_end, onnx};
    onnx->allowance = BASE_ALLOWANCE + ALLOWANCE_PER_BYTE * size;
    onnx->model = onnx__model__unpack(&allocator, size, bytes);
    if (onnx->exhausted)
        return tl_fail(error, TL_ERROR_LIMIT, _("the file has too many parts to be a model"));
    if (onnx->model == NULL || onnx->model->graph == NULL)
        return tl_fail(error, TL_ERROR_DAMAGED,
                       _("not an ONNX model, or one that is damaged or cut short"));
    return true;
}

static bool read_input_shape(TlOnnx *onnx, const Onnx__ValueInfo *input, GError **error)
{
    const Onnx__TensorType *type = input->type != NULL ? input->type->tensor_type : NULL;
    if (type == NULL || type->shape == NULL)
        return tl_fail(error, TL_ERROR_UNSUPPORTED, _("the input “%s” has no declared shape"),
                       input->name);
    if (type->elem_type != ONNX__TENSOR__TYPE__FLOAT &&
        type->elem_type != ONNX__TENSOR__TYPE__DOUBLE)
        return tl_fail(error, TL_ERROR_UNSUPPORTED, _("the input “%s” is %s, not float32"),
                       input->name, tl_onnx_type_name(type->elem_type));
    if (type->shape->n_dim < 2 || type->shape->n_dim > TL_MAX_RANK)
        return tl_fail(error, TL_ERROR_UNSUPPORTED,
                       _("the input “%s” must have a batch axis and 1 to %d more"), input->name,
                       TL_MAX_RANK - 1);
    onnx->input_name = input->name;
    onnx->batch = MAX(type->shape->dim[0]->dim_value, 1);
    for (size_t axis = 1; axis < type->shape->n_dim; axis++) {
        const int64_t length = type->shape->dim[axis]->dim_value;
        onnx->input_shape.dims[onnx->input_shape.rank++] = length > 0 ? length : -1;
    }
    return onnx->batch <= MAX_BATCH ||
           tl_fail(error, TL_ERROR_LIMIT, _("a fixed batch may be at most %d"), MAX_BATCH);
}

/* Older writers list the weights among the inputs too. */
static bool find_input(TlOnnx *onnx, GError **error)
{
    const Onnx__Graph *graph = onnx->model->graph;
    for (size_t i = 0; i < graph->n_initializer; i++)
        g_hash_table_insert(onnx->initializers, graph->initializer[i]->name, graph->initializer[i]);
    const Onnx__ValueInfo *input = NULL;
    size_t n_inputs = 0;
    for (size_t i = 0; i < graph->n_input; i++) {
        if (!g_hash_table_contains(onnx->initializers, graph->input[i]->name)) {
            input = graph->input[i];
            n_inputs++;
        }
    }
    if (n_inputs != 1 || graph->n_output != 1)
        return tl_fail(error, TL_ERROR_UNSUPPORTED,
                       _("a network must have one input and one output, but this has %zu and %zu"),
                       n_inputs, graph->n_output);
    return read_input_shape(onnx, input, error);
}

static bool fetch_weights(TlOnnx *onnx, TlWeightSource *source, GError **error)
{
    const Onnx__Graph *graph = onnx->model->graph;
    for (size_t i = 0; i < graph->n_initializer; i++)
        if (!tl_onnx_tensor_fetch(graph->initializer[i], source, error))
            return false;
    for (size_t n = 0; n < graph->n_node; n++) {
        for (size_t i = 0; i < graph->node[n]->n_attribute; i++) {
            Onnx__Tensor *tensor = graph->node[n]->attribute[i]->t;
            if (tensor != NULL && !tl_onnx_tensor_fetch(tensor, source, error))
                return false;
        }
    }
    return true;
}

static void mend_metadata(TlOnnx *onnx)
{
    for (size_t i = 0; i < onnx->model->n_metadata_props; i++) {
        Onnx__Entry *entry = onnx->model->metadata_props[i];
        entry->value = g_utf8_make_valid(entry->value, -1);
        g_ptr_array_add(onnx->memory, entry->value);
    }
}

static TlOnnx *parse(const uint8_t *bytes, size_t size, const char *name, const char *folder,
                     GError **error)
{
    g_autoptr(TlOnnx) onnx = g_new0(TlOnnx, 1);
    onnx->name = g_strdup(name);
    onnx->memory = g_ptr_array_new_with_free_func(g_free);
    onnx->initializers = g_hash_table_new(g_str_hash, g_str_equal);
    if (!unpack(onnx, bytes, size, error) || !find_input(onnx, error))
        return NULL;
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(checksum, bytes, (gssize)size);
    TlWeightSource source = {folder, ((size_t)MAX_FILE_MIB << 20) - size, onnx->memory, checksum};
    if (!fetch_weights(onnx, &source, error))
        return NULL;
    onnx->hash = g_strdup(g_checksum_get_string(checksum));
    mend_metadata(onnx);
    return g_steal_pointer(&onnx);
}

static TlOnnx *name_failure(TlOnnx *onnx, const char *name, GError **error)
{
    if (onnx == NULL) {
        g_autofree char *valid = g_utf8_make_valid(name, -1);
        g_prefix_error(error, "%s: ", valid);
    }
    return onnx;
}

TlOnnx *tl_onnx_parse(GBytes *bytes, const char *name, GError **error)
{
    const uint8_t *data = g_bytes_get_data(bytes, NULL);
    return name_failure(parse(data, g_bytes_get_size(bytes), name, NULL, error), name, error);
}

TlOnnx *tl_onnx_read(const char *path, GError **error)
{
    uint64_t size = 0;
    const int file = tl_open_regular_file(path, &size, error);
    if (file < 0)
        return name_failure(NULL, path, error);
    g_autofree uint8_t *bytes =
        check_file_size(size, error) ? tl_read_range(file, 0, size, error) : NULL;
    close(file);
    g_autofree char *folder = g_path_get_dirname(path);
    return name_failure(bytes != NULL ? parse(bytes, size, path, folder, error) : NULL, path,
                        error);
}

void tl_onnx_free(TlOnnx *onnx)
{
    if (onnx == NULL)
        return;
    g_hash_table_unref(onnx->initializers);
    g_ptr_array_unref(onnx->memory);
    g_free(onnx->name);
    g_free(onnx->hash);
    g_free(onnx);
}

const char *tl_onnx_metadata(const TlOnnx *onnx, const char *key)
{
    for (size_t i = 0; i < onnx->model->n_metadata_props; i++)
        if (g_str_equal(onnx->model->metadata_props[i]->key, key))
            return onnx->model->metadata_props[i]->value;
    return NULL;
}

const TlShape *tl_onnx_input_shape(const TlOnnx *onnx)
{
    return &onnx->input_shape;
}

const char *tl_onnx_hash(const TlOnnx *onnx)
{
    return onnx->hash;
}
