/* The channels that epochs and ICA are made of. */
#pragma once

#include "tl-recording.h"

/* As size_t: the usable EEG and EOG channels at the rate that most of the EEG has. `bad` holds, as
 * int64_t, those to leave out, and may be NULL. Without EEG, all that are not triggers count. */
GArray *tl_scalp_channels_new(const TlRecording *recording, const GArray *bad);

/* Values are in microvolts where the channel is a voltage, else in its own unit. */
double tl_scalp_channel_gain(const TlChannel *channel);
const char *tl_scalp_channel_unit(const TlChannel *channel);
