/* What the parts of the AcqKnowledge reader share. */
#pragma once

#include "tl-reader.h"

/* File revisions at which the structure changes. */
#define TL_ACQ_VERSION_3_5 36
#define TL_ACQ_VERSION_3_7 38
#define TL_ACQ_VERSION_3_8 41
#define TL_ACQ_VERSION_4 61
#define TL_ACQ_VERSION_4_2 121
#define TL_ACQ_VERSION_4_3 124
#define TL_ACQ_VERSION_4_4 128

typedef struct {
    int64_t divider; /* the channel has a sample at every so many ticks of the base rate */
    int64_t count;
    int64_t size;
} TlAcqChannel;

typedef struct {
    const TlFile *file;
    int64_t revision;
    bool big_endian;
    double rate_hz;
    int64_t data_offset;
    bool interleaved; /* with mixed rates or lengths, which no TlLayout describes */
    TlAcqChannel *channels;
} TlAcq;

/* A signed number of 2 or 4 bytes; -1 if the file ends before it. */
int64_t tl_acq_integer(const TlAcq *acq, int64_t offset, size_t size);

/* Describes the samples of a file that is not compressed, and returns where they end. */
int64_t tl_acq_place_samples(TlRecording *recording, TlAcq *acq);
bool tl_acq_unpack_samples(TlRecording *recording, const TlAcq *acq, GError **error);
bool tl_acq_read(const TlRecording *recording, const size_t *channels, size_t n_channels,
                 int64_t first, size_t count, double *const *rows, GError **error);
