/* Magnitude spectra. */
#pragma once

#include "tl-base.h"

/* A plan with its scratch memory: use it on one thread at a time. Any thread may create one. */
typedef struct TlSpectrum TlSpectrum;

TlSpectrum *tl_spectrum_new(size_t n_samples);
void tl_spectrum_free(TlSpectrum *spectrum);

/* Writes |DFT| at k x rate / n_samples Hz for k below n_samples / 2; no window, no scaling. */
void tl_spectrum_run(TlSpectrum *spectrum, const float *signal, float *magnitudes);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSpectrum, tl_spectrum_free)
