/* Electrode names and where they lie on the scalp. */
#pragma once

#include "tl-base.h"

/* The standard name in a channel label ("EEG Fp1-Ref", "FP1" and "Fp1." give "Fp1"; "T3" gives
 * "T7"), or NULL if it names no single 10-10 electrode. A bipolar "Fp1-F3" gives NULL. */
const char *tl_electrode_name(const char *label);

/* Whether two labels name one electrode or, apart from case and outer spaces, are the same text. */
bool tl_labels_match(const char *a, const char *b);

/* Seen from above: x to the right, y to the nose, radius 1 through Fpz, T7 and Oz. */
bool tl_electrode_position(const char *label, double *x, double *y);
