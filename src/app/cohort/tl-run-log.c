/* The latest report and the latest losses, behind a lock. */
#include "tl-run-log.h"

#include "tl-parallel.h"

#include <math.h>

#define MAX_NETWORKS 5
#define LEAST_TIMED_S 2

struct TlRunLog {
    GMutex lock;
    TlRunState state;
    size_t n_networks;
    /* The rate is measured from the first report, since folds kept from before take no time. */
    double first_fraction;
    int64_t first_us;
};

static void report(double fraction, const char *stage, void *user_data)
{
    TlRunLog *log = user_data;
    g_mutex_lock(&log->lock);
    /* A stage that stays at 0, as reading for a comparison does, is not part of the rate. */
    if (log->state.stage == NULL ||
        (log->state.fraction == 0 && g_strcmp0(stage, log->state.stage) != 0)) {
        log->first_fraction = fraction;
        log->first_us = g_get_monotonic_time();
    }
    log->state.fraction = fraction;
    g_free(log->state.stage);
    log->state.stage = g_strdup(stage != NULL ? stage : "");
    g_mutex_unlock(&log->lock);
}

static void forget_oldest_network(TlRunLog *log)
{
    GArray *passes = log->state.passes;
    guint end = 1;
    while (end < passes->len && g_array_index(passes, TlPass, end).pass > 0)
        end++;
    g_array_remove_range(passes, 0, end);
    log->n_networks--;
}

static void note_pass(const TlPass *pass, void *user_data)
{
    TlRunLog *log = user_data;
    g_mutex_lock(&log->lock);
    if (pass->pass == 0 && ++log->n_networks > MAX_NETWORKS)
        forget_oldest_network(log);
    g_array_append_vals(log->state.passes, pass, 1);
    log->state.n_reported++;
    g_mutex_unlock(&log->lock);
}

TlRunLog *tl_run_log_new(void)
{
    TlRunLog *log = g_atomic_rc_box_new0(TlRunLog);
    g_mutex_init(&log->lock);
    log->state.passes = g_array_new(FALSE, FALSE, sizeof(TlPass));
    return log;
}

TlRunLog *tl_run_log_ref(TlRunLog *log)
{
    return g_atomic_rc_box_acquire(log);
}

static void clear_log(void *data)
{
    TlRunLog *log = data;
    tl_run_state_clear(&log->state);
    g_mutex_clear(&log->lock);
}

void tl_run_log_unref(TlRunLog *log)
{
    g_atomic_rc_box_release_full(log, clear_log);
}

TlWatch tl_run_log_watch(TlRunLog *log, GCancellable *cancellable)
{
    return (TlWatch){tl_thread_count(0), {report, log, cancellable}, note_pass, log};
}

TlRunState tl_run_log_sample(TlRunLog *log, int64_t now_us)
{
    g_mutex_lock(&log->lock);
    TlRunState state = log->state;
    state.stage = g_strdup(state.stage);
    state.passes = g_array_copy(state.passes);
    state.resumed = log->first_fraction > 0;
    const double gained = state.fraction - log->first_fraction;
    const double taken_s = (double)(now_us - log->first_us) / G_USEC_PER_SEC;
    g_mutex_unlock(&log->lock);
    state.left_s =
        gained > 0 && taken_s >= LEAST_TIMED_S ? (1 - state.fraction) * taken_s / gained : NAN;
    return state;
}

void tl_run_state_clear(TlRunState *state)
{
    g_free(state->stage);
    g_array_unref(state->passes);
}
