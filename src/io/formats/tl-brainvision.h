/* What the parts of the BrainVision reader share. */
#pragma once

#include "tl-reader.h"

typedef struct {
    bool multiplexed;
    int64_t declared_samples; /* 0 if the header does not say */
    int64_t skip_lines;
    int64_t skip_columns;
} TlBrainVisionShape;

/* Reads samples that are written as text. */
bool tl_brainvision_read_text(TlRecording *recording, const TlFile *data,
                              const TlBrainVisionShape *shape, GError **error);
bool tl_brainvision_read_markers(TlRecording *recording, const TlFile *markers, GError **error);

/* Splits a list at its commas into `count` trimmed fields, in which "\1" stands for a comma. */
GStrv tl_brainvision_split(const char *list, size_t count);
