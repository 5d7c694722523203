/* Reads the common layouts of EEG and ECG networks from a shape. */
#include "tl-network-guess.h"

#define WAVELET_SCALES 30
/* Beside a free dimension, a fixed one is taken for channels up to this size, else for samples. */
#define MOST_LIKELY_CHANNELS 64

TlNetworkGuess tl_network_guess(const TlShape *input)
{
    size_t dims[TL_MAX_RANK];
    size_t rank = 0;
    for (int32_t i = 0; i < input->rank; i++)
        if (input->dims[i] != 1)
            dims[rank++] = (size_t)MAX(input->dims[i], 0);
    if (rank == 1)
        return (TlNetworkGuess){"raw", 1, dims[0]};
    if (rank == 3 && dims[1] == dims[2])
        return (TlNetworkGuess){"band-covariance", dims[1], 0};
    if (rank == 3)
        return (TlNetworkGuess){"scalogram", dims[0], dims[2]};
    if (rank != 2)
        return (TlNetworkGuess){"raw", 0, 0};
    const size_t small = MIN(dims[0], dims[1]);
    const size_t large = MAX(dims[0], dims[1]);
    if (small > 0 && small == large && small % WAVELET_SCALES == 0)
        return (TlNetworkGuess){"cwt-correlation", small / WAVELET_SCALES, 0};
    if (small == 0 && large <= MOST_LIKELY_CHANNELS)
        return (TlNetworkGuess){"raw", large, 0};
    return (TlNetworkGuess){"raw", small, large};
}

char *tl_network_guess_channels(const TlRecording *recording, size_t n_channels)
{
    static const uint32_t kinds[] = {UINT32_MAX, 1U << TL_CHANNEL_EEG, 1U << TL_CHANNEL_ECG};
    for (size_t k = 0; k < G_N_ELEMENTS(kinds) && n_channels > 0; k++) {
        g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(1, NULL, TRUE);
        for (size_t c = 0; c < recording->n_channels; c++)
            if (recording->channels[c].usable && (kinds[k] >> recording->channels[c].kind & 1))
                g_ptr_array_add(labels, recording->channels[c].label);
        if (labels->len == n_channels)
            return g_strjoinv(", ", (char **)labels->pdata);
    }
    return NULL;
}
