/* The stretches around chosen events, and their average. Values are in the unit that
 * tl_scalp_channel_unit() names. Single trials are not kept, but read again when wanted. */
#pragma once

#include "tl-epoch-settings.h"
#include "tl-filter.h"
#include "tl-recording.h"

#define TL_MAX_TRIALS 20000
/* Names beyond this many count in the whole average, but get none of their own. */
#define TL_MAX_CONDITIONS 6

/* All but the recording may be NULL. */
typedef struct {
    const TlRecording *recording;
    const GArray *marks;      /* TlEvent: a reviewer's, beside the recording's */
    const GArray *exclusions; /* TlExclusion */
    const GArray *bad;        /* int64_t: channels to leave out */
} TlEpochSource;

typedef struct {
    char *name;
    size_t count;
} TlEventName;

/* TlEventName, the commonest first. */
GArray *tl_event_names_new(const TlEpochSource *source);

typedef enum {
    TL_DROP_BREAK, /* it reaches past an end of the recording, or across a gap or a boundary */
    TL_DROP_ARTEFACT,
    TL_DROP_INVALID,
    TL_DROP_AMPLITUDE,
    TL_N_DROPS,
} TlDrop;

typedef struct {
    double onset_s;
    size_t name;    /* among the settings' */
    size_t span;    /* the recording's */
    int64_t sample; /* the one nearest the event, from the span's onset */
    TlDrop drop;    /* only for those that were dropped */
} TlTrial;

/* Counted and immutable. A row is one of `channels`. */
typedef struct {
    TlRecording *recording; /* re-referenced, if the settings ask for it */
    TlEpochSettings *settings;
    GArray *exclusions;
    size_t *channels;
    size_t n_rows;
    double rate_hz;
    TlFilter filter;
    int64_t first_sample; /* from the event's; both ends of a window go to the nearest sample */
    size_t n_samples;
    size_t baseline_first; /* among the epoch's samples; all of them if there is no baseline */
    size_t baseline_count;
    GArray *trials; /* TlTrial, by time; never empty */
    GArray *dropped;
    double *average; /* rows x samples */
    double *errors;  /* its standard error; NaN for a single trial */
    size_t n_conditions;
    size_t condition_trials[TL_MAX_CONDITIONS];
    double *condition_averages; /* names x rows x samples; NaN for a name without trials */
} TlEpochs;

/* Fails with TL_ERROR_MISMATCH, saying why, if no trial is left. Not for the main loop. */
TlEpochs *tl_epochs_new(const TlEpochSource *source, const TlEpochSettings *settings,
                        const TlProgress *progress, GError **error);
TlEpochs *tl_epochs_ref(TlEpochs *epochs);
void tl_epochs_unref(TlEpochs *epochs);

static inline const TlTrial *tl_epochs_trial(const TlEpochs *epochs, size_t index)
{
    return &g_array_index(epochs->trials, TlTrial, index);
}

static inline double tl_epochs_time_s(const TlEpochs *epochs, size_t sample)
{
    return (double)(epochs->first_sample + (int64_t)sample) / epochs->rate_hz;
}

static inline const TlChannel *tl_epochs_channel(const TlEpochs *epochs, size_t row)
{
    return &epochs->recording->channels[epochs->channels[row]];
}

/* -1 if the recording's channel is not among the rows. */
int64_t tl_epochs_find_row(const TlEpochs *epochs, int64_t channel);
/* The sample, from the event on if the epoch goes so far, at which a row's average is largest. */
size_t tl_epochs_peak_sample(const TlEpochs *epochs, size_t row);
/* The row with the largest such peak, and not an EOG's if there is another. */
size_t tl_epochs_peak_row(const TlEpochs *epochs);

/* "break", as `epochs --json` prints it. */
const char *tl_drop_name(TlDrop drop);
/* "78 trials · left out: 2 under an artefact mark". */
char *tl_epochs_describe(const TlEpochs *epochs);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEpochs, tl_epochs_unref)
