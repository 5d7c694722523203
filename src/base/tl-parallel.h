/* Spreads a loop over threads. */
#pragma once

#include "tl-base.h"

#define TL_MAX_THREADS 64

/* `worker` is below the thread count and is held by one thread at a time: index scratch by it. */
typedef void (*TlParallelFunc)(size_t item, int32_t worker, void *user_data);

/* `requested` within 1..TL_MAX_THREADS; 0 asks for every processor. */
int32_t tl_thread_count(int32_t requested);

/* Runs items 0..n_items-1, started in order, and returns when all are done. The caller is worker
 * 0. Any thread may call this, also from inside an item. */
void tl_parallel_for(size_t n_items, int32_t n_threads, TlParallelFunc func, void *user_data);

typedef bool (*TlParallelTry)(size_t item, int32_t worker, void *user_data, GError **error);

/* The same for items that can fail: the first failure or a cancellation stops the rest. Progress
 * is reported after each item, and may be NULL. */
bool tl_parallel_try(size_t n_items, int32_t n_threads, TlParallelTry func, void *user_data,
                     const TlProgress *progress, const char *stage, GError **error);
