/* NumPy's .npy arrays: float32 out; float32 or float64, in either order, in. */
#pragma once

#include "tl-shape.h"

/* Row-major values, to be released with g_free(). `name` is for messages. */
float *tl_npy_parse(const uint8_t *bytes, size_t size, const char *name, TlShape *shape,
                    GError **error);
float *tl_npy_read(const char *path, TlShape *shape, GError **error);
bool tl_npy_write(const char *path, const TlShape *shape, const float *values, GError **error);

/* Writes an array one row of its first axis at a time, in any order and from any thread. */
typedef struct TlNpyWriter TlNpyWriter;

TlNpyWriter *tl_npy_writer_new(const char *path, const TlShape *shape, GError **error);
bool tl_npy_writer_put(TlNpyWriter *writer, size_t row, const float *values, GError **error);
bool tl_npy_writer_commit(TlNpyWriter *writer, GError **error);
void tl_npy_writer_free(TlNpyWriter *writer);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlNpyWriter, tl_npy_writer_free)
