/* An explanation over the whole recording: channels, pairs, findings and heat scales. */
#pragma once

#include "tl-analysis.h"

#define TL_MAX_FINDINGS 12

/* Channels index the recipe's. */
typedef struct {
    int32_t channel; /* -1 if the method cannot name one */
    int32_t partner; /* -1 for a single channel */
    TlBand band;
    size_t segment;
    double start_s;
    double end_s;
    double relevance;
} TlFinding;

/* The arrays are as in TlAttribution, as means over the segments done so far. */
typedef struct {
    size_t n_done;
    uint32_t resolves;
    double *channels;
    double *pairs;
    double *bands;
    TlFinding findings[TL_MAX_FINDINGS]; /* strongest first */
    size_t n_findings;
    /* Where the colour scale of each kind of grid ends, for every segment alike. */
    double input_scale;
    double trace_scale;
    double spectral_scale;
    double channel_scale; /* the largest magnitude of one segment's channel */
    double pair_scale;
    double absorbed_share; /* LRP: how much of the logits the biases took; else NaN */
} TlSummary;

/* Quick: a pass over the segments' sums. */
TlSummary *tl_summary_new(const TlAnalysis *analysis, const TlExplanation *explanation);
void tl_summary_free(TlSummary *summary);

/* "Fp2–P4", "Fp2", the recording's own name for an ECG lead or, translated, "All channels". */
char *tl_finding_place(const TlFinding *finding, const TlAnalysis *analysis,
                       const TlRecording *recording);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSummary, tl_summary_free)
