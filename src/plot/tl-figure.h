/* A figure of one segment's explanation that needs no caption. */
#pragma once

#include "tl-analysis.h"

/* For `segment`: the one that holds the first explanation's strongest finding. */
#define TL_FIGURE_STRONGEST (-1)

/* Whether `path` ends in .png rather than .svg. Fails with TL_ERROR_USAGE for another name. */
bool tl_figure_format(const char *path, bool *png, GError **error);

/* Draws the result with its evidence and then, for each explanation, the traces under their heat,
 * a scalogram, the model's input and the scalp map. `second` may be NULL; else the two stand side
 * by side. The extension of `path`, .png or .svg, chooses the format (TL_ERROR_USAGE for another).
 * Reads the recording, so it is not for the main loop; any thread may call it. */
bool tl_figure_write(const TlRecording *recording, const TlAnalysis *analysis,
                     const TlExplanation *first, const TlExplanation *second, int64_t segment,
                     const char *path, GError **error);
