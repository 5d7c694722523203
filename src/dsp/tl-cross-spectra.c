/* Cross-spectra from one FFT of each channel, gathered onto a coarse grid if the segment is long.
 *
 * A wavelet is short, so its spectrum is smooth and can be interpolated from a coarse grid. Handing
 * each bin's power to the nodes with the interpolation's weights gives the same sum from far fewer
 * terms. Power moves only to nearby nodes, so a strong band does not drown a weak one. */
#include "tl-cross-spectra.h"

#include <math.h>

/* The coarse grid is that of an FFT this many reaches long; two wavelets span 4. */
#define COARSE_REACHES 6
#define MIN_COARSE_LENGTH 256
/* Towards 0 Hz the wavelets fall, and drift rises, too steeply: bins below this node stay fine. */
#define FIRST_COARSE_NODE 8
/* The sinc is tapered by exp(TAPER (sqrt(1 - x^2) - 1)), which is close to Kaiser's window. */
#define TAPER 11.5

/* A bin reaches this many nodes besides the one at or below it, and so many of them lie below. */
#define SPREAD (TL_SPREAD_TAPS - 1)
#define SPREAD_BELOW (SPREAD / 2)

TlGrid tl_grid_plan(size_t n_samples, size_t reach)
{
    size_t period = n_samples + reach;
    size_t coarse_length = tl_fft_fastest_length(MAX(COARSE_REACHES * reach, MIN_COARSE_LENGTH));
    if (2 * period <= 3 * coarse_length) {
        size_t length = tl_fft_fast_length(period);
        return (TlGrid){.length = length, .step = 1, .n_fine = length / 2};
    }
    size_t step = tl_fft_fast_length(2 * ((period - 1) / coarse_length + 1)) / 2;
    return (TlGrid){
        .length = step * coarse_length,
        .step = step,
        .n_fine = FIRST_COARSE_NODE * step - 1,
        .n_coarse = coarse_length / 2 + 1 - FIRST_COARSE_NODE + SPREAD,
    };
}

/* A phase is padded with zeros, so that every node can take from TL_SPREAD_TAPS places. */
static size_t phase_length(const TlGrid *grid)
{
    return grid->n_coarse == 0 ? 0 : tl_round_up(grid->n_coarse + SPREAD, 16);
}

static void fill_taps(float *taps, double offset)
{
    double weights[TL_SPREAD_TAPS], total = 0;
    for (int32_t j = 0; j < TL_SPREAD_TAPS; j++) {
        int32_t nodes_above = SPREAD - SPREAD_BELOW - j;
        double distance = offset - nodes_above;
        double x = 2 * distance / TL_SPREAD_TAPS;
        double sinc = distance == 0 ? 1 : sin(G_PI * distance) / (G_PI * distance);
        weights[j] = sinc * exp(TAPER * (sqrt(1 - x * x) - 1));
        total += weights[j];
    }
    for (size_t j = 0; j < TL_SPREAD_TAPS; j++)
        taps[j] = (float)(weights[j] / total);
}

TlCrossSpectra *tl_cross_spectra_new(size_t n_channels, size_t n_samples, size_t reach,
                                     const TlDspKernels *kernels)
{
    TlGrid grid = tl_grid_plan(n_samples, reach);
    size_t n_rows = tl_round_up(n_channels * (n_channels + 1) / 2, TL_TILE_ROWS);
    size_t stride = tl_tile_stride(grid.n_fine + grid.n_coarse);
    size_t n_phased = grid.step * phase_length(&grid);
    TlCrossSpectra *spectra = g_new(TlCrossSpectra, 1);
    *spectra = (TlCrossSpectra){
        .n_channels = n_channels,
        .n_samples = n_samples,
        .grid = grid,
        .n_nodes = grid.n_fine + grid.n_coarse,
        .n_rows = n_rows,
        .stride = stride,
        .real = tl_floats_new(n_rows * stride),
        .imaginary = tl_floats_new(n_rows * stride),
        .kernels = kernels,
        .fft = tl_fft_new(grid.length),
        .fine = tl_floats_new(n_channels * 2 * grid.n_fine),
        .phases = tl_floats_new(n_channels * 2 * n_phased),
        .product = tl_floats_new(2 * phase_length(&grid)),
        .taps = tl_floats_new(grid.step * TL_SPREAD_TAPS),
    };
    for (size_t phase = 0; phase < grid.step; phase++)
        fill_taps(spectra->taps + phase * TL_SPREAD_TAPS, (double)phase / (double)grid.step);
    return spectra;
}

