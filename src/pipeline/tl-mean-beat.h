/* The mean heartbeat as a model saw it, with the mean relevance at each moment of it. */
#pragma once

#include "tl-analysis.h"

typedef enum {
    TL_WAVE_P,
    TL_WAVE_QRS,
    TL_WAVE_T, /* with the ST segment */
    TL_N_WAVES,
} TlWaveKind;

/* Where a wave lies as a rule at this heart rate; its edges are not measured. */
typedef struct {
    double from_s; /* from the R peak */
    double to_s;
    double relevance; /* in one beat */
    double share;     /* of the beat's positive relevance; NaN if there is none */
} TlWave;

typedef struct {
    size_t channel; /* among the recipe's */
    size_t n_beats;
    double from_s; /* the first sample's time from the R peak */
    double rate_hz;
    size_t n_samples;
    double *mean;      /* in the recipe's unit */
    double *deviation; /* between beats */
    double *relevance; /* per second */
    TlWave waves[TL_N_WAVES];
} TlMeanBeat;

/* Whether the model reads the samples of an ECG lead, and the method tells moments apart. Cheap. */
bool tl_mean_beat_applies(const TlAnalysis *analysis, const TlExplanation *explanation,
                          const TlRecording *recording);
/* Over explained segments spread through the recording. Reads it, so not for the main loop. */
TlMeanBeat *tl_mean_beat_new(const TlAnalysis *analysis, const TlExplanation *explanation,
                             const TlRecording *recording, const TlProgress *progress,
                             GError **error);
void tl_mean_beat_free(TlMeanBeat *beat);

/* "QRS complex". */
const char *tl_wave_title(TlWaveKind kind);
/* "Of the evidence for it, 12% lies in the P wave, …" */
char *tl_mean_beat_describe(const TlMeanBeat *beat);
JsonObject *tl_mean_beat_to_json(const TlMeanBeat *beat);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMeanBeat, tl_mean_beat_free)
