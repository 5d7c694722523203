/* A recording in which some channels are weighted sums of the others. Whatever reads a recording
 * can read this one, so cleaned or re-referenced signals need no path of their own. */
#pragma once

#include "tl-recording.h"

/* Row i of the square `matrix` gives channels[i] from all of `channels`, which share one rate. A
 * sample is invalid if any that it draws on is. Keeps `recording` alive, and copies the rest. */
TlRecording *tl_recording_new_mixed(const TlRecording *recording, const size_t *channels,
                                    size_t n_channels, const double *matrix);
