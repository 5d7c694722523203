/* The text of an exported EDF+ file: its header and its annotation lists. */
#pragma once

#include "tl-edf-plan.h"

/* A channel's calibration: value * factor, in `unit`, spans [minimum, maximum] in 16 bits. */
typedef struct {
    const char *unit;
    double factor;
    double minimum;
    double maximum;
} TlEdfScale;

/* The scale for values from `lowest` to `highest`; `whole` says that all are whole numbers. */
TlEdfScale tl_edf_scale_for(const TlChannel *channel, double lowest, double highest, bool whole);

/* The wall-clock time of the export's first sample, or NULL if that is unknown or withheld. */
GDateTime *tl_edf_start_time(const TlRecording *recording, const TlEdfPlan *plan, bool anonymous);

GString *tl_edf_format_header(const TlRecording *recording, const TlEdfPlan *plan,
                              const TlEdfScale *scales, size_t annotation_bytes, bool anonymous);

/* One time-stamped annotation list, without its final NUL. */
char *tl_edf_format_list(double onset_s, double duration_s, const char *text);

/* Matches the words of the patient's identity, or is NULL if there are none. */
GRegex *tl_edf_identity_pattern(const TlRecording *recording);
