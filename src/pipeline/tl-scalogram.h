/* The power of one channel by frequency over a stretch of time, for display. */
#pragma once

#include "tl-recipe.h"
#include "tl-recording.h"

typedef enum {
    TL_PICTURE_MODEL,  /* a recipe's own wavelets */
    TL_PICTURE_MORLET, /* six cycles, at 48 frequencies in even ratios */
    TL_PICTURE_STFT,   /* a Hann window of 1 s, at every hertz */
    TL_N_PICTURE_KINDS,
} TlPictureKind;

/* As stored. */
const char *tl_picture_kind_name(TlPictureKind kind);

/* Columns divide from_s..to_s evenly. */
typedef struct {
    double from_s;
    double to_s;
    size_t n_rows;
    size_t n_columns;
    double *frequencies_hz; /* of each row, falling */
    double nyquist_hz;      /* a row above it is aliased: mark it so */
    float *power_db;        /* against 1 of the channel's own unit, squared; NaN without a signal */
    TlPictureKind kind;     /* but for the model's, power is per hertz */
} TlScalogram;

/* With the rate, filter and scales of `recipe` if it uses wavelets, else those of cwt-net; it may
 * be NULL. Power is averaged over about a cycle. Blocks, for a time that grows with the stretch. */
TlScalogram *tl_scalogram_new(const TlRecording *recording, const TlRecipe *recipe, size_t channel,
                              double from_s, double to_s, size_t max_columns,
                              GCancellable *cancellable, GError **error);
/* One of the other two kinds, of the unfiltered channel, from 1 Hz up to 70 Hz or near Nyquist. For
 * a channel too slow for that, frequencies are tenths of these, or hundredths, and so on. */
TlScalogram *tl_scalogram_new_plain(const TlRecording *recording, TlPictureKind kind,
                                    size_t channel, double from_s, double to_s, size_t max_columns,
                                    GCancellable *cancellable, GError **error);
void tl_scalogram_free(TlScalogram *scalogram);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlScalogram, tl_scalogram_free)
