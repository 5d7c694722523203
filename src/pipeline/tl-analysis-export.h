/* An analysis as JSON and CSV. */
#pragma once

#include "tl-analysis.h"

/* What `analyze --json` prints. `explanation` and `recording` (for its warnings) may be NULL. */
JsonObject *tl_analysis_to_json(const TlAnalysis *analysis, const TlExplanation *explanation,
                                const TlRecording *recording);

/* One row for each segment and channel: its relevance, whole and by band. */
bool tl_explanation_write_csv(const TlAnalysis *analysis, const TlExplanation *explanation,
                              const char *path, GError **error);
