/* A parallel loop on GLib's shared thread pool. */
#include "tl-parallel.h"

#include <stdatomic.h>

/* Counted, because a pool thread may wake after the caller has done every item and left. */
typedef struct {
    TlParallelFunc func;
    void *user_data;
    size_t n_items;
    atomic_size_t next_item;
    atomic_size_t n_done;
    atomic_int next_worker;
    GMutex mutex;
    GCond all_done;
} Loop;

static void loop_clear(void *data)
{
    Loop *loop = data;
    g_mutex_clear(&loop->mutex);
    g_cond_clear(&loop->all_done);
}

static void take_items(Loop *loop, int32_t worker)
{
    for (size_t item = loop->next_item++; item < loop->n_items; item = loop->next_item++) {
        loop->func(item, worker, loop->user_data);
        if (++loop->n_done == loop->n_items) {
            g_mutex_lock(&loop->mutex);
            g_cond_signal(&loop->all_done);
            g_mutex_unlock(&loop->mutex);
        }
    }
}

static void help(void *data, void *unused)
{
    Loop *loop = data;
    take_items(loop, ++loop->next_worker);
    g_atomic_rc_box_release_full(loop, loop_clear);
}

static void *create_pool(void *unused)
{
    return g_thread_pool_new(help, NULL, -1, FALSE, NULL);
}

int32_t tl_thread_count(int32_t requested)
{
    const int32_t count = requested > 0 ? requested : (int32_t)g_get_num_processors();
    return MIN(count, TL_MAX_THREADS);
}

void tl_parallel_for(size_t n_items, int32_t n_threads, TlParallelFunc func, void *user_data)
{
    const size_t n_workers = MIN((size_t)tl_thread_count(n_threads), n_items);
    if (n_workers <= 1) {
        for (size_t item = 0; item < n_items; item++)
            func(item, 0, user_data);
        return;
    }

    static GOnce once = G_ONCE_INIT;
    GThreadPool *pool = g_once(&once, create_pool, NULL);
    Loop *loop = g_atomic_rc_box_new0(Loop);
    loop->func = func;
    loop->user_data = user_data;
    loop->n_items = n_items;
    g_mutex_init(&loop->mutex);
    g_cond_init(&loop->all_done);
    for (size_t i = 1; i < n_workers; i++)
        g_thread_pool_push(pool, g_atomic_rc_box_acquire(loop), NULL);

    take_items(loop, 0);
    g_mutex_lock(&loop->mutex);
    while (loop->n_done < n_items)
        g_cond_wait(&loop->all_done, &loop->mutex);
    g_mutex_unlock(&loop->mutex);
    g_atomic_rc_box_release_full(loop, loop_clear);
}

typedef struct {
    TlParallelTry func;
    void *user_data;
    const TlProgress *progress;
    const char *stage;
    size_t n_items;
    size_t n_done;
    atomic_bool stopped;
    GError *error;
    GMutex mutex;
} Attempt;

static void try_item(size_t item, int32_t worker, void *user_data)
{
    Attempt *attempt = user_data;
    if (attempt->stopped)
        return;
    g_autoptr(GError) error = NULL;
    const bool done = attempt->func(item, worker, attempt->user_data, &error);
    g_mutex_lock(&attempt->mutex);
    const double fraction = (double)++attempt->n_done / (double)attempt->n_items;
    if (!(done && tl_progress_step(attempt->progress, fraction, attempt->stage, &error)) &&
        !attempt->stopped) {
        attempt->stopped = true;
        attempt->error = g_steal_pointer(&error);
    }
    g_mutex_unlock(&attempt->mutex);
}

bool tl_parallel_try(size_t n_items, int32_t n_threads, TlParallelTry func, void *user_data,
                     const TlProgress *progress, const char *stage, GError **error)
{
    if (!tl_progress_step(progress, 0, stage, error))
        return false;
    Attempt attempt = {func, user_data, progress, stage, n_items};
    g_mutex_init(&attempt.mutex);
    tl_parallel_for(n_items, n_threads, try_item, &attempt);
    g_mutex_clear(&attempt.mutex);
    return tl_check(error, attempt.error, NULL);
}
