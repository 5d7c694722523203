/* Positions along an input's axes, and the clinical frequency bands. */
#include "tl-axes.h"

#include <math.h>

static const struct {
    const char *name, *symbol;
    double low_hz;
} bands[TL_N_BANDS] = {
    {N_("delta"), "δ", 0}, {N_("theta"), "θ", 4},  {N_("alpha"), "α", 8},
    {N_("beta"), "β", 13}, {N_("gamma"), "γ", 30},
};

size_t tl_axes_length(const TlAxes *axes, TlAxisKind kind)
{
    switch (kind) {
    case TL_AXIS_CHANNEL:
        return axes->n_channels;
    case TL_AXIS_FREQUENCY:
        return axes->n_frequencies;
    case TL_AXIS_TIME:
        return axes->n_times;
    case TL_AXIS_FEATURE:
        return axes->n_features;
    case TL_AXIS_CHANNEL_FREQUENCY:
    case TL_AXIS_FREQUENCY_CHANNEL:
        return axes->n_channels * axes->n_frequencies;
    case TL_AXIS_NONE:
        break;
    }
    return 1;
}

TlAxisPoint tl_axes_locate(const TlAxes *axes, TlAxisKind kind, size_t index)
{
    const int32_t at = (int32_t)index;
    const int32_t n_channels = (int32_t)axes->n_channels;
    const int32_t n_frequencies = (int32_t)axes->n_frequencies;
    switch (kind) {
    case TL_AXIS_CHANNEL:
        return (TlAxisPoint){at, -1, -1};
    case TL_AXIS_FREQUENCY:
        return (TlAxisPoint){-1, at, -1};
    case TL_AXIS_TIME:
        return (TlAxisPoint){-1, -1, at};
    case TL_AXIS_CHANNEL_FREQUENCY:
        return (TlAxisPoint){at / n_frequencies, at % n_frequencies, -1};
    case TL_AXIS_FREQUENCY_CHANNEL:
        return (TlAxisPoint){at % n_channels, at / n_channels, -1};
    case TL_AXIS_FEATURE:
    case TL_AXIS_NONE:
        break;
    }
    return (TlAxisPoint){-1, -1, -1};
}

bool tl_axes_have_pairs(const TlAxes *axes)
{
    return tl_axes_locate(axes, axes->rows, 0).channel >= 0 &&
           tl_axes_locate(axes, axes->columns, 0).channel >= 0;
}

TlBand tl_band_of(double frequency_hz)
{
    TlBand band = TL_BAND_GAMMA;
    while (band > TL_BAND_DELTA && frequency_hz < bands[band].low_hz)
        band--;
    return band;
}

const char *tl_band_name(TlBand band)
{
    return band == TL_BAND_NONE ? NULL : bands[band].name;
}

const char *tl_band_title(TlBand band)
{
    return band == TL_BAND_NONE ? "" : _(bands[band].name);
}

const char *tl_band_symbol(TlBand band)
{
    return band == TL_BAND_NONE ? "" : bands[band].symbol;
}

double tl_band_low_hz(TlBand band)
{
    return bands[band].low_hz;
}

double tl_band_high_hz(TlBand band)
{
    return band == TL_BAND_GAMMA ? INFINITY : bands[band + 1].low_hz;
}
