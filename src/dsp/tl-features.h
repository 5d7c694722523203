/* Six figures that describe a stretch of signal. */
#pragma once

#include "tl-spectrum.h"

typedef enum {
    TL_FEATURE_DEVIATION, /* the population's */
    TL_FEATURE_SKEWNESS,
    TL_FEATURE_KURTOSIS, /* excess: 0 for a normal distribution */
    TL_FEATURE_MOBILITY, /* Hjorth's, for a step of one sample */
    TL_FEATURE_COMPLEXITY,
    TL_FEATURE_ENTROPY, /* of the periodogram below Nyquist; 1 if that is flat */
    TL_N_FEATURES,
} TlFeature;

/* `spectrum` is for `count` samples, at least 4, and `scratch` holds 2 x `count` floats. A constant
 * signal gives zeros. */
void tl_features_measure(const double *samples, size_t count, TlSpectrum *spectrum, float *scratch,
                         float features[TL_N_FEATURES]);
