/* Power spectral density at chosen frequencies and at every sample: a spectrogram or a Morlet
 * scalogram. Each window's own mean is subtracted first, as in SciPy's spectrogram. */
#pragma once

#include "tl-base.h"

/* A plan with its scratch memory: use it on one thread at a time. Any thread may create one. */
typedef struct TlFilterBank TlFilterBank;

/* Exactly one of the two is above 0. */
typedef struct {
    size_t hann_samples; /* the same periodic Hann window at every frequency */
    double cycles;       /* a Gaussian of deviation cycles / (2 pi f), cut at 3.5 deviations */
} TlBankWindow;

/* How many samples to either side of its centre the window at this frequency takes. */
size_t tl_bank_window_reach(TlBankWindow window, double frequency_hz, double rate_hz);

TlFilterBank *tl_filter_bank_new(TlBankWindow window, const double *frequencies_hz, size_t n_rows,
                                 double rate_hz, size_t n_samples);
void tl_filter_bank_free(TlFilterBank *bank);

/* Writes a row of n_samples densities, in the signal's unit squared per hertz, for each frequency.
 * Those within the window's reach of either end are meaningless. */
void tl_filter_bank_run(TlFilterBank *bank, const float *signal, float *rows);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlFilterBank, tl_filter_bank_free)
