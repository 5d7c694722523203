/* The traces that a montage makes of one recording's channels. */
#pragma once

#include "tl-montage-setup.h"
#include "tl-recording.h"

/* A trace's `reference` is a channel or one of these. */
#define TL_NO_REFERENCE (-1)
#define TL_AVERAGE_REFERENCE (-2)
#define TL_EARS_REFERENCE (-3)

/* A channel less its reference, in the channel's unit and at its rate. */
typedef struct {
    int32_t channel;
    int32_t reference;
    const char *label;
    int64_t key;   /* names it in a setup; one for a channel in all referential montages */
    int32_t chain; /* neighbours that share it belong together */
    bool bad;      /* one of its electrodes is */
} TlTrace;

/* Counted, and immutable: any thread may read it. */
typedef struct TlMontage {
    TlMontageKind kind;
    const char *title;
    GArray *shown;   /* TlTrace, from the top; never empty if the recording has channels */
    GArray *hidden;  /* TlTrace */
    GArray *average; /* size_t: the channels in each pooled reference, none of them bad */
    GArray *ears;
    GStringChunk *texts;
} TlMontage;

/* A montage that does not fit the recording gives way to the channels as recorded. */
TlMontage *tl_montage_new(const TlRecording *recording, const TlMontageSetup *setup);
TlMontage *tl_montage_ref(TlMontage *montage);
void tl_montage_unref(TlMontage *montage);

/* Whether the recording has the electrodes for any trace of it. `saved` serves that kind alone. */
bool tl_montage_fits(const TlRecording *recording, const TlMontageSetup *setup, TlMontageKind kind,
                     const TlSavedMontage *saved);
/* The traces on show, as a montage to edit and save. */
TlSavedMontage *tl_montage_to_saved(const TlMontage *montage, const TlRecording *recording);
/* Notes in the setup that the trace in one row is to lie in another. */
void tl_montage_move(const TlMontage *montage, size_t from_row, size_t to_row,
                     TlMontageSetup *setup);

/* For these three, a NULL montage is the channels as recorded. */
size_t tl_montage_count(const TlMontage *montage, const TlRecording *recording);
TlTrace tl_montage_trace(const TlMontage *montage, const TlRecording *recording, size_t row);
/* The row that best stands for a channel: `hint` if it begins there, else the first that does,
 * else the first that ends there; else -1. */
int64_t tl_montage_find(const TlMontage *montage, int32_t channel, size_t hint);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMontage, tl_montage_unref)
