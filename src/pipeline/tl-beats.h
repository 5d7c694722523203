/* The heartbeats of one ECG lead, and their rate and variability. */
#pragma once

#include "tl-recording.h"

typedef struct {
    double time_s;     /* of the R peak */
    double interval_s; /* since the last; NaN after a break or an invalid sample */
} TlBeat;

/* Counted and immutable. */
typedef struct {
    size_t channel;
    TlBeat *beats;
    size_t n_beats;
} TlBeats;

/* The first usable ECG lead that is fast enough, or -1. */
int64_t tl_beats_find_lead(const TlRecording *recording);

/* Reads the whole channel, so not for the main loop. */
TlBeats *tl_beats_new(const TlRecording *recording, size_t channel, const TlProgress *progress,
                      GError **error);
TlBeats *tl_beats_ref(TlBeats *beats);
void tl_beats_unref(TlBeats *beats);
/* How many come before this time. */
size_t tl_beats_count_before(const TlBeats *beats, double time_s);

/* NaN for what there are too few beats for. An interval is regular if it lasts 0.3 to 2 s and is
 * within a fifth of the median of the eleven around it. */
typedef struct {
    size_t n_beats;
    size_t n_intervals;
    size_t n_regular;
    double rate_per_min; /* over all intervals */
    double sdnn_ms;      /* these two over the regular ones */
    double rmssd_ms;
} TlRhythm;

/* Of the beats in [from_s, to_s). */
TlRhythm tl_beats_rhythm(const TlBeats *beats, double from_s, double to_s);
/* "76 a minute · SDNN 36 ms · RMSSD 28 ms · 34 of 2272 intervals irregular". */
char *tl_rhythm_describe(const TlRhythm *rhythm);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlBeats, tl_beats_unref)
