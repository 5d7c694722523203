/* Tries a file in a process of its own, for parsers that may crash, hang or grow on a damaged one.
 *
 * The process is this program started afresh under another name. A forked copy would inherit the
 * locks that other threads hold, and a sound file would then seem to hang it. */
#pragma once

#include "tl-base.h"

typedef struct {
    uint32_t processor_s;
    uint32_t idle_ms; /* without using the processor */
    double resident_bytes;
} TlTrialLimits;

typedef enum {
    TL_TRIAL_PASSED,
    TL_TRIAL_FAILED,  /* it said no, crashed, or ran out of processor time or memory */
    TL_TRIAL_NOT_RUN, /* it did not start, or stood idle: this says nothing about the file */
} TlTrialResult;

/* Call it from a constructor. In the process of that name it does the work and does not return. */
void tl_trial_offer(const char *name, bool (*work)(const char *path));

/* Waits for the work offered under `name` to be done on the open file `fd`. */
TlTrialResult tl_trial_run(const char *name, int fd, TlTrialLimits limits);
