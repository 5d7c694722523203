/* Analyses in the store. One is known by its session, its model's hash and its segments. */
#pragma once

#include "tl-analysis.h"
#include "tl-store.h"

/* Writes the segments and explanations that are done and not stored yet, and makes this the
 * session's latest result. Call it as often as wanted, also while workers fill the analysis. */
bool tl_store_save_analysis(TlStore *store, int64_t session_id, const TlAnalysis *analysis,
                            GError **error);

/* The session's TlAnalysis, bit for bit, the one saved last first. What is damaged is left out,
 * for tl_analysis_run() to compute again, and told of by texts added to `warnings`. */
GPtrArray *tl_store_load_analyses(TlStore *store, int64_t session_id, GPtrArray *warnings,
                                  GError **error);
