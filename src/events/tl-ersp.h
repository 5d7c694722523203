/* Event-related spectral perturbation and inter-trial coherence, as EEGLAB's newtimef has them. */
#pragma once

#include "tl-epochs.h"

#define TL_ERSP_FREQUENCIES 22

/* The wavelets lie on the continuous, unfiltered signal, since they outreach the epoch. A trial
 * stays out of a cell whose wavelet would touch a break, an invalid sample or an artefact mark; a
 * cell without trials is NaN. Counted and immutable. */
typedef struct {
    size_t first_row; /* of the epochs */
    size_t n_rows;
    double frequencies_hz[TL_ERSP_FREQUENCIES]; /* rising in even ratios, with 1 to 10 cycles */
    size_t n_times;
    double *times_s;
    float *power_db;  /* rows x frequencies x times: mean power over that of the baseline */
    float *coherence; /* the length of the mean of the trials' unit phasors */
} TlErsp;

TlErsp *tl_ersp_new(const TlEpochs *epochs, size_t first_row, size_t n_rows,
                    const TlProgress *progress, GError **error);
void tl_ersp_unref(TlErsp *ersp);

/* The coherence that trials of random phase exceed in one cell in twenty, by Rayleigh's test. */
double tl_coherence_by_chance(size_t n_trials);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlErsp, tl_ersp_unref)
