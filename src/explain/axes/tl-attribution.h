/* One segment's relevance, carried from the model's input to channel, frequency and time. */
#pragma once

#include "tl-axes.h"
#include "tl-heat.h"

#define TL_MAX_CLUES 4

/* What an explanation can tell apart. Views draw no more than this. */
typedef enum {
    TL_RESOLVES_CHANNELS = 1 << 0,
    TL_RESOLVES_BANDS = 1 << 1,
    TL_RESOLVES_TIME = 1 << 2, /* within a segment */
} TlResolves;

/* A place that spoke for the class. Channels index the recipe's. */
typedef struct {
    int32_t channel; /* -1 if the method cannot name one */
    int32_t partner; /* the other of a pair; -1 for a single channel */
    int32_t band;    /* a TlBand */
    float from;      /* as fractions of the segment */
    float to;
    float relevance; /* of the channel or pair over the segment */
} TlClue;

/* The cells of each grid divide its picture evenly, and hold sums of relevance. */
typedef struct {
    uint32_t resolves; /* TlResolves bits */
    TlHeat *input;     /* over the rows and columns of the axes; may be coarser than they are */
    TlHeat *trace;     /* channels x time; one column without TL_RESOLVES_TIME */
    TlHeat *spectral;  /* (channel, frequency) x time, likewise; NULL without frequencies */
    float *channels;   /* sums to the whole relevance */
    float *pairs;      /* symmetric, channels x channels, each the pair's whole; or NULL */
    float *bands;      /* channels x TL_N_BANDS; NULL without frequencies */
    TlClue clues[TL_MAX_CLUES]; /* strongest first */
    size_t n_clues;
    float logit;
    float absorbed; /* the part of the logit that LRP lost to biases; NaN for other methods */
} TlAttribution;

typedef struct {
    const float *relevance; /* rows x columns */
    uint32_t resolves;
    /* For a correlation matrix, to follow it back to time: the matrix and the standardised rows
     * (of n_times each) that it correlates. Else NULL. */
    const float *matrix;
    const float *standardised;
} TlAttributionSource;

TlAttribution *tl_attribution_new(const TlAxes *axes, const TlAttributionSource *source);
void tl_attribution_free(TlAttribution *attribution);

/* A versioned, compressed form for storage. Loading checks it against the axes. */
GBytes *tl_attribution_save(const TlAttribution *attribution, const TlAxes *axes);
TlAttribution *tl_attribution_load(GBytes *bytes, const TlAxes *axes, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlAttribution, tl_attribution_free)
