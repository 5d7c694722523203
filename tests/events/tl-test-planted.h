/* A recording with events, a response to them, and blinks. */
#pragma once

#define TL_PLANTED_LABELS "Fp1,Fp2,F3,Fz,F4,P3,P4"
#define TL_PLANTED_P3 5

/* A scratch EDF+ file of 62 s. "go" comes at 2, 6, ... 58 s and "stop" at 4, 8, ... 60 s. P3 and P4
 * answer "go" with 40 µV at 300 ms. A blink of 200 µV at Fp1 comes 500 ms after each "go". */
const char *tl_test_write_planted(void);
