/* Where a channel's samples lie in a file and how they are coded. Most formats need no more. */
#pragma once

#include "tl-file.h"

typedef enum {
    TL_SAMPLE_INT8,
    TL_SAMPLE_UINT8,
    TL_SAMPLE_INT16,
    TL_SAMPLE_UINT16,
    TL_SAMPLE_INT24,
    TL_SAMPLE_INT32,
    TL_SAMPLE_UINT32,
    TL_SAMPLE_FLOAT32,
    TL_SAMPLE_FLOAT64,
} TlSampleType;

#define TL_HOST_IS_BIG_ENDIAN (G_BYTE_ORDER == G_BIG_ENDIAN)

/* Sample i starts at byte offset + i / per_frame * frame_bytes + i % per_frame * its size, and
 * its value is stored * gain + bias. */
typedef struct {
    const TlFile *file;
    int64_t offset;
    int64_t frame_bytes;
    int64_t per_frame;
    TlSampleType type;
    bool big_endian;
    double gain;
    double bias;
} TlLayout;

size_t tl_sample_size(TlSampleType type);
/* Numbers that are not finite come out as NaN. */
double tl_sample_decode(const uint8_t *bytes, TlSampleType type, bool big_endian);

/* Channel `index` of a matrix with `n_channels` by `n_samples` values that starts `file`. */
TlLayout tl_layout_of_matrix(const TlFile *file, TlSampleType type, bool multiplexed, size_t index,
                             size_t n_channels, int64_t n_samples);

/* Reads samples [first, first + count) of `layouts[channels[i]]` into `rows[i]`. */
bool tl_layouts_read(const TlLayout *layouts, const size_t *channels, size_t n_channels,
                     int64_t first, size_t count, double *const *rows, GError **error);
