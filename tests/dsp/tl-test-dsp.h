/* The inputs from which fixtures/make.py computed the expected values. */
#pragma once

#include "tl-test.h"

#define TL_TEST_N_WHOLE_SCALES 30
#define TL_TEST_N_ODD_SCALES 8

extern const double tl_test_whole_scales[TL_TEST_N_WHOLE_SCALES];
extern const double tl_test_odd_scales[TL_TEST_N_ODD_SCALES];

/* The start of up to 3 channels of 2,000 samples at 128 Hz, with drift and 50 Hz mains. */
float *tl_test_signals(size_t n_channels, size_t n_samples);
