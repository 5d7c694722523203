/* Closer looks that read the recording again. They block, so they are not for the main loop. */
#pragma once

#include "tl-analysis.h"
#include "tl-check.h"

/* A segment's picture, rows x columns of the recipe's axes. Release with g_free(). */
float *tl_inspect_picture(const TlAnalysis *analysis, const TlRecording *recording, size_t segment,
                          GError **error);

/* Checks an explanation on up to `n_segments`, spread evenly over the recording. */
TlCheck *tl_inspect_check(const TlAnalysis *analysis, const TlRecording *recording,
                          const TlModel *model, const TlExplanation *explanation, size_t n_segments,
                          int32_t n_threads, const TlProgress *progress, GError **error);
