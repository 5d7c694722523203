/* Which stretches of a recording a recipe uses, which it leaves out, and why. */
#pragma once

#include "tl-recipe.h"
#include "tl-recording.h"

typedef struct {
    double start_s;
    double end_s;
} TlSegment;

typedef enum {
    TL_LEFT_OUT_INVALID,
    TL_LEFT_OUT_FLAT,
    TL_LEFT_OUT_CLIPPED,
    TL_LEFT_OUT_ARTEFACT,
    TL_LEFT_OUT_MARKED, /* as an artefact, by the reviewer */
    TL_N_LEFT_OUT_REASONS,
} TlLeftOutReason;

typedef struct {
    TlSegment segment;
    TlLeftOutReason reason;
} TlLeftOut;

/* Segments are in time order and never cross a gap. They may overlap. */
typedef struct {
    TlSegment *segments;
    size_t n_segments; /* at least 1 */
    TlLeftOut *left_out;
    size_t n_left_out;
    size_t *channels; /* the recording's index of each of the recipe's sources */
    bool unfiltered;  /* made without filtering or rejection */
    bool
        unfamiliar; /* unlike the model's training data: show tl_unfamiliar_warning() prominently */
    GPtrArray *warnings; /* in the language in which it was made */
    GPtrArray *english_warnings;
    double *cleaning; /* sources x sources: removes the components of the eyes; or NULL */
    double *levels;   /* channels x the recipe's `n_levels`; or NULL */
} TlSegmentPlan;

/* In a recipe, this stands for whichever lead comes first. */
#define TL_ANY_LEAD "ECG"

/* Fills `channels`, if given. Fails, saying just what is wrong, if the recording lacks one of the
 * recipe's or is shorter than a segment. */
bool tl_segment_plan_match(const TlRecording *recording, const TlRecipe *recipe, size_t *channels,
                           GError **error);

/* Reads through the recording once, so not for the main loop. Fails as tl_segment_plan_match()
 * does, or if every segment is left out. */
TlSegmentPlan *tl_segment_plan_new(const TlRecording *recording, const TlRecipe *recipe,
                                   bool unfiltered, const TlProgress *progress, GError **error);
void tl_segment_plan_free(TlSegmentPlan *plan);

/* One segment as the recipe prepares it: channels x n_samples. Any thread may call it. */
bool tl_segment_plan_read(const TlSegmentPlan *plan, const TlRecording *recording,
                          const TlRecipe *recipe, size_t segment, float *signals, GError **error);
/* The part of a segment that stands for it on a time axis: neighbours share an overlap evenly. */
TlSegment tl_segment_plan_shown(const TlSegmentPlan *plan, size_t segment);
/* Likewise for one that is left out: the part in which no other is shown. It may be empty. */
TlSegment tl_left_out_shown(const TlSegmentPlan *plan, size_t index);
/* The segment that is shown at this time, or -1. */
int64_t tl_segment_plan_find(const TlSegmentPlan *plan, double time_s);

JsonObject *tl_segment_plan_to_json(const TlSegmentPlan *plan, const TlRecipe *recipe);
TlSegmentPlan *tl_segment_plan_from_json(JsonObject *json, const TlRecipe *recipe, GError **error);

/* A list of {start_s, end_s, reason}. */
JsonArray *tl_left_out_to_json(const TlSegmentPlan *plan);

/* "flat", and a translated phrase. */
const char *tl_left_out_name(TlLeftOutReason reason);
const char *tl_left_out_title(TlLeftOutReason reason);
const char *tl_unfamiliar_warning(void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSegmentPlan, tl_segment_plan_free)
