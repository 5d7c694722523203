/* The cross-spectra of every pair of channels, on a grid no finer than the wavelets need. */
#pragma once

#include "tl-dsp-kernels.h"
#include "tl-fft.h"

/* Numbers the pairs low <= high of `count` things: first those that differ, which alone have an
 * imaginary part, then each thing with itself. */
static inline size_t tl_pair_index(size_t low, size_t high, size_t count)
{
    return low == high ? count * (count - 1) / 2 + low : high * (high - 1) / 2 + low;
}

/* The frequencies, or nodes, at which the spectra are given: first the FFT's own bins from 1 up
 * (no wavelet passes 0 Hz), and then, for a long segment, only every `step`th bin. */
typedef struct {
    size_t length; /* of the FFT: the segment and a gap of at least the wavelets' reach */
    size_t step;
    size_t n_fine, n_coarse;
} TlGrid;

TlGrid tl_grid_plan(size_t n_samples, size_t reach);

/* For any two wavelets with the cross-spectrum K, the sum over nodes of K times a row here is the
 * sum over positive bins of K X_low conj(X_high), with the bin at Nyquist halved. */
typedef struct {
    size_t n_channels, n_samples;
    TlGrid grid;
    size_t n_nodes;
    size_t n_rows; /* the pairs, in whole tiles */
    size_t stride;
    float *real, *imaginary; /* a row for each pair */

    const TlDspKernels *kernels;
    TlFft *fft;
    float *fine;    /* for each channel: real parts, then imaginary */
    float *phases;  /* the same for the other bins, sorted by their offset from a coarse node */
    float *product; /* of two channels' phases */
    float *taps;    /* for each offset: a bin's shares in the nodes around it */
} TlCrossSpectra;

TlCrossSpectra *tl_cross_spectra_new(size_t n_channels, size_t n_samples, size_t reach,
                                     const TlDspKernels *kernels);
void tl_cross_spectra_free(TlCrossSpectra *spectra);
void tl_cross_spectra_run(TlCrossSpectra *spectra, const float *signals);

/* A filter's spectrum at the nodes: real parts, then imaginary. */
void tl_cross_spectra_response(TlCrossSpectra *spectra, const double *taps, size_t n_taps,
                               float *response);
