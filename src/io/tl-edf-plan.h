/* How a selection is cut into EDF data records. */
#pragma once

#include "tl-edf-writer.h"

/* Time is counted in ticks: the shortest interval that holds whole samples of every channel. */
typedef struct {
    int64_t stored_tick; /* where it starts in the source's samples */
    int64_t out_tick;    /* where it starts in the export's */
    int64_t n_ticks;
    double onset_s; /* from the export's first sample */
    bool after_gap; /* it starts a record that does not follow on from the last */
} TlEdfPiece;

typedef struct {
    size_t *channels;
    int64_t *per_tick; /* samples of each channel */
    size_t n_channels;
    double tick_s;
    bool fill_gaps;
    GArray *pieces;
    int64_t record_ticks;
    int64_t n_records;
    char record_duration[9]; /* as the header gives it */
    double from_s;           /* of the export's first sample, in the source */
    double to_s;
} TlEdfPlan;

TlEdfPlan *tl_edf_plan_new(const TlRecording *recording, const TlEdfExport *options,
                           GError **error);
void tl_edf_plan_free(TlEdfPlan *plan);

/* Writes `value` in the 8 characters of a header field, rounded down (-1), up (1) or to the
 * nearest (0), and returns what a reader will see. */
double tl_edf_format_number(char text[9], double value, int32_t direction);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEdfPlan, tl_edf_plan_free)
