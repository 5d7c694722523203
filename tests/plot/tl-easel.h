/* A surface to draw on and read pixels from, and a scene with relevance planted in it. */
#pragma once

#include "tl-scene.h"
#include "tl-test.h"

#define TL_EASEL_RATE_HZ 128
#define TL_EASEL_SECONDS 12

typedef struct {
    cairo_surface_t *surface;
    TlCanvas canvas;
    TlRect bounds;
} TlEasel;

/* All that these return is freed after the running test. */
TlEasel *tl_easel_new(int32_t width, int32_t height, bool dark);
void tl_easel_wipe(TlEasel *easel);
TlColor tl_easel_pixel(TlEasel *easel, double x, double y);
/* The largest difference from the background in any colour component, over a rectangle. */
double tl_easel_ink(TlEasel *easel, TlRect rect);
/* The mean of red less blue: above 0 under positive heat, below 0 under negative. */
double tl_easel_warmth(TlEasel *easel, TlRect rect);

/* Cz, Fp1, Fp2, O1 and O2 as rows of `samples`; NULL for noise. One event, "Blink", lies at 5 s. */
TlRecording *tl_easel_recording(const float *samples);
/* Three 4 s segments by a model of Fp1, Fp2, O1 and O2, so that its indices are not the
 * recording's. Classes A and B; the middle segment is B. Nothing is explained. */
TlScene *tl_easel_scene(const char *representation);
/* Explains every segment. `where` is in fractions of the model's input, and has a relevance of
 * `strengths[segment]` in each element. */
void tl_easel_plant(TlScene *scene, TlMethodKind kind, uint32_t resolves, TlRect where,
                    const float strengths[3]);
float *tl_easel_picture(const TlScene *scene);
