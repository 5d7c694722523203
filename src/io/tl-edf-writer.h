/* Writes EDF+. */
#pragma once

#include "tl-recording.h"

typedef struct {
    double from_s;
    double to_s;            /* not above from_s: to the end */
    const size_t *channels; /* NULL: all that are usable */
    size_t n_channels;
    bool anonymous; /* leave out the patient's identity and the date */
    const TlEvent *extra_events;
    size_t n_extra_events;
    /* Gaps make the file EDF+D, which EDFbrowser has to convert and MNE closes up. With this they
     * are filled and annotated instead, and every program keeps the true times. */
    bool fill_gaps;
} TlEdfExport;

/* Never writes over the recording's own files. */
bool tl_edf_export(const TlRecording *recording, const TlEdfExport *options, const char *path,
                   const TlProgress *progress, GError **error);

/* Writes generated signals (rows of `n_samples`, in µV), marked so that they open as `synthetic`.
 */
bool tl_edf_write_synthetic(const char *path, const char *const *labels, double rate_hz,
                            const float *samples, size_t n_samples, const TlEvent *events,
                            size_t n_events, GError **error);
