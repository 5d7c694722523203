/* Welch spectra and band powers of traces over a stretch of time. */
#pragma once

#include "tl-axes.h"
#include "tl-derive.h"

#define TL_MIN_SPECTRUM_S 1

/* The mean of periodograms in half-overlapping Hann windows of 2 s, or of the stretch if that is
 * shorter. No window holds a gap or an invalid sample. */
typedef struct {
    size_t n_windows; /* with none, all that follows is NaN */
    size_t n_bins;
    double step_hz;
    double *density;          /* the channel's unit squared per hertz, from 0 Hz */
    double bands[TL_N_BANDS]; /* that unit squared; NaN for a band that begins above Nyquist */
} TlRowSpectrum;

/* TlRowSpectrum for each trace, without the display filters. Its memory does not grow with the
 * stretch, but its time does: not for the main loop. */
GArray *tl_range_spectra_new(const TlRecording *recording, const TlMontage *montage, double from_s,
                             double to_s, GCancellable *cancellable, GError **error);

/* From 0.5 Hz to 45 Hz, which leaves out drift and the mains. */
double tl_spectrum_band_edge_hz(size_t edge);
/* Of all the bands together. */
double tl_row_spectrum_share(const TlRowSpectrum *spectrum, TlBand band);
double tl_row_spectrum_theta_beta(const TlRowSpectrum *spectrum);

/* A line for each trace: its band powers and their ratio. */
char *tl_range_spectra_to_csv(const GArray *spectra, const TlRecording *recording,
                              const TlMontage *montage);
