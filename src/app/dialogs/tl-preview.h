/* The first seconds of a recording, drawn under labels and a rate that are still being typed. */
#pragma once

#include "tl-canvas.h"
#include "tl-recording.h"

typedef struct TlPreview TlPreview;

/* Reads the recording, so it is not for the main loop. */
TlPreview *tl_preview_new(TlRecording *recording, GError **error);
void tl_preview_free(TlPreview *preview);

/* `labels` may be NULL for the recording's own, or too few. `rate_hz` is that of the first
 * channel; with 0 the axis counts samples. */
void tl_preview_draw(const TlPreview *preview, TlCanvas *canvas, TlRect area,
                     const char *const *labels, double rate_hz);
