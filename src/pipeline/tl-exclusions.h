/* Stretches that a reviewer wants left out of analyses. */
#pragma once

#include "tl-analysis.h"

/* Lists of them are a GArray, or NULL for none. */
typedef struct {
    double start_s;
    double end_s;    /* equal to `start_s` for a moment */
    int64_t channel; /* the recording's index, or -1 for all */
} TlExclusion;

/* Moves to `left_out` each segment that an exclusion touches on a channel that the recipe reads. */
void tl_exclusions_apply(const GArray *exclusions, TlSegmentPlan *plan, const TlRecipe *recipe);
/* Whether an analysis prepared with these exclusions would have the segments that this one has. */
bool tl_exclusions_are_kept(const GArray *exclusions, const TlAnalysis *analysis);

/* As tl_segment_plan_new() and tl_analysis_prepare(). */
TlSegmentPlan *tl_segment_plan_new_excluding(const TlRecording *recording, const TlRecipe *recipe,
                                             bool unfiltered, const GArray *exclusions,
                                             const TlProgress *progress, GError **error);
TlAnalysis *tl_analysis_prepare_excluding(const TlRecording *recording, const TlModel *model,
                                          const GArray *exclusions, const TlProgress *progress,
                                          GError **error);
