/* The words that go with a result, the same in the window and in a figure. */
#pragma once

#include "tl-scene.h"

/* "ADHD-like pattern", or "Inconclusive". */
char *tl_wording_headline(const TlAnalysis *analysis, const TlResult *result);
/* "21 of 27 segments · 2 left out". */
char *tl_wording_tally(const TlAnalysis *analysis, const TlResult *result);
/* The warnings of its plan, as one paragraph. May be empty. */
char *tl_wording_caveats(const TlAnalysis *analysis);
/* What an explanation cannot show: LRP's absorbed share, a method's coarseness. May be empty. */
char *tl_wording_limits(const TlExplanation *explanation, const TlSummary *summary);
/* "theta · 0:32–0:34". */
char *tl_wording_finding_detail(const TlFinding *finding);
/* That the model reads channels among `bad`, the list of a montage's setup; else NULL. */
char *tl_wording_bad_inputs(const TlScene *scene, const GArray *bad);
/* That artefact marks have changed since the result. */
const char *tl_wording_outdated(void);
/* "19 channels at 128 Hz". */
char *tl_wording_channels(const TlRecording *recording);
const char *tl_wording_disclaimer(void);
