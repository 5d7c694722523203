/* Round numbers for axes, and how times and values are written. */
#pragma once

#include "tl-base.h"

#define TL_MAX_FREQUENCY_TICKS 16

/* The largest of 1, 2 or 5 times a power of ten that is not above `limit`. */
double tl_round_down(double limit);
/* The smallest step of a clock (…, 10, 15, 30 s, 1 min, …) that is at least `least_s`. */
double tl_time_step_s(double least_s);

/* "1:51", "1:02:03" or "0:32.5", with the decimals that `resolution_s` needs. */
char *tl_format_time(double time_s, double resolution_s);
/* "23:59:58.5": the time of day so long after a midnight. */
char *tl_format_clock(double time_s, double resolution_s);
/* "240 ms", "3.25 s" or, from 100 s, "1:51". */
char *tl_format_duration(double duration_s);
/* Reads "90", "1:30" or "0:01:30.5"; by the clock "1:30" is hours and minutes. NaN for the rest. */
double tl_parse_time_s(const char *text, bool clock);
/* "0:32–0:36". */
char *tl_format_time_range(double from_s, double to_s);
/* With a true minus sign, and in the form 2e−4 only where digits would be long. */
char *tl_format_number(double value, int32_t n_digits);

typedef struct {
    double frequency_hz;
    double fraction; /* along the axis */
} TlFrequencyTick;

/* Where a frequency lies, from 0 to 1, on an axis with one even cell for each of the rising or
 * falling `frequencies_hz`. Beyond the outer ones it is exactly 0 or 1. */
double tl_frequency_fraction(const double *frequencies_hz, size_t count, double frequency_hz);
/* Round frequencies at least `spacing` (a fraction of the axis) apart. Returns how many. */
size_t tl_frequency_ticks(const double *frequencies_hz, size_t count, double spacing,
                          TlFrequencyTick ticks[TL_MAX_FREQUENCY_TICKS]);
