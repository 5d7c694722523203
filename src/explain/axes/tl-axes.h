/* What the elements of a model's input stand for. Every input is a picture of rows and columns,
 * whatever shape the network gives it, and views work from these two axes alone. */
#pragma once

#include "tl-base.h"

typedef enum {
    TL_AXIS_NONE, /* one row */
    TL_AXIS_CHANNEL,
    TL_AXIS_FREQUENCY,
    TL_AXIS_TIME,
    TL_AXIS_CHANNEL_FREQUENCY, /* a block of frequencies for each channel */
    TL_AXIS_FREQUENCY_CHANNEL, /* a block of channels for each frequency */
    TL_AXIS_FEATURE,           /* figures that describe a row's signal */
} TlAxisKind;

typedef struct {
    const char *name;    /* in JSON and CSV */
    const char *title;   /* pass this and the next two through _() */
    const char *meaning; /* a sentence */
    const char *unit;    /* or NULL */
    bool of_amplitude;   /* the unit of the samples follows */
} TlFeatureName;

typedef struct {
    TlAxisKind rows;
    TlAxisKind columns;
    size_t n_channels;
    size_t n_frequencies;   /* 0 without a frequency axis */
    double *frequencies_hz; /* in the axis's order: falling for wavelet scales */
    size_t n_times;         /* that divide a segment evenly: as a rule, its samples */
    double rate_hz;         /* a frequency above half of it is aliased: mark it so */
    const char *quantity;   /* of the input's values, for a colour bar; pass through _() */
    bool is_signed;
    bool is_correlation; /* the values lie in -1..1 */
    size_t n_features;
    const TlFeatureName *features;
} TlAxes;

/* Indices of a place along an axis; -1 for what the axis does not name. */
typedef struct {
    int32_t channel;
    int32_t frequency;
    int32_t time;
} TlAxisPoint;

size_t tl_axes_length(const TlAxes *axes, TlAxisKind kind);
TlAxisPoint tl_axes_locate(const TlAxes *axes, TlAxisKind kind, size_t index);
/* Whether both axes name a channel, so that an element belongs to a pair. */
bool tl_axes_have_pairs(const TlAxes *axes);

typedef enum {
    TL_BAND_NONE = -1,
    TL_BAND_DELTA,
    TL_BAND_THETA,
    TL_BAND_ALPHA,
    TL_BAND_BETA,
    TL_BAND_GAMMA,
    TL_N_BANDS,
} TlBand;

TlBand tl_band_of(double frequency_hz);
/* "theta", and its translation. */
const char *tl_band_name(TlBand band);
const char *tl_band_title(TlBand band);
/* "θ", where the name has no room. */
const char *tl_band_symbol(TlBand band);
/* Gamma's upper edge is infinite. */
double tl_band_low_hz(TlBand band);
double tl_band_high_hz(TlBand band);
