/* The import dialog's answers: what is asked, and whether what was typed will do. */
#pragma once

#include "tl-recording.h"

typedef struct {
    const char *symbol;
    const char *title; /* pass through _() */
} TlUnitChoice;

/* Ends with a NULL symbol. The first is for a unit that nobody knows. */
const TlUnitChoice *tl_import_units(void);
/* The choice that the first channel's unit amounts to. */
size_t tl_import_find_unit(const TlRecording *recording);

/* TlMissing bits: what is lacking, and what earlier answers supplied. */
uint32_t tl_import_questions(const TlRecording *recording);

/* Each returns a sentence on what is wrong, or NULL. */
char *tl_import_check_rate(double rate_hz);
/* No labels at all will do: the channels are then numbered. */
char *tl_import_check_labels(const char *const *labels, size_t n_channels);
GStrv tl_import_numbered_labels(size_t n_channels);

/* "19 channels · 14,304 samples · 1:51 at 128 Hz"; `rate_hz` may be 0. */
char *tl_import_describe(const TlRecording *recording, double rate_hz);