void tl_cross_spectra_free(TlCrossSpectra *spectra)
{
    tl_floats_free(spectra->real);
    tl_floats_free(spectra->imaginary);
    tl_fft_free(spectra->fft);
    tl_floats_free(spectra->fine);
    tl_floats_free(spectra->phases);
    tl_floats_free(spectra->product);
    tl_floats_free(spectra->taps);
    g_free(spectra);
}

void tl_cross_spectra_response(TlCrossSpectra *spectra, const double *taps, size_t n_taps,
                               float *response)
{
    const TlGrid *grid = &spectra->grid;
    TlFft *fft = spectra->fft;
    for (size_t m = 0; m < fft->length; m++)
        fft->samples[m] = m < n_taps ? (float)taps[m] : 0;
    tl_fft_forward(fft);
    for (size_t node = 0; node < spectra->n_nodes; node++) {
        size_t bin = node < grid->n_fine
                         ? node + 1
                         : (node - grid->n_fine + FIRST_COARSE_NODE - SPREAD_BELOW) * grid->step;
        /* The last nodes lie past Nyquist, where the spectrum is mirrored. */
        const float *value = fft->bins + 2 * MIN(bin, fft->length - bin);
        response[node] = value[0];
        response[spectra->n_nodes + node] = 2 * bin > fft->length ? -value[1] : value[1];
    }
}

static float *fine_of(const TlCrossSpectra *spectra, size_t channel)
{
    return spectra->fine + channel * 2 * spectra->grid.n_fine;
}

static float *phase_of(const TlCrossSpectra *spectra, size_t channel, size_t phase)
{
    const TlGrid *grid = &spectra->grid;
    return spectra->phases + (channel * grid->step + phase) * 2 * phase_length(grid);
}

static void split_bins(const float *bins, size_t step, size_t count, float *restrict real,
                       float *restrict imaginary)
{
    for (size_t k = 0; k < count; k++) {
        real[k] = bins[2 * k * step];
        imaginary[k] = bins[2 * k * step + 1];
    }
}

static void transform_channel(TlCrossSpectra *spectra, size_t channel, const float *signal)
{
    const TlGrid *grid = &spectra->grid;
    TlFft *fft = spectra->fft;
    size_t n = spectra->n_samples, nyquist = fft->length / 2;
    memcpy(fft->samples, signal, n * sizeof(float));
    memset(fft->samples + n, 0, (fft->length - n) * sizeof(float));
    tl_fft_forward(fft);
    fft->bins[2 * nyquist] *= (float)M_SQRT1_2;

    float *fine = fine_of(spectra, channel);
    split_bins(fft->bins + 2, 1, grid->n_fine, fine, fine + grid->n_fine);
    for (size_t phase = 0; phase < grid->step && grid->n_coarse > 0; phase++) {
        size_t first = grid->n_fine + 1 + phase;
        float *real = phase_of(spectra, channel, phase) + SPREAD;
        split_bins(fft->bins + 2 * first, grid->step, (nyquist - first) / grid->step + 1, real,
                   real + phase_length(grid));
    }
}

static void multiply_channels(TlCrossSpectra *spectra, size_t low, size_t high)
{
    const TlDspKernels *kernels = spectra->kernels;
    const TlGrid *grid = &spectra->grid;
    size_t row = tl_pair_index(low, high, spectra->n_channels) * spectra->stride;
    float *real = spectra->real + row, *imaginary = spectra->imaginary + row;
    kernels->multiply_spectra(fine_of(spectra, low), fine_of(spectra, high), grid->n_fine, real,
                              imaginary);

    size_t length = phase_length(grid);
    memset(real + grid->n_fine, 0, grid->n_coarse * sizeof(float));
    memset(imaginary + grid->n_fine, 0, grid->n_coarse * sizeof(float));
    for (size_t phase = 0; phase < grid->step; phase++) {
        const float *taps = spectra->taps + phase * TL_SPREAD_TAPS;
        kernels->multiply_spectra(phase_of(spectra, low, phase), phase_of(spectra, high, phase),
                                  length, spectra->product, spectra->product + length);
        kernels->spread(taps, spectra->product, grid->n_coarse, real + grid->n_fine);
        if (low < high)
            kernels->spread(taps, spectra->product + length, grid->n_coarse,
                            imaginary + grid->n_fine);
    }
}

void tl_cross_spectra_run(TlCrossSpectra *spectra, const float *signals)
{
    for (size_t high = 0; high < spectra->n_channels; high++) {
        transform_channel(spectra, high, signals + high * spectra->n_samples);
        for (size_t low = 0; low <= high; low++)
            multiply_channels(spectra, low, high);
    }
}
