/* Magnitude spectra of real signals. */
#include "tl-spectrum.h"

#include "tl-fft.h"

#include <math.h>

struct TlSpectrum {
    TlFft *fft;
};

TlSpectrum *tl_spectrum_new(size_t n_samples)
{
    TlSpectrum *spectrum = g_new(TlSpectrum, 1);
    spectrum->fft = tl_fft_new(n_samples);
    return spectrum;
}

void tl_spectrum_free(TlSpectrum *spectrum)
{
    if (spectrum == NULL)
        return;
    tl_fft_free(spectrum->fft);
    g_free(spectrum);
}

void tl_spectrum_run(TlSpectrum *spectrum, const float *signal, float *magnitudes)
{
    TlFft *fft = spectrum->fft;
    memcpy(fft->samples, signal, fft->length * sizeof(float));
    tl_fft_forward(fft);
    for (size_t k = 0; k < fft->length / 2; k++) {
        /* In double, where the squares neither overflow nor vanish. */
        double real = fft->bins[2 * k], imaginary = fft->bins[2 * k + 1];
        magnitudes[k] = (float)sqrt(real * real + imaginary * imaginary);
    }
}
