/* The numbers in an ONNX tensor, wherever and however they are stored. */
#pragma once

#include "onnx-subset.pb-c.h"
#include "tl-shape.h"

/* Raw tensors are little-endian, and are copied as they are. */
G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

/* Where weights beside a model come from, and where they go. */
typedef struct {
    const char *folder; /* NULL if the model is not a file */
    size_t allowance;   /* in bytes */
    GPtrArray *memory;
    GChecksum *checksum;
} TlWeightSource;

/* "float16", for messages. */
const char *tl_onnx_type_name(int32_t type);
bool tl_onnx_type_is_integer(int32_t type);

/* If the tensor's data is in another file, reads it into raw_data. */
bool tl_onnx_tensor_fetch(Onnx__Tensor *tensor, TlWeightSource *source, GError **error);
/* Checks its type, its dimensions and that its data fills them. */
bool tl_onnx_tensor_check(const Onnx__Tensor *tensor, TlShape *shape, GError **error);
/* The first `count` numbers of a tensor that passed that check. */
void tl_onnx_tensor_decode(const Onnx__Tensor *tensor, float *values, size_t count);

/* A descriptor, or -1. It never waits on a pipe or a device. */
int tl_open_regular_file(const char *path, uint64_t *size, GError **error);
uint8_t *tl_read_range(int file, uint64_t offset, size_t size, GError **error);
