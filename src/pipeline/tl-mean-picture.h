/* A model's input and its relevance, averaged over segments. */
#pragma once

#include "tl-analysis.h"

/* Both are rows x columns of the recipe's axes. */
typedef struct {
    float *values;
    float *relevance;
    size_t n_segments;
    uint32_t resolves;
} TlMeanPicture;

/* Whether a place in the picture means the same in every segment, as a moment does only in epochs
 * that follow events or a baseline. */
bool tl_mean_picture_applies(const TlRecipe *recipe);
/* Over the explained ones among `count` segments from `first`; of very many, some spread evenly.
 * Reads the recording, so not for the main loop. */
TlMeanPicture *tl_mean_picture_new(const TlAnalysis *analysis, const TlExplanation *explanation,
                                   const TlRecording *recording, size_t first, size_t count,
                                   const TlProgress *progress, GError **error);
void tl_mean_picture_free(TlMeanPicture *picture);
/* {segments, channels, frequencies_hz, features, shape, values, relevance} */
JsonObject *tl_mean_picture_to_json(const TlMeanPicture *picture, const TlRecipe *recipe);

/* Adds a stored grid to a picture of relevance, sharing each cell among the elements it covers. */
void tl_picture_add_heat(float *picture, const TlAxes *axes, const TlHeat *heat);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlMeanPicture, tl_mean_picture_free)
