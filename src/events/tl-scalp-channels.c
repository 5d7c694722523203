/* Picks channels by kind, and then by rate. */
#include "tl-scalp-channels.h"

#include "tl-components.h"

static bool is_good(const TlRecording *recording, size_t index, const GArray *bad)
{
    for (guint i = 0; bad != NULL && i < bad->len; i++)
        if (g_array_index(bad, int64_t, i) == (int64_t)index)
            return false;
    return recording->channels[index].usable &&
           recording->channels[index].kind != TL_CHANNEL_TRIGGER;
}

/* 0 if no channel counts. */
static double commonest_rate_hz(const TlRecording *recording, const bool *counts)
{
    double rate_hz = 0;
    size_t most = 0;
    for (size_t i = 0; i < recording->n_channels; i++) {
        size_t count = 0;
        for (size_t j = i; counts[i] && j < recording->n_channels; j++)
            count += counts[j] && recording->channels[j].rate_hz == recording->channels[i].rate_hz;
        if (count > most) {
            most = count;
            rate_hz = recording->channels[i].rate_hz;
        }
    }
    return rate_hz;
}

GArray *tl_scalp_channels_new(const TlRecording *recording, const GArray *bad)
{
    g_autofree bool *good = g_new(bool, recording->n_channels + 1);
    g_autofree bool *eeg = g_new(bool, recording->n_channels + 1);
    bool has_eeg = false;
    for (size_t i = 0; i < recording->n_channels; i++) {
        good[i] = is_good(recording, i, bad);
        eeg[i] = good[i] && recording->channels[i].kind == TL_CHANNEL_EEG;
        has_eeg |= eeg[i];
    }
    const double rate_hz = commonest_rate_hz(recording, has_eeg ? eeg : good);
    GArray *channels = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < recording->n_channels; i++)
        if (good[i] && recording->channels[i].rate_hz == rate_hz &&
            (!has_eeg || eeg[i] || tl_channel_is_eog(&recording->channels[i])))
            g_array_append_val(channels, i);
    return channels;
}

double tl_scalp_channel_gain(const TlChannel *channel)
{
    return channel->microvolts_per_unit > 0 ? channel->microvolts_per_unit : 1;
}

const char *tl_scalp_channel_unit(const TlChannel *channel)
{
    if (channel->microvolts_per_unit > 0)
        return "µV";
    return *channel->unit != '\0' ? channel->unit : _("a.u.");
}
