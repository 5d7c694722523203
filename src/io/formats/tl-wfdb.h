/* What the parts of the WFDB reader share. */
#pragma once

#include "tl-reader.h"

typedef struct {
    char *file; /* as the header names it */
    char *label;
    char *unit;
    int64_t format;
    int64_t per_frame;
    int64_t skew_frames;
    int64_t offset; /* in bytes; for FLAC, in samples */
    double gain;    /* counts a unit */
    double baseline;
    double initial;
    bool calibrated;
    size_t group; /* the index of its file in the segment */
    size_t slot;  /* of its first sample in a frame of that file */
} TlWfdbSignal;

typedef struct {
    char *name; /* "~" for a stretch with no signals */
    int64_t n_frames;
} TlWfdbPart;

typedef struct {
    char *path;
    char *name;
    double frame_rate_hz;
    int64_t n_frames; /* 0 if the header does not say */
    GDateTime *start;
    GArray *signals; /* TlWfdbSignal */
    GArray *parts;   /* TlWfdbPart, of a multi-segment record */
} TlWfdbHeader;

bool tl_wfdb_sniff(const TlProbe *probe);
TlWfdbHeader *tl_wfdb_header_read(const TlFile *file, GError **error);
void tl_wfdb_header_free(TlWfdbHeader *header);

/* The signals that share a file. It is opened for each read, for there can be thousands. */
typedef struct {
    char *path;            /* NULL for signals with no samples */
    const TlFile *scratch; /* holds them instead, if they had to be summed up first */
    int64_t format;
    int64_t offset;
    size_t n_signals;
    size_t n_slots; /* samples a frame */
    int64_t n_frames;
} TlWfdbGroup;

/* Checks the format and sets `n_frames`. `*scratch` is made when first needed. */
bool tl_wfdb_group_measure(TlRecording *recording, TlWfdbGroup *group, const TlWfdbSignal *signals,
                           TlFile **scratch, GError **error);
/* Counts of whole frames, one after another; NaN where invalid. */
bool tl_wfdb_group_read(const TlWfdbGroup *group, int64_t first_frame, size_t n_frames,
                        double *counts, GError **error);

/* Adds the events of an annotation file in the MIT format. */
bool tl_wfdb_read_annotations(TlRecording *recording, const TlFile *file, double frame_rate_hz,
                              GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlWfdbHeader, tl_wfdb_header_free)
