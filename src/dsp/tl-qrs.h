/* Finds R peaks in one lead, after Pan and Tompkins (1985), with thresholds from the seconds on
 * both sides of a beat, so that a stretch gives the same beats wherever it is cut. */
#pragma once

#include "tl-filter.h"

#define TL_QRS_MIN_RATE_HZ 50
/* A beat depends on this much signal to either side. */
#define TL_QRS_REACH_S 16

/* Appends the band-pass that the signal must have been through. */
void tl_qrs_add_filter(TlFilter *filter, double rate_hz);

/* The peaks in rising order, as doubles: indices of samples, with a fraction. NaN samples hold
 * none, and neither does a stretch in which nothing stands out of the noise. */
GArray *tl_qrs_find(const double *filtered, size_t count, double rate_hz);
