/* The independent components of a recording's channels, and which of them the eyes made. */
#pragma once

#include "tl-blink.h"
#include "tl-recording.h"

#define TL_COMPONENTS_HIGH_PASS_HZ 1.0
#define TL_MAX_COMPONENTS 64

/* Zero-initialised, these are the defaults. */
typedef struct {
    size_t max_components; /* 0 for as many as the samples support, up to TL_MAX_COMPONENTS */
    double low_pass_hz;    /* for the fit; 0 for none */
    uint64_t seed;
    const GArray *exclusions; /* TlExclusion: stretches not to fit on */
} TlComponentsOptions;

typedef struct {
    size_t *channels;   /* the recording's indices; ica->n_channels of them */
    double *gains;      /* from each one's unit to that of `ica`: microvolts, if it is a voltage */
    TlIca *ica;         /* of the channels times their gains */
    TlOcular *verdicts; /* for each component */
    double *sources;    /* components x n_samples: the stretches fitted on, joined; may be NULL */
    size_t n_samples;
    double rate_hz; /* of `sources` */
} TlComponents;

bool tl_channel_is_eog(const TlChannel *channel);

/* Fits on at most about 8 minutes, spread over the recording, high-passed and without invalid
 * samples. A channel that is flat or mostly invalid takes no part and is left as it is. Channels
 * of several rates are brought to the lowest. `options` may be NULL. */
TlComponents *tl_components_fit(const TlRecording *recording, const size_t *channels,
                                size_t n_channels, const TlComponentsOptions *options,
                                const TlProgress *progress, GError **error);
/* With the channels and gains set and the rest zeroed. Takes `ica`. */
TlComponents *tl_components_new(const TlRecording *recording, const size_t *channels, TlIca *ica);
void tl_components_free(TlComponents *components);

/* The channels x channels matrix, for samples in the channels' own units, that takes out the
 * components flagged in `removed`, or the ocular ones if that is NULL. It commutes with filtering
 * and resampling. NULL if there is nothing to remove; release it with g_free(). */
double *tl_components_removal(const TlComponents *components, const bool *removed);
/* Replaces `n_channels` rows with the matrix times them. An invalid sample spreads only to the
 * channels that draw on it. */
void tl_components_apply(const double *matrix, size_t n_channels, double *rows, size_t n_samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlComponents, tl_components_free)
