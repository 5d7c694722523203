/* An explanation averaged over a recording: by heartbeat for an ECG, else over the model's input.
 */
#pragma once

#include "tl-analysis.h"
#include "tl-plate.h"

/* Cheap. */
bool tl_average_applies(const TlAnalysis *analysis, const TlExplanation *explanation,
                        const TlRecording *recording);

typedef struct {
    const TlAnalysis *analysis;
    const TlExplanation *explanation;
    const TlRecording *recording;
    int64_t segment;  /* one whose own table of features is added, or -1 */
    JsonObject *json; /* if set, gets the figures as "mean_beat" or "mean_input" */
} TlAverageSource;

/* The first plate stands alone. Reads the recording, so not for the main loop. */
GPtrArray *tl_average_plates_new(const TlAverageSource *source, const TlProgress *progress,
                                 GError **error);
