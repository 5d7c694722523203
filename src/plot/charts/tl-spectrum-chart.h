/* Spectra in decibels over the bands, and a band's share on the scalp. */
#pragma once

#include "tl-chart.h"
#include "tl-range-spectra.h"

/* `spectra` are tl_range_spectra_new()'s. The trace in `row` stands out before those like it. */
TlChart *tl_spectrum_chart_new(GArray *spectra, const TlRecording *recording,
                               const TlMontage *montage, size_t row);

/* Of the traces that are one electrode with a place on the scalp, and not bad. NULL if fewer than
 * three are. */
TlChart *tl_band_map_chart_new(const GArray *spectra, const TlRecording *recording,
                               const TlMontage *montage, TlBand band);
