/* Judges segments by their stored samples, before any filter can hide a fault. */
#pragma once

#include "tl-segment-plan.h"

/* Moves the plan's faulty segments to its `left_out`. `culprit` gets the recipe's source that was
 * most often at fault. */
bool tl_quality_sift(TlSegmentPlan *plan, const TlRecording *recording, const TlRecipe *recipe,
                     size_t *culprit, const TlProgress *progress, GError **error);

/* The span that holds a segment, or NULL. */
const TlSpan *tl_segment_span(const TlRecording *recording, const TlSegment *segment);
