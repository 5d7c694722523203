/* The scalogram of one channel over a stretch of time, for display. */
#pragma once

#include "tl-recipe.h"
#include "tl-recording.h"

/* Columns divide from_s..to_s evenly. */
typedef struct {
    double from_s;
    double to_s;
    size_t n_rows;
    size_t n_columns;
    double *frequencies_hz; /* of each row, falling */
    double nyquist_hz;      /* a row above it is aliased: mark it so */
    float *power_db;        /* against 1 of the channel's own unit, squared; NaN without a signal */
} TlScalogram;

/* With the rate, filter and scales of `recipe` if it uses wavelets, else those of cwt-net; it may
 * be NULL. Power is averaged over about a cycle. Blocks, for a time that grows with the stretch. */
TlScalogram *tl_scalogram_new(const TlRecording *recording, const TlRecipe *recipe, size_t channel,
                              double from_s, double to_s, size_t max_columns,
                              GCancellable *cancellable, GError **error);
void tl_scalogram_free(TlScalogram *scalogram);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlScalogram, tl_scalogram_free)
