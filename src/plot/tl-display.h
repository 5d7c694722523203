/* How traces are shown. None of it reaches a model. */
#pragma once

#include "tl-recording.h"

#define TL_N_CHANNEL_KINDS (TL_CHANNEL_OTHER + 1)

/* 0 turns one off. */
typedef struct {
    double high_pass_hz;
    double low_pass_hz;
    double notch_hz;
} TlDisplayFilters;

/* Zero-initialised: unfiltered, positive up, scaled to fit the rows, in elapsed time. */
typedef struct {
    TlDisplayFilters filters;
    double px_per_mm; /* 0 if lengths are unknown, so that all is scaled to fit */
    double uv_per_mm[TL_N_CHANNEL_KINDS];  /* 0, or a channel not in volts, is scaled to fit */
    double gain_steps[TL_N_CHANNEL_KINDS]; /* each enlarges what is scaled to fit by √2 */
    bool negative_up;                      /* for EEG */
    bool clock_time;                       /* if the recording says when it began */
} TlDisplay;
