/* A voltage over the scalp, interpolated between the electrodes that have a place on it. */
#pragma once

#include "tl-canvas.h"
#include "tl-recording.h"

typedef struct TlTopography TlTopography;

/* Channel i has values[i * step]. The picture has `side` cells each way. */
TlTopography *tl_topography_new(const TlRecording *recording, const size_t *channels,
                                size_t n_channels, const double *values, size_t step, size_t side);
void tl_topography_free(TlTopography *topography);

/* As large as fits, with a colour bar unless `bar_title` is NULL. With fewer than three placed
 * electrodes it is a bar for each channel instead. */
void tl_topography_draw(const TlTopography *topography, TlCanvas *canvas, TlRect bounds,
                        const char *bar_title);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTopography, tl_topography_free)
