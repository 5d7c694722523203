/* What a network's input shape suggests about the recipe that feeds it. */
#pragma once

#include "tl-recording.h"
#include "tl-shape.h"

/* 0 for what cannot be told. */
typedef struct {
    const char *representation;
    size_t n_channels;
    size_t n_samples;
} TlNetworkGuess;

TlNetworkGuess tl_network_guess(const TlShape *input);

/* The recording's labels joined by commas, if it has just `n_channels` channels, or just so many
 * of EEG or of ECG; else NULL. */
char *tl_network_guess_channels(const TlRecording *recording, size_t n_channels);
