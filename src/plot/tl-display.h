/* How traces are shown. None of it reaches a model. */
#pragma once

#include "tl-scalogram.h"

#define TL_N_CHANNEL_KINDS (TL_CHANNEL_OTHER + 1)
#define TL_USUAL_PX_PER_MM (96 / 25.4)
#define TL_MIN_MM_PER_S 3
#define TL_MAX_MM_PER_S 480
/* On a longer page a trace is a solid band, and bands that overlap show nothing. */
#define TL_MAX_CALIBRATED_PAGE_S 61

#define TL_N_SENSITIVITIES 17
extern const double tl_sensitivities_uv_per_mm[TL_N_SENSITIVITIES];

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
    double mm_per_s;                       /* 0 if the page has a set length instead */
    TlPictureKind picture;
} TlDisplay;

/* EEG at 7 µV/mm and negative up, ECG at 10 mm/mV, 30 mm/s, unfiltered. */
TlDisplay tl_display_usual(void);

/* Whether it draws the channel at a set sensitivity, rather than scaled to fit. */
bool tl_display_is_calibrated(const TlDisplay *display, const TlChannel *channel);
/* Has a kind of channel scaled to fit if its sensitivity would draw it as a blot or as a straight
 * line. `scales` are tl_trace_scales_new()'s. */
void tl_display_avoid_extremes(TlDisplay *display, const TlRecording *recording,
                               const double *scales);
/* Changes the size of the traces that are scaled as this channel is. */
void tl_display_step_gain(TlDisplay *display, const TlChannel *channel, bool larger);

/* All but `px_per_mm`, which belongs to the screen. */
void tl_display_write(const TlDisplay *display, JsonObject *object);
/* What is missing or out of range keeps its value; `object` may be NULL. */
void tl_display_read(TlDisplay *display, JsonObject *object);
