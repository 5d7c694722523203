/* The epochs of a document, computed off the main loop and kept current while they are on show.
 * The selection chooses the channel, and its time the trial. Signal:
 *
 *   changed (guint what)   TlTrialsChange bits */
#pragma once

#include "tl-document.h"
#include "tl-ersp.h"

#include <gtk/gtk.h>

#define TL_TYPE_TRIALS (tl_trials_get_type())
G_DECLARE_FINAL_TYPE(TlTrials, tl_trials, TL, TRIALS, GObject)

typedef enum {
    TL_TRIALS_CHOICE = 1 << 0, /* the names, the settings, or whether work is under way */
    TL_TRIALS_RESULT = 1 << 1,
    TL_TRIALS_TRIAL = 1 << 2,
} TlTrialsChange;

/* One channel of some epochs. */
typedef struct {
    TlEpochs *epochs;
    size_t row;
    float *image; /* trials x columns */
    size_t n_columns;
    TlErsp *ersp;       /* NULL if it was refused, */
    char *ersp_problem; /* for this reason */
} TlTrialsResult;

/* `bar` shows its work, and must last while it is active. */
TlTrials *tl_trials_new(TlDocument *document, GtkProgressBar *bar);
/* It does nothing, and stops what it was doing, unless it is active. */
void tl_trials_set_active(TlTrials *self, bool active);

TlDocument *tl_trials_get_document(TlTrials *self);
/* TlEventName; a new array whenever they change. */
GArray *tl_trials_get_names(TlTrials *self);
const TlEpochSettings *tl_trials_get_settings(TlTrials *self);
/* Keeps them in the session. */
void tl_trials_set_settings(TlTrials *self, const TlEpochSettings *settings);

bool tl_trials_is_busy(TlTrials *self);
/* The last one finished; or NULL, and then perhaps with a problem to tell. */
const TlTrialsResult *tl_trials_get_result(TlTrials *self);
const char *tl_trials_get_problem(TlTrials *self);

/* The trial nearest the selected time. */
size_t tl_trials_get_trial(TlTrials *self);
/* Brings it, or the nearest there is, to the middle of the traces. */
void tl_trials_go_to(TlTrials *self, int64_t trial);
/* To the first trial after the selected time, or the last before it. */
void tl_trials_step(TlTrials *self, bool forward);
