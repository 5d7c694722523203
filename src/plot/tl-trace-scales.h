/* Chooses how large to draw each channel. */
#pragma once

#include "tl-recording.h"

/* For each channel, how much of its own unit fills one row at a gain of 1. EEG channels share one
 * scale, and so do ECG leads, so that they can be compared. Samples a few stretches: not for the
 * main loop. Release with g_free(). */
double *tl_trace_scales_new(const TlRecording *recording, GError **error);

/* The channel's unit, or "a.u." for none. */
const char *tl_channel_unit(const TlChannel *channel);
