/* Which events to cut epochs around, and how. Times are seconds from the event. */
#pragma once

#include "tl-json.h"

#define TL_MAX_EPOCH_REACH_S 30.0
#define TL_LEAST_ERSP_HZ 0.5
#define TL_MAX_EPOCH_HZ 1000.0

typedef struct {
    GStrv names; /* never NULL */
    double from_s;
    double to_s;
    bool baseline; /* whether its mean is taken from each trial */
    double baseline_from_s;
    double baseline_to_s;
    double high_pass_hz; /* 0 turns these three off */
    double low_pass_hz;
    double reject_above; /* peak to peak in any EEG channel, in microvolts or its own unit */
    bool average_reference;
    double lowest_hz; /* of ERSP and coherence */
    double highest_hz;
} TlEpochSettings;

/* No events; -0.2 to 0.8 s less the mean before the event; unfiltered; 3 to 20 Hz. */
TlEpochSettings *tl_epoch_settings_new(void);
TlEpochSettings *tl_epoch_settings_copy(const TlEpochSettings *settings);
void tl_epoch_settings_free(TlEpochSettings *settings);

/* Fails with TL_ERROR_USAGE if they contradict each other. */
bool tl_epoch_settings_check(const TlEpochSettings *settings, GError **error);
/* "−200 to 800 ms · baseline −200 to 0 ms · unfiltered". */
char *tl_epoch_settings_describe(const TlEpochSettings *settings);

/* The stored form, a "tracelight-epochs" document. Parsing checks ranges, not contradictions. */
JsonObject *tl_epoch_settings_to_json(const TlEpochSettings *settings);
char *tl_epoch_settings_to_text(const TlEpochSettings *settings);
TlEpochSettings *tl_epoch_settings_parse(const char *text, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEpochSettings, tl_epoch_settings_free)
