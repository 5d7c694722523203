/* Band-limited change of sampling rate. */
#pragma once

#include "tl-base.h"

/* Whether tl_resample() can make this change. */
bool tl_resample_is_possible(double from_hz, double to_hz);

/* How many input samples either side shape an output sample: the margin for working in pieces. */
size_t tl_resample_margin_samples(double from_hz, double to_hz);

/* out[k] is the signal at k / to_hz seconds after in[0]. Past its ends the input is held. */
void tl_resample(const float *in, size_t n_in, double from_hz, float *out, size_t n_out,
                 double to_hz);
