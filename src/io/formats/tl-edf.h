/* What the parts of the EDF reader and the writer share. */
#pragma once

#include "tl-reader.h"

#define TL_EDF_BLOCK_BYTES 256
/* In the equipment subfield of a file that Tracelight generated. */
#define TL_EDF_SYNTHETIC_MARK "Tracelight_synthetic"
/* MNE's annotation for a break at which no time is lost. */
#define TL_EDF_BREAK_TEXT "EDGE boundary"

/* Marks the values that an export made up because EDF has no invalid sample. MNE leaves out of an
 * analysis whatever an annotation starting with BAD covers, and we read them as invalid again. */
#define TL_EDF_BLANK_TEXT "BAD no data"
#define TL_EDF_BLANK_IN_TEXT TL_EDF_BLANK_TEXT " in signal "

/* An annotation signal's place in a data record. */
typedef struct {
    int64_t offset;
    size_t size;
} TlEdfSlot;

typedef struct {
    const TlFile *file;
    int64_t offset;
    int64_t count;
    int64_t size;
    double duration_s;
    GArray *annotation_slots;
    double first_onset_s; /* of the first record, after the header's whole second */
} TlEdfRecords;

/* Sets `first_onset_s` and adds the spans, reading few records. */
bool tl_edf_find_spans(TlRecording *recording, TlEdfRecords *records, GError **error);
/* These two read every record. */
bool tl_edf_read_annotations(TlRecording *recording, const TlEdfRecords *records, GError **error);
bool tl_edf_read_triggers(TlRecording *recording, size_t channel, GError **error);
