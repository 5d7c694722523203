/* Where a recipe's segments lie in a recording: at even steps, or after chosen events. */
#pragma once

#include "tl-segment-plan.h"

/* Cheap. Fails, saying why, if there would be none. `name` is for messages. */
bool tl_segments_can_be_cut(const TlRecording *recording, const TlRecipe *recipe, const char *name,
                            GError **error);
/* Fills in the plan's segments, and warns of events that have no room for one. */
bool tl_segments_cut(TlSegmentPlan *plan, const TlRecording *recording, const TlRecipe *recipe,
                     GError **error);
