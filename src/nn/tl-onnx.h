/* ONNX in and out. */
#pragma once

#include "tl-network.h"

/* A parsed file whose graph has not been checked or built yet. */
typedef struct TlOnnx TlOnnx;

/* Weights beside the file are read from its folder and from nowhere else. */
TlOnnx *tl_onnx_read(const char *path, GError **error);
/* `name` is for messages. Weights must be inside the bytes. */
TlOnnx *tl_onnx_parse(GBytes *bytes, const char *name, GError **error);
void tl_onnx_free(TlOnnx *onnx);

/* A value of metadata_props, as UTF-8, or NULL. */
const char *tl_onnx_metadata(const TlOnnx *onnx, const char *key);
/* One sample's declared shape; a dimension that the file leaves free is -1. */
const TlShape *tl_onnx_input_shape(const TlOnnx *onnx);
/* SHA-256, in hexadecimal, of the file followed by any weights beside it. */
const char *tl_onnx_hash(const TlOnnx *onnx);

/* `input` fixes the free dimensions, and may be NULL if there are none. A final Softmax or
 * LogSoftmax is left out, so the outputs are logits. */
TlNetwork *tl_onnx_to_network(const TlOnnx *onnx, const TlShape *input, GError **error);

/* Any network as one self-contained file with a free batch axis. `metadata` is key, value, ...,
 * NULL. The same network and metadata give the same bytes. */
GBytes *tl_onnx_serialise(const TlNetwork *network, const char *const *metadata);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlOnnx, tl_onnx_free)
