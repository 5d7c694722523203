/* Tracelight's side of the benchmark: the shared inputs and the works that are timed. */
#pragma once

#include "tl-json.h"

/* Writes the network, signals, matrices and recordings that every side reads. */
void tl_bench_write_inputs(const char *folder);

/* Ends the program with the message if `error` is set. */
void tl_bench_check(const GError *error);

/* A work that is ready to run.  */
typedef struct TlWork TlWork;

/* NULL for an unknown name. `input` is a file in `folder`. */
TlWork *tl_work_new(const char *name, const char *folder, const char *input, int32_t n_threads);
/* Runs it from its first state and adds each kind of result as a list, to compare with a peer's. */
void tl_work_describe(TlWork *work, JsonObject *results);
void tl_work_run(TlWork *work);
void tl_work_free(TlWork *work);

/* Runs the work "recording" once; adds the process's peak memory and the size of the results. */
void tl_bench_measure_memory(TlWork *work, JsonObject *figures);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlWork, tl_work_free)
