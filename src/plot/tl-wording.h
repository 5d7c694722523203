/* The words that go with a result, the same in the window and in a figure. */
#pragma once

#include "tl-summary.h"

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
const char *tl_wording_disclaimer(void);
