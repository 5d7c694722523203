/* The continuous wavelet transform with the real wavelet gaus6, as PyWavelets 1.1.1 computes it. */
#pragma once

#include "tl-base.h"

/* A plan with its scratch memory: use it on one thread at a time. Any thread may create one. */
typedef struct TlCwt TlCwt;

TlCwt *tl_cwt_new(const double *scales, size_t n_scales, size_t n_samples);
void tl_cwt_free(TlCwt *cwt);

/* Writes one row of n_samples coefficients for each scale. */
void tl_cwt_run(TlCwt *cwt, const float *signal, float *rows);

/* 0.6 x rate / scale. Above Nyquist for scales below 1.2. */
double tl_cwt_frequency_hz(double scale, double rate_hz);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlCwt, tl_cwt_free)
