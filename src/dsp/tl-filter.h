/* IIR filters as cascades of second-order sections, run forward and backward. */
#pragma once

#include "tl-fir.h"

#define TL_MAX_SECTIONS 32

typedef struct {
    double b0, b1, b2, a1, a2;
} TlBiquad;

/* Zero-initialised, it passes everything. */
typedef struct {
    TlBiquad sections[TL_MAX_SECTIONS];
    size_t n_sections;
    TlFir fir; /* runs after them */
} TlFilter;

/* Each appends to the cascade, which must have room: a band takes `order` sections, a high- or
 * low-pass half as many, rounded up. Frequencies must lie between 0 and Nyquist. */

/* SciPy's iirnotch. The width, centre_hz / quality, must be below Nyquist too. */
void tl_filter_add_notch(TlFilter *filter, double centre_hz, double quality, double rate_hz);

/* SciPy's butter. */
void tl_filter_add_high_pass(TlFilter *filter, int32_t order, double cutoff_hz, double rate_hz);
void tl_filter_add_low_pass(TlFilter *filter, int32_t order, double cutoff_hz, double rate_hz);
void tl_filter_add_band_pass(TlFilter *filter, int32_t order, double low_hz, double high_hz,
                             double rate_hz);

/* SciPy's ellip, for 0 < ripple_db < stop_db. The frequencies are the pass band's edges. */
void tl_filter_add_elliptic_high_pass(TlFilter *filter, int32_t order, double ripple_db,
                                      double stop_db, double cutoff_hz, double rate_hz);
void tl_filter_add_elliptic_band_stop(TlFilter *filter, int32_t order, double ripple_db,
                                      double stop_db, double low_hz, double high_hz,
                                      double rate_hz);

/* How many samples an edge or a spike takes to decay to 1e-6: the margin for filtering in pieces.
 */
size_t tl_filter_settling_samples(const TlFilter *filter);

/* Zero-phase filtering in place of each of `n_rows` rows, as SciPy's sosfiltfilt does it. */
void tl_filter_run(const TlFilter *filter, double *rows, size_t n_rows, size_t n_samples);
