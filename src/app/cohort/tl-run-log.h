/* What work on another thread has reported so far, for the main loop to sample. */
#pragma once

#include "tl-fit.h"

/* Counted, and safe on any thread. */
typedef struct TlRunLog TlRunLog;

typedef struct {
    double fraction;
    char *stage;       /* NULL before the first report */
    double left_s;     /* NaN until there is a rate to judge by */
    bool resumed;      /* the first report came from part of the way through */
    size_t n_reported; /* passes, of all networks */
    GArray *passes;    /* TlPass, of the last few networks; each begins with its pass 0 */
} TlRunState;

TlRunLog *tl_run_log_new(void);
TlRunLog *tl_run_log_ref(TlRunLog *log);
void tl_run_log_unref(TlRunLog *log);

/* A watch that writes to the log, which must outlive it. */
TlWatch tl_run_log_watch(TlRunLog *log, GCancellable *cancellable);
/* `now_us` is by g_get_monotonic_time(). */
TlRunState tl_run_log_sample(TlRunLog *log, int64_t now_us);
void tl_run_state_clear(TlRunState *state);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRunLog, tl_run_log_unref)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlRunState, tl_run_state_clear)
